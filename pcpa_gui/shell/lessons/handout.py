"""A lesson as a PDF: slides with one press each, or an A4 handout with two on a page."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Literal

from PySide6.QtCore import QRectF, QSizeF

from pcpa_gui.models.lessons.presses import Press
from pcpa_gui.shell.lessons import caption, slide
from pcpa_gui.widgets import theme
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.painting.recording import Recording
from pcpa_gui.widgets.vector_files import Pdf

Paper = Literal["slides", "a4"]
PAPERS: dict[Paper, str] = {"slides": "Slides, 16:9", "a4": "Handout, A4"}

# Lengths are in 96ths of an inch.
SIZES: dict[Paper, QSizeF] = {"slides": QSizeF(1280, 720), "a4": QSizeF(793.7, 1122.5)}
A4_AREA = QRectF(48, 40, SIZES["a4"].width() - 96, SIZES["a4"].height() - 92)
_A4_TYPE, _FOOT_TYPE, _A4_GAP = 14, 11, 16


def paper_painter(unit: float) -> Painter:
    return Painter(unit, theme.named("light"), sharp=True)


def write_pages(pdf: Pdf, pages: Iterable[Recording]) -> Iterator[int]:
    """Yield after each page, so that a window can go on answering. Then `pdf` is complete."""
    with pdf.painting() as qpainter:
        for number, page in enumerate(pages, 1):
            if number > 1:
                pdf.new_page()
            render.paint(page, qpainter, vector=True)
            yield number


def slides(
    title: str, presses: Sequence[tuple[int, Press]], size: QSizeF, scale: float = 1.0
) -> Iterator[Recording]:
    """A title page, if there is a title, and then a page for each press."""
    page = QRectF(0, 0, size.width(), size.height())
    new_painter = partial(paper_painter, slide.type_size(page, scale))
    if title:
        slide.draw_words(painter := new_painter(), page, title, "", title_type=2.4)
        yield painter.recording()
    for done, (number, press) in enumerate(presses, 1):
        slide.draw(painter := new_painter(), page, press)
        slide.draw_foot(painter, page, title, str(number), done / len(presses))
        yield painter.recording()


def handout(title: str, presses: Sequence[tuple[int, Press]]) -> Iterator[Recording]:
    pages = page_count("a4", title, len(presses))
    for page in range(pages):
        painter, half = paper_painter(_A4_TYPE), QRectF(A4_AREA)
        half.setHeight((A4_AREA.height() - _A4_GAP) / 2)
        for number, press in presses[2 * page : 2 * page + 2]:
            slide.draw(
                painter, half, press, title=(press.title and f"{number}. {press.title}", None)
            )
            painter.outline(half, painter.theme.line, 0.1)
            half = half.translated(0, half.height() + _A4_GAP)
        draw_a4_foot(painter, title, f"Page {page + 1} of {pages}")
        yield painter.recording()


def page_count(paper: Paper, title: str, presses: int) -> int:
    return presses + bool(title) if paper == "slides" else -(-presses // 2)


def draw_a4_foot(painter: Painter, title: str, place: str) -> None:
    room, ink = QRectF(A4_AREA.x(), A4_AREA.bottom() + 10, A4_AREA.width(), 16), painter.theme.muted
    taken = painter.text(room, place, RIGHT, ink, _FOOT_TYPE / painter.unit)
    caption.fitted(title, room.width() - taken - 8, 16, _FOOT_TYPE).draw(painter, room, ink)
