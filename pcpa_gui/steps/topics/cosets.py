"""A subspace as all XORs of its basis, and a coset as that subspace shifted, bit by bit."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa import gf2
from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import binary, braces, coset_name, listing, subscript
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.page import Page, grown
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.grid import Grid


def _basis(frame: Frame) -> IntArray:
    basis: IntArray = frame.annotated.trace.collection.array[frame.subspace]
    return basis


def _shift(frame: Frame) -> int:
    """The chosen position, or else one outside the subspace, whose coset is then another."""
    if frame.bit is None and frame.coset_of(frame.example)[0] == 0:
        return int(frame.cosets[-1, 0])
    return frame.example


class CosetsPage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, m = self.u, self.area, self.annotated.code.m
        self.span, self.z = gf2.span(_basis(frame)), _shift(frame)
        size, table = len(self.span), 0.56 * area.width()
        names = (1 + 1.7 * len(_basis(frame))) * u
        across = min((table - names - 9 * u) / (2 * m), 2.6 * u)
        down = min((area.height() - 4 * u) / (size + 1.4), 3.3 * u)
        top = area.center().y() - (size - 1.4) * down / 2 + u
        self.vectors = Grid.filling(QRectF(area.x() + names, top, m * across, size * down), size, m)
        left = self.vectors.rect.right() + 5.6 * u
        self.members = Grid(round(left), self.vectors.y, *self.vectors.shape)
        self.shift = self.members.moved(top - 1.4 * down, self.members.cell_height)
        left = area.x() + table + 3.4 * u
        height = min(area.height() - 5 * u, 4.4 * u * (1 << m // 2))
        room = QRectF(left, area.center().y() - height / 2 + u, area.right() - left, height)
        self.word = Grid.for_word(room, m)

    @staticmethod
    def caption(frame: Frame) -> Caption:
        m, basis, name = frame.annotated.code.m, _basis(frame), f"B_{frame.subspace + 1}"
        span, z, (cosets, size) = gf2.span(basis), _shift(frame), frame.cosets.shape
        coset = frame.coset_of(z)[0]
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

    def draw(self, painter: CellPainter) -> None:
        frame, theme, u, z = self.frame, painter.theme, self.u, self.z
        name, coset = f"B_{frame.subspace + 1}", frame.coset_of(z)[0]
        top = self.shift.y - 2 * u
        title = QRectF(self.area.x(), top, self.members.x - self.area.x(), 1.5 * u)
        painter.text(title, f"**Subspace {name}**", size=1.1)
        for row in range(len(self.span)):
            with painter.faded(frame.progress("span") * len(self.span) - row):
                terms = [f"b{subscript(k + 1)}" for k in range(row.bit_length()) if row >> k & 1]
                width = (self.vectors.x - self.area.x()) / u
                self.label(painter, self.vectors.row(row), "⊕".join(terms) or "none", width)
        with painter.faded(ease(frame.progress("span"), 0, 0.5)):
            self._vectors(painter, self.vectors, self.span, self.span)

        shifted = frame.progress("shift")
        with painter.faded(ease(shifted, 0, 0.4)):
            title = QRectF(self.members.x, top, 12 * u, 1.5 * u)
            painter.text(title, f"**Coset T_{coset}**", size=1.1)
            self.label(painter, self.shift.rect, "z", 2, theme.ink)
            self._vectors(painter, self.shift, np.array([z]), np.array([0]))
            self._vectors(painter, self.members, z ^ self.span, self.span)
            middle, end = self.members.rect.center().y(), self.members.x - 0.4 * u
            painter.arrow(QPointF(end - 2.2 * u, middle), QPointF(end, middle), theme.muted)
            painter.text(QRectF(end - 2.4 * u, middle - 1.6 * u, 2.4 * u, 1.4 * u), "⊕ z", CENTRE)
        self._word(painter, shifted)

    def _vectors(self, painter: CellPainter, grid: Grid, values: IntArray, lit: IntArray) -> None:
        """In binary, with the bits of `lit` tinted, and in decimal beside."""
        theme, shifts = painter.theme, np.arange(grid.columns)[::-1]
        tints = theme.tints((theme.line, 0.3), (theme.accent, 0.35))
        bits = (values[:, None] >> shifts & 1).astype(np.uint8)
        painter.bits(grid, bits, tints[lit[:, None] >> shifts & 1])
        for row, value in enumerate(values.tolist()):
            painter.text(self.after(grid.row(row), 3.2), str(value), ink=theme.muted)

    def _word(self, painter: CellPainter, shifted: float) -> None:
        frame, theme, grid = self.frame, painter.theme, self.word
        painter.title(self.above(grid, 3), "**The word's positions**", "high bits ↓  low bits →")
        painter.positions(grid, binary=True)
        cosets = frame.cosets
        tiled = int(np.ceil(frame.progress("tile") * len(cosets)))
        owners = np.argsort(cosets.ravel()) // cosets.shape[1]

        def draw(painter: CellPainter) -> None:
            tints = np.where(owners < tiled, theme.coset_tints[owners], theme.placeholder.rgb())
            painter.image(grid, tints.astype(np.uint32))
            size = painter.type_size(
                grid.cell_width, grid.cell_height, 0.66 * len(str(cosets.size))
            )
            names = (coset_name(t) if t < tiled else str(z) for z, t in enumerate(owners.tolist()))
            painter.labels(grid.boxes(), names, size)

        painter.layer(("tiling", cosets.tobytes(), tiled, grid.shape), grid.rect, draw, opaque=True)
        boxes = between(grid.boxes(self.span), grid.boxes(self.z ^ self.span), ease(shifted, 0.3))
        with painter.faded(ease(frame.progress("span"), 0.5)):
            painter.outlines(grown(boxes, -1), theme.accent, 1.5)

    def targets(self) -> list[Target]:
        m = self.annotated.code.m

        def tip(z: int) -> str:
            coset = self.frame.coset_of(z)[0]
            members = braces(self.frame.cosets[coset])
            return f"**Position {z}** = {z:0{m}b} is in T_{coset} = {members}\nClick to make it z"

        return [Target(self.word, tip, lambda z: ("choose", z))]
