"""Two setups on one word: the pairs of errors and the bits at which they part."""

from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import TypeGuard

import numpy as np

from pcpa.arrays import IntArray
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.faults import error_pairs

SHOWN = 3
"""The pairs, and the bits, that there is room for."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """In one iteration. A side that has stopped stays at its last."""

    sides: tuple[AnnotatedTrace, AnnotatedTrace]
    iteration: int

    @property
    def rows(self) -> tuple[int, int]:
        """The most pairs, and bits, that any iteration has to show; at least 1 of each."""
        errors = [side.errors(k) for side in self.sides for k in range(side.iterations + 1)]
        pairs = max(comb(int(each.sum()), 2) for each in errors)
        bits = int(np.any(errors, axis=0).sum())
        return min(max(pairs, 1), SHOWN), min(max(bits, 1), SHOWN)

    def overlap_note(self, side: AnnotatedTrace) -> str:
        """Which has more overlap, if the collections are of one size."""
        first, second = (each.experiment.collection for each in self.sides)
        if not (first and second) or len(first) != len(second):
            return ""
        if (excess := first.correlation - second.correlation) == 0:
            return ""
        return "more overlap" if (excess > 0) == (side is self.sides[0]) else "less overlap"

    def runs(self, side: AnnotatedTrace) -> bool:
        return self.iteration < side.iterations

    def votes(self, side: AnnotatedTrace) -> TypeGuard[ProjectionTrace]:
        """Whether a side has projections and votes to judge in this iteration."""
        return isinstance(side, ProjectionTrace) and self.runs(side) and side.known

    def errors(self, side: AnnotatedTrace, after: bool) -> IntArray:
        """Before this iteration, or after it."""
        level = min(self.iteration + after, side.iterations)
        return np.flatnonzero(side.errors(level))

    def pairs(self, side: ProjectionTrace) -> tuple[IntArray, IntArray]:
        """The pairs of errors that cancel most often, and in how many subspaces each does.

        The first iteration starts from the same errors, so both sides then list the same pairs,
        unless they are on channels that differ in their errors.
        """
        pairs, counts = error_pairs(side, self.iteration)
        rivals = (
            [each for each in self.sides if self.votes(each)] if self.iteration == 0 else [side]
        )
        shares = np.max(
            [each.coverage[pairs[:, 0] ^ pairs[:, 1]] / each.size for each in rivals], 0
        )
        order = np.argsort(-shares, kind="stable")[:SHOWN]
        return pairs[order], counts[order]

    @property
    def bits(self) -> IntArray:
        return np.sort(self.ranked_bits)

    @cached_property
    def ranked_bits(self) -> IntArray:
        """Those that only one side has wrong after this iteration, then other errors."""
        before, after = (
            [np.isin(np.arange(side.code.n), self.errors(side, late)) for side in self.sides]
            for late in (False, True)
        )
        interest = 4 * (after[0] ^ after[1]) + 2 * (before[0] | before[1]) + (after[0] | after[1])
        chosen = np.argsort(-interest, kind="stable")[:SHOWN]
        return np.asarray(chosen[interest[chosen] > 0])
