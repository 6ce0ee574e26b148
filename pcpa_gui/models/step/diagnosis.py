"""Why a word failed, as far as its trace can tell."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pcpa.arrays import FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import hard_decision
from pcpa.simulation.counting.batch import likelihood_gain
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.steps.scaling import scale_exponent

Cause = Literal["ml", "tie", "slow", "oscillates", "misled", "shielded", "silent", "untraced"]

SOUND, MISLED, SHIELDED = range(3)
"""A vote is right or 0; is wrong through its FHT; is wrong through other errors in its coset."""

_LATER_ITERATIONS = 9  # How far a failure is followed past T_max: enough to see a cycle twice.
_LATER_WORK = 8_000_000  # The most projected LLRs to spend on that, so that a word shows at once.


@dataclass(frozen=True, eq=False)
class Diagnosis:
    annotated: AnnotatedTrace
    history: FloatArray
    """The LLRs as received and after each iteration. A failure's run on past T_max."""
    right: list[int]
    """How many projections each of those iterations decoded rightly."""

    @cached_property
    def toward(self) -> FloatArray:
        """The history, turned so that positive is right."""
        return self.history * self.annotated.sent_signs

    @cached_property
    def failed(self) -> bool:
        return bool(self.annotated.mistakes(self.annotated.decided).any())

    @cached_property
    def bits(self) -> IntArray:
        """The bits concerned: those decided wrongly, or if none is, those that were mended."""
        annotated = self.annotated
        wrong = annotated.mistakes(annotated.decided) if self.failed else annotated.errors(0)
        if self.period and self.cause == "oscillates":
            wrong = wrong | (self.toward[-self.period :] < 0).any(axis=0)
        return np.flatnonzero(wrong)

    @cached_property
    def rival(self) -> IntArray:
        """Where the wrong codeword that the decoder ends at, or heads for, differs."""
        annotated = self.annotated
        for bits in (annotated.decided, hard_decision(self.history[-1])):
            if annotated.code.contains(bits):
                return np.flatnonzero(annotated.mistakes(bits))
        return np.zeros(0, np.int64)

    @cached_property
    def gain(self) -> float:
        """ln p(y | that codeword) − ln p(y | sent)."""
        word = self.annotated.word
        if word.sent is None or not len(self.rival):
            return -np.inf
        other = word.sent.copy()
        other[self.rival] ^= 1
        return float(likelihood_gain(word.llr, word.sent, other))

    @cached_property
    def period(self) -> int:
        """The length of the cycle that the signs end in, or 0 if they stand still or wander."""
        signs = [row.tobytes() for row in self.history < 0]
        for length in range(1, len(signs) // 2 + 1):
            if signs[-length:] == signs[-2 * length : -length]:
                return length if length > 1 else 0
        return 0

    @cached_property
    def cause(self) -> Cause | None:
        annotated = self.annotated
        if not self.failed:
            return None
        if self.gain >= 0:
            return "ml" if self.gain else "tie"
        if not annotated.iterations:
            return "untraced"
        if (self.toward[-1] > 0).all():
            return "slow"
        if self.period:
            return "oscillates"
        if 2 * self.right[0] < annotated.size:
            return "misled"
        misled, shielded = self._fault_shares.sum(axis=0)
        return "shielded" if shielded > misled else "misled" if misled else "silent"

    @cached_property
    def iteration(self) -> int:
        """The iteration whose votes show the cause best."""
        if self.cause == "shielded":
            misled, shielded = self._fault_shares.T
            return int((shielded > misled).argmax())
        if self.cause == "misled" and 2 * self.right[0] >= self.annotated.size:
            return int(self._fault_shares[:, 0].argmax())
        if self.cause in ("slow", "oscillates"):
            return self.annotated.iterations - 1
        return 0

    @cached_property
    def shrinks(self) -> bool:
        """Whether an iteration leaves LLRs so small that they are shown scaled up."""
        return any(scale_exponent(llr) for llr in self.history[1:])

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


def diagnose(annotated: AnnotatedTrace, cancel: Cancel) -> Diagnosis:
    """Follow a word that ends at no codeword for some more iterations, and find the cause."""
    history = [annotated.llr(level) for level in range(annotated.iterations + 1)]
    right = annotated.right_counts()
    if annotated.known and annotated.iterations:
        affordable = _LATER_WORK * annotated.iterations // annotated.work
        last = annotated.iterations + min(_LATER_ITERATIONS, affordable)
        while len(history) <= last and not annotated.code.contains(hard_decision(history[-1])):
            later = annotated.continued(history[-1], cancel)
            for step, count in zip(later.trace.iterations, later.right_counts(), strict=True):
                history.append(step.llr_out)
                right.append(count)
                if len(history) > last or annotated.code.contains(hard_decision(step.llr_out)):
                    break
    diagnosis = Diagnosis(annotated, np.stack(history), right)
    _ = diagnosis.iteration, diagnosis.projected_errors  # Slow, and cached from here on.
    return diagnosis


def vote_faults(
    annotated: AnnotatedTrace, iteration: int, bits: IntArray
) -> tuple[FloatArray, IntArray]:
    """These bits' votes, turned so that positive is right, and what is at fault in each.

    Both are shaped (bits, subspaces). A vote is wrong if either its FHT has the coset's XOR wrong
    or the coset's other bits hold an odd number of errors. Both together make it right again.
    """
    toward = (annotated.trace.iterations[iteration].votes[:, bits] * annotated.sent_signs[bits]).T
    others = bits[:, None, None] ^ annotated.spans[:, 1:]
    odd = np.logical_xor.reduce(annotated.errors(iteration)[others], axis=2)
    return toward, np.where(toward < 0, np.where(odd, SHIELDED, MISLED), SOUND)


def fault_weights(toward: FloatArray, faults: IntArray) -> FloatArray:
    """For each bit, the summed sizes of its sound, misled and shielded votes."""
    sizes = np.minimum(np.abs(toward), 1e300)
    return np.stack([sizes.sum(axis=1, where=faults == k) for k in (SOUND, MISLED, SHIELDED)], 1)


def error_pairs(annotated: AnnotatedTrace, level: int) -> tuple[IntArray, IntArray]:
    """Every pair of errors, shaped (pairs, 2), and the number of subspaces in which it cancels.

    Two positions share a coset exactly if their XOR is in the subspace.
    """
    errors = np.flatnonzero(annotated.errors(level))
    pairs = errors[np.stack(np.triu_indices(len(errors), 1), axis=1)]
    return pairs, annotated.coverage[pairs[:, 0] ^ pairs[:, 1]]
