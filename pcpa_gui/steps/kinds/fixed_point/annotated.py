"""A fixed-point trace, with integer arrays, so that its numbers are written without decimals."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.decoders import fixed_point
from pcpa.decoders.trace import Iteration, Layer
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.soft.frame import SoftTrace

T = TypeVar("T", Iteration, Layer)
_EXACT = 2.0**40  # Sums of integers up to this size cannot overflow int64.


def _with_integers(record: T, **others: Any) -> T:
    """Hard verdicts are infinite, and a user's stage may return fractions: those stay floats."""
    arrays = {each.name: getattr(record, each.name) for each in fields(record)}
    whole = {
        name: array.astype(np.int64)
        for name, array in arrays.items()
        if getattr(array, "dtype", None) == np.float64
        and (np.abs(array) < _EXACT).all()
        and (array == array.round()).all()
    }
    return replace(record, **whole, **others)


@dataclass(frozen=True, eq=False)
class FixedTrace(ProjectionTrace):
    def __post_init__(self) -> None:
        iterations = tuple(
            _with_integers(step, layers=tuple(map(_with_integers, step.layers)))
            for step in self.trace.iterations
        )
        object.__setattr__(self, "trace", replace(self.trace, iterations=iterations))

    @cached_property
    def levels(self) -> list[FloatArray]:
        return [self.trace.channel, *super().levels[1:]]

    @property
    def unit(self) -> float:
        return self.trace.unit

    @property
    def largest(self) -> int:
        """M, at which an LLR saturates."""
        return (1 << (self.trace.word_length or 1) - 1) - 1

    def losses(self, update: int) -> fixed_point.Losses:
        """Of the LLRs after so many updates."""
        if not update:
            return fixed_point.input_losses(self.trace)
        layers = [layer for step in self.trace.iterations for layer in step.layers]
        return fixed_point.layer_losses(layers[update - 1])

    @cached_property
    def word_lengths(self) -> dict[str, int]:
        """By stage. With a user's stage, only those of the stored LLRs are known."""
        lengths = fixed_point.word_lengths(self.trace)
        known = ("input", "llr") if self.trace.overridden.keys() - {"choose"} else lengths
        return {stage: lengths[stage] for stage in known if stage != "peak"}


@dataclass(frozen=True, eq=False)
class FixedSoftTrace(FixedTrace, SoftTrace):
    pass
