"""Linear algebra over GF(2). A vector is the integer that has its bits.

Functions take stacks of bases: the last axis runs over the vectors of one basis.
"""

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, IntArray


def span(bases: ArrayLike) -> IntArray:
    """List all combinations: entry i is the sum of the basis vectors that i's bits select.

    >>> span([3, 4]).tolist()
    [0, 3, 4, 7]
    """
    vectors = np.asarray(bases, np.int64)
    size = vectors.shape[-1]
    result = np.zeros((*vectors.shape[:-1], 1 << size), np.int64)
    for k in range(size):
        result[..., 1 << k : 2 << k] = result[..., : 1 << k] ^ vectors[..., k, None]
    return result


def leading_bit(vectors: IntArray) -> IntArray:
    """The value of each vector's highest set bit, or 0 for the zero vector."""
    exponent: IntArray = np.frexp(vectors)[1].astype(np.int64)
    return (1 << exponent) >> 1


def echelon(bases: ArrayLike) -> IntArray:
    """The reduced echelon basis, ascending. It is the same for all bases of one subspace.

    Dependent vectors become zeros, which sort first.

    >>> echelon([[7, 3], [5, 5]]).tolist()
    [[3, 4], [0, 5]]
    """
    vectors = np.array(bases, np.int64)
    for k in range(vectors.shape[-1]):
        pivot = vectors[..., k, None].copy()
        vectors ^= np.where(vectors & leading_bit(pivot), pivot, 0)
        vectors[..., k] = pivot[..., 0]
    return np.sort(vectors, axis=-1)


def complement(bases: ArrayLike, m: int) -> IntArray:
    """The unit vectors, ascending, that extend each basis to one of F₂^m.

    >>> complement([3, 4], m=4).tolist()
    [1, 8]
    """
    pivots = leading_bit(echelon(bases))
    units = np.broadcast_to(1 << np.arange(m), (*pivots.shape[:-1], m))
    free = (units & pivots.sum(axis=-1, keepdims=True)) == 0
    result: IntArray = units[free].reshape(*pivots.shape[:-1], m - pivots.shape[-1])
    return result


def moebius(words: BitArray) -> BitArray:
    """The binary Möbius transform: polynomial coefficients to values, and back again.

    >>> moebius(np.array([0, 1, 0, 0], np.uint8)).tolist()
    [0, 1, 0, 1]
    """
    result, n = words.T.copy(), words.shape[-1]  # Positions first: NumPy is quicker on long rows.
    for k in range(n.bit_length() - 1):
        halves = result.reshape(n >> k + 1, 2, result.size // n << k)
        halves[:, 1] ^= halves[:, 0]
    return result.T.copy()


def inverse(matrix: BitArray) -> BitArray | None:
    """The inverse of a square matrix of bits, or None if its rows are dependent.

    >>> inverse(np.array([[1, 1], [1, 0]], np.uint8)).tolist()
    [[0, 1], [1, 1]]
    """
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=np.uint8)])
    for column in range(size):
        pivot = column + int(rows[column:, column].argmax())
        if not rows[pivot, column]:
            return None
        rows[[column, pivot]] = rows[[pivot, column]]
        others = np.flatnonzero(rows[:, column])
        rows[others[others != column]] ^= rows[column]
    return rows[:, size:]


def gaussian_binomial(m: int, s: int) -> int:
    """The number of s-dimensional subspaces of F₂^m.

    >>> gaussian_binomial(7, 2)
    2667
    """
    count = 1
    for i in range(s):
        count = count * (2 ** (m - i) - 1) // (2 ** (i + 1) - 1)
    return count
