"""Showing LLRs that have shrunk: in units of a power of ten, so that colours and digits remain."""

import math

import numpy as np

from pcpa.arrays import FloatArray

_FAINT = 0.25  # With a mean size below this, cells are all but blank and read 0.0 or 0.1.
_SAMPLE = 4096  # So many values tell the size of all.


def scale_exponent(values: FloatArray) -> int:
    """The power of ten that these values are shown in units of.

    >>> scale_exponent(np.array([3.0, -0.1])), scale_exponent(np.array([3e-6, -1e-6]))
    (0, -6)
    """
    if values.dtype.kind == "i":  # Those of fixed point are shown as they are.
        return 0
    mean = float(np.minimum(np.abs(values.ravel()[:_SAMPLE]), 1e6).mean())
    return max(math.floor(math.log10(mean)), -300) if 0 < mean < _FAINT else 0


def rescaled(values: FloatArray, like: FloatArray | None = None) -> FloatArray:
    """The values in their own units, or in those of `like`."""
    exponent = scale_exponent(values if like is None else like)
    return np.clip(values, -1e6, 1e6) * 10.0**-exponent if exponent else values


def unit_text(values: FloatArray) -> str:
    """What to put after the name of values that are rescaled.

    >>> unit_text(np.array([3e-6])), unit_text(np.array([3.0]))
    (' ×10^{−6}', '')
    """
    exponent = scale_exponent(values)
    return f" ×10^{{−{-exponent}}}" if exponent else ""
