"""Noticing bits or probabilities that were given in place of LLRs."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

_FIRST_ROWS = 16  # These nearly always hold a negative LLR, so the rest need no look.


class SuspiciousLlrWarning(UserWarning):
    """No LLR is negative, so every word decodes to zeros."""


def suspicion(llr: NDArray[Any]) -> str:
    """Why the values may not be LLRs; empty if there is no reason to doubt them.

    >>> suspicion(np.array([1.0, 0.0, 1.0])), suspicion(np.array([1.0, -0.5]))
    ('the values are all 0 or 1, so they look like bits, not LLRs', '')
    """
    if not llr.size or llr[:_FIRST_ROWS].min() < 0 or llr.min() < 0:
        return ""
    if np.isin(llr, (0, 1)).all():
        return "the values are all 0 or 1, so they look like bits, not LLRs"
    if llr.max() <= 1:
        return "the values are all between 0 and 1, so they look like probabilities, not LLRs"
    return (
        "no value is negative, so unless the all-zero codeword was sent, they look like "
        "magnitudes or scaled bits or probabilities, not LLRs"
    )


def likely_meaning(values: NDArray[Any]) -> str:
    """What values that are never negative may be instead, as `--input` names it.

    >>> [likely_meaning(np.array(each)) for each in ([0, 1], [0.2, 1], [23, 217], [1, 6])]
    ['bits', 'probabilities', '0:255', '0:7']
    """
    if values.max() <= 1:
        return "bits" if np.isin(values, (0, 1)).all() else "probabilities"
    return f"0:{2 ** int(np.ceil(min(values.max(), 1e8))).bit_length() - 1}"


def warn_if_suspicious(llr: NDArray[Any], stacklevel: int = 3) -> None:
    """Warn, and no more: the all-zero codeword with little noise is rightly never negative."""
    if reason := suspicion(llr):
        advice = "for bits, decode 3 - 6.0 * bits; for p = P(bit is 1), decode log((1 - p) / p)"
        warnings.warn(f"{reason}; {advice}", SuspiciousLlrWarning, stacklevel)
