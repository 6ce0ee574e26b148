"""One word's trace, with what can be said of it once the codeword sent is known."""

import itertools
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np

from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.code import ReedMuller
from pcpa.decoders.attempts import Attempts
from pcpa.decoders.base import hard_decision
from pcpa.simulation.counting.batch import likelihood_gain
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word

Verdict = Literal["correct", "no codeword", "more likely", "as likely", "less likely", "codeword"]
"""The last is for a word whose sender is unknown; the three before it are wrong codewords."""


@dataclass(frozen=True, eq=False)
class AnnotatedTrace:
    """What holds for every decoder. A kind of trace subclasses it for what its trace adds."""

    word: Word
    experiment: Experiment
    name: str
    decided: BitArray
    trace: Any = None
    """What the decoder's `trace` gave, if it has one."""
    decoder: Any = None
    """What made the trace, unless that is a user's code, which never runs in the window."""
    attempts: Attempts | None = None
    attempt: int = 0
    note: str = ""
    recorded_title: str = ""
    serial: int = field(default_factory=itertools.count().__next__)
    """Names the trace in caches of drawings."""

    update_noun: ClassVar[str] = "iteration"
    """What changes the LLRs once."""

    @cached_property
    def levels(self) -> list[FloatArray]:
        """The LLRs as received, and after each iteration."""
        return [self.word.llr]

    @property
    def updates(self) -> list[FloatArray]:
        """The LLRs as received, and after each change. A layered decoder has more than levels."""
        return self.levels

    def update_name(self, number: int) -> str:
        """Counted from 1."""
        return f"{self.update_noun} {number}"

    @property
    def unit(self) -> float:
        """The LLR that a value of 1 stands for. It differs from 1 in fixed point."""
        return 1.0

    @property
    def title(self) -> str:
        """The name, with the collection's overlap and the channel."""
        return self.recorded_title or self.experiment.name

    @property
    def effort(self) -> str:
        """The work that the word took, in words."""
        return ""

    @property
    def code(self) -> ReedMuller:
        return self.experiment.code

    @property
    def iterations(self) -> int:
        return len(self.levels) - 1

    @property
    def known(self) -> bool:
        """Whether the codeword sent is."""
        return self.word.sent is not None

    @cached_property
    def sent_signs(self) -> IntArray:
        """+1 for each 0 sent and −1 for each 1, or all +1 if they are unknown."""
        sent = np.zeros(self.code.n) if self.word.sent is None else self.word.sent
        return 1 - 2 * sent.astype(np.int64)

    @property
    def final(self) -> BitArray:
        """What the decoder returns, whichever attempt is on show."""
        attempts = self.attempts
        return attempts.attempts[attempts.winner].codeword if attempts else self.decided

    def errors(self, level: int) -> BoolArray:
        """Where the LLRs after so many iterations have the wrong sign."""
        return wrong_signs(self.levels[level], self.word.sent)

    def flipped(self, iteration: int) -> BoolArray:
        before, after = map(hard_decision, self.levels[iteration : iteration + 2])
        return np.asarray(before != after)

    def mistakes(self, bits: BitArray) -> BoolArray:
        """Where a decision differs from the codeword sent, if that is known."""
        return np.asarray(bits != (bits if self.word.sent is None else self.word.sent))

    def verdict(self, bits: BitArray) -> Verdict:
        sent = self.word.sent
        if not self.code.contains(bits):
            return "no codeword"
        if sent is None:
            return "codeword"
        if (bits == sent).all():
            return "correct"
        gain = likelihood_gain(self.word.llr, sent, bits)
        return "more likely" if gain > 0 else "less likely" if gain < 0 else "as likely"


def wrong_signs(llr: FloatArray, bits: BitArray | None) -> BoolArray:
    """An erasure is no error, and nothing is if the bits are unknown."""
    return np.zeros(llr.shape, bool) if bits is None else (hard_decision(llr) != bits) & (llr != 0)
