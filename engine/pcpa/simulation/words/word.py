"""One received word, with what is known of where it came from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pcpa.arrays import BitArray, Float32Array, FloatArray, check_int
from pcpa.channels.base import MAX_INDEX, MAX_SEED, checked_ebn0_db
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.simulation.splitting.estimate import FailedWord


@dataclass(frozen=True)
class Address:
    """With the code, this names a simulated word."""

    ebn0_db: float
    seed: int
    index: int
    channel: ChannelSettings = PLAIN_AWGN

    def __post_init__(self) -> None:
        object.__setattr__(self, "ebn0_db", checked_ebn0_db(self.ebn0_db))
        check_int(self.seed, "the seed", 0, MAX_SEED)
        check_int(self.index, "a word's index", 0, MAX_INDEX)

    def transmit(self, code: ReedMuller, words: int = 1) -> tuple[BitArray, Float32Array]:
        """The codewords and LLRs of this word and those that follow it."""
        return self.channel.build(code).transmit(self.ebn0_db, self.seed, self.index, words)


class Word:
    """LLRs, the codeword sent if it is known, and the address while the word is unedited."""

    def __init__(
        self,
        llr: FloatArray,
        sent: BitArray | None = None,
        address: Address | None = None,
        noise: Address | None = None,
    ):
        self.llr, self.sent, self.address = llr, sent, address
        self.noise = address or noise
        """The word whose noise this one has. Another message keeps it, and an edited LLR not."""

    @classmethod
    def simulated(cls, code: ReedMuller, address: Address) -> Self:
        sent, llr = address.transmit(code)
        return cls(llr[0].astype(np.float64), sent[0], address)

    @classmethod
    def from_splitting(cls, word: FailedWord) -> Self:
        return cls(np.array(word.llr, np.float32).astype(np.float64), np.array(word.sent, np.uint8))

    @classmethod
    def clean(cls, codeword: BitArray, size: float = 4.0) -> Self:
        return cls(size * (1 - 2.0 * codeword), codeword)

    def with_llr(self, position: int, value: float) -> "Word":
        llr = self.llr.copy()
        llr[position] = value
        return Word(llr, self.sent)

    def plus(self, codeword: BitArray) -> "Word":
        """The word received had this codeword been added before sending, with the same errors."""
        assert self.sent is not None
        return Word(self.llr * (1 - 2.0 * codeword), self.sent ^ codeword, noise=self.noise)
