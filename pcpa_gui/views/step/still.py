"""Keeps the drawings of panels that do not change while a step plays, so that frames are quick."""

from collections.abc import Hashable
from dataclasses import replace

from PySide6.QtCore import QRectF

from pcpa_gui.steps.page import Page, Panel
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import Group
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Placed

_MOST = 32  # Two steps' panels. Their tips keep the trace in memory, so no more are kept.
_OVERHANG = 1.2  # In type sizes, for the marks and labels that stick out of a panel.
_kept: dict[Hashable, tuple[Group, dict[str, Grid]]] = {}


def kept(page: Page, placed: list[Placed], paused: bool = False) -> list[Placed]:
    """The same panels, drawn from memory where they can be. `paused`, as in a glide, all can."""
    frame, changing = page.frame, () if paused else page.changing()
    if changing is None or (frame.t == 1 and not paused):
        return placed
    serials = tuple(each.annotated.serial for each in (frame.diagnosis, *(frame.sides or ())))
    moment = frame.t if paused else page.phase()
    subject = (serials, frame.step, frame.view, frame.measured is None, paused, moment)
    return [
        each if each.panel.name in changing else replace(each, panel=_still(page, each, subject))
        for each in placed
    ]


def _still(page: Page, placed: Placed, subject: Hashable) -> Panel:
    def draw(painter: Painter, rect: QRectF) -> None:
        style = (painter.unit, painter.theme, painter.smallest_type, painter.interactive)
        key = (subject, placed.panel.name, placed.dimmed, rect.getRect(), style)
        if key not in _kept:
            margin, others, page.grids = _OVERHANG * painter.unit, page.grids, {}
            group = Group(rect=rect.adjusted(-margin, -margin, margin, margin), layer=key)
            with painter.apart(group):
                placed.panel.draw(painter, rect)
            _kept[key], page.grids = (group, page.grids), others
            if len(_kept) > _MOST:
                del _kept[next(iter(_kept))]
        group, grids = _kept[key]
        painter.add(group)
        page.grids |= grids

    return Panel(placed.panel.name, placed.panel.size, draw)
