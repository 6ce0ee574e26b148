"""A word as a Boolean polynomial, and what folding does to it. z₁ is a position's lowest bit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcpa import gf2
from pcpa.arrays import BitArray, IntArray
from pcpa.code import ReedMuller, monomials
from pcpa_gui.models.formatting import listing, monomial_name


def polynomial_text(terms: IntArray, most: int = 8) -> str:
    names = [monomial_name(mask) for mask in terms[: most + 1].tolist()]
    return listing(names, " ⊕ ", most) or "0"


def message_of(code: ReedMuller, bits: BitArray) -> BitArray:
    """The coefficients up to degree r. For a codeword, they are its message."""
    message: BitArray = gf2.moebius(bits)[monomials(code.m)[: code.k]]
    return message


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A function of some of the m variables, given by its values where the others are 0."""

    positions: IntArray
    """Those places, ascending."""
    bits: BitArray

    @classmethod
    def of(cls, word: BitArray) -> "Polynomial":
        return cls(np.arange(len(word)), word)

    @cached_property
    def terms(self) -> IntArray:
        """Its monomials, as masks of their variables, highest degree first."""
        masks = self.positions[gf2.moebius(self.bits) == 1]
        ordered: IntArray = masks[np.argsort(-np.bitwise_count(masks).astype(int), kind="stable")]
        return ordered

    @property
    def degree(self) -> int:
        return int(self.terms[0]).bit_count() if len(self.terms) else 0

    def of_degree(self, degree: int) -> IntArray:
        terms: IntArray = self.terms[np.bitwise_count(self.terms) == degree]
        return terms

    def halves(self, vector: int) -> tuple[IntArray, IntArray]:
        """The indices of the z that lack the vector's leading bit, and of each z ⊕ vector."""
        kept = np.flatnonzero(self.positions >> vector.bit_length() - 1 & 1 == 0)
        return kept, np.searchsorted(self.positions, self.positions[kept] ^ vector)

    def folded(self, vector: int) -> "Polynomial":
        """f(z) ⊕ f(z ⊕ vector), which is half as long and of lower degree.

        >>> Polynomial.of(np.array([0, 0, 0, 1], np.uint8)).folded(1).terms.tolist()  # z₁z₂
        [2]
        """
        kept, partners = self.halves(vector)
        return Polynomial(self.positions[kept], self.bits[kept] ^ self.bits[partners])
