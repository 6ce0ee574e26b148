"""Which votes made a word fail, and why they were wrong."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import hard_decision
from pcpa.decoders.fixed_point import layer_losses
from pcpa.decoders.trace import Iteration
from pcpa_gui.models.formatting import bit_list, count
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace

SOUND, MISLED, SHIELDED = range(3)
"""A vote is right or 0; is wrong through its FHT; is wrong through other errors in its coset."""

_LATER_ITERATIONS = 9  # How far a failure is followed past T_max: enough to see a cycle twice.
_LATER_WORK = 8_000_000  # The most projected LLRs to spend on that, so that a word shows at once.


@dataclass(frozen=True, eq=False)
class VoteDiagnosis(Diagnosis):
    annotated: ProjectionTrace
    scores: list[tuple[int, int]]
    """For each iteration of the history, the projections decoded rightly, and those that worked."""

    CAUSES: ClassVar = Diagnosis.CAUSES | {
        "misled": (
            "Wrong projections outvoted the rest",
            "The errors spoil so many cosets that projections decode to **wrong first-order "
            "words**. Their votes pull these bits the wrong way, and later iterations build on "
            "that.",
        ),
        "shielded": (
            "Errors shielded one another",
            "These errors **share cosets**, where they cancel: the projection looks clean, and "
            "each error votes for the other to stay. Subspaces that overlap less give fewer such "
            "votes.",
        ),
        "silent": (
            "The votes say nothing",
            "A vote is never surer than the weakest bit that it relies on, so a coset with an "
            "**erasure** gives votes of 0.",
        ),
        "rounded": (
            "Rounding lost the votes",
            "These bits' LLRs, or the votes that would have moved them, are so weak that they are "
            "**rounded to 0**, and an LLR of 0 counts as a 0. More bits, or a larger scale, keep "
            "them.",
        ),
    }

    def own_cause(self) -> str:
        trace = self.annotated.trace
        if trace.word_length:
            last, wrong = trace.iterations[-1].layers[-1], self.annotated.mistakes(trace.bits)
            if ((last.llr_out == 0) | layer_losses(last).zeroed)[wrong].all():
                return "rounded"
        if self._most_misled(0):
            return "misled"
        misled, shielded = self._fault_shares.sum(axis=0)
        if misled or shielded:
            return "shielded" if shielded > misled else "misled"
        return "untraced" if trace.overridden or trace.kind == "soft" else "silent"

    @property
    def title(self) -> str:
        most = self.cause == "misled" and self._most_misled(self.iteration)
        return "Most projections misled" if most else super().title

    @property
    def evidence(self) -> str:
        k, bits = self.iteration, bit_list(self.bits)
        if self.cause == "misled":
            right, working = self.scores[k]
            return (
                f"In iteration {k + 1}, {working - right:,} of {working:,} projections decoded "
                f"wrongly. It ends wrong on {bits}."
            )
        if self.cause == "shielded":
            faults = vote_faults(self.annotated, k, self.bits)[1]
            votes = count(int(np.count_nonzero(faults == SHIELDED)), "vote")
            return f"In iteration {k + 1}, {votes} on {bits} relied on another error in the coset."
        if self.cause == "silent":
            return f"No subspace has anything to say of {bits}: their cosets hold erasures."
        if self.cause == "rounded":
            return f"The last update leaves {bits} at 0, or unmoved."
        return super().evidence

    def _most_misled(self, iteration: int) -> bool:
        right, working = self.scores[iteration]
        return 2 * right < working

    @cached_property
    def iteration(self) -> int:
        """The iteration whose votes show the cause best."""
        if self.cause == "shielded":
            misled, shielded = self._fault_shares.T
            return int((shielded > misled).argmax())
        if self.cause == "misled" and not self._most_misled(0):
            return int(self._fault_shares[:, 0].argmax())
        if self.cause in ("slow", "oscillates"):
            return self.annotated.iterations - 1
        return 0

    @cached_property
    def projected_errors(self) -> list[float]:
        """For each iteration, the share of the cosets that hold an odd number of errors."""
        cosets = self.annotated.trace.cosets
        return [float(np.logical_xor.reduce(row[cosets], 2).mean()) for row in self.toward[:-1] < 0]

    @cached_property
    def _fault_shares(self) -> FloatArray:
        """For each iteration, the misled and the shielded share of the wrong bits' votes."""
        annotated, shares = self.annotated, []
        wrong = np.flatnonzero(annotated.mistakes(annotated.decided))
        for k in range(annotated.iterations):
            weights = fault_weights(*vote_faults(annotated, k, wrong)).sum(axis=0)
            shares.append(weights[1:] / (weights.sum() or 1))
        return np.array(shares)


def diagnose(annotated: ProjectionTrace, cancel: Cancel) -> VoteDiagnosis:
    """Follow a word that ends at no codeword for some more iterations, and find the cause."""
    history, code, trace = list(annotated.levels), annotated.code, annotated.trace
    scores = [annotated.score(step) for step in trace.iterations]
    if annotated.known and annotated.decoder:
        work = trace.fhts * (code.n >> code.r - 1)
        last = len(scores) + min(_LATER_ITERATIONS, _LATER_WORK * len(scores) // work)
        later: list[Iteration] = []
        while len(history) <= last and not code.contains(hard_decision(history[-1])):
            # A built-in decoder never looks back at the channel, so it can start from anywhere.
            if not later:
                later += annotated.decoder.trace(history[-1] * trace.unit, cancel=cancel).iterations
            history.append(later[0].llr_out.astype(history[-1].dtype))
            scores.append(annotated.score(later.pop(0)))
    diagnosis = VoteDiagnosis(annotated, np.stack(history), scores)
    _ = diagnosis.iteration, diagnosis.projected_errors  # Slow, and cached from here on.
    return diagnosis


def vote_faults(
    annotated: ProjectionTrace, iteration: int, bits: IntArray
) -> tuple[FloatArray, IntArray]:
    """These bits' votes, turned so that positive is right, and what is at fault in each.

    Both are shaped (bits, subspaces). A vote is wrong if either its FHT has the coset's XOR wrong
    or the coset's other bits hold an odd number of errors. Both together make it right again.
    """
    toward = (annotated.trace.iterations[iteration].votes[:, bits] * annotated.sent_signs[bits]).T
    others = bits[:, None, None] ^ annotated.spans[:, 1:]
    seen = annotated.errors_seen(iteration)[np.arange(annotated.size)[:, None], others]
    odd = np.logical_xor.reduce(seen, axis=2)
    return toward, np.where(toward < 0, np.where(odd, SHIELDED, MISLED), SOUND)


def fault_weights(toward: FloatArray, faults: IntArray) -> FloatArray:
    """For each bit, the summed sizes of its sound, misled and shielded votes."""
    sizes = np.minimum(np.abs(toward), 1e300)
    return np.stack([sizes.sum(axis=1, where=faults == k) for k in (SOUND, MISLED, SHIELDED)], 1)


def error_pairs(annotated: ProjectionTrace, level: int) -> tuple[IntArray, IntArray]:
    """Every pair of errors, shaped (pairs, 2), and the number of subspaces in which it cancels.

    Two positions share a coset exactly if their XOR is in the subspace.
    """
    errors = np.flatnonzero(annotated.errors(level))
    pairs = errors[np.stack(np.triu_indices(len(errors), 1), axis=1)]
    return pairs, annotated.coverage[pairs[:, 0] ^ pairs[:, 1]]
