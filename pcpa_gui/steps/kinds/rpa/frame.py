"""RPA's trace, and one moment of it. Its FHT is at the end of a descent."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.decoders.recursive_trace import Descent, RecursiveTrace
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame


@dataclass(frozen=True, eq=False)
class RpaTrace(ProjectionTrace):
    trace: RecursiveTrace

    noun: ClassVar[str] = "line"

    @property
    def depth(self) -> int:
        """The projections between the first and the FHT."""
        return self.code.r - 2

    @cached_property
    def descents(self) -> dict[tuple[int, int], Descent]:
        """Those worked out so far, by iteration and line."""
        return {}


@dataclass(frozen=True)
class RpaFrame(ProjectionFrame):
    annotated: RpaTrace

    @property
    def descent(self) -> Descent:
        known, key = self.annotated.descents, (self.step.iteration, self.subspace)
        if key not in known:
            known[key] = self.annotated.trace.descent(*key)
        return known[key]

    @property
    def decoding(self) -> float:
        return self.progress("signs") if self.annotated.depth else super().decoding

    @cached_property
    def butterfly(self) -> FloatArray:
        return self.descent.butterfly

    @property
    def peak(self) -> int:
        return self.descent.peak

    @property
    def runner_up(self) -> int:
        order = np.argsort(-np.abs(self.butterfly[-1]), kind="stable")
        return int(order[order != self.peak][0])

    @property
    def margin(self) -> float:
        first, second = np.abs(self.butterfly[-1, [self.peak, self.runner_up]])
        return max(float(first - second), 0.0)

    @property
    def fht_basis(self) -> IntArray:
        return self.descent.basis

    def truth(self, level: int) -> BitArray | None:
        """The codeword sent, projected as the descent's projection of this level is."""
        top = self.annotated.truth(self.subspace)
        return None if top is None else np.bitwise_xor.reduce(top.reshape(-1, 1 << level), axis=1)
