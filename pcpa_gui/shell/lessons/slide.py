"""A slide: a title, one narration, and the picture in all the room that is left.

The window, the slides and the handout draw a press through this.
"""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage

from pcpa_gui.models.lessons.prepared import stops
from pcpa_gui.models.lessons.presses import Press
from pcpa_gui.shell.lessons import caption, pictures, question_picture
from pcpa_gui.shell.lessons.question_picture import Response
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.rich_text import unbroken
from pcpa_gui.widgets.theme import mix

# Lengths are in sizes of the narration's type.
_PAGE = 41, 27.5  # A page is at least so wide and high.
_MARGIN, _TOP, _TITLE_TYPE, _FOOT, _FORMULA = 1.3, 0.5, 1.3, 1.0, 2.0
_PANEL_TITLE = 1.05  # At most. Only digits need to be larger than the narration.
_SENTENCE_LINES = 3  # Kept for our own texts: a step's sentence, or a question and its working.
_MOST_NARRATION = 0.3  # Of the page's height. A longer one gets smaller type.


def type_size(page: QRectF, scale: float = 1.0) -> float:
    """Of the narration. Painters that draw slides have this as their unit."""
    return scale * min(page.width() / _PAGE[0], page.height() / _PAGE[1])


def draw(
    painter: Painter,
    page: QRectF,
    press: Press,
    response: Response | None = None,
    title: tuple[str, QColor | None] | None = None,
) -> None:
    """`response` is a student's, and `title` replaces the press's own."""
    u, theme = painter.unit, painter.theme
    heading, ink = title or (press.title, None)
    if not press.moment.picture and not press.in_question:
        draw_words(painter, page, heading, press.narration)
        return
    room = page.adjusted(_MARGIN * u, _TOP * u, -_MARGIN * u, -_FOOT * u)
    if heading:
        height = caption.LEADING * _TITLE_TYPE * u
        fitted = caption.fitted(heading, room.width(), height, _TITLE_TYPE * u, bold=True)
        fitted.draw(painter, room, ink or theme.accent)
        room.setTop(room.top() + height + 0.1 * u)
    most = _MOST_NARRATION * page.height()
    above = QRectF(room.x(), room.y(), room.width(), _narration_height(press, room, most, u))
    if sentence := press.sentence:
        painter.text(above, sentence, wrap=True)
    caption.fitted(press.narration, room.width(), most, u).draw(painter, above)
    room.setTop(above.bottom() + 0.1 * u)
    if formula := press.formula:
        line = room.adjusted(0, room.height() - _FORMULA * u, 0, 0)
        painter.text(line, unbroken(formula), CENTRE, theme.accent, 1.1, wrap=True)
        room.setBottom(line.top())
    draw_picture(painter, room.adjusted(-0.9 * u, 0, 0.9 * u, 0), press, response)


def _narration_height(press: Press, room: QRectF, most: float, u: float) -> float:
    """Enough for all of a moment's narrations, so that its picture stays where it is."""
    moment = press.moment
    texts = [press.narration] if press.in_question else [moment.caption, *moment.later_captions]
    heights = [caption.fitted(text, room.width(), most, u).height for text in texts]
    if press.in_question or (press.frame and not moment.caption):
        heights.append(_SENTENCE_LINES * caption.LEADING * u)
    return max(heights)


def draw_picture(
    painter: Painter, rect: QRectF, press: Press, response: Response | None = None
) -> None:
    """The picture alone, in any rectangle. `press.position` may lie within its step."""
    painter.largest_title = _PANEL_TITLE * painter.unit
    if press.prepared is None:
        painter.text(rect, "Preparing the picture…", CENTRE, painter.theme.muted, 0.8)
    elif press.exercise:
        response = response or Response(revealed=press.kind == "answer")
        question = press.moment.question
        if question and question.pictured and press.prepared.timeline:
            below = question_picture.options_height(press.exercise.options) * painter.unit
            before = stops(press.moment, press.prepared)[0] - 1
            pictures.draw(painter, rect.adjusted(0, 0, 0, -below), press.prepared, before)
            rect = rect.adjusted(0, rect.height() - below, 0, 0)
        question_picture.draw(painter, rect, press.exercise, response)
    elif press.moment.picture:
        pictures.draw(painter, rect, press.prepared, press.position)


def thumbnail(press: Press, size: QSize) -> QImage:
    page = QRectF(0, 0, 640, 440)
    painter = Painter(type_size(page))
    if press.moment.picture or press.in_question:
        draw_picture(painter, page.adjusted(10, 10, -10, -10), press)
    else:
        draw_words(painter, page, press.title, press.narration)
    painter.outline(page, painter.theme.line, 6)
    return render.to_image(painter.recording(), 640, 440).scaled(
        size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )


def draw_words(
    painter: Painter, page: QRectF, title: str, text: str, title_type: float = 1.7
) -> None:
    """A slide of text alone."""
    u = painter.unit
    room = page.adjusted(0.12 * page.width(), 1.5 * u, -0.12 * page.width(), -2.2 * u)
    heading = caption.fitted(title, room.width(), 0.4 * room.height(), title_type * u, True)
    gap = 1.6 * u if title and text else 0
    body = caption.fitted(text, room.width(), room.height() - heading.height - gap, 1.2 * u)
    room.setTop(room.top() + 0.45 * (room.height() - heading.height - gap - body.height))
    heading.draw(painter, room, painter.theme.accent)
    room.setTop(room.top() + heading.height + gap)
    if gap:
        rule = QRectF(room.x(), room.y() - 0.55 * gap, 3 * u, 0.12 * u)
        painter.fill(rule, mix(painter.theme.base, painter.theme.accent, 0.4))
    body.draw(painter, room)


def draw_foot(painter: Painter, page: QRectF, left: str, right: str, share: float) -> None:
    """Two small texts, and a line along the bottom that shows how much of the lesson is done."""
    u, theme = painter.unit, painter.theme
    room = QRectF(_MARGIN * u, page.bottom() - 1.15 * u, page.width() - 2 * _MARGIN * u, 0.95 * u)
    taken = painter.text(room, right, RIGHT, theme.muted, 0.5)
    caption.fitted(left, room.width() - taken - u, room.height(), 0.66 * u).draw(
        painter, room, theme.muted
    )
    line = QRectF(page.x(), page.bottom() - 0.12 * u, share * page.width(), 0.12 * u)
    painter.fill(line, mix(theme.base, theme.accent, 0.55))
