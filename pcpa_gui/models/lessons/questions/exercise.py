"""A question made concrete for one word: what is given, what is asked, and the working.

An exercise brings a picture of its own, as rows of cells. That picture holds only what is given,
so nothing in it can give the answer away.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pcpa.arrays import BitArray, FloatArray
from pcpa.code import ReedMuller
from pcpa.simulation.words.word import Word
from pcpa.subspaces.collection import Collection
from pcpa_gui.models.formatting import number

Answer = frozenset[int] | float
"""The cells or the option chosen, or a number."""
SIGNS = "+  (a 0)", "−  (a 1)"
_BIT_LLR = 6.0  # A decided bit has the colour of an LLR of this size.


class Unsuitable(ValueError):
    """This question cannot be asked of this word, code or decoder. The message says why."""


@dataclass(frozen=True)
class Subject:
    """What a question is about."""

    code: ReedMuller
    word: Word
    collection: Collection
    trace: Any
    """The decoder's trace of the word, of whichever kind."""
    bit: int | None = None
    subspace: int = 0
    partner: int = 1
    iteration: int = 0
    part: int = 0
    """Which of several steps of one kind, such as the stages of the butterfly."""
    pair_errors: tuple[int, ...] = ()

    @property
    def position(self) -> int:
        """The chosen bit, or else the least sure one."""
        return int(np.abs(self.word.llr).argmin()) if self.bit is None else self.bit

    @property
    def sent(self) -> BitArray:
        if self.word.sent is None:
            raise Unsuitable("it needs the codeword sent, which is unknown for your own LLRs")
        return self.word.sent


@dataclass(frozen=True)
class Cell:
    text: str
    heading: str = ""
    llr: float | None = None
    """Gives the cell its colour."""
    choice: int | None = None
    """What a click on it answers."""
    hidden: bool = False
    """Whether it stays blank until the question is answered."""
    marked: bool = False
    """Whether it is the one that the question starts from."""
    bar: float | None = None
    """The share of its width that a bar fills."""


@dataclass(frozen=True)
class Row:
    label: str
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Exercise:
    """Its texts are captions: plain, but for `$…$`."""

    prompt: str
    rows: Sequence[Row]
    answer: Answer
    result: str
    """The answer in a few words."""
    working: str
    options: Sequence[str] = ()
    several: bool = False
    """Whether any number of cells may be chosen. If not, the first click is the answer."""
    tolerance: float = 0.06
    task: str = ""
    """For homework, the same question put to someone who has only the word and the bases."""

    @property
    def form(self) -> Literal["cells", "option", "number"]:
        return "number" if isinstance(self.answer, float) else "option" if self.options else "cells"

    def is_right(self, given: Answer) -> bool:
        if isinstance(given, float) and isinstance(self.answer, float):
            return abs(given - self.answer) <= self.tolerance
        return given == self.answer


@dataclass(frozen=True)
class Kind:
    label: str
    """How the list of questions names it."""
    ask: Callable[[Subject], Exercise]


def one(choice: int) -> frozenset[int]:
    return frozenset([int(choice)])


def plain(value: float) -> str:
    """
    >>> plain(-3.0), plain(0.456)
    ('−3', '0.46')
    """
    return number(value, 0 if value % 1 == 0 else 2)


def sum_text(values: Iterable[float], total: float) -> str:
    """With ≈ where the rounded terms do not add up to the rounded total.

    >>> sum_text([-1.5, 2, -4], -3.5), sum_text([7.274, -0.166], 7.108)
    ('−1.50 + 2 − 4 = −3.50', '7.27 − 0.17 ≈ 7.11')
    """
    first, *rest = terms = list(map(float, values))
    text = " ".join([plain(first), *(f"{'−' if x < 0 else '+'} {plain(abs(x))}" for x in rest)])
    error = sum(round(x, 2) for x in terms) - round(float(total), 2)
    return f"{text} {'≈' if abs(error) > 0.005 else '='} {plain(total)}"


def llr_cell(value: float, heading: object = "", **rest: Any) -> Cell:
    return Cell(plain(value), str(heading), float(value), **rest)


def bit_cell(bit: int, heading: object = "", **rest: Any) -> Cell:
    return Cell(str(bit), str(heading), _BIT_LLR * (1 - 2 * int(bit)), **rest)


def llr_row(label: str, values: FloatArray, headings: Iterable[object] = ()) -> Row:
    names = list(headings) or [""] * len(values)
    return Row(label, tuple(map(llr_cell, values, names)))


def wrapped(rows: Sequence[Row], columns: int) -> list[Row]:
    """Rows that line up, cut into blocks of so many columns. Fewer columns allow larger digits."""
    starts = range(0, len(rows[0].cells), columns)
    return [Row(row.label, row.cells[i : i + columns]) for i in starts for row in rows]


def block_of(position: int, n: int, size: int = 8) -> range:
    """So many neighbouring positions, with this one among them."""
    first = position - position % size
    return range(first, min(first + size, n))
