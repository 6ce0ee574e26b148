"""The integer arithmetic that `bits` selects, and what it loses. docs/fixed-point.md defines it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from pcpa.arrays import BoolArray, FloatArray
from pcpa.decoders.arithmetic import Arithmetic
from pcpa.decoders.trace import Layer, Trace

DEFAULT_CLIP = 8.0


@dataclass(frozen=True)
class FixedPoint(Arithmetic):
    """Min-sum on integers from −M to M, where M stands for the LLR `clip`.

    The integers are kept in float64, which holds all their sums exactly.

    >>> FixedPoint.of(bits=4, clip=7.0).quantise(np.array([0.4, -0.5, 2.5, 30])).tolist()
    [0.0, -1.0, 3.0, 7.0]
    """

    clip: float
    bits: int

    @classmethod
    def of(cls, bits: int, clip: float | None) -> Self:
        return cls("min-sum", clip or DEFAULT_CLIP, bits)

    @property
    def largest(self) -> int:
        """M = 2^(bits − 1) − 1."""
        return (1 << self.bits - 1) - 1

    @property
    def word_length(self) -> int:
        return self.bits

    @property
    def unit(self) -> float:
        return self.clip / self.largest

    def in_units(self, llr: FloatArray) -> FloatArray:
        """L·M/clip, before it is rounded."""
        with np.errstate(over="ignore"):
            return llr * self.largest / self.clip

    def quantise(self, llr: FloatArray) -> FloatArray:
        return self.saturate(self.in_units(llr))

    def limit(self, llr: FloatArray) -> FloatArray:
        return llr

    def omega(self, wanted: float) -> float:
        """The nearest power of two, on a log scale."""
        mantissa, exponent = math.frexp(wanted)
        return math.ldexp(1, exponent - (mantissa < math.sqrt(0.5)))

    def scale(self, total: FloatArray, omega: float) -> FloatArray:
        return round_half_away(super().scale(total, omega))

    def saturate(self, llr: FloatArray) -> FloatArray:
        return round_half_away(np.clip(llr, -self.largest, self.largest))

    def lift(self, llr: FloatArray, coset_size: int) -> tuple[FloatArray, BoolArray]:
        return llr, np.zeros(len(llr), np.bool_)


def round_half_away(values: FloatArray) -> FloatArray:
    """The nearest integers, with halves going away from zero, and never −0."""
    fraction, whole = np.modf(values)
    rounded: FloatArray = whole + np.trunc(2 * fraction) + 0.0
    return rounded


class Losses(NamedTuple):
    """What became of a word's LLRs when they were stored. Each array is shaped (n,)."""

    unsaturated: FloatArray
    """The values before they were limited to ±M."""
    saturated: BoolArray
    zeroed: BoolArray
    """Where a value that was not 0 was rounded to 0."""


def input_losses(trace: Trace) -> Losses:
    """Of quantising the channel's LLRs."""
    wanted = _arithmetic(trace).in_units(trace.llr)
    zeroed = (trace.llr != 0) & (trace.channel == 0)
    return Losses(wanted, round_half_away(wanted) != trace.channel, zeroed)


def layer_losses(layer: Layer) -> Losses:
    """Of one update. In soft PCPA, `zeroed` marks the votes that rounding left with no effect."""
    votes_lost = (layer.total != 0) & (layer.scaled == 0)
    zeroed = votes_lost | ((layer.updated != 0) & (layer.llr_out == 0))
    return Losses(layer.updated, round_half_away(layer.updated) != layer.llr_out, zeroed)


def word_lengths(trace: Trace) -> dict[str, int]:
    """The bits, sign included, that hold any value of each built-in stage.

    `peak` is unsigned, and a hard `verdict` is one bit.
    """
    arithmetic, cosets = _arithmetic(trace), trace.cosets.shape[1]
    largest, bits = arithmetic.largest, arithmetic.bits
    total = largest * len(trace.iterations[0].layers[0].subspaces)  # No layer is longer.

    def signed(size: float) -> int:
        return int(size + 0.5).bit_length() + 1

    return {
        "input": bits,
        "projected": bits,
        "spectrum": signed(cosets * largest),
        "peak": cosets.bit_length() - 1,
        # The nearest codeword with a coset's other value differs in half the cosets.
        "verdict": signed((cosets // 2 - 1) * largest) if trace.kind == "soft" else 1,
        "vote": bits,
        "sum": signed(total),
        "scaled": signed(trace.weight * total),
        "llr": bits,
    }


def format_omega(omega: float) -> str:
    """
    >>> format_omega(0.03125), format_omega(2.0)
    ('1/32', '2')
    """
    return f"1/{1 / omega:.0f}" if omega < 1 else f"{omega:.0f}"


def _arithmetic(trace: Trace) -> FixedPoint:
    assert trace.word_length is not None
    return FixedPoint.of(trace.word_length, trace.clip)
