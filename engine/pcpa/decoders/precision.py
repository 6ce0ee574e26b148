"""Sorting a batch into the words that float32 can decode and the rare ones that need float64."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pcpa.arrays import Float32Array, IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import Outcome
from pcpa.decoders.rules import Rule
from pcpa.limits import MAX_LLR

_LIFTED_OCTAVES = 20  # A tiny word is lifted to 2^−20, where every rule is still homogeneous.


@dataclass(frozen=True, eq=False)
class Part:
    """Some rows of a batch, as finite LLRs llr · 2^scale_exponent that may be overwritten."""

    rows: IntArray | slice
    llr: LlrArray
    scale_exponent: Float32Array


def by_precision(llr: LlrArray, rule: Rule, clip: float | None) -> list[Part]:
    """The float32 part, the float64 part, or both. A word's part depends on that word alone."""
    from pcpa.kernels.projection import paths

    min_sum = rule == "min-sum"
    single, extreme = paths.screen(llr, min_sum, clip)
    exponents = np.zeros(len(llr), np.float32)
    if not extreme.any():
        return [Part(slice(None), single, exponents)]
    if paths.always_fast(min_sum, clip):
        rows = np.clip(llr[extreme].astype(np.float64), -paths.FHT_LIMIT, paths.FHT_LIMIT)
        lift = np.minimum(np.frexp(np.abs(rows).max(axis=1))[1] + _LIFTED_OCTAVES, 0)
        single[extreme], exponents[extreme] = np.ldexp(rows, -lift[:, None]), lift
        return [Part(slice(None), single, exponents)]
    double = np.clip(llr[extreme].astype(np.float64), -MAX_LLR, MAX_LLR)
    parts = (
        Part(np.flatnonzero(~extreme), single[~extreme], exponents[~extreme]),
        Part(np.flatnonzero(extreme), double, exponents[extreme]),
    )
    return [part for part in parts if len(part.llr)]


def run_by_precision(
    run: Callable[[LlrArray, Float32Array, Cancel], Outcome],
    llr: LlrArray,
    rule: Rule,
    clip: float | None,
    cancel: Cancel,
) -> Outcome:
    """Run each part, and put the outcomes back in the batch's order."""
    parts = by_precision(llr, rule, clip)
    outcomes = [run(part.llr, part.scale_exponent, cancel) for part in parts]
    if len(parts) == 1:
        return outcomes[0]
    bits, (iterations, fhts) = np.empty(llr.shape, np.uint8), np.empty((2, len(llr)), np.int64)
    for part, outcome in zip(parts, outcomes, strict=True):
        bits[part.rows] = outcome.bits
        iterations[part.rows], fhts[part.rows] = outcome.iterations, outcome.fhts
    return Outcome(bits, iterations, fhts)
