"""Reed-Muller codes."""

from dataclasses import dataclass
from functools import lru_cache
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pcpa import gf2
from pcpa.arrays import BitArray, Float32Array, IntArray, check_bits, check_int

MIN_ORDER, MAX_ORDER, MAX_M = 1, 5, 10


@dataclass(frozen=True)
class ReedMuller:
    """The binary Reed-Muller code RM(r, m).

    A codeword lists the values of a Boolean polynomial in m variables of degree at most r.
    Position z holds the value at the vector whose bits are z, with x₁ as the lowest bit. So the
    code has length n = 2^m, dimension k = C(m, 0) + … + C(m, r) and minimum distance
    d = 2^(m − r). Codes are immutable, and equal if their r and m are.

    Parameters
    ----------
    r
        The order, from 1 to 5.
    m
        The number of variables, with r < m ≤ 10.

    Raises
    ------
    ValueError
        If r or m is no whole number in its range.

    References
    ----------
    D. E. Muller, "Application of Boolean algebra to switching circuit design and to error
    detection", and I. S. Reed, "A class of multiple-error-correcting codes and the decoding
    scheme", both in the IRE Transactions, 1954.

    Examples
    --------
    >>> code = ReedMuller(r=3, m=7)
    >>> code.n, code.k, code.d, code.rate
    (128, 64, 16, 0.5)
    """

    r: int
    m: int

    def __post_init__(self) -> None:
        r, m = check_int(self.r, "the order r", 0), check_int(self.m, "m", 0)
        object.__setattr__(self, "r", r)
        object.__setattr__(self, "m", m)
        if _supported(r, m):
            return
        if _supported(m, r):
            advice = f"the order comes first; did you mean {m},{r}?"
        else:
            advice = f"the order r must be from {MIN_ORDER} to {MAX_ORDER}, with r < m ≤ {MAX_M}"
        raise ValueError(f"RM({r},{m}) is not supported: {advice}")

    def __str__(self) -> str:
        return f"RM({self.r},{self.m})"

    @property
    def n(self) -> int:
        """The length, 2^m.

        Examples
        --------
        >>> ReedMuller(3, 7).n
        128
        """
        return 1 << self.m

    @property
    def k(self) -> int:
        """The dimension, or number of message bits: C(m, 0) + … + C(m, r).

        Examples
        --------
        >>> ReedMuller(3, 7).k
        64
        """
        return sum(comb(self.m, degree) for degree in range(self.r + 1))

    @property
    def d(self) -> int:
        """The minimum distance, 2^(m − r).

        Examples
        --------
        >>> ReedMuller(3, 7).d
        16
        """
        return 1 << (self.m - self.r)

    @property
    def rate(self) -> float:
        """The code rate R = k/n.

        Examples
        --------
        >>> ReedMuller(3, 7).rate
        0.5
        """
        return self.k / self.n

    @property
    def generator_matrix(self) -> BitArray:
        """The (k, n) matrix G for which `encode(u)` is u·G modulo 2.

        Each row holds the values of one monomial: 1, then x₁, x₂, …, then x₁x₂, x₁x₃, x₂x₃, ….

        Examples
        --------
        >>> print(ReedMuller(2, 3).generator_matrix)
        [[1 1 1 1 1 1 1 1]
         [0 1 0 1 0 1 0 1]
         [0 0 1 1 0 0 1 1]
         [0 0 0 0 1 1 1 1]
         [0 0 0 1 0 0 0 1]
         [0 0 0 0 0 1 0 1]
         [0 0 0 0 0 0 1 1]]
        """
        return _monomial_values(self.m, self.k)

    @property
    def parity_check_matrix(self) -> BitArray:
        """An (n − k, n) matrix H for which H·c is 0 modulo 2 just if c is a codeword.

        It is the generator matrix of the dual code, RM(m − r − 1, m).

        Examples
        --------
        >>> code = ReedMuller(2, 5)
        >>> H = code.parity_check_matrix
        >>> H.shape, bool((code.generator_matrix @ H.T % 2).any())
        ((16, 32), False)
        """
        return _monomial_values(self.m, self.n - self.k)

    @property
    def reed_partitions(self) -> tuple[IntArray, ...]:
        """For each message bit, the disjoint sets of positions that Reed's decoder checks it by.

        A monomial of degree t has an array shaped (2^(m − t), 2^t). Its rows are the cosets of the
        subspace of its variables. In a word with no term of higher degree, the XOR of the bits in
        any row is that monomial's coefficient.

        Examples
        --------
        >>> ReedMuller(1, 3).reed_partitions[2].tolist()  # x₂
        [[0, 2], [1, 3], [4, 6], [5, 7]]
        """
        z = np.arange(self.n)
        return tuple(
            z[z & mask == 0, None] | z[z & ~mask == 0] for mask in monomials(self.m)[: self.k]
        )

    def encode(self, messages: ArrayLike) -> BitArray:
        """Turn messages into codewords, c = u·G modulo 2.

        The message bits are the polynomial's coefficients, in the order of `generator_matrix`.

        Parameters
        ----------
        messages
            0s and 1s, shaped (k,) or (words, k).

        Returns
        -------
        The codewords as uint8, shaped (n,) or (words, n).

        Raises
        ------
        ValueError
            If the shape is wrong, or a value is no bit.

        Examples
        --------
        >>> ReedMuller(2, 3).encode([0, 1, 0, 0, 0, 0, 0]).tolist()
        [0, 1, 0, 1, 0, 1, 0, 1]
        """
        bits = check_bits(messages, self.k, "messages")
        coefficients = np.zeros((*bits.shape[:-1], self.n), np.uint8)
        coefficients[..., monomials(self.m)[: self.k]] = bits
        return gf2.moebius(coefficients)

    def message(self, words: ArrayLike, generator: ArrayLike | None = None) -> BitArray:
        """Recover the message u from each codeword c = u·G. This undoes `encode`.

        A word that is no codeword, as PCPA may return, is first rounded to one by Reed's majority
        logic. With fewer than d/2 wrong bits, that always gives the message sent. With more, the
        codeword need not be the nearest. `contains` tells which words are rounded.

        Parameters
        ----------
        words
            0s and 1s, shaped (n,) or (words, n).
        generator
            The (k, n) matrix G that the words were encoded with, if it was not
            `generator_matrix`. Any basis of this code will do, such as another library's.

        Returns
        -------
        The messages as uint8, shaped (k,) or (words, k).

        Raises
        ------
        ValueError
            If a shape is wrong, a value is no bit, or the generator's rows are dependent or span
            another code.

        Examples
        --------
        >>> code = ReedMuller(2, 5)
        >>> word = code.encode([1, 1] + [0] * 14)
        >>> word[[3, 17, 30]] ^= 1
        >>> print(code.message(word))
        [1 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0]
        >>> print(code.message(word, generator=code.generator_matrix[::-1]))
        [0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 1]
        """
        bits = check_bits(words, self.n, "words")
        rows = bits.reshape(-1, self.n)
        coefficients = gf2.moebius(rows)[:, monomials(self.m)]
        messages = np.ascontiguousarray(coefficients[:, : self.k])
        if (outside := coefficients[:, self.k :].any(axis=1)).any():
            messages[outside] = _majority_logic(self, rows[outside])
        if generator is not None:
            change = _change_of_basis(self, _checked_generator(self, generator).tobytes())
            messages = ((messages @ change).astype(np.int32) & 1).astype(np.uint8)
        return messages.reshape(*bits.shape[:-1], self.k)

    def contains(self, words: ArrayLike) -> Any:
        """Tell which words are codewords: those whose polynomial has degree at most r.

        Parameters
        ----------
        words
            0s and 1s, shaped (n,) or (words, n).

        Returns
        -------
        One bool for shape (n,), and an array of them for (words, n).

        Raises
        ------
        ValueError
            If the shape is wrong, or a value is no bit.

        Examples
        --------
        >>> ReedMuller(2, 3).contains([[0, 1, 1, 0, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0, 0, 0]]).tolist()
        [True, False]
        """
        coefficients = gf2.moebius(check_bits(words, self.n, "words"))
        inside = ~coefficients[..., monomials(self.m)[self.k :]].any(axis=-1)
        return inside if inside.ndim else bool(inside)


