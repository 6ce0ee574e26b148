"""One typeface for the window and its exports, whatever fonts the system has."""

import os
from functools import cache

from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QGuiApplication,
    QPaintEngine,
    QPainter,
    QTextDocument,
    QTextLayout,
)

from pcpa.plotting.fonts import bundled_folder, needing_glyphs, refuse_pdf

FAMILY = "DejaVu Sans"
_FALLBACK = "STIXGeneral"  # For the mathematical symbols that DejaVu lacks.
_FILES = "DejaVuSans DejaVuSans-Bold DejaVuSans-Oblique DejaVuSans-BoldOblique STIXGeneral"


@cache
def install() -> None:
    """Make it the application's font, at the system's size. Call before any text is laid out."""
    if windows := os.environ.get("WINDIR"):  # Offscreen, Qt does not find Windows' fonts.
        os.environ.setdefault("QT_QPA_FONTDIR", f"{windows}/Fonts")
    font = QGuiApplication.font()
    for name in _FILES.split():
        QFontDatabase.addApplicationFont(str(bundled_folder() / f"{name}.ttf"))
    QFont.insertSubstitution(FAMILY, _FALLBACK)
    font.setFamilies([FAMILY])
    # Systems round the widths of glyphs differently, which would move line breaks.
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    QGuiApplication.setFont(font)


def require() -> None:
    """With no font at all, Qt would draw every character as a black square."""
    install()
    if not QFontDatabase.hasFamily(FAMILY):
        raise ValueError(
            f"no PDF was written, because the font {FAMILY} is not in {bundled_folder()}. "
            "Install matplotlib again"
        )


def check_glyphs(painter: QPainter, document: QTextDocument) -> None:
    """Refuse to put in a PDF a character that would be an empty box there."""
    if painter.paintEngine().type() == QPaintEngine.Type.Pdf:
        refuse_pdf([each for each in needing_glyphs(document.toPlainText()) if not _has(each)])


@cache
def _has(character: str) -> bool:
    """Whether the application's font, or any that Qt falls back on, has a glyph for it."""
    layout = QTextLayout(character)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())
