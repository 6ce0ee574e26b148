"""Logarithms and hyperbolic functions of vectors, to about 1e-6. Calls to libm would be scalar."""

from math import log

from pcpa.kernels.jit import helper
from pcpa.kernels.simd import Vector, bits, float_to_int, int_add, int_sub, int_to_float, select

SIGN = 0x8000_0000
_SIGN_AND_EXPONENT = 0xFF80_0000
_OCTAVE = 1 << 23  # What a factor of 2 adds to a float's bits.
_LN2 = log(2)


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
    octaves = int_add(int_sub(a, b), bits(_OCTAVE // 2)) & bits(_SIGN_AND_EXPONENT)
    near = int_add(b, octaves)
    whole = int_to_float(octaves)
    z = select(whole == 0.0, difference, a - near) / (a + near)
    square = z * z
    series = ((0.3005 * square + 0.39975) * square + 0.666668) * square + 2.0
    return z * series + whole * (_LN2 / _OCTAVE)


@helper
def two_atanh(x: Vector) -> Vector:
    """2 atanh(x) for |x| < 1."""
    return log_ratio(1.0 + x, 1.0 - x, x + x)


@helper
def tanh_half(x: Vector) -> Vector:
    """tanh(x/2) for |x| < 80, with full relative precision near 0."""
    size = abs(x)
    k = int_to_float(float_to_int(size * (1 / _LN2) + 0.5))
    u = k * _LN2 - size
    expm1 = u + u * u * (1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u * (1 / 720)))))
    decay = power_of_two(0.0 - k) * (1.0 + expm1)
    small = k == 0.0
    quotient = select(small, abs(expm1), decay + decay) / (1.0 + decay)
    return select(small, quotient, 1.0 - quotient) | (x & bits(SIGN))