def monomials(m: int) -> IntArray:
    """All monomials as bit masks of their variables, by degree and then by value."""
    return np.argsort(np.bitwise_count(np.arange(1 << m)), kind="stable")


def _monomial_values(m: int, count: int) -> BitArray:
    masks = monomials(m)[:count, None]
    values: BitArray = (np.arange(1 << m) & masks == masks).astype(np.uint8)
    return values


def _majority_logic(code: ReedMuller, words: BitArray) -> BitArray:
    """The messages by Reed's decoder, highest degree first. A tied vote gives 0.

    Summing a word over the variables of a monomial of the top degree leaves that monomial's
    coefficient, once for each value of the other variables.
    """
    masks, rest = monomials(code.m)[: code.k], words
    messages = np.zeros((len(words), code.k), np.uint8)
    for degree in range(code.r, -1, -1):
        columns = np.ascontiguousarray(rest.T)
        for i in np.flatnonzero(np.bitwise_count(masks) == degree):
            sums = columns
            for variable in reversed(range(code.m)):
                if masks[i] >> variable & 1:
                    pairs = sums.reshape(-1, 2, len(words) << variable)
                    sums = pairs[:, 0] ^ pairs[:, 1]
            ones = sums.reshape(-1, len(words)).sum(axis=0, dtype=np.uint16)
            messages[:, i] = ones > code.n >> (degree + 1)
        rest = words ^ code.encode(messages)
    return messages


def _checked_generator(code: ReedMuller, generator: ArrayLike) -> BitArray:
    shape = np.shape(np.asarray(generator, object) if isinstance(generator, list) else generator)
    if shape != (code.k, code.n):
        advice = "; transpose it" if shape == (code.n, code.k) else ""
        raise ValueError(
            f"a generator matrix of {code} must have shape ({code.k}, {code.n}), "
            f"not {shape}{advice}"
        )
    return check_bits(generator, code.n, "the generator matrix")


@lru_cache(maxsize=4)
def _change_of_basis(code: ReedMuller, generator: bytes) -> Float32Array:
    """The matrix that takes our messages to the generator's, as floats for a fast product."""
    rows = np.frombuffer(generator, np.uint8).reshape(code.k, code.n)
    if not (inside := code.contains(rows)).all():
        raise ValueError(
            f"the generator matrix spans another code: its row {inside.argmin() + 1} is no "
            f"codeword of {code}. Are its columns in another order?"
        )
    inverse = gf2.inverse(code.message(rows))
    if inverse is None:
        raise ValueError(
            f"the generator matrix lacks full rank: its {code.k} rows are linearly dependent"
        )
    return inverse.astype(np.float32)


def _supported(r: int, m: int) -> bool:
    return MIN_ORDER <= r <= MAX_ORDER and r < m <= MAX_M
