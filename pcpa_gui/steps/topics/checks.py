"""Why one of Reed's checks gives a coefficient, and how the checks are projections."""

from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.code import monomials
from pcpa_gui.models.formatting import braces
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.common.one_pass import Row, rows_panel
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.reed.frame import ReedFrame
from pcpa_gui.steps.page import (
    UNKNOWN_CODEWORD,
    Caption,
    Panel,
    StepType,
    TopicPage,
    heading,
    label,
)
from pcpa_gui.steps.polynomials import Polynomial, monomial_name, polynomial_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter


def _folds(frame: ReedFrame) -> list[tuple[int, Polynomial]]:
    """Each of the monomial's variables, and the codeword sent as it is before that fold."""
    assert frame.annotated.word.sent is not None
    word, mask = Polynomial.of(frame.annotated.word.sent), frame.round.masks[frame.chosen]
    folds = []
    for direction in (1 << i for i in range(frame.annotated.code.m) if mask >> i & 1):
        folds.append((direction, word))
        word = word.folded(direction)
    return folds


def _rows_caption(frame: ReedFrame) -> Caption:
    return (
        f"On the positions of one check, only the row {frame.monomial} has an odd number of ones. "
        "All other rows **cancel** in the XOR, which so tells whether that row is switched on.",
        f"check {braces(map(frame.name, frame.checks[frame.check]))}",
    )


def _fold_caption(frame: ReedFrame) -> Caption:
    direction, word = _folds(frame)[frame.step.part]
    left = frame.annotated.code.r - 1 - frame.step.part
    text = f"**Fold** along {monomial_name(direction)}: XOR the pairs that differ only there. "
    if not left:
        text += "All bits are now equal. They are **Reed's checks**, so a majority decodes them."
    elif left == 1:
        text += "This word is of first order. **PCPA stops here**, calls it a projection, and "
        text += "decodes it by an FHT."
    else:
        text += f"The degree falls to {left} at most."
    return text, f"what is left:  {polynomial_text(word.folded(direction).terms)}"


class Checks(TopicPage):
    frame: ReedFrame

    name, question, rank = "checks", "Why do Reed's checks work, and are they projections?", 48
    button = "Why these checks?"
    STEPS: ClassVar = {
        "rows": StepType("Checks", 1.6, _rows_caption),
        "fold": StepType("Checks", 1.8, _fold_caption),
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if not isinstance(origin, ReedFrame):
            return "That needs Reed's decoder. Choose it in the setup panel."
        return "" if origin.annotated.known else UNKNOWN_CODEWORD

    @classmethod
    def steps(cls, origin: Any) -> list[Step]:
        return cls.listed(0, "rows", ("fold", origin.annotated.code.r))

    def subspaces(self) -> int:
        return len(self.frame.round.masks)

    def panels(self) -> list[Panel]:
        frame = self.frame
        if frame.step.kind == "rows":
            size = (
                5 + 2.3 * np.clip(frame.annotated.code.k, 7, 11),
                5.4 + 1.9 * min(frame.checks.shape[1], 4),
            )
            return [Panel("rows", size, self._rows)]
        direction, word = _folds(frame)[frame.step.part]
        name, halves = monomial_name(direction), word.halves(direction)

        def row(grid: str, title: str, bits: Any, positions: Any) -> Row:
            return Row(grid, title, bits, lambda i: f"**Position {positions[i]}**:  {bits[i]}")

        rows = [
            row(f"half-{value}", f"{name} = {value}", word.bits[half], word.positions[half])
            for value, half in enumerate(halves)
        ]
        folded = word.folded(direction)
        rows.append(row("folded", "XOR", folded.bits, folded.positions))
        title = f"{'Then' if frame.step.part else 'The codeword,'} folded along {name}"
        return [rows_panel(self, "fold", title, rows, frame.t)]

    def _rows(self, painter: Painter, rect: QRectF) -> None:
        """A column for each of the code's rows, at the positions of one check."""
        frame, code, u = self.frame, self.frame.annotated.code, painter.unit
        masks, members = monomials(code.m)[: code.k], frame.checks[frame.check]
        bits = (members[:, None] & masks == masks).astype(np.uint8)
        heading(painter, rect, "**Each row, at one check's positions**")
        room = rect.adjusted(4.4 * u, 2.9 * u, 0, -0.3 * u)
        height = room.height() / (min(len(members), 4) + 1.25)
        total = Grid.filling(room.adjusted(0, room.height() - height, 0, 0), 1, code.k)
        table = total.moved(room.y(), (room.height() - 1.25 * height) / len(members), len(members))

        def tip(index: int) -> str:
            return f"**The row {monomial_name(int(masks[index % code.k]))}**"

        with painter.sized(min(u, max(table.cell_width / 3.3, 0.5 * u))):
            painter.headings(table, lambda i: monomial_name(int(masks[i])), 1.0)
        self.cells(painter, "rows", table, bits, tip=tip)
        for index, z in enumerate(members.tolist() if table.cell_height >= u else ()):
            label(painter, table.row(index), f"{z:0{code.m}b}", 4.4, painter.theme.ink)
        with painter.faded(ease(frame.t)):
            label(painter, total.rect, "XOR", 4.4, painter.theme.ink)
            odd = np.bitwise_xor.reduce(bits)
            self.cells(painter, "odd", total, odd, tip=tip)
            painter.outline(
                table.column(odd.argmax()).united(total.cell(odd.argmax())), painter.theme.accent
            )
