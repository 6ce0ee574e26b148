"""The steps of one iteration in float64 NumPy, for any leading axes.

The staged loop is made from these. The kernels compute the same on 16 words at once.
"""

from collections.abc import Callable
from typing import Literal, get_args

import numpy as np

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.limits import MAX_LLR

Rule = Literal["exact", "min-sum"]

STRONG = 14.0
"""A larger exact box-plus is taken as ±(−ln Σ e^−|L|), which is then right to 1e-12. The product
of tanh(L/2) loses its digits there, and is 1 from 38 on."""

TIE = 1e-12  # Sums that differ by a smaller share may owe that to rounding.


def checked_rule(rule: str) -> Rule:
    """The rule of this name; `minsum` and `min_sum` are understood too."""
    names: tuple[Rule, ...] = get_args(Rule)
    for name in names:
        if str(rule).lower().replace("_", "").replace("-", "") == name.replace("-", ""):
            return name
    raise ValueError(f"the rule must be 'exact' or 'min-sum', not {rule!r}")


def clipped(llr: FloatArray, clip: float | None) -> FloatArray:
    """The LLRs as an iteration takes them: limited to ±clip, and in any case finite."""
    return np.clip(llr, -(clip or MAX_LLR), clip or MAX_LLR)


def factors(llr: FloatArray, rule: Rule) -> FloatArray:
    """What the rule combines: tanh(L/2), or the LLRs themselves for min-sum."""
    return np.tanh(llr / 2) if rule == "exact" else llr


def box_plus(llr: FloatArray, rule: Rule, groups: IntArray | None = None) -> FloatArray:
    """The LLR of the XOR of the bits along the last axis, for finite LLRs: equation (5).

    With `groups`, whose last axis lists positions, there is one result for each group.

    >>> llr = np.array([1.0, -2.0, 900.0, 900.0])
    >>> box_plus(llr, "exact", np.array([[0, 1], [2, 3]])).round(3).tolist()
    [-0.735, 899.307]
    """
    if groups is None:
        return box_plus(llr, rule, np.arange(llr.shape[-1])[None])[..., 0]
    if groups.shape[-1] == 1:
        return llr[..., groups[..., 0]]
    parts = factors(llr, rule)
    product = parts[..., groups[..., 0]]
    for i in range(1, groups.shape[-1]):
        product = _combine(product, parts[..., groups[..., i]], rule)
    if rule == "min-sum":
        return product
    strong = np.abs(product) > np.tanh(STRONG / 2)
    result: FloatArray = 2 * np.arctanh(np.where(strong, 0, product))
    if strong.any():
        sizes = np.abs(llr[..., groups][strong])
        result[strong] = np.sign(product[strong]) * -np.logaddexp.reduce(-sizes, axis=-1)
    return result


def box_plus_of_others(llr: FloatArray, rule: Rule, groups: IntArray) -> FloatArray:
    """For each position of each group, the box-plus of the group's other positions."""
    others = [box_plus(llr, rule, np.delete(groups, i, axis=-1)) for i in range(groups.shape[-1])]
    return np.stack(others, axis=-1)


def _combine(a: FloatArray, b: FloatArray, rule: Rule) -> FloatArray:
    if rule == "exact":
        return a * b
    least: FloatArray = np.minimum(np.abs(a), np.abs(b))
    return least * np.sign(a) * np.sign(b)


def butterfly(projected: FloatArray) -> list[FloatArray]:
    """The input and each stage of the fast Hadamard transform; the last is the spectrum.

    >>> butterfly(np.array([1.0, -2.0, 3.0, -4.0]))[-1].tolist()
    [-2.0, 10.0, 0.0, -4.0]
    """
    stages = [projected]
    for k in range(projected.shape[-1].bit_length() - 1):
        pairs = stages[-1].reshape(-1, 2, 1 << k)
        mixed = np.stack([pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=1)
        stages.append(mixed.reshape(projected.shape))
    return stages


def first_order_word(
    spectrum: FloatArray, projected: FloatArray | None = None
) -> tuple[IntArray, BitArray]:
    """The first index of largest magnitude, and the RM(1, ·) codeword that it and its sign name.

    A huge LLR swamps the others in the spectrum. Given `projected`, such false ties are resolved.
    """
    sizes = np.abs(spectrum)
    peak = sizes.argmax(axis=-1, keepdims=True)
    if projected is not None:
        tied = (sizes >= sizes.max(axis=-1, keepdims=True) * (1 - TIE)).sum(axis=-1) > 1
        costs = codeword_costs(projected[tied]).min(axis=0)
        least = costs <= costs.min(axis=-1, keepdims=True) * (1 + TIE)
        peak[tied] = least.argmax(axis=-1, keepdims=True)
    negative = np.take_along_axis(spectrum, peak, axis=-1) < 0
    parity = np.bitwise_count(peak & np.arange(spectrum.shape[-1])) & 1
    return peak[..., 0], (parity ^ negative).astype(np.uint8)


def codeword_costs(projected: FloatArray) -> FloatArray:
    """The sum of the |L| that each first-order codeword contradicts, shaped (2, ..., cosets).

    The first half has the codeword of each index of the spectrum, and the second its complement.
    Only sizes are added, so a huge LLR cannot swamp the costs of the codewords that obey it.
    """
    return _paired_butterfly(np.maximum(np.stack([-projected, projected]), 0), np.add)


def soft_verdicts(projected: FloatArray, rule: Rule) -> FloatArray:
    """For each coset, the LLR that the first-order code gives it from all the other cosets.

    RM(1,2) is one parity check, so there a verdict is the box-plus of the other three.

    >>> soft_verdicts(np.array([1.0, -2.0, 3.0, 4.0]), "min-sum").tolist()
    [-2.0, 1.0, -1.0, -1.0]
    """
    costs = codeword_costs(projected)
    scores = costs.min(axis=(0, -1), keepdims=True) - costs
    best_0, best_1 = _paired_butterfly(scores, np.logaddexp if rule == "exact" else np.maximum)
    verdicts: FloatArray = best_0 - best_1 - projected
    return verdicts


def weighted_sum(votes: FloatArray, weights: FloatArray) -> FloatArray:
    """Of votes (words, subspaces, n), with weights (words, subspaces)."""
    with np.errstate(over="ignore"):
        total: FloatArray = (votes * weights[..., None]).sum(axis=1)
    return total


def _paired_butterfly(pairs: FloatArray, add: Callable[..., FloatArray]) -> FloatArray:
    """The FHT of values (plus, minus), in which a change of sign is a swap, and nothing cancels."""
    length = pairs.shape[-1]
    values = np.ascontiguousarray(np.moveaxis(pairs, -1, 1))  # NumPy is quicker on long rows.
    for k in range(length.bit_length() - 1):
        split = values.reshape(2, length >> k + 1, 2, values[0].size // length << k)
        low, high = split[:, :, 0], split[:, :, 1]
        values = np.stack([add(low, high), add(low, high[::-1])], axis=2).reshape(values.shape)
    return np.ascontiguousarray(np.moveaxis(values, 1, -1))
