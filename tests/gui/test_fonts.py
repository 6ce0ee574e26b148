"""Exports have the same font on any system, and a PDF never has boxes in place of text."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, QSizeF
from PySide6.QtGui import QColor

from pcpa.storage.workspace import Lesson, Moment, write_workspace
from pcpa_gui.widgets import fonts, text_layout
from pcpa_gui.widgets.exporter import StagedExport
from pcpa_gui.widgets.vector_files import Pdf
from tests.support import ROOT

IN_NO_FONT = "\U0010fffd"


def pdf_of(text):
    pdf = Pdf(QSizeF(200, 50), "")
    with pdf.painting() as painter:
        document = text_layout.document_of(text, 12, 0, wrap=False)
        text_layout.draw_document(painter, document, QPointF(), QColor("black"))
    return pdf.data


def test_a_system_with_no_fonts_writes_the_same_text(user, tmp_path):
    state = user.workspace.snapshot()
    lesson = Lesson("L", (Moment("Title", "σ ⊕ Список", state),))
    write_workspace(tmp_path / "a.pcpa", replace(user.workspace.document(), lesson=lesson))
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    bare = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "QT_QPA_FONTDIR": str(tmp_path)}
    command = [sys.executable, "-m", "pcpa_gui", tmp_path / "a.pcpa", "--pdf", tmp_path / "a.pdf"]
    subprocess.run(command, env=os.environ | bare, check=True, capture_output=True)
    data = (tmp_path / "a.pdf").read_bytes()
    assert {b"DejaVuSans"} <= set(re.findall(rb"/BaseFont /(?:\w+\+)?(\w+)", data))
    assert all(b"<%04X>" % ord(each) in data.upper() for each in "σ⊕пT")


def test_every_character_of_our_own_texts_is_in_a_bundled_font():
    from matplotlib.ft2font import FT2Font

    files = [*ROOT.glob("pcpa_gui/**/*.py"), *ROOT.glob("resources/*.toml")]
    text = "".join(path.read_text("utf-8") for path in [*files, *ROOT.glob("resources/lessons/*")])
    faces = [
        FT2Font(str(fonts.bundled_folder() / f"{n}.ttf")) for n in ("DejaVuSans", "STIXGeneral")
    ]
    known = {chr(code) for face in faces for code in face.get_charmap()}
    assert set(fonts.needing_glyphs(text)) - known == set()


def test_a_character_that_no_font_has_is_named_and_no_pdf_is_written(user, tmp_path):
    assert pdf_of("a\u200b\u00a0𝔽₂ ⟂ ✓\ufe0f").startswith(b"%PDF")
    with pytest.raises(ValueError, match=r"no PDF was written.*U\+10FFFD"):
        pdf_of(IN_NO_FONT)

    def parts(_):
        data = pdf_of(IN_NO_FONT)
        yield lambda _: (tmp_path / "a.pdf").write_bytes(data)

    with user.qtbot.waitSignal(user.workspace.failed) as failure:
        StagedExport(user.window, user.workspace, tmp_path / "a.pdf").run(parts)
    assert ("U+10FFFD" in failure.args[0], (tmp_path / "a.pdf").exists()) == (True, False)
