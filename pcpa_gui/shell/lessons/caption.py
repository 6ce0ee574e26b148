"""An author's text, laid out in lines. It stays plain text, but for `$…$` mathematics."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainterPath, QPolygonF

from pcpa_gui.models.lessons import mathematics
from pcpa_gui.models.lessons.mathematics import Formula
from pcpa_gui.widgets.painting.painter import LEFT, Painter
from pcpa_gui.widgets.text_layout import font_of

LEADING = 1.34
_ABOVE_BASELINE = 1.0  # Of a line's height, in type sizes.
_LEAST_PIXELS = 7
_LONGEST_WORD = 20  # A longer one, such as a link, is broken rather than shrink the type.

Piece = str | Formula


@dataclass(frozen=True)
class _Line:
    pieces: tuple[tuple[Piece, float], ...]
    """Each with its width."""
    baseline: float

    @property
    def width(self) -> float:
        return sum(width for _, width in self.pieces)


@dataclass(frozen=True)
class Paragraph:
    lines: tuple[_Line, ...]
    height: float
    pixels: int
    bold: bool

    @property
    def width(self) -> float:
        return max((line.width for line in self.lines), default=0)

    def draw(
        self, painter: Painter, rect: QRectF, ink: QColor | None = None, align: float = LEFT
    ) -> None:
        """From the top of `rect` down."""
        for line in self.lines:
            x, y = rect.x() + align * (rect.width() - line.width), round(rect.y() + line.baseline)
            for piece, width in line.pieces:
                if isinstance(piece, str):
                    painter.plain(QPointF(x, y), piece, self.pixels, ink, self.bold)
                else:
                    outline = _outline(piece, self.pixels).translated(x, y)
                    painter.shape(outline, ink or painter.theme.ink)
                x += width


@lru_cache(maxsize=512)
def fitted(text: str, width: float, height: float, pixels: float, bold: bool = False) -> Paragraph:
    """In the largest type, up to `pixels`, that fits with ordinary words unbroken."""
    words = [word for word in text.split() if len(word) <= _LONGEST_WORD and "$" not in word]
    for size in range(max(round(pixels), _LEAST_PIXELS), _LEAST_PIXELS - 1, -1):
        paragraph = _laid_out(text, width, size, bold)
        widest = max([paragraph.width - 1, *(_width(word, size, bold) for word in words)])
        if paragraph.height <= height + 1 and widest <= width:
            break
    return paragraph


def _laid_out(text: str, width: float, pixels: int, bold: bool) -> Paragraph:
    lines, top = [], 0.0
    for pieces in _lines(text, width, pixels, bold):
        formulas = [piece for piece in pieces if isinstance(piece, Formula)]
        above = max([_ABOVE_BASELINE, *(each.ascent + 0.1 for each in formulas)])
        below = max([LEADING - _ABOVE_BASELINE, *(each.descent + 0.1 for each in formulas)])
        measured = tuple((piece, _width(piece, pixels, bold)) for piece in pieces)
        lines.append(_Line(measured, top + above * pixels))
        top += (above + below) * pixels * (1 if pieces else 0.5)
    return Paragraph(tuple(lines), top, pixels, bold)


def _lines(text: str, width: float, pixels: int, bold: bool) -> Iterator[list[Piece]]:
    """Lines break at spaces, or within a word that is longer than a line."""

    def overflows(pieces: list[Piece]) -> bool:
        return sum(_width(piece, pixels, bold) for piece in _joined(pieces)) > width

    for row in text.splitlines():
        line: list[Piece] = []
        for word in _words(row):
            letters = [x for piece in word for x in (piece if isinstance(piece, str) else [piece])]
            for part in [[x] for x in letters] if overflows(word) else [word]:
                if line and overflows([*line, *part]):
                    yield _joined(line)
                    line = []
                line += part
        yield _joined(line)


def _words(text: str) -> list[list[Piece]]:
    """Each with the spaces after it. A formula stays with the punctuation around it."""
    words: list[list[Piece]] = [[]]
    for part in mathematics.split(text.replace("\t", " ")):
        for piece in re.findall(r"[^ ]+ *| +", part) if isinstance(part, str) else [part]:
            words[-1].append(piece)
            if isinstance(piece, str) and piece.endswith(" "):
                words.append([])
    return words


def _joined(pieces: list[Piece]) -> list[Piece]:
    """With neighbouring texts made one, and no space at the end."""
    joined: list[Piece] = []
    for piece in pieces:
        if joined and isinstance(piece, str) and isinstance(last := joined[-1], str):
            joined[-1] = last + piece
        else:
            joined.append(piece)
    if joined and isinstance(last := joined[-1], str):
        joined[-1] = last.rstrip(" ")
    return list(filter(None, joined))


def _width(piece: Piece, pixels: int, bold: bool) -> float:
    if isinstance(piece, Formula):
        return piece.width * pixels
    return _metrics(pixels, bold).horizontalAdvance(piece)


@lru_cache(maxsize=128)
def _outline(formula: Formula, pixels: int) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for points in formula.outlines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in (pixels * points).tolist()]))
        path.closeSubpath()
    return path


@lru_cache(maxsize=128)
def _metrics(pixels: int, bold: bool) -> QFontMetricsF:
    font = QFont(font_of(pixels))
    font.setBold(bold)
    return QFontMetricsF(font)
