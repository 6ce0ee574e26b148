"""The number format of the staged loop."""

from dataclasses import dataclass

import numpy as np

from pcpa.arrays import BoolArray, FloatArray
from pcpa.decoders import rules


@dataclass(frozen=True)
class Arithmetic:
    """Floating point. Another format overrides where values enter, are scaled and are stored."""

    rule: rules.Rule
    clip: float | None

    @property
    def word_length(self) -> int | None:
        """The bits of a stored LLR, if values are integers."""
        return None

    @property
    def unit(self) -> float:
        """The LLR that a value of 1 stands for."""
        return 1.0

    @property
    def floating(self) -> bool:
        return self.word_length is None

    def quantise(self, llr: FloatArray) -> FloatArray:
        """The channel's LLRs as the decoder takes them."""
        return rules.clipped(llr, self.clip)

    def limit(self, llr: FloatArray) -> FloatArray:
        """The LLRs as a layer takes them."""
        return rules.clipped(llr, self.clip)

    def omega(self, wanted: float) -> float:
        """The ω that is really used."""
        return wanted

    def scale(self, total: FloatArray, omega: float) -> FloatArray:
        """ω times a sum of votes."""
        with np.errstate(over="ignore"):
            return rules.clipped(omega * total, None)

    def saturate(self, llr: FloatArray) -> FloatArray:
        """The result of `update` as it is stored."""
        return rules.clipped(llr, None)

    def lift(self, llr: FloatArray, coset_size: int) -> tuple[FloatArray, BoolArray]:
        """Scale up the words that are so small that a coset's box-plus would underflow."""
        floor = 10.0 ** (-160 / (coset_size if self.rule == "exact" else 1))
        largest = np.abs(llr).max(axis=1)
        lifted = (largest > 0) & (largest < floor)
        if lifted.any():
            llr = llr.copy()
            llr[lifted] = llr[lifted] / largest[lifted, None] * floor
        return llr, lifted
