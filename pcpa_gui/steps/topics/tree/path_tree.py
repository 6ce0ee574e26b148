"""RPA's tree of lines, and the subspaces that its paths reach.

A path takes a line of F₂^m, then a line of the quotient, and so on, r − 1 times. A line is named
by its vector in the quotient's own coordinates: those left once the earlier lines' leading bits
are struck out.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from pcpa import gf2
from pcpa.arrays import BoolArray, IntArray
from pcpa.code import ReedMuller


@dataclass(frozen=True)
class PathTree:
    """
    >>> tree = PathTree(ReedMuller(3, 7))
    >>> tree.branches, tree.paths, tree.repeats, tree.subspaces
    ((127, 63), 8001, 3, 2667)
    """

    code: ReedMuller

    @cached_property
    def branches(self) -> tuple[int, ...]:
        """The lines to choose from at each level."""
        return tuple((self.code.n >> depth) - 1 for depth in range(self.code.r - 1))

    @property
    def paths(self) -> int:
        return prod(self.branches)

    @property
    def repeats(self) -> int:
        """The paths that reach one subspace: the same count, within it."""
        return prod((1 << dimension) - 1 for dimension in range(1, self.code.r))

    @property
    def subspaces(self) -> int:
        return self.paths // self.repeats

    def lines(self, numbers: IntArray) -> IntArray:
        """The lines of the paths with these numbers, along a new last axis."""
        return np.stack(np.unravel_index(numbers, self.branches), axis=-1) + 1

    def number(self, lines: IntArray) -> IntArray:
        numbers: IntArray = np.ravel_multi_index(tuple((lines - 1).T), self.branches)
        return numbers

    def is_kept(self, lines: IntArray) -> BoolArray:
        """Whether a path is the one that stands for its subspace: it takes low vectors first."""
        return np.asarray((np.diff(gf2.leading_bit(lines), axis=-1) >= 0).all(axis=-1))

    def basis(self, lines: IntArray) -> IntArray:
        """The vectors of F₂^m that paths take."""
        vectors = lines.copy()
        for depth in reversed(range(lines.shape[-1] - 1)):
            below = gf2.leading_bit(lines[..., depth, None]) - 1
            later = vectors[..., depth + 1 :]
            vectors[..., depth + 1 :] = 2 * later - (later & below)
        return vectors

    def path(self, bases: IntArray) -> IntArray:
        """The lines of the paths that take these vectors in this order."""
        lines = bases.copy()
        for depth in range(lines.shape[-1] - 1):
            line, later = lines[..., depth, None], lines[..., depth + 1 :]
            pivot = gf2.leading_bit(line)
            later = np.where(later & pivot, later ^ line, later)
            lines[..., depth + 1 :] = (later + (later & pivot - 1)) // 2
        return lines

    def paths_to(self, basis: IntArray) -> IntArray:
        """The lines of every path that reaches one subspace. The first is the one kept."""
        sizes = [(1 << dimension) - 1 for dimension in range(len(basis), 0, -1)]
        inner = np.stack(np.unravel_index(np.arange(self.repeats), sizes), axis=-1) + 1
        return self.path(gf2.span(gf2.echelon(basis))[self.basis(inner)])
