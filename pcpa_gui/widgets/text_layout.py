"""Laid-out text, cached, as laying it out takes longer than drawing it."""

from functools import lru_cache
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPalette,
    QStaticText,
    QTextDocument,
    QTextOption,
)

from pcpa_gui.widgets import fonts

_LEAST_PIXELS = 8


@lru_cache(maxsize=256)
def font_of(pixels: int) -> QFont:
    fonts.install()
    face = QFont()
    face.setPixelSize(max(pixels, 1))
    return face


@lru_cache(maxsize=8192)
def static_text(text: str, pixels: int) -> tuple[QStaticText, float, float]:
    """Plain text, and the offset of its middle from its top left corner."""
    static = QStaticText(text)
    static.setTextFormat(Qt.TextFormat.PlainText)
    metrics = QFontMetricsF(font_of(pixels))
    return static, metrics.horizontalAdvance(text) / 2, metrics.ascent() - metrics.capHeight() / 2


@lru_cache(maxsize=512)
def rich_document(markup: str, font: str, width: float = -1) -> QTextDocument:
    document, face = QTextDocument(), QFont()
    face.fromString(font)
    document.setDefaultFont(face)
    document.setDocumentMargin(0)
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WordWrap)  # Never within a word or a term.
    document.setDefaultTextOption(option)
    document.setHtml(markup)
    document.setTextWidth(width)
    return document


def document_of(markup: str, pixels: int, width: float, wrap: bool) -> QTextDocument:
    return rich_document(markup, font_of(pixels).toString(), width if wrap else -1)


@lru_cache(maxsize=2048)
def fitting(
    markup: str, pixels: int, room: tuple[int, int], wrap: bool
) -> tuple[int, float, float]:
    """The largest type, up to `pixels`, in which a text fits; and its width and height then."""
    while True:
        size = document_of(markup, pixels, room[0], wrap).size()
        fits = size.width() <= room[0] + 0.5 and (not wrap or size.height() <= room[1] + 2)
        if fits or pixels <= _LEAST_PIXELS:
            return pixels, size.width(), size.height()
        guess = pixels if wrap else int(pixels * room[0] / max(size.width(), 1)) + 1
        pixels = max(min(pixels - 1, guess), _LEAST_PIXELS)


def draw_document(painter: QPainter, document: QTextDocument, at: QPointF, ink: QColor) -> None:
    fonts.check_glyphs(painter, document)
    context: Any = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, ink)
    painter.translate(at)
    document.documentLayout().draw(painter, context)
    painter.translate(-at)
