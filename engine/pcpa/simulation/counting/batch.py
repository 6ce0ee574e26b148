"""The unit of simulation work: send, decode and compare a run of consecutive words."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pcpa.arrays import BitArray, BoolArray, Float32Array, FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.user.watchdog import decoding_clock
from pcpa.simulation.counting.counts import FAILURES_KEPT, Counts, StopRule
from pcpa.simulation.experiment import Experiment

_CHUNK_LLRS = 1 << 20  # Held at once: 4 MB, which stays in the processor's cache.


@dataclass(frozen=True)
class Batch:
    """Its result is a few totals, however many words it has."""

    experiment: Experiment
    ebn0_db: float
    start: int
    words: int
    head: tuple[Counts, StopRule] | None = None
    """The counts of all earlier words, if known. The batch then ends where the rule says."""
    most_seconds: float = math.inf
    """The point's time limit, by which a user's decoder is judged to hang."""

    def run(self, cancel: Cancel) -> Counts:
        counts, chunk = Counts(), _CHUNK_LLRS // self.experiment.code.n
        while counts.words < self.words:
            cancel.check()
            before = self.head and (self.head[0].plus(counts), self.head[1])
            if before and before[1].reason(before[0]):
                break
            words = min(chunk, self.words - counts.words)
            part = replace(self, start=self.start + counts.words, words=words, head=before)
            counts = counts.plus(part._count(cancel))
        return counts

    def _count(self, cancel: Cancel) -> Counts:
        decoder, began = self.experiment.compiled_decoder, decoding_clock()
        sent, llr = self.experiment.transmit(self.ebn0_db, self.start, self.words)
        outcome = decoder.run(llr, cancel)
        width = min(decoder.code.n, 8)  # So many bits are compared at once.
        differing = np.flatnonzero(outcome.bits.view(f"u{width}") != sent.view(f"u{width}"))
        failed = np.unique(differing // (decoder.code.n // width))  # Faster than `any` on each row.
        take = self.words
        if self.head:
            take = self.head[1].words_to_take(self.head[0], self.words, failed)
            failed = failed[failed < take]
        wrong, right = outcome.bits[failed], sent[failed]
        ml_errors = is_ml_error(decoder.code, llr[failed], right, wrong, self.start + failed)
        return Counts(
            take,
            len(failed),
            int(np.count_nonzero(wrong != right)),
            int(ml_errors.sum()),
            int(outcome.iterations[:take].sum()),
            int(outcome.fhts[:take].sum()),
            (decoding_clock() - began) * take / self.words,
            tuple(failed[:FAILURES_KEPT].tolist()),
        )


def likelihood_gain(
    llr: Float32Array | FloatArray, sent: BitArray, decided: BitArray
) -> FloatArray:
    """ln p(y | decided) − ln p(y | sent)."""
    finite = np.clip(llr.astype(np.float64), -1e30, 1e30)
    gain: FloatArray = (finite * (sent.astype(np.float64) - decided)).sum(axis=-1)
    return gain


def is_ml_error(
    code: ReedMuller,
    llr: Float32Array | FloatArray,
    sent: BitArray,
    wrong: BitArray,
    indices: IntArray | int = 0,
) -> BoolArray:
    """Whether a wrong decision is a codeword more likely than the one sent.

    ML can only guess between two that are equally likely, so such ties count for every other
    word: those whose index is odd.
    """
    gain = likelihood_gain(llr, sent, wrong)
    fooled: BoolArray = code.contains(wrong) & ((gain > 0) | ((gain == 0) & (indices % 2 == 1)))
    return fooled
