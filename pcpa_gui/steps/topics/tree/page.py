"""RPA's tree of projections, collapsed to CPA's subspaces and pruned to PCPA's."""

from functools import lru_cache, partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa import gf2
from pcpa.arrays import FloatArray, IntArray
from pcpa.code import ReedMuller
from pcpa.subspaces.collection import Collection, count_subspaces, usual_size
from pcpa_gui.models.formatting import braces, count, listing, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import (
    Caption,
    Panel,
    StepType,
    TopicPage,
    grown,
    label,
)
from pcpa_gui.steps.topics.tree.path_tree import PathTree
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_GUTTER = 4.8  # In type sizes, left of the tree.
_MOST_ROWS = 127  # Of more, evenly spaced ones stand for all.
_MOST_PATHS = 21  # Followed from the root. Order 5 has 315 to each subspace.
_PAPERS = PathTree(ReedMuller(3, 7))


def _noun(frame: Frame) -> str:
    return {2: "line", 3: "plane"}.get(frame.annotated.code.r, "subspace")


def _pruned(frame: Frame) -> Collection:
    """The collection in use, or else the setup's, or else one of the usual size."""
    code, used = frame.annotated.code, getattr(frame.annotated.trace, "collection", None)
    for collection in (used, frame.scene.collection):
        if collection and collection.code == code and len(collection) < count_subspaces(code):
            return collection
    return _usual(code)


@lru_cache(maxsize=4)
def _usual(code: ReedMuller) -> Collection:
    return Collection.random(code, usual_size(code))


def _chosen(frame: Frame) -> int:
    return min(frame.view.subspace, len(_pruned(frame)) - 1)


def _caption(frame: Frame) -> Caption:
    tree, noun, size = PathTree(frame.annotated.code), _noun(frame), len(_pruned(frame))
    if frame.step.kind == "recursive":
        text = "**Recursive** (RPA): project onto a line, the subspace {0, b}, for each of the "
        text += f"{tree.branches[0]} nonzero b"
        if len(tree.branches) == 1:
            return f"{text}. At order 2 that is first order at once.", f"{tree.paths:,} FHTs"
        return (
            f"{text}. Then each half-length result onto its {tree.branches[1]}, until the "
            f"order is 1. Every path ends in one FHT, and **{tree.repeats} paths** reach the "
            f"same {noun}, so the same projection.",
            f"{listing(tree.branches, ' × ')} = {tree.paths:,} FHTs in each pass",
        )
    if frame.step.kind == "collapsed":
        vectors = 1 << frame.annotated.code.r - 1
        text = "**Collapsed** (CPA): skip the levels, and project onto each subspace of "
        text += f"{vectors} vectors{'' if noun == 'subspace' else f' (a {noun})'} directly, "
        if tree.repeats == 1:
            text += "once. At order 2 there is only one level, so nothing is saved."
        else:
            text += f"**once**. Of the {tree.repeats} paths to it, one is left."
        return (
            text,
            f"{tree.paths:,} / {tree.repeats} = {tree.subspaces:,} FHTs in each iteration",
        )
    text = f"**Pruned** (PCPA): most {noun}s only repeat what others say, so keep {size:,}"
    if tree.repeats > 1:
        text += ", ideally ones that overlap little"
    return (
        f"{text}. **Why? → How many subspaces are enough?** shows what that costs.",
        f"{count(size, 'FHT')}:  1/{number(tree.subspaces / size, 1)} of CPA's,  "
        f"1/{number(tree.paths / size, 1)} of RPA's",
    )


