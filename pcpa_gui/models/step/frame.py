"""One moment of the step-through. All that is drawn or said is a function of this."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from pcpa import gf2
from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.decoders import rules
from pcpa.decoders.recursive_trace import Descent
from pcpa.decoders.trace import Iteration
from pcpa.storage.view_state import ViewState
from pcpa.subspaces.collection import Collection
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.timeline import ORDER, Kind, Step
from pcpa_gui.steps.polynomials import Polynomial, message_of
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.steps.topics.enough.size_sweep import SizeSweep

_SWEEP_SHOWN = 8  # A sweep shows at most so many subspaces, however many it adds up.


@dataclass(frozen=True)
class Frame:
    annotated: AnnotatedTrace
    step: Step
    t: float
    """How much of the step is done, from 0 to 1."""
    selected: int
    """The subspace that plays in detail, and first."""
    bit: int | None
    view: ViewState
    """For the topic that is open, and the ways of showing. Its own position is not used."""
    diagnosis: Diagnosis
    sides: tuple[Diagnosis, Diagnosis] | None
    pruned: Collection
    sizes: SizeSweep | None

    def progress(self, kind: Kind, part: int = 0) -> float:
        """How much of this iteration's step of that kind is done."""
        now, then = (ORDER[self.step.kind], self.step.part), (ORDER[kind], part)
        return self.t if now == then else float(now > then)

    @property
    def data(self) -> Iteration:
        return self.annotated.trace.iterations[self.step.iteration]

    @property
    def level(self) -> int:
        """How many iterations the word on show has been through."""
        return min(self.step.iteration + (self.progress("update") == 1), self.annotated.iterations)

    @property
    def in_iteration(self) -> bool:
        return ORDER["cosets"] <= ORDER[self.step.kind] <= ORDER["update"]

    @property
    def sweeping(self) -> bool:
        return self.step.kind == "sweep" and self.t < 1

    @cached_property
    def sweep_position(self) -> tuple[int, float]:
        """The subspace on show, and in a sweep how far its votes have travelled."""
        if not self.sweeping:
            return self.selected, 0.0
        others = self.annotated.size - 1
        shown = min(others, _SWEEP_SHOWN)
        number, share = divmod(self.t * shown, 1)
        other = (int(number) + 1) * others // shown - 1
        return other + (other >= self.selected), share

    @property
    def subspace(self) -> int:
        return self.sweep_position[0]

    @cached_property
    def counted(self) -> BoolArray:
        """The subspaces whose votes are in the sum."""
        size = self.annotated.size
        done = self.subspace if self.sweeping else size if self.progress("sweep") else 0
        counted = np.arange(size) < done
        counted[self.selected] = self.progress("return") == 1
        return counted

    @cached_property
    def judged(self) -> BoolArray:
        """The subspaces whose projections have been decoded."""
        judged = self.counted.copy()
        judged[self.subspace] = self.progress("signs" if self.annotated.depth else "decode") == 1
        return judged

    @cached_property
    def total(self) -> FloatArray:
        """The sum of the votes so far."""
        total: FloatArray = self.data.votes.sum(axis=0, where=self.counted[:, None])
        return total

    @property
    def cosets(self) -> IntArray:
        cosets: IntArray = self.annotated.trace.cosets[self.subspace]
        return cosets

    @cached_property
    def butterfly(self) -> FloatArray:
        """Of the projection that an FHT decodes, which for RPA is at the end of its descent."""
        if self.annotated.depth:
            return np.stack(rules.butterfly(self.descent.projections[-1]))
        return self.data.butterfly(self.subspace)

    @property
    def descent(self) -> Descent:
        return self.annotated.descent(self.step.iteration, self.subspace)

    @cached_property
    def fold_basis(self) -> list[int]:
        """The vectors along which the word is folded on its way to that FHT."""
        if self.annotated.depth:
            return [int(vector) for vector in self.descent.basis]
        basis = self.annotated.trace.collection.array[self.subspace]
        return [int(vector) for vector in gf2.echelon(basis)]

    @cached_property
    def folds(self) -> list[Polynomial]:
        """The codeword sent, or if that is unknown one like the decision, after each fold."""
        annotated, word = self.annotated, self.annotated.word.sent
        if word is None:
            word = annotated.code.encode(message_of(annotated.code, annotated.decided))
        return list(accumulate(self.fold_basis, Polynomial.folded, initial=Polynomial.of(word)))

    def truth(self, folds: int) -> BitArray | None:
        """The codeword sent after so many folds; −1 stands for all."""
        return self.folds[folds].bits if self.annotated.known else None

    def sent(self, positions: IntArray | slice = slice(None)) -> BitArray | None:
        sent = self.annotated.word.sent
        return None if sent is None else sent[positions]

    @cached_property
    def shown_llr(self) -> FloatArray:
        """The iteration's input. Like the next three, it is rescaled if it has become tiny."""
        return rescaled(self.data.llr_in)

    @cached_property
    def shown_projection(self) -> FloatArray:
        return rescaled(self.data.projected[self.subspace])

    @cached_property
    def shown_butterfly(self) -> FloatArray:
        return rescaled(self.butterfly, like=self.butterfly[0])

    @cached_property
    def shown_votes(self) -> FloatArray:
        return rescaled(self.data.votes[self.subspace], like=self.data.votes)

    def name(self, position: int) -> str:
        """A position or a vector, as the user has chosen to see them."""
        return f"{position:0{self.annotated.code.m}b}" if self.view.binary else str(position)

    @cached_property
    def errors(self) -> BoolArray:
        """In the word that this iteration starts from."""
        return self.annotated.errors(self.step.iteration)

    @cached_property
    def coset_errors(self) -> IntArray:
        counts: IntArray = self.errors[self.cosets].sum(axis=1)
        return counts

    @cached_property
    def cancelling(self) -> BoolArray:
        """The cosets whose errors cancel."""
        even: BoolArray = (self.coset_errors > 0) & (self.coset_errors % 2 == 0)
        return even

    @property
    def peak(self) -> int:
        return int(np.abs(self.butterfly[-1]).argmax())

    @property
    def runner_up(self) -> int:
        sizes = np.abs(self.butterfly[-1])
        sizes[self.peak] = -1
        return int(sizes.argmax())

    @property
    def margin(self) -> float:
        return float(abs(self.butterfly[-1][self.peak]) - abs(self.butterfly[-1][self.runner_up]))

    def coset_of(self, position: int) -> tuple[int, int]:
        """A position's coset, and its place in it."""
        return divmod(int(np.argmax(self.cosets == position)), int(self.cosets.shape[1]))

    @cached_property
    def example(self) -> int:
        """The position whose numbers the formulas use: the chosen one, or a telling one."""
        if self.bit is not None:
            return self.bit
        interest = self.errors.astype(float)
        if self.step.kind == "decide":
            interest[self.diagnosis.bits] += 2
        elif self.step.stage == "Project" and self.in_iteration:
            interest[self.cosets[self.cancelling]] *= 2
        elif self.step.kind == "update":
            interest += 2 * self.annotated.flipped(self.step.iteration)
        elif self.step.stage == "Aggregate" and self.in_iteration:
            interest[self.annotated.trace.cosets[self.selected][self._lone_errors]] *= 2
        return int(np.lexsort((np.abs(self.annotated.llr(self.step.iteration)), -interest))[0])

    @property
    def _lone_errors(self) -> BoolArray:
        lone: BoolArray = self.errors[self.annotated.trace.cosets[self.selected]].sum(axis=1) == 1
        return lone

    @property
    def example_pair(self) -> tuple[int, int]:
        """The two entries that this butterfly stage combines on the way to the peak."""
        stride = 1 << self.step.part
        return self.peak & ~stride, self.peak | stride
