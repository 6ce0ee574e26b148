"""Panels, their arrangement in a rectangle, and the glide from one arrangement to another."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, pairwise

from PySide6.QtCore import QRectF

from pcpa_gui.widgets.painting.marks import Group, Mark, Transform
from pcpa_gui.widgets.painting.painter import Painter

Size = tuple[float, float]

GAP = 1.0
"""Between panels, in type sizes."""
_CONTEXT_SCALE = 0.55  # A dimmed panel has no digits, so it needs less room.
_MOST_STRETCH = 1.6  # Room beyond this many times a panel's size is left empty around it.


class Panel:
    """A part of a picture that can draw itself in any rectangle."""

    name: str
    """Stable, because lessons store it."""
    size: Size
    """The width and height that it needs, in type sizes."""

    def draw(self, painter: Painter, rect: QRectF) -> None:
        """`painter.unit` has grown so that `size` fits in `rect`, which may be larger."""
        raise NotImplementedError


@dataclass(frozen=True)
class Placed:
    panel: Panel
    rect: QRectF
    unit: float
    dimmed: bool = False


def arrange(
    panels: Sequence[Panel | Sequence[Panel]],
    area: QRectF,
    largest_unit: float = float("inf"),
    dimmed: Collection[str] = (),
) -> list[Placed]:
    """Put panels, in their order, in the rows or the columns that allow the largest type.

    The panels of an inner list stay one above the other, and are equally wide.
    """
    stacks = [[each] if isinstance(each, Panel) else list(each) for each in panels]
    stacks = [stack for stack in stacks if stack]
    if not stacks:
        return []

    def scale(stack: list[Panel]) -> float:
        return _CONTEXT_SCALE if all(panel.name in dimmed for panel in stack) else 1.0

    sizes = tuple(
        (scale(stack) * max(p.size[0] for p in stack), scale(stack) * sum(p.size[1] for p in stack))
        for stack in stacks
    )
    unit, rects = _pack(sizes, (area.width(), area.height()), largest_unit)
    placed = []
    for stack, (x, y, width, height) in zip(stacks, rects, strict=True):
        top, total = area.y() + y, sum(panel.size[1] for panel in stack)
        for panel in stack:
            share = height * panel.size[1] / total
            rect = QRectF(round(area.x() + x), round(top), round(width), round(share))
            placed.append(Placed(panel, rect, unit * scale(stack), panel.name in dimmed))
            top += share
    return placed


@lru_cache(maxsize=256)
def _pack(
    sizes: tuple[Size, ...], room: Size, largest_unit: float
) -> tuple[float, list[tuple[float, float, float, float]]]:
    """Returns the type size, and a box for each size."""
    best = None
    for along in (0, 1):  # The axis that a line of panels runs along: rows, then columns.
        for lines in _splits(sizes):
            length = max(sum(size[along] + GAP for size in line) - GAP for line in lines)
            depth = sum(max(size[1 - along] for size in line) + GAP for line in lines) - GAP
            unit = max(min(room[along] / length, room[1 - along] / depth), 1.0)
            if best is None or unit > 1.02 * best[0]:
                best = unit, along, lines
    assert best is not None
    unit, along, lines = min(best[0], largest_unit), *best[1:]

    def spread(needs: list[float], length: float) -> list[tuple[float, float]]:
        """The start and the length of each, stretched alike and centred together."""
        gaps = GAP * unit * (len(needs) - 1)
        factor = max(min((length - gaps) / sum(needs), _MOST_STRETCH * best[0]), 1e-3)
        start = (length - gaps - factor * sum(needs)) / 2
        return [
            (start + factor * sum(needs[:i]) + GAP * unit * i, factor * need)
            for i, need in enumerate(needs)
        ]

    boxes = []
    depths = [max(size[1 - along] for size in line) for line in lines]
    for line, (v, depth) in zip(lines, spread(depths, room[1 - along]), strict=True):
        for u, length in spread([size[along] for size in line], room[along]):
            boxes.append((v, u, depth, length) if along else (u, v, length, depth))
    return unit, boxes


def _splits(sizes: tuple[Size, ...]) -> Iterator[list[tuple[Size, ...]]]:
    for count in range(min(len(sizes), 4)):
        for cuts in combinations(range(1, len(sizes)), count):
            yield [sizes[start:end] for start, end in pairwise((0, *cuts, len(sizes)))]


def draw_panels(
    painter: Painter,
    placed: Sequence[Placed],
    before: Sequence[Placed] | None = None,
    share: float = 1.0,
) -> None:
    """With `before`, the picture is this share of the way from that arrangement."""
    marks = _record(painter, placed)
    if before is not None and share < 1:
        marks = glide(_record(painter, before), marks, share)
    painter.add(*marks)


def draw_filling(painter: Painter, panel: Panel, area: QRectF, largest_unit: float = 99) -> None:
    """One panel in all of an area, but for a margin."""
    rect = within_margin(area)
    unit = min(rect.width() / panel.size[0], rect.height() / panel.size[1], largest_unit)
    draw_panels(painter, [Placed(panel, rect, max(unit, 1))])


def within_margin(area: QRectF) -> QRectF:
    margin = round(0.015 * min(area.width(), area.height())) + 2
    return area.adjusted(margin, margin, -margin, -margin)


def _record(painter: Painter, placed: Sequence[Placed]) -> list[Mark]:
    groups: list[Mark] = []
    for each in placed:
        group = Group(rect=each.rect, panel=each.panel.name)
        with painter.apart(group), painter.sized(each.unit), painter.dimmed(float(each.dimmed)):
            each.panel.draw(painter, each.rect)
        groups.append(group)
    return groups


def glide(before: list[Mark], after: list[Mark], share: float) -> list[Mark]:
    """Part of the way between two pictures.

    A panel that is in both travels, and changes from one drawing to the other on its way. Other
    panels leave early or arrive late. What is in no panel is as in `after`.
    """
    starts, ends = _panels(before), _panels(after)
    way, arrived = _ease(share, 0, 1), _ease(share, 0.38, 0.62)

    def moved(group: Group, start: QRectF, end: QRectF, opacity: float) -> Group:
        corner = start.topLeft() + (end.topLeft() - start.topLeft()) * way
        rect = QRectF(corner, start.size() + (end.size() - start.size()) * way)
        return Group([group], opacity, Transform.between(group.rect or rect, rect))

    def blended(mark: Mark) -> Mark:
        if not isinstance(mark, Group) or mark.layer is not None:
            return mark
        if not mark.panel or mark.rect is None:
            return replace(mark, marks=[blended(inner) for inner in mark.marks])
        old = starts.get(mark.panel)
        if old is None or old.rect is None:
            return Group([mark], _ease(share, 0.5, 1))
        if old.rect == mark.rect:
            return mark
        pair = ((old, min(2 - 2 * arrived, 1)), (mark, min(2 * arrived, 1)))
        return Group([moved(each, old.rect, mark.rect, opacity) for each, opacity in pair])

    leaving: list[Mark] = [group for name, group in starts.items() if name not in ends]
    return [Group(leaving, 1 - _ease(share, 0, 0.4)), *map(blended, after)]


def _panels(marks: list[Mark]) -> dict[str, Group]:
    found: dict[str, Group] = {}
    for mark in marks:
        if isinstance(mark, Group):
            found |= {mark.panel: mark} if mark.panel else _panels(mark.marks)
    return found


def _ease(t: float, start: float, end: float) -> float:
    x = min(max((t - start) / (end - start), 0.0), 1.0)
    return x * x * (3 - 2 * x)
