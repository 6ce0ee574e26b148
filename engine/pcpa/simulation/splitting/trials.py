"""Decoding words whose noise the estimators choose themselves.

Noise is measured toward the bit sent: the bit x = ±1 is received as x·(1 + z). So z < −1 is a wrong
sign, whatever the codeword.
"""

import hashlib

import numpy as np

from pcpa.arrays import BitArray, BoolArray, Float32Array
from pcpa.cancel import Cancel
from pcpa.channels.base import WordBlock
from pcpa.decoders.user.watchdog import decoding_clock
from pcpa.rng import StableRng
from pcpa.simulation.experiment import Experiment

_NOISE_ONLY = 2.0**40  # At this σ, float32 keeps nothing of the signal.


class OutOfTime(Exception):
    """The time limit was met in the middle of a job."""


class Trials:
    """The random numbers and the decoder of one job. Streams of different names are independent."""

    def __init__(self, experiment: Experiment, cancel: Cancel, most_seconds: float) -> None:
        self.code, self._seed = experiment.code, experiment.seed
        self.is_bsc = experiment.channel.kind == "bsc"
        self.decodings = 0
        self._decoder = experiment.compiled_decoder  # Before the clock starts.
        self._channel = experiment.channel.build(experiment.code)
        self._cancel, self._most_seconds, self._began = cancel, most_seconds, decoding_clock()

    @property
    def seconds(self) -> float:
        return decoding_clock() - self._began

    def rng(self, ebn0_db: float, stream: str) -> StableRng:
        address = f"{self._seed} {self.code.r} {self.code.m} {ebn0_db:.6f} {stream}"
        return StableRng(int.from_bytes(hashlib.sha256(address.encode()).digest()[:8], "little"))

    def draw(
        self, ebn0_db: float, stream: str, start: int, words: int
    ) -> tuple[BitArray, Float32Array]:
        """Random codewords, and the channel's noise."""
        block = WordBlock(self.code, ebn0_db, self._seed, start, words)
        sent, noise = block.draw(_NOISE_ONLY, f" splitting {stream}")
        noise *= np.float32(block.sigma * _NOISE_ONLY / 2)
        return sent, noise

    def llr(self, ebn0_db: float, sent: BitArray, noise: Float32Array) -> Float32Array:
        block = WordBlock(self.code, ebn0_db, self._seed, 0, len(sent))
        received = noise + np.float32(1)
        received *= 1 - 2 * sent.view(np.int8)
        received *= np.float32(2 / block.sigma**2)
        return self._channel.receive(block, sent, received)

    def fails(self, ebn0_db: float, sent: BitArray, noise: Float32Array) -> BoolArray:
        self._cancel.check()
        if self.seconds > self._most_seconds:
            raise OutOfTime
        self.decodings += len(sent)
        bits = self._decoder.run(self.llr(ebn0_db, sent, noise), self._cancel).bits
        several = f"u{min(self.code.n, 8)}"  # So many bits are compared at once.
        failed: BoolArray = (bits.view(several) != sent.view(several)).any(axis=1)
        return failed
