"""The step-through's picture, as a pure function of a frame. Screen and exports share it."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.storage.view_state import ViewState
from pcpa_gui.models.step import catalogue
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps import actions
from pcpa_gui.steps.page import Page, grown
from pcpa_gui.views.step import header, still
from pcpa_gui.widgets.painting.marks import IDENTITY, Cell, Group
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.painting.panels import Placed, arrange, draw_panels
from pcpa_gui.widgets.painting.recording import Recording
from pcpa_gui.widgets.rich_text import unbroken
from pcpa_gui.widgets.theme import mix

WIDTH_UNITS, HEIGHT_UNITS = 58, 40
"""The room that the whole picture needs with its header and caption, in type sizes."""

_HEADER, _CAPTION = 2.6, 6.6  # In type sizes.
_FOCUS_LINES = 12  # In focus, type grows until only so many lines fit in the height.
_GLIDE_SECONDS = 0.6
_LONGEST_GLIDE = 0.45  # As a share of the step's duration.


def page_of(frame: Frame) -> Page:
    page: Page = frame.subject(frame)
    return page


def viewport(rect: QRectF, unit: float) -> QRectF:
    """What is between the header and the caption, and can be zoomed."""
    return rect.adjusted(0, _HEADER * unit, 0, -_CAPTION * unit)


def draw(painter: Painter, rect: QRectF, frame: Frame, chrome: bool = True) -> None:
    """With `chrome`, the header and the caption are drawn too, in the painter's type size."""
    u, room = painter.unit, viewport(rect, painter.unit) if chrome else rect
    if not chrome and frame.annotated.note:  # The window has a label of its own for it.
        line = QRectF(room.x(), room.y(), room.width(), 0.09 * room.height())
        painter.text(line, frame.annotated.note, CENTRE, painter.theme.wrong, 0.8, wrap=True)
        room = room.adjusted(0, line.height(), 0, 0)
    with painter.clipped(room):
        side = (0.8 if chrome else 0.3) * u
        area = _zoomed(room, frame.view).adjusted(side, 0.3 * u, -side, -0.4 * u)
        whole_unit = u * (1.3 if frame.timeline.topic else 1.1) * frame.view.zoom
        page = _draw_panels(painter, area, frame, whole_unit if chrome else np.inf)
    if not chrome:
        return
    if painter.interactive and frame.view.zoom > 1:
        _draw_scroll_marks(painter, room, frame.view)
    header.draw(
        painter,
        QRectF(rect.x() + 0.8 * u, rect.y() + 0.45 * u, rect.width() - 1.6 * u, 1.8 * u),
        page,
    )
    _draw_caption(painter, rect.adjusted(0, room.bottom() - rect.y(), 0, 0), frame, page.link())


def _draw_panels(painter: Painter, area: QRectF, frame: Frame, whole_unit: float) -> Page:
    """In focus, a step begins with a glide from the panels of the step before."""
    page = page_of(frame)
    placed, before, glided = _place(page, area, whole_unit), None, 1.0
    if page.guided and frame.t < 1:
        earlier = page_of(replace(frame, step=frame.timeline.before(frame.step), t=1.0))
        before = _place(earlier, area, whole_unit)
        if _outline(before) != _outline(placed):
            share = min(_GLIDE_SECONDS / frame.step.seconds, _LONGEST_GLIDE)
            glided = min(frame.t / share, 1)
            page = page_of(replace(frame, t=max(frame.t - share, 0) / (1 - share)))
            placed = _place(page, area, whole_unit)
            before = still.kept(earlier, before, paused=True)
    with painter.grouped(drawn := Group()):
        draw_panels(painter, still.kept(page, placed, paused=glided < 1), before, glided)
    if not placed:
        painter.text(area, "Decoding…", CENTRE, painter.theme.muted, 1.15)
        return page
    with painter.sized(max(each.unit for each in placed)):
        if frame.t < 1 and glided == 1 and page.type.motion and not page.pinned:
            page.type.motion(page, painter, page.frame)
        cells = [] if frame.bit is None else [("word", frame.bit)]
        if frame.t == 1:
            cells += [(name, i) for name, ids in page.about().items() for i in np.ravel(ids)]
        if cells:
            _frame_cells(painter, Recording(drawn.marks, painter.theme), cells)
    return page


def _frame_cells(painter: Painter, drawn: Recording, cells: list[Cell]) -> None:
    """In the formula's colour, and under the marks of errors."""
    painter.outlines(grown(drawn.boxes(cells)), painter.theme.accent)
    for mark, transform, opacity, _ in drawn.shown:
        if (
            isinstance(mark, Group)
            and mark.judges is not None
            and (transform, opacity) == (IDENTITY, 1)
        ):
            painter.add(mark)


def _place(page: Page, area: QRectF, whole_unit: float) -> list[Placed]:
    panels = {panel.name: panel for panel in page.panels()}
    names = (
        [page.frame.view.focus] if page.pinned else page.focus() if page.guided else page.whole()
    )
    stacks = [[each] if isinstance(each, str) else each for each in names]
    return arrange(
        [[panels[name] for name in stack if name in panels] for stack in stacks],
        area,
        area.height() / _FOCUS_LINES if page.focused else whole_unit,
        page.context() if page.guided else (),
    )


def _outline(placed: list[Placed]) -> list[tuple[str, QRectF]]:
    return [(each.panel.name, each.rect) for each in placed]


def _zoomed(room: QRectF, view: ViewState) -> QRectF:
    zoomed = QRectF(room.topLeft(), room.size() * view.zoom)
    hidden, (across, down) = zoomed.size() - room.size(), view.pan
    return zoomed.translated(-round(across * hidden.width()), -round(down * hidden.height()))


def _draw_caption(painter: Painter, rect: QRectF, frame: Frame, link: str) -> None:
    theme, u, (sentence, formula) = (
        painter.theme,
        painter.unit,
        frame.subject.caption(frame, painter.interactive),
    )
    painter.fill(rect, mix(theme.base, theme.accent, 0.07))
    upper = QRectF(rect.x() + 0.8 * u, rect.y() + 0.2 * u, rect.width() - 1.6 * u, 3.3 * u)
    lower = QRectF(upper.x(), upper.bottom(), upper.width(), 3 * u)
    if painter.interactive and (topic := catalogue.topic(link)) and not topic.obstacle(frame):
        place = QRectF(lower.right() - 11 * u, lower.center().y() - 0.9 * u, 11 * u, 1.8 * u)
        header.button(painter, "link", place, f"{topic.button}  ›", actions.open_topic(link))
        lower.setRight(place.x() - 0.6 * u)
    painter.text(upper, sentence, size=1.1, wrap=True)
    painter.text(lower, unbroken(formula), ink=theme.accent, size=1.1, wrap=True)


def _draw_scroll_marks(painter: Painter, room: QRectF, view: ViewState) -> None:
    """Which part of the zoomed picture is on show."""
    thickness, (across, down) = 0.3 * painter.unit, view.pan
    width, height = room.width() / view.zoom, room.height() / view.zoom
    x, y = room.x() + across * (room.width() - width), room.y() + down * (room.height() - height)
    painter.fill(QRectF(x, room.bottom() - thickness, width, thickness), painter.theme.accent)
    painter.fill(QRectF(room.right() - thickness, y, thickness, height), painter.theme.accent)


def record(frame: Frame, width: int, height: int, painter: Painter) -> Recording:
    """The picture for a file, with its header and caption."""
    with painter.sized(min(width / WIDTH_UNITS, height / HEIGHT_UNITS)):
        draw(painter, QRectF(0, 0, width, height), frame)
    return painter.recording()