class Tree(TopicPage):
    name, rank = "tree", 80
    question, button = "What do recursive, collapsed and pruned mean?", "See RPA's tree"
    STEPS: ClassVar = {
        kind: StepType(kind.title(), 2.0, _caption) for kind in ("recursive", "collapsed", "pruned")
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if origin.annotated.code.r == 1:
            return "A first-order code needs no projection, so it has no tree."
        return ""

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    def subtitle(self) -> str:
        return str(self.frame.annotated.code)

    def subspaces(self) -> int:
        return len(_pruned(self.frame))

    def panels(self) -> list[Panel]:
        width, side, height = (16.5, 6, 13.6) if self.focused else (40, 13, 18)
        return [
            Panel(
                "tree",
                (width, height),
                lambda painter, rect: _Drawing(self.frame, painter, rect).draw(),
            ),
            Panel("totals", (side, height), self._totals),
        ]

    def _totals(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, tree = (
            self.frame,
            painter.theme,
            painter.unit,
            PathTree(self.frame.annotated.code),
        )
        room = QRectF(rect.x(), rect.y() + 2 * u * (not self.focused), rect.width(), 1.8 * u)
        painter.text(room, "FHTs", ink=theme.muted)
        totals = {"RPA": tree.paths, "CPA": tree.subspaces, "PCPA": len(_pruned(frame))}
        for kind, (name, fhts) in zip(self.STEPS, totals.items(), strict=True):
            room.translate(0, 2.2 * u)
            with painter.faded(ease(frame.progress(kind), 0.3)):
                painter.text(room, name, size=1.1)
                painter.text(room.adjusted(3 * u, 0, 0, 0), f"**{fhts:,}**", RIGHT, size=1.3)
                bar = QRectF(room.x(), room.bottom() + 0.1 * u, room.width(), 1.2 * u)
                painter.fill(bar, theme.placeholder)
                painter.target(f"fhts-{kind}", bar, values=[fhts])
                bar.setWidth(max(bar.width() * fhts / tree.paths, 1.5))
                painter.fill(bar, mix(theme.base, theme.accent, 0.5))
            room.translate(0, 1.6 * u)
        if tree != _PAPERS and not self.focused:
            lines = (
                f"RPA: {listing(_PAPERS.branches, ' × ')} = {_PAPERS.paths:,}",
                f"CPA: {_PAPERS.paths:,} / {_PAPERS.repeats} = {_PAPERS.subspaces:,}",
                f"PCPA: keeps {usual_size(_PAPERS.code)}",
            )
            room.translate(0, 2.4 * u)
            painter.text(room, f"**The paper's {_PAPERS.code}**")
            for kind, line in zip(self.STEPS, lines, strict=True):
                room.translate(0, 1.4 * u)
                with painter.faded(ease(frame.progress(kind), 0.3)):
                    painter.text(room, line)


class _Drawing:
    """Each cell is one path: its column is the first line, and its row the lines after."""

    def __init__(self, frame: Frame, painter: Painter, area: QRectF) -> None:
        self.frame, self.painter, self.tree = frame, painter, PathTree(frame.annotated.code)
        self.u = u = painter.unit
        self.below = self.tree.paths // self.tree.branches[0]
        """The paths under each first line."""
        self.rows = np.linspace(0, self.below - 1, min(self.below, _MOST_ROWS)).round().astype(int)
        room = area.adjusted(_GUTTER * u, (4.4 if frame.view.focus else 5.6) * u, 0, -3 * u)
        room.setHeight(min(room.height(), 3 * u * len(self.rows)))
        self.leaves = Grid.filling(room, len(self.rows), self.tree.branches[0])
        self.lines = self.leaves.moved(room.y() - 1.4 * u, round(u))
        self.root = QRectF(self.lines.rect.center().x() - 5.6 * u, area.y(), 11.2 * u, 1.8 * u)
        self.goal = QRectF(
            room.x(), self.leaves.rect.bottom() + 1.3 * u, self.lines.rect.width(), 1.7 * u
        )

    def draw(self) -> None:
        frame, painter, tree, rect = self.frame, self.painter, self.tree, self.leaves.rect
        theme, subject = painter.theme, ("tree", tree)
        collapsed, pruned = ease(frame.progress("collapsed")), ease(frame.progress("pruned"))
        painter.pill(self.root, mix(theme.base, theme.line, 0.5))
        painter.text(self.root, f"a word of **{tree.code}**", CENTRE)
        with painter.faded(1 - 0.6 * collapsed):
            fan = self.lines.rect.adjusted(0, self.root.bottom() - self.lines.y, 0, 0)
            painter.layer((subject, "fan"), fan, self._fan)
            label(painter, self.lines.rect, f"{tree.branches[0]} folds", _GUTTER)
        name = f"× {listing(tree.branches[1:], ' × ')}" if self.below > 1 else "FHTs"
        label(painter, rect, name, _GUTTER)
        if len(self.rows) < self.below:
            label(painter, rect.translated(0, 1.4 * self.u), "(a sample)", _GUTTER)

        painter.placeholder(self.leaves)
        hidden = (1 - ease(frame.progress("recursive"), 0, 0.6)) * rect.height()
        with painter.clipped(rect.adjusted(0, 0, 0, -hidden)):
            for kept, share in ((False, 1 - collapsed), (True, collapsed * (1 - 0.55 * pruned))):
                with painter.faded(share):
                    painter.layer((subject, kept), rect, partial(self._leaves, kept=kept))
        painter.target("path", self.leaves, self._tip)
        if pruned:
            with painter.faded(pruned):
                bases = _pruned(frame).array.tobytes()
                painter.layer((subject, bases), rect.adjusted(-4, -4, 4, 4), self._kept)
        with painter.faded(ease(frame.progress("recursive"), 0.6)):
            self._paths(painter, collapsed)

    def _tip(self, index: int) -> str:
        row, column = divmod(index, self.leaves.columns)
        basis = self.tree.basis(self.tree.lines(np.array(column * self.below + self.rows[row])))
        span = braces(np.sort(gf2.span(basis)))
        return f"Along {listing(basis, ', then ')}: the {_noun(self.frame)} **{span}**"

    def _fan(self, painter: Painter) -> None:
        theme, boxes = painter.theme, self.lines.boxes()
        boxes = boxes[:: len(boxes) // 128 + 1]
        ends = np.empty((len(boxes), 4))
        ends[:] = self.root.center().x(), self.root.bottom(), 0, self.lines.y
        ends[:, 2] = boxes[:, 0] + boxes[:, 2] / 2
        painter.lines(ends, theme.line, 0.8)
        painter.image(self.lines, np.repeat(theme.tints((theme.accent, 0.45)), self.lines.columns))

    def _leaves(self, painter: Painter, kept: bool) -> None:
        theme, grid = painter.theme, self.leaves
        numbers = np.arange(grid.columns) * self.below + self.rows[:, None]
        shown = self.tree.is_kept(self.tree.lines(numbers)) | (not kept)
        colours = np.array([theme.placeholder.rgb(), *theme.tints((theme.accent, 0.28))], np.uint32)
        painter.image(grid, colours[shown.astype(int)])
        if 3 <= grid.cell_width < 6:  # Too narrow for the usual gaps, but still to be told apart.
            for column in range(1, grid.columns):
                gap = QRectF(
                    round(grid.x + column * grid.cell_width), grid.y, 1, grid.rect.height()
                )
                painter.fill(gap, theme.base)

    def _boxes(self, lines: IntArray) -> FloatArray:
        """The cells of these paths, large enough to be seen."""
        columns, rows = np.divmod(self.tree.number(lines), self.below)
        boxes = self.leaves.boxes(
            rows * len(self.rows) // self.below * self.leaves.columns + columns
        )
        more = np.maximum(0.4 * self.u - boxes[:, 2:], 0)
        boxes += np.hstack([-more / 2, more])
        return boxes

    def _kept(self, painter: Painter) -> None:
        boxes = self._boxes(self.tree.path(gf2.echelon(_pruned(self.frame).array[:4096])))
        ink = np.repeat(painter.theme.tints((painter.theme.ink, 0.9)), len(boxes))
        painter.loose_cells(boxes, np.zeros(len(boxes)), False, ink)

    def _paths(self, painter: Painter, collapsed: float) -> None:
        """From the root to one subspace. Once collapsed, only the first is left."""
        frame, accent, j = self.frame, painter.theme.accent, _chosen(self.frame)
        boxes = self._boxes(self.tree.paths_to(_pruned(frame).array[j]))
        root, goal = (
            (self.root.center().x(), self.root.bottom()),
            (self.goal.center().x(), self.goal.y()),
        )
        kept, repeats = np.split(boxes, [1])
        for some, share in ((repeats, 1 - collapsed), (kept, 1)):
            with painter.faded(share):
                painter.outlines(grown(some, 2), accent, 1.2)
                for x, y in (some[:_MOST_PATHS, :2] + some[:_MOST_PATHS, 2:] / 2).tolist():
                    bottom = self.leaves.rect.bottom()
                    solid = np.array([*root, x, self.lines.y, x, self.lines.y, x, y])
                    painter.lines(solid, accent, self.u / (7 if len(boxes) < 4 else 14))
                    painter.lines(
                        np.array([x, y, x, bottom, x, bottom, *goal]), accent, dashed=True
                    )
        span = braces(np.sort(gf2.span(_pruned(frame).array[j])))
        paths = count(1 if collapsed == 1 else len(boxes), "path")
        text = f"**{paths}** to " + (
            f"B_{j + 1}" if frame.view.focus else f"the {_noun(frame)} B_{j + 1} = {span}"
        )
        if self.tree.repeats == 3 and not frame.view.focus:
            ways = self.tree.basis(self.tree.paths_to(_pruned(frame).array[j]))
            shown = [ways[0]] if collapsed == 1 else ways
            text += ":   " + ",   ".join(f"{first} then {second}" for first, second in shown)
        painter.text(self.goal, text, CENTRE, accent, 1.05)
