"""The step-through's whole picture, as a pure function of a frame. Screen and exports share it."""

import re
from functools import partial

from PySide6.QtCore import QRectF

from pcpa.storage.view_state import Topic, ViewState
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.questions import LINKS, link_of
from pcpa_gui.steps.common.send import ChannelPage, EncodePage
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.kinds.projection.page import DecodingPage
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.topics.cause import CausePage
from pcpa_gui.steps.topics.compare.page import ComparePage
from pcpa_gui.steps.topics.cosets import CosetsPage
from pcpa_gui.steps.topics.enough.page import EnoughPage
from pcpa_gui.steps.topics.fold import FoldPage
from pcpa_gui.steps.topics.iterate import IteratePage
from pcpa_gui.steps.topics.spectrum import SpectrumPage
from pcpa_gui.steps.topics.tree.page import TreePage
from pcpa_gui.views.step import header
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target, button
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.rich_text import unbroken
from pcpa_gui.widgets.theme import mix

_INVITATION = re.compile(r" (Click|Press|\*\*Why\? →) [^.]*\.")
"""A sentence that is of no use on paper."""

_PAGES: dict[Topic, type[Page]] = {
    "cosets": CosetsPage,
    "fold": FoldPage,
    "spectrum": SpectrumPage,
    "cause": CausePage,
    "compare": ComparePage,
    "tree": TreePage,
    "enough": EnoughPage,
    "iterate": IteratePage,
}


def page_type(frame: Frame) -> type[Page]:
    if frame.view.opened:
        return _PAGES[frame.view.opened]
    if frame.step.stage == "Send":
        return EncodePage if frame.step.kind == "encode" else ChannelPage
    return DecodingPage


def caption(frame: Frame) -> Caption:
    """The frame's plain sentence, and its formula."""
    return page_type(frame).caption(frame)


def draw(painter: CellPainter, layout: Layout, frame: Frame, controls: bool = False) -> None:
    """`controls` adds the buttons, which are of use only on screen."""
    theme = painter.theme
    with painter.clipped(layout.viewport):
        page_type(frame)(layout, frame).draw(painter)
    if controls and frame.view.zoom > 1:
        _draw_scroll_marks(painter, layout.viewport, frame.view)
    top = partial(header.draw, layout=layout, frame=frame, controls=controls)
    painter.layer((header.subject(frame), controls), layout.header, top, opaque=True)

    (sentence, formula), room = caption(frame), layout.formula
    painter.qpainter.fillRect(layout.caption, mix(theme.base, theme.accent, 0.07))
    if controls and (topic := link_of(frame)):
        painter.pill(layout.link, mix(theme.base, theme.accent, 0.2))
        painter.text(layout.link.adjusted(4, 0, -4, 0), f"{LINKS[topic]}  ›", CENTRE, size=0.95)
        room = room.adjusted(0, 0, -layout.link.width() - 0.6 * painter.unit, 0)
    if painter.vector:
        sentence = _INVITATION.sub("", sentence)
    painter.text(layout.sentence, sentence, size=1.1, wrap=True)
    painter.text(room, unbroken(formula), ink=theme.accent, size=1.1, wrap=True)


def _draw_scroll_marks(painter: CellPainter, viewport: QRectF, view: ViewState) -> None:
    """Which part of the zoomed picture is on show."""
    thickness, (across, down) = 0.3 * painter.unit, view.pan
    width, height = viewport.width() / view.zoom, viewport.height() / view.zoom
    x = viewport.x() + across * (viewport.width() - width)
    y = viewport.y() + down * (viewport.height() - height)
    for mark in (
        QRectF(x, viewport.bottom() - thickness, width, thickness),
        QRectF(viewport.right() - thickness, y, thickness, height),
    ):
        painter.qpainter.fillRect(mark, painter.theme.accent)


def controls_of(layout: Layout, frame: Frame) -> list[Target]:
    """What can be clicked outside the viewport."""
    targets = header.targets(layout, frame)
    if topic := link_of(frame):
        targets.append(button(layout.link, "", ("open", topic)))
    return targets
