"""One moment of a projection decoder: the subspace on show, and the votes counted so far."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa import gf2
from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.decoders.trace import Iteration
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.faults import VoteDiagnosis

_SWEEP_SHOWN = 8  # A sweep shows at most so many subspaces, however many it adds up.


@dataclass(frozen=True)
class ProjectionFrame(Frame):
    annotated: ProjectionTrace
    diagnosis: VoteDiagnosis

    unexplained: ClassVar[Mapping[str, str]] = {}
    """The topics that would be false of this decoder, each with the reason."""

    @property
    def data(self) -> Iteration:
        return self.annotated.trace.iterations[self.step.iteration]

    def method(self, stage: str) -> str:
        """The user's method that replaces a stage, or nothing if the built-in one ran."""
        return self.annotated.trace.overridden.get(stage, "")

    @property
    def selected(self) -> int:
        """The subspace that plays in detail, and first."""
        return min(self.view.subspace, self.annotated.size - 1)

    @property
    def voters(self) -> range:
        """The subspaces whose votes make the next update."""
        return range(self.annotated.size)

    @property
    def sweeping(self) -> bool:
        return self.step.kind == "sweep" and self.t < 1

    @cached_property
    def sweep_position(self) -> tuple[int, float]:
        """The subspace on show, and in a sweep how far its votes have travelled."""
        others = len(self.voters) - 1
        if not self.sweeping or not others:
            return self.selected, 0.0
        shown = min(others, _SWEEP_SHOWN)
        number, share = divmod(self.t * shown, 1)
        other = self.voters.start + (int(number) + 1) * others // shown - 1
        return other + (other >= self.selected), share

    @property
    def subspace(self) -> int:
        return self.sweep_position[0]

    @cached_property
    def counted(self) -> BoolArray:
        """The subspaces whose votes are in the sum."""
        voters, counted = self.voters, np.zeros(self.annotated.size, bool)
        done = self.subspace if self.sweeping else voters.stop if self.progress("sweep") else 0
        counted[voters.start : done] = True
        counted[self.selected] = self.progress("return") == 1
        return counted

    @property
    def all_counted(self) -> bool:
        return int(self.counted.sum()) == len(self.voters)

    @cached_property
    def judged(self) -> BoolArray:
        """The subspaces whose projections have been decoded."""
        judged = self.counted.copy()
        judged[self.subspace] = self.decoding == 1
        return judged

    @property
    def decoding(self) -> float:
        """How much is done of the step that gives the decoded projection."""
        return self.progress("decode")

    @cached_property
    def total(self) -> FloatArray:
        """The sum of the votes so far."""
        return self.data.layers[0].total if self.all_counted else self.data.sum_of(self.counted)

    @property
    def votes(self) -> FloatArray:
        """Of the subspace on show, and weighted once a step has shown that."""
        weighted = self.progress("weigh") >= 0.5 or self.progress("return")
        votes: FloatArray = (self.data.votes if weighted else self.data.unweighted_votes)[
            self.subspace
        ]
        return votes

    @property
    def cosets(self) -> IntArray:
        cosets: IntArray = self.annotated.trace.cosets[self.subspace]
        return cosets

    @cached_property
    def soft_verdicts(self) -> bool:
        return not np.isinf(self.data.verdicts[self.subspace]).all()

    @cached_property
    def butterfly(self) -> FloatArray:
        """The FHT on show, stage by stage, from its projection to its spectrum."""
        return self.data.butterfly(self.subspace)

    @property
    def peak(self) -> int:
        return int(self.data.peak[self.subspace])

    @property
    def runner_up(self) -> int:
        return self.data.runner_up(self.subspace)

    @property
    def margin(self) -> float:
        margin: float = self.data.spectrum.dtype.type(self.data.margin(self.subspace))
        return margin

    @property
    def fht_basis(self) -> IntArray:
        """The vectors along which the word is projected on its way to that FHT."""
        return gf2.echelon(self.annotated.trace.collection.array[self.subspace])

    def sent(self, positions: IntArray | slice = slice(None)) -> BitArray | None:
        sent = self.annotated.word.sent
        return None if sent is None else sent[positions]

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
        return np.asarray((self.coset_errors > 0) & (self.coset_errors % 2 == 0))

    def coset_of(self, position: int) -> int:
        return int((self.cosets == position).any(axis=1).argmax())

    def others(self, position: int) -> IntArray:
        """The rest of a position's coset."""
        members = self.cosets[self.coset_of(position)]
        others: IntArray = members[members != position]
        return others

    def interest(self) -> FloatArray:
        interest, step = super().interest(), self.step
        if step.kind == "update":
            interest += 2 * self.annotated.flipped(step.iteration)
        elif step.stage == "Project":
            interest[self.cosets[self.cancelling]] *= 2
        elif step.stage == "Aggregate":
            cosets = self.annotated.trace.cosets[self.selected]
            interest[cosets[self.errors[cosets].sum(axis=1) == 1]] *= 2
        return interest

    @property
    def example_pair(self) -> tuple[int, int]:
        """The two entries that this butterfly stage combines on the way to the peak."""
        stride = 1 << self.step.part
        return self.peak & ~stride, self.peak | stride
