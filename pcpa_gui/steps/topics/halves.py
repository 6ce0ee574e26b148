"""The (u | u + v) construction, seen in the codeword sent and in the code's rows."""

from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray
from pcpa.code import monomials
from pcpa_gui.models.formatting import listing, monomial_name
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps import actions
from pcpa_gui.steps.common.one_pass import Row, rows_panel
from pcpa_gui.steps.page import (
    UNKNOWN_CODEWORD,
    Caption,
    Panel,
    StepType,
    TopicPage,
    beside,
    heading,
)
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, DIMMED, RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr

_MOST_ROWS = 64  # Of more, evenly spaced ones stand for all.


def _parts(frame: Frame) -> tuple[BitArray, BitArray]:
    """u and v."""
    assert frame.annotated.word.sent is not None
    left, right = np.split(frame.annotated.word.sent, 2)
    return left, left ^ right


def _caption(frame: Frame) -> Caption:
    code, (u, v) = frame.annotated.code, _parts(frame)
    last = monomial_name(code.n // 2)
    if frame.step.kind == "cut":
        return (
            "Cut the codeword in two. Call its left half **u**, and the XOR of the halves **v**.",
            f"u = {listing(u, '', 33)}      v = {listing(v, '', 33)}",
        )
    if frame.step.kind == "rows":
        return (
            f"A row without {last} is the same in both halves, and goes into u. A row with {last} "
            "is 0 on the left, and on the right it is a row of lower degree, which goes into v.",
            f"u is in RM({code.r},{code.m - 1})      v is in RM({code.r - 1},{code.m - 1})",
        )
    return (
        "So every codeword is u twice, with v XORed onto the second: **(u | u + v)**, where + "
        "means XOR. Each 1 of v puts a 1 in one half, and if v is 0, each 1 of u counts twice.",
        f"d = min(v's distance, twice u's) = min({code.d}, 2 · {code.d // 2}) = {code.d}",
    )


class Halves(TopicPage):
    name, question, rank = "halves", "Why is a codeword (u | u + v)?", 16
    button = "Why (u | u + v)?"
    STEPS: ClassVar = {
        kind: StepType("Halves", 1.6, _caption, [kind]) for kind in ("cut", "rows", "build")
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        return "" if origin.annotated.known else UNKNOWN_CODEWORD

    def subtitle(self) -> str:
        return str(self.frame.annotated.code)

    def panels(self) -> list[Panel]:
        (u, v), kind = _parts(self.frame), self.frame.step.kind

        def row(name: str, label: str, bits: BitArray, start: int = 0) -> Row:
            return Row(
                name, label, bits, lambda z: f"**{label}**, column {z}:  {bits[z]}", start=start
            )

        if kind == "rows":
            code = self.frame.annotated.code
            return [Panel("rows", (24, 4.2 + 1.9 * min(code.k, 6)), self._rows)]
        if kind == "cut":
            title = "The codeword's halves"
            rows = [row("u", "left: u", u), row("right", "right", u ^ v), row("v", "XOR: v", v)]
        else:
            title = "The codeword from u and v"
            rows = [row("u", "u | u", np.tile(u, 2)), row("v", "⊕ v", v, len(u))]
            rows.append(row("joined", "word", np.concatenate([u, u ^ v])))
        return [rows_panel(self, kind, title, rows, self.frame.t)]

    def _rows(self, painter: Painter, rect: QRectF) -> None:
        """The generator matrix in four blocks: the same twice, then zeros beside v's rows."""
        code, theme, u = self.frame.annotated.code, painter.theme, painter.unit
        masks, half, stride = monomials(code.m)[: code.k], code.n // 2, 1 + code.k // _MOST_ROWS
        groups = {"u": masks[masks < half][::stride], "v": masks[masks >= half][::stride]}
        chosen = self.frame.view.candidate
        chosen = chosen if chosen in masks else None

        def choose(mask: int) -> actions.Action:
            """A chosen row stays lit, with those that it is the product of."""
            return actions.select(candidate=None if mask == chosen else mask)

        heading(painter, rect, f"**The rows of {code}, cut in two**")
        room = rect.adjusted(3.2 * u, 2.9 * u, -2.2 * u, -0.2 * u)
        height = (room.height() - 0.6 * u) / sum(map(len, groups.values()))
        width, top = (room.width() - 0.6 * u) / 2, room.y()
        for name, group in groups.items():
            for side, title in enumerate(("left", "right")):
                left = room.x() + side * (width + 0.6 * u)
                grid = Grid(round(left), round(top), width / half, height, len(group), half)
                positions = side * half + np.arange(half)
                bits = (positions & group[:, None] == group[:, None]).astype(np.uint8)
                if min(grid.cell_width, height) < 1.2 * u and self.guided:
                    painter.image(grid, theme.pixels(as_llr(bits)))
                    painter.target(f"{name}-{title}", grid, values=bits)
                else:
                    self.cells(painter, f"{name}-{title}", grid, bits)
                if name == "u":
                    painter.text(
                        QRectF(left, top - 1.4 * u, width, 1.3 * u), title, CENTRE, theme.muted
                    )
            painter.text(beside(grid.rect, 2.2 * u), f"**{name}**", CENTRE, theme.accent, 1.5)
            for index, mask in enumerate(group.tolist() if height >= 0.6 * u else ()):
                place = QRectF(rect.x(), top + index * height, 2.9 * u, height)
                painter.text(place, monomial_name(mask), RIGHT)
                place.setRight(room.right())
                if chosen and (not mask or mask & ~chosen):
                    with painter.faded(1 - DIMMED):
                        painter.fill(place, theme.base)
                painter.target("row", place, click=choose, ids=[mask])
            top += len(group) * height + 0.6 * u
