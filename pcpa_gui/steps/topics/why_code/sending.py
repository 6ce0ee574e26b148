"""Sending the picture through a setup's channel, in blocks of k bits, with and without its code."""

import math
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pcpa.arrays import BitArray, BoolArray, IntArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import hard_decision
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Address, Word
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.steps.topics.why_code import drawing
from pcpa_gui.steps.topics.why_code.drawing import HEIGHT, PIXEL_BITS, WIDTH

LEVELS_DB = range(11)

_BANDS = np.arange(HEIGHT * WIDTH).reshape(-1, 4, WIDTH).transpose(0, 2, 1).copy()
_BANDS[1::2] = _BANDS[1::2, ::-1].copy()
_ORDER = _BANDS.ravel()
"""Pixels are sent in bands of four rows, to and fro, so that a block is a compact patch."""
_BITS = PIXEL_BITS * len(_ORDER)
_PLACES = 1 << np.arange(PIXEL_BITS)[::-1]


@dataclass(frozen=True, eq=False)
class Copy:
    """The picture as one receiver has it."""

    errors: BoolArray
    """Which message bits are wrong, shaped (blocks, k)."""

    @cached_property
    def wrong_bits(self) -> IntArray:
        """For each block, how many. The zeros that fill up the last one do not count."""
        wrong = np.flatnonzero(self.errors.ravel()[:_BITS])
        return np.bincount(wrong // self.errors.shape[1], minlength=len(self.errors))

    @property
    def damaged(self) -> IntArray:
        return np.flatnonzero(self.wrong_bits)

    @cached_property
    def pixels(self) -> BitArray:
        pixels = drawing.draw().flatten()
        flips = self.errors.ravel()[:_BITS].reshape(-1, PIXEL_BITS) @ _PLACES
        pixels[_ORDER] ^= flips.astype(np.uint8)
        return pixels


class Sending:
    """Block i has the noise of the setup's word number i."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.code = experiment, experiment.code
        bits = (drawing.draw().ravel()[_ORDER, None] & _PLACES > 0).ravel().astype(np.uint8)
        self.messages = np.pad(bits, (0, -_BITS % self.code.k)).reshape(-1, self.code.k)
        self.uncoded: list[Copy] = []
        self.coded: list[Copy] = []
        """Both have one copy for each of `LEVELS_DB`, after `run`."""

    def run(self, cancel: Cancel) -> None:
        code, blocks = self.code, len(self.messages)
        codewords = code.encode(self.messages)
        with closing(Decoding()) as decoding:
            decoder = decoding.decoder_of(self.experiment)
            for ebn0_db in LEVELS_DB:
                cancel.check()
                # The channel draws its own codewords. As it is symmetric, ours can replace them.
                drawn, llr = self._address(ebn0_db).transmit(code, blocks)
                decided = decoder.run(np.where(drawn == codewords, llr, -llr), cancel).bits
                self.coded.append(Copy(code.message(decided) != self.messages))
                # Uncoded, k signals share the energy of n, so each is stronger by 1/R.
                stronger = self._address(ebn0_db - 10 * math.log10(code.rate))
                drawn, llr = stronger.transmit(code, blocks)
                self.uncoded.append(Copy((hard_decision(llr) != drawn)[:, : code.k]))

    def word(self, ebn0_db: float, block: int) -> Word:
        """What the decoder was given for this block."""
        word = Word.simulated(self.code, replace(self._address(ebn0_db), index=block))
        assert word.sent is not None
        return word.plus(word.sent ^ self.code.encode(self.messages[block]))

    def block_of(self, pixel: int) -> int:
        """The block that has its first bit."""
        return int(np.flatnonzero(pixel == _ORDER)[0]) * PIXEL_BITS // self.code.k

    @cached_property
    def patches(self) -> IntArray:
        """For each block, the rectangle of its pixels: left, top, width and height."""
        starts = np.arange(0, _BITS, self.code.k)
        places = np.column_stack(np.divmod(_ORDER, WIDTH)[::-1]).repeat(PIXEL_BITS, axis=0)
        low, high = np.minimum.reduceat(places, starts), np.maximum.reduceat(places, starts)
        return np.hstack([low, high + 1 - low])

    def _address(self, ebn0_db: float) -> Address:
        return Address(ebn0_db, self.experiment.seed, 0, self.experiment.channel)
