"""A subspace as all XORs of its basis, and a coset as that subspace shifted, bit by bit."""

from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa import gf2
from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import binary, braces, coset_name, listing, subscript
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Caption, Panel, StepType, beside, grown, heading, label
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter


def _basis(frame: Frame) -> IntArray:
    basis: IntArray = frame.annotated.trace.collection.array[frame.subspace]
    return basis


def _shift(frame: Frame) -> int:
    """The chosen position, or else one outside the subspace, whose coset is then another."""
    if frame.bit is None and frame.coset_of(frame.example) == 0:
        return int(frame.cosets[-1, 0])
    return frame.example


def _caption(frame: Frame) -> Caption:
    m, basis, name = frame.annotated.code.m, _basis(frame), f"B_{frame.subspace + 1}"
    span, z, (cosets, size) = gf2.span(basis), _shift(frame), frame.cosets.shape
    coset = frame.coset_of(z)
    if frame.step.kind == "span":
        return (
            f"Write each position in binary, as a vector of {m} bits. A **subspace** is what "
            f"XOR can make of a few **basis** vectors: from {len(basis)} it makes {size}, "
            "and the XOR of any two of those is among them again.",
            f"basis {listing(binary(basis, m))}  gives  {name} = {braces(span)}",
        )
    if frame.step.kind == "shift":
        return (
            "A **coset** is the subspace shifted: XOR one position z with each of its vectors, "
            "which flips z's bits where the vector has a 1. Click a position to make it z.",
            f"T_{coset} = {z} ⊕ {braces(span)} = {braces(z ^ span)}",
        )
    return (
        f"Starting from any member gives the same coset, so cosets never overlap: {name} "
        f"**tiles** the word with {cosets} of them. Press ↓ for the next subspace's tiling.",
        f"{cosets * size} positions = {cosets} cosets × {size}",
    )


class Cosets(ProjectionTopic):
    name, rank = "cosets", 20
    question, button = "What are a subspace and a coset?", "What is a coset?"
    STEPS: ClassVar = {
        "span": StepType("A subspace", 1.5, _caption, ["span"]),
        "shift": StepType("One coset", 1.5, _caption, ["span", "coset"]),
        "tile": StepType("All cosets", 2.5, _caption, ["tiling"]),
    }

    def panels(self) -> list[Panel]:
        m, basis = self.frame.annotated.code.m, _basis(self.frame)
        width, height = 1.5 * m + 2.6, 4.2 + 1.7 * (1 << len(basis))
        return [
            Panel("span", (width + 1 + 1.7 * len(basis), height), self._span),
            Panel("coset", (width + 3.4, height), self._coset),
            Panel("tiling", self.word_size(2.6), self._tiling),
        ]

    def _table(self, painter: Painter, rect: QRectF, gutter: float) -> Grid:
        u, frame = painter.unit, self.frame
        alone = self.guided and frame.step.kind == "span"  # Or else it leaves room for z.
        room = rect.adjusted(gutter * u, (2 if alone else 4.2) * u, -2.6 * u, 0)
        room.setHeight(min(room.height(), 2.6 * u * frame.cosets.shape[1]))
        return Grid.filling(room, frame.cosets.shape[1], frame.annotated.code.m)

    def _span(self, painter: Painter, rect: QRectF) -> None:
        frame, span = self.frame, gf2.span(_basis(self.frame))
        grid = self._table(painter, rect, gutter := 1 + 1.7 * len(_basis(frame)))
        heading(painter, rect, f"**Subspace B_{frame.subspace + 1}**")
        for row in range(len(span)):
            terms = [f"b{subscript(k + 1)}" for k in range(row.bit_length()) if row >> k & 1]
            with painter.faded(frame.progress("span") * len(span) - row):
                label(painter, grid.row(row), "⊕".join(terms) or "none", gutter)
        with painter.faded(ease(frame.progress("span"), 0, 0.5)):
            self._vectors(painter, "span", grid, span, span)

    def _coset(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, z = self.frame, painter.theme, painter.unit, _shift(self.frame)
        span, grid = gf2.span(_basis(frame)), self._table(painter, rect, 3.4)
        with painter.faded(ease(frame.progress("shift"), 0, 0.4)):
            heading(painter, rect.adjusted(3.4 * u, 0, 0, 0), f"**Coset T_{frame.coset_of(z)}**")
            shift = grid.moved(rect.y() + 1.8 * u, round(1.9 * u))
            label(painter, shift.rect, "z", 2, theme.ink)
            self._vectors(painter, "shift", shift, np.array([z]), np.array([0]))
            self._vectors(painter, "coset", grid, z ^ span, span)
            middle, end = grid.rect.center().y(), grid.x - 0.5 * u
            painter.arrow(QPointF(end - 2.4 * u, middle), QPointF(end, middle), theme.muted)
            painter.text(QRectF(end - 2.6 * u, middle - 1.6 * u, 2.6 * u, 1.4 * u), "⊕ z", CENTRE)

    def _vectors(
        self, painter: Painter, name: str, grid: Grid, values: IntArray, lit: IntArray
    ) -> None:
        """In binary, with the bits of `lit` tinted, and in decimal beside."""
        theme, shifts = painter.theme, np.arange(grid.columns)[::-1]
        tints = theme.tints((theme.line, 0.3), (theme.accent, 0.35))
        bits = (values[:, None] >> shifts & 1).astype(np.uint8)
        self.cells(painter, name, grid, bits, pixels=tints[lit[:, None] >> shifts & 1])
        for row, value in enumerate(values.tolist()):
            painter.text(beside(grid.row(row), 2.6 * painter.unit), str(value), RIGHT, theme.muted)

    def _tiling(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, cosets = self.frame, painter.theme, self.frame.cosets
        grid = self.word_grid(painter, rect, "**The word's positions**", binary=True)
        tiled, span = int(np.ceil(frame.progress("tile") * len(cosets))), gf2.span(_basis(frame))
        owners = np.argsort(cosets.ravel()) // cosets.shape[1]

        def draw(_: Painter) -> None:
            tints = np.where(owners < tiled, theme.coset_tints[owners], theme.placeholder.rgb())
            painter.image(grid, tints.astype(np.uint32))
            size = painter.type_size(*grid.shape[:2], 0.66 * len(str(cosets.size)))
            names = (coset_name(t) if t < tiled else str(z) for z, t in enumerate(owners.tolist()))
            painter.labels(grid.boxes(), names, size)

        def tip(z: int) -> str:
            coset = f"T_{owners[z]} = {braces(cosets[owners[z]])}"
            m = frame.annotated.code.m
            return f"**Position {z}** = {z:0{m}b} is in {coset}\nClick to make it z"

        painter.layer(("tiling", cosets.tobytes(), tiled), grid.rect, draw, opaque=True)
        painter.target("tiling", grid, tip, actions.choose_bit, owners)
        shifted = ease(frame.progress("shift"), 0.3)
        boxes = between(grid.boxes(span), grid.boxes(_shift(frame) ^ span), shifted)
        with painter.faded(ease(frame.progress("span"), 0.5)):
            painter.outlines(grown(boxes, -1), theme.accent, 1.5)
