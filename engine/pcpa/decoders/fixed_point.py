"""The integer arithmetic that `bits` selects. docs/fixed-point.md defines it for hardware."""

import math
from dataclasses import dataclass

import numpy as np

from pcpa.arrays import FloatArray, LlrArray

MIN_BITS, MAX_BITS = 2, 8
DEFAULT_CLIP = 8.0


@dataclass(frozen=True)
class FixedPoint:
    """LLRs as integers from −M to M, where M stands for the LLR `clip`.

    NumPy code keeps the integers in float64, which holds all their sums exactly.

    >>> FixedPoint(bits=4, clip=7.0).quantise(np.array([0.4, -0.5, 2.5, 30])).tolist()
    [0.0, -1.0, 3.0, 7.0]
    """

    bits: int
    clip: float = DEFAULT_CLIP

    @property
    def limit(self) -> int:
        """M = 2^(bits − 1) − 1."""
        return (1 << self.bits - 1) - 1

    def in_steps(self, llr: LlrArray) -> FloatArray:
        """L·M/clip, before it is rounded."""
        with np.errstate(over="ignore"):
            return llr.astype(np.float64) * self.limit / self.clip

    def as_llr(self, integers: FloatArray) -> FloatArray:
        return integers * self.clip / self.limit

    def quantise(self, llr: LlrArray) -> FloatArray:
        return self.store(self.in_steps(llr))

    def store(self, values: FloatArray) -> FloatArray:
        """Round, and saturate at ±M."""
        return round_half_away(np.clip(values, -self.limit, self.limit))


def round_half_away(values: FloatArray) -> FloatArray:
    """The nearest integers, with halves going away from zero, and never −0."""
    fraction, whole = np.modf(values)
    rounded: FloatArray = whole + np.trunc(2 * fraction) + 0.0
    return rounded


def nearest_power_of_two(weight: float) -> float:
    """On a log scale.

    >>> nearest_power_of_two(1.41), nearest_power_of_two(1.42), nearest_power_of_two(2 / 9)
    (1.0, 2.0, 0.25)
    """
    mantissa, exponent = math.frexp(weight)
    return math.ldexp(1, exponent - (mantissa < math.sqrt(0.5)))
