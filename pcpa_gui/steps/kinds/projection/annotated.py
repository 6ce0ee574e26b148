"""The trace of a projection decoder, with which of its projections were decoded rightly."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.decoders.trace import Iteration, Trace
from pcpa_gui.models.formatting import count
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace, wrong_signs


@dataclass(frozen=True, eq=False)
class ProjectionTrace(AnnotatedTrace):
    trace: Trace

    noun: ClassVar[str] = "subspace"
    """What its subspaces are called."""

    @cached_property
    def levels(self) -> list[FloatArray]:
        return [self.trace.llr, *(step.llr_out for step in self.trace.iterations)]

    @property
    def effort(self) -> str:
        return f"{count(self.iterations, 'iteration')}, {count(self.trace.fhts, 'FHT')}"

    @property
    def size(self) -> int:
        return len(self.trace.collection)

    @property
    def spans(self) -> IntArray:
        """Each subspace's vectors, with 0 first."""
        return self.trace.cosets[:, 0]

    @cached_property
    def coverage(self) -> IntArray:
        """How many subspaces hold each vector."""
        return np.bincount(self.spans.ravel(), minlength=self.code.n)

    @cached_property
    def _truth(self) -> BitArray | None:
        sent = self.word.sent
        return None if sent is None else np.bitwise_xor.reduce(sent[self.trace.cosets], axis=2)

    @cached_property
    def _right(self) -> list[BoolArray]:
        return [(step.decoded == self._truth).all(axis=1) for step in self.trace.iterations]

    def errors_seen(self, iteration: int) -> BoolArray:
        """For each subspace, the errors in the word that it projected, (|S|, n)."""
        seen = np.zeros((self.size, self.code.n), bool)
        for layer in self.trace.iterations[iteration].layers:
            seen[layer.subspaces] = wrong_signs(layer.llr_in, self.word.sent)
        return seen

    def reached(self, iteration: int) -> BoolArray:
        """The subspaces whose turn came. A layered decoder may stop before the others."""
        return np.arange(self.size) < self.trace.iterations[iteration].layers[-1].subspaces.stop

    def truth(self, subspace: int) -> BitArray | None:
        """The projection of the codeword sent."""
        return None if self._truth is None else self._truth[subspace]

    def right(self, iteration: int) -> BoolArray | None:
        """Which subspaces decoded their projection rightly."""
        return self._right[iteration] if self.known else None

    def score(self, step: Iteration) -> tuple[int, int]:
        """How many subspaces decoded rightly, and how many worked."""
        right = (step.decoded == self._truth).all(axis=1) & step.chosen
        return int(right.sum()), int(step.chosen.sum())
