"""Logarithms and hyperbolic functions of vectors, to about 1e-6. Calls to libm would be scalar."""

import math

from pcpa.kernels.jit import helper
from pcpa.kernels.vectors.simd import (
    Vector,
    bits,
    float_to_int,
    floor,
    int_add,
    int_sub,
    int_to_float,
    maximum,
    minimum,
    narrow,
    select,
    splat,
)

SIGN = 0x8000_0000
_SIGN_AND_EXPONENT = 0xFF80_0000
_OCTAVE = 1 << 23  # What a factor of 2 adds to a float's bits.
_LN2 = math.log(2)
_LEAST_OCTAVE = -120.0


@helper
def power_of_two(k: Vector) -> Vector:
    """2^k for whole k from −126 to 127."""
    return float_to_int((k + 127.0) * _OCTAVE)


@helper
def exponent(x: Vector) -> Vector:
    """⌊log₂ x⌋ for positive x, and −127 for 0."""
    return int_to_float(x & bits(_SIGN_AND_EXPONENT)) * (1 / _OCTAVE) - 127.0


@helper
def log_ratio(a: Vector, b: Vector, difference: Vector) -> Vector:
    """ln(a/b) for positive a and b, given a − b as precisely as the caller knows it.

    b is scaled by the power of two that brings it nearest to a. What is left is
    2 atanh((a − b)/(a + b)), whose series converges quickly.
    """
    near, whole = _nearest_octave(a, b)
    z = select(whole == 0.0, difference, a - near) / (a + near)
    return _two_atanh_series(z) + whole * (_LN2 / _OCTAVE)


@helper
def _nearest_octave(a: Vector, b: Vector) -> tuple[Vector, Vector]:
    """b · 2^j for the j that brings it nearest to a, and j · _OCTAVE."""
    octaves = int_add(int_sub(a, b), bits(_OCTAVE // 2)) & bits(_SIGN_AND_EXPONENT)
    return int_add(b, octaves), int_to_float(octaves)


@helper
def _two_atanh_series(z: Vector) -> Vector:
    square = z * z
    return z * (((0.3005 * square + 0.39975) * square + 0.666668) * square + 2.0)


@helper
def _expm1_series(u: Vector) -> Vector:
    return u + u * u * (1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u * (1 / 720)))))


@helper
def two_atanh(x: Vector) -> Vector:
    """2 atanh(x) for |x| < 1."""
    return log_ratio(1.0 + x, 1.0 - x, x + x)


@helper
def tanh_half(x: Vector) -> Vector:
    """tanh(x/2) for |x| < 80, with full relative precision near 0."""
    size = abs(x)
    k = int_to_float(float_to_int(size * (1 / _LN2) + 0.5))
    expm1 = _expm1_series(k * _LN2 - size)
    decay = power_of_two(0.0 - k) * (1.0 + expm1)
    small = k == 0.0
    quotient = select(small, abs(expm1), decay + decay) / (1.0 + decay)
    return select(small, quotient, 1.0 - quotient) | (x & bits(SIGN))


@helper
def tanh_parts(size: Vector) -> tuple[Vector, Vector, Vector]:
    """t = tanh(size/2), and u and a whole k with 1 − t = u · 2^−k, for any size from 0 up."""
    k = floor(size * (1 / _LN2) + 0.5)
    expm1 = _expm1_series(maximum(minimum(k * _LN2 - size, 0.5), -0.5))
    decay = power_of_two(narrow(maximum(0.0 - k, -100.0))) * (1.0 + expm1)
    t = select(k == 0.0, abs(expm1), 1.0 - decay) / (1.0 + decay)
    return t, 2.0 * (1.0 + expm1) / (1.0 + decay), k


@helper
def size_from_parts(t: Vector, u: Vector, k: Vector) -> Vector:
    """Undo `tanh_parts`: ln((1 + t)/(u · 2^−k))."""
    top = narrow(1.0 + t)
    near, octaves = _nearest_octave(top, narrow(u))
    whole = octaves * (1 / _OCTAVE) + k
    z = select(whole == 0.0, t + t, top - near) / (top + near)
    return _two_atanh_series(z) + whole * _LN2


@helper
def exp(x: Vector, octaves: float) -> Vector:
    """e^x · 2^octaves for x ≤ 0 and whole octaves up to 120, but no less than about 2^−120."""
    x = narrow(maximum(x, (_LEAST_OCTAVE - octaves) * _LN2))
    k = floor(x * (1 / _LN2) + 0.5)
    return power_of_two(k + octaves) * (1.0 + _expm1_series(x - k * _LN2))


@helper
def log(x: Vector) -> Vector:
    """ln x, for a positive x that float32 holds."""
    return log_ratio(x, splat(1.0), x - 1.0)


@helper
def tanh_and_rest(size: Vector) -> tuple[Vector, Vector]:
    """t = tanh(size/2) and 1 − t, each with full relative precision up to a size of 80."""
    size = minimum(size, -_LEAST_OCTAVE * _LN2)
    k = floor(narrow(size) * (1 / _LN2) + 0.5)
    expm1 = _expm1_series(k * _LN2 - size)
    decay = power_of_two(0.0 - k) * (1.0 + expm1)
    share = 1.0 / (1.0 + decay)
    return select(k == 0.0, abs(expm1), 1.0 - decay) * share, (decay + decay) * share


@helper
def size_from_tanh(t: Vector, rest: Vector) -> Vector:
    """Undo `tanh_and_rest`: ln((1 + t)/rest). It is `log_ratio` in fewer operations."""
    top, bottom = narrow(1.0 + t), narrow(rest)
    near, whole = _nearest_octave(top, bottom)
    z = ((t + t) - (near - bottom)) / (top + near)
    square = z * z
    return z * ((0.4168 * square + 0.66645) * square + 2.0) + whole * (_LN2 / _OCTAVE)
