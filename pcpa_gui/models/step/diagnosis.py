"""Why a word failed, as far as its LLRs can tell. A kind of trace may know more causes."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import FloatArray, IntArray
from pcpa.decoders.base import hard_decision
from pcpa.simulation.counting.batch import likelihood_gain
from pcpa_gui.models.formatting import bit_list, number, signed_sum
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace


@dataclass(frozen=True, eq=False)
class Diagnosis:
    annotated: AnnotatedTrace
    history: FloatArray
    """The LLRs as received and after each iteration. A failure may be followed past T_max."""

    CAUSES: ClassVar[dict[str, tuple[str, str]]] = {
        "ml": (
            "ML fails too",
            "Flipping these bits together gives **another codeword**, and their received LLRs add "
            "up against the one sent. The noise made the wrong codeword likelier, so even the best "
            "decoder, **maximum likelihood** (ML), fails.",
        ),
        "tie": (
            "ML could only guess",
            "Flipping these bits together gives **another codeword**, and their received LLRs add "
            "up to exactly 0. Even the best decoder, **maximum likelihood** (ML), could only "
            "guess.",
        ),
        "slow": (
            "More iterations would repair it",
            "The decoder was on its way, and ran out of iterations. Left to go on, it brings every "
            "bit to the right side: raise T_max to see it.",
        ),
        "oscillates": (
            "It oscillates",
            "Each wrong bit is mended by votes that put another bit wrong, which then undoes the "
            "repair. The signs go round in a **cycle**, so a few more iterations do not help.",
        ),
        "untraced": (
            "A better decoder might repair it",
            "The decision is no likelier than the codeword sent, so a better decoder might repair "
            "this word.",
        ),
    }
    """Each cause's title and explanation."""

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
    def cause(self) -> str | None:
        """A key of `CAUSES`, or None if the word was decoded correctly."""
        if not self.failed:
            return None
        if self.gain >= 0:
            return "ml" if self.gain else "tie"
        if len(self.history) > len(self.annotated.levels) and (self.toward[-1] > 0).all():
            return "slow"
        return "oscillates" if self.period else self.own_cause()

    def own_cause(self) -> str:
        """What in the decoder's own steps is to blame, where none of the general causes is."""
        return "untraced"

    @property
    def title(self) -> str:
        if self.cause is None:
            return "Repaired" if len(self.bits) else "Nothing to repair"
        return self.CAUSES[self.cause][0]

    @property
    def explanation(self) -> str:
        if self.cause is None:
            return (
                "This word is decoded **correctly**. To see a failure, choose **Other word → Find "
                "One That Fails**."
            )
        return self.CAUSES[self.cause][1]

    @property
    def evidence(self) -> str:
        """One line that backs the title."""
        annotated, bits = self.annotated, bit_list(self.bits)
        match self.cause:
            case None:
                return f"The decoder mended {bits}." if len(self.bits) else "No bit was in error."
            case "ml" | "tie":
                terms = (annotated.word.llr * annotated.sent_signs)[self.rival]
                return (
                    f"LLRs received for {bit_list(self.rival)}, + where right:  "
                    f"{signed_sum(terms, 7)} = {number(-self.gain)}"
                )
            case "slow":
                needed = f"{len(self.history) - 1} iterations"
                return f"Stopped after {annotated.iterations}, it needs {needed} for {bits}."
            case "oscillates":
                return f"The signs repeat every {self.period} iterations, wrong on {bits}."
        return f"It is wrong on {bits}."
