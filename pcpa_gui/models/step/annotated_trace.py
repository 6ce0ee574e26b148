"""One word's trace, with what can be said of it once the codeword sent is known."""

import itertools
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.attempts import Attempts
from pcpa.decoders.base import hard_decision
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.recursive import RPA
from pcpa.decoders.recursive_trace import Descent, RecursiveTrace
from pcpa.decoders.trace import Trace
from pcpa.simulation.counting.batch import likelihood_gain
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word

Verdict = Literal["correct", "no codeword", "more likely", "as likely", "less likely", "codeword"]
"""The last is for a word whose sender is unknown; the three before it are wrong codewords."""


@dataclass(frozen=True, eq=False)
class AnnotatedTrace:
    word: Word
    experiment: Experiment
    decoder: PCPA | RPA | None
    """What made the trace. With none, the trace has no iterations."""
    trace: Trace
    name: str
    decision: BitArray | None = None
    """If it is not the signs of the trace's last LLRs."""
    attempts: Attempts | None = None
    attempt: int = 0
    note: str = ""
    serial: int = field(default_factory=itertools.count().__next__)
    """Names the trace in caches of drawings."""

    @cached_property
    def _truth(self) -> BitArray | None:
        sent = self.word.sent
        return None if sent is None else np.bitwise_xor.reduce(sent[self.trace.cosets], axis=2)

    @cached_property
    def _right(self) -> list[BoolArray]:
        return [(step.decoded == self._truth).all(axis=1) for step in self.trace.iterations]

    @property
    def code(self) -> ReedMuller:
        return self.experiment.code

    @property
    def size(self) -> int:
        return len(self.trace.collection)

    @property
    def iterations(self) -> int:
        """Those traced. A decoder that shows no steps has none."""
        return len(self.trace.iterations)

    @property
    def recursive(self) -> bool:
        return isinstance(self.trace, RecursiveTrace)

    @property
    def noun(self) -> str:
        """What its subspaces are called."""
        return "line" if self.recursive else "subspace"

    @property
    def depth(self) -> int:
        """The projections between the first and the FHT, which only RPA makes."""
        return self.code.r - 2 if self.recursive else 0

    @property
    def fhts(self) -> int:
        trace = self.trace
        return trace.fhts if isinstance(trace, RecursiveTrace) else self.size * self.iterations

    @property
    def work(self) -> int:
        """The LLRs that went through FHTs."""
        return self.fhts * (self.code.n >> self.code.r - 1)

    @cached_property
    def sent_signs(self) -> FloatArray:
        """+1 for each 0 sent and −1 for each 1, or all +1 if they are unknown."""
        return np.ones(self.code.n) if self.word.sent is None else 1 - 2.0 * self.word.sent

    @property
    def spans(self) -> IntArray:
        """Each subspace's vectors, with 0 first."""
        return self.trace.cosets[:, 0]

    @cached_property
    def coverage(self) -> IntArray:
        """How many subspaces hold each vector."""
        return np.bincount(self.spans.ravel(), minlength=self.code.n)

    def descent(self, iteration: int, line: int) -> Descent:
        assert isinstance(self.trace, RecursiveTrace)
        if (iteration, line) not in self._descents:
            self._descents[iteration, line] = self.trace.descent(iteration, line)
        return self._descents[iteration, line]

    @cached_property
    def _descents(self) -> dict[tuple[int, int], Descent]:
        return {}

    def continued(self, llr: FloatArray, cancel: Cancel) -> "AnnotatedTrace":
        """More iterations from these LLRs on. None of them looks back at the channel's."""
        assert self.decoder is not None
        trace = self.decoder.trace(llr, cancel=cancel)
        return AnnotatedTrace(self.word, self.experiment, self.decoder, trace, self.name)

    def right_counts(self) -> list[int]:
        return [int(right.sum()) for right in self._right] if self.known else []

    @property
    def known(self) -> bool:
        return self.word.sent is not None

    @property
    def decided(self) -> BitArray:
        return self.trace.bits if self.decision is None else self.decision

    @property
    def final(self) -> BitArray:
        """What the decoder returns, whichever attempt is on show."""
        attempts = self.attempts
        return attempts.attempts[attempts.winner].codeword if attempts else self.decided

    def llr(self, level: int) -> FloatArray:
        """The LLRs after so many iterations."""
        return self.trace.iterations[level - 1].llr_out if level else self.trace.llr

    def errors(self, level: int) -> BoolArray:
        """Where those have the wrong sign. An erasure is no error, and nothing is if unknown."""
        return self._errors[level]

    @cached_property
    def _errors(self) -> list[BoolArray]:
        return [_wrong(self.llr(level), self.word.sent) for level in range(self.iterations + 1)]

    def flipped(self, iteration: int) -> BoolArray:
        changed: BoolArray = hard_decision(self.llr(iteration)) != hard_decision(
            self.llr(iteration + 1)
        )
        return changed

    def flips_of(self, bit: int) -> list[int]:
        return [k for k in range(self.iterations) if self.flipped(k)[bit]]

    def truth(self, subspace: int) -> BitArray | None:
        """The projection of the codeword sent."""
        return None if self._truth is None else self._truth[subspace]

    def right(self, iteration: int) -> BoolArray | None:
        """Which subspaces decoded their projection rightly."""
        return self._right[iteration] if self.known else None

    def projection_errors(self, iteration: int, subspace: int) -> BoolArray:
        return _wrong(self.trace.iterations[iteration].projected[subspace], self.truth(subspace))

    def mistakes(self, bits: BitArray) -> BoolArray:
        """Where a decision differs from the codeword sent, if that is known."""
        differ: BoolArray = bits != (bits if self.word.sent is None else self.word.sent)
        return differ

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

    def llr_history(self) -> FloatArray:
        """Each position's LLR at each level, turned so that positive is right if that is known."""
        levels = np.stack([self.llr(k) for k in range(self.iterations + 1)])
        return levels * self.sent_signs


def _wrong(llr: FloatArray, bits: BitArray | None) -> BoolArray:
    return np.zeros(len(llr), bool) if bits is None else (hard_decision(llr) != bits) & (llr != 0)
