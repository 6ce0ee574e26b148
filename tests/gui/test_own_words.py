"""Opening one's own bits, quantised values and raw binary files."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from pcpa_gui.models.documents import opening
from pcpa_gui.widgets.painting.marks import Frames
from tests.gui.test_import_export import IMPORTS, WordDialog, open_file
from tests.gui.user import Sight


@pytest.mark.parametrize(
    "name", ["packed_bits", "bits_in_fours", "bits_with_name", "bits_with_erasures"]
)
def test_bits_are_told_from_curves(name):
    assert isinstance(opening.read_any(IMPORTS / f"{name}.txt"), opening.LlrFile)


def test_raw_numbers_and_levels_give_the_same_word(user):
    open_file(user, IMPORTS / "raw_float32.f32")
    dialog = user.dialog(WordDialog)
    assert dialog.dtype.isVisible()
    assert dialog.dtype.currentText() == "float32"
    user.push("OK", dialog)
    raw = user.workspace.setup.scene.word.llr
    assert raw.tolist() == np.fromfile(IMPORTS / "raw_float32.f32", "<f4")[:32].tolist()
    open_file(user, IMPORTS / "unsigned_soft_bytes.txt")
    dialog = user.dialog(WordDialog)
    assert "say so under “The values are”" in dialog.problem.plain
    user.choose(dialog.meaning, "to 255")
    assert not dialog.problem.plain
    user.push("OK", dialog)
    levels = user.workspace.setup.scene.word.llr
    assert levels is not raw
    assert (np.sign(levels) == np.sign(raw)).all()


def test_packed_bits_open_as_ones_own_word(user):
    user.type(user.window.setup.order, "2")
    user.type(user.window.setup.m, "4")
    open_file(user, IMPORTS / "packed_bits.txt")
    dialog = user.dialog(WordDialog)
    assert (dialog.meaning.currentData(), dialog.problem.plain) == ("bits", "")
    user.push("OK", dialog)
    word = user.workspace.setup.scene.word
    assert word.sent is None
    assert "".join(str(int(llr < 0)) for llr in word.llr) == "1000000001111101"
    user.go_to("decide")
    sight = Sight(user.window.step.canvas)
    assert "1 changed (framed)" in sight
    marks = [each.mark for each in user.window.step.canvas.recording().shown]
    boxes = [box for mark in marks if isinstance(mark, Frames) for box in mark.boxes]
    framed = {sight.grid("decision").index_at(QRectF(*box).center()) for box in boxes}
    assert framed - {None} == {6}
