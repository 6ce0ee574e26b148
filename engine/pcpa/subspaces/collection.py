"""Collections of subspaces for one code."""

from collections.abc import Iterable
from functools import cached_property
from typing import Self

import numpy as np

from pcpa import gf2
from pcpa.arrays import FloatArray, IntArray, check_float, check_int
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.limits import MAX_MATRIX_SIZE, MAX_SUBSPACES
from pcpa.rng import StableRng
from pcpa.subspaces import correlation, geometry, search
from pcpa.subspaces.recipe import Recipe

DEPENDENT = "linearly dependent: one of its vectors is 0 or a sum of others"


class Collection:
    """An immutable list S of distinct (r − 1)-dimensional subspaces, made by a class method.

    A vector of F₂^m is written as the integer with those bits, and a subspace B as a basis of
    s = r − 1 vectors. Two subspaces overlap by r_ij = dim(B_i ∩ B_j)/s. The paper shows that PCPA
    does best when the sum r_S of all r_ij is low. `len` gives |S|, and collections are equal if
    their codes and their lists of bases are.

    Attributes
    ----------
    code
        The code that it is for.
    array
        The bases, as read-only integers shaped (|S|, s).

    References
    ----------
    Q. Huang and B. Zhang, "Pruned collapsed projection-aggregation decoding of Reed-Muller codes".

    Examples
    --------
    >>> S = Collection.from_bases(ReedMuller(3, 5), [[1, 2], [1, 4], [8, 16]])
    >>> S, S.correlation
    (<Collection of 3 subspaces for RM(3,5)>, 4.0)
    """

    def __init__(self, code: ReedMuller, array: IntArray, recipe: str = "") -> None:
        self.code = code
        self.array = array
        self.recipe = recipe  # How to build it again, as after `--decoder pcpa:`, if it was built.
        array.flags.writeable = False

    @classmethod
    def from_bases(cls, code: ReedMuller, bases: Iterable[Iterable[int]]) -> Self:
        """Make the collection of the subspaces with these bases.

        Parameters
        ----------
        code
            The code.
        bases
            For each subspace, r − 1 integers from 1 to n − 1, whose bits are the vectors.

        Returns
        -------
        The collection, with the bases as given.

        Raises
        ------
        ValueError
            If there is no basis, or one has the wrong length, is out of range, is linearly
            dependent, or spans the same subspace as another. The message names it.

        Examples
        --------
        >>> Collection.from_bases(ReedMuller(3, 5), [[0b00001, 0b00010], [0b00100, 0b11000]]).bases
        ((1, 2), (4, 24))
        """
        array = _checked_array(code, bases)
        reduced = gf2.echelon(array)
        if (dependent := reduced[:, 0] == 0).any():
            i = dependent.argmax()
            raise ValueError(f"basis {i + 1}, {array[i].tolist()}, is {DEPENDENT}")
        _, first, which = np.unique(geometry.keys(reduced, code.m), True, True)
        if (repeated := first[which] != np.arange(len(array))).any():
            i = repeated.argmax()
            raise ValueError(
                f"basis {i + 1}, {array[i].tolist()}, is repeated: "
                f"it spans the same subspace as basis {first[which[i]] + 1}"
            )
        return cls(code, array)

    @classmethod
    def all(cls, code: ReedMuller) -> Self:
        """Make the collection of every subspace, as CPA uses it.

        There are Π (2^(m − i) − 1)/(2^(s − i) − 1) of them, with i from 0 to s − 1. A
        first-order code has only the subspace {0}, so the other class methods refuse it.

        Parameters
        ----------
        code
            The code.

        Returns
        -------
        The collection.

        Raises
        ------
        ValueError
            If the code has over a million subspaces.

        Examples
        --------
        >>> len(Collection.all(ReedMuller(3, 7)))
        2667
        """
        if code.r == 1:
            return cls(code, np.zeros((1, 0), np.int64), "all")
        checked_size(code, count_subspaces(code))
        return cls(code, geometry.enumerate_all(code.m, code.r - 1), "all")

    @classmethod
    def random(cls, code: ReedMuller, size: int, seed: int = 0) -> Self:
        """Draw subspaces uniformly, without replacement.

        Parameters
        ----------
        code
            The code.
        size
            |S|, from 1 to the number of subspaces, and at most a million.
        seed
            The same seed gives the same collection, on any machine.

        Returns
        -------
        The collection.

        Raises
        ------
        ValueError
            If the size or the seed is out of range.

        Examples
        --------
        >>> Collection.random(ReedMuller(3, 7), size=64).correlation
        186.0
        """
        array = geometry.sample(code.m, code.r - 1, checked_size(code, size), StableRng(seed))
        return cls(code, array, str(Recipe("random", len(array), seed=seed)))

    @classmethod
    def lowest_correlation(cls, code: ReedMuller, size: int, seed: int = 0) -> Self:
        """Search for the lowest r_S, by swapping one subspace at a time.

        Parameters
        ----------
        code
            The code.
        size
            |S|, from 1 to the number of subspaces, and at most a million.
        seed
            The same seed gives the same collection, on any machine.

        Returns
        -------
        The best collection found. It is optimal if its `correlation` is its `correlation_bound`.

        Raises
        ------
        ValueError
            If the size or the seed is out of range.

        Examples
        --------
        >>> Collection.lowest_correlation(ReedMuller(3, 7), size=64).correlation
        129.0
        """
        return cls.nearest_correlation(code, size, 0, seed)

    @classmethod
    def nearest_correlation(
        cls,
        code: ReedMuller,
        size: int,
        target: float,
        seed: int = 0,
        *,
        report: search.Report | None = None,
        cancel: Cancel | None = None,
    ) -> Self:
        """Search for a given r_S, by swapping one subspace at a time.

        Parameters
        ----------
        code
            The code.
        size
            |S|, from 1 to the number of subspaces, and at most a million.
        target
            The r_S wanted.
        seed
            The same seed gives the same collection, on any machine.
        report
            Called now and then with the progress of the search.
        cancel
            Lets another thread abandon the search.

        Returns
        -------
        The collection found whose `correlation` is nearest to `target`. It may be off.

        Raises
        ------
        ValueError
            If the size, the target or the seed is out of range.

        Examples
        --------
        >>> Collection.nearest_correlation(ReedMuller(3, 5), size=9, target=20).correlation
        20.0
        """
        size, target = checked_size(code, size), check_float(target, "the target r_S", 0, 1e12)
        array = search.optimise(code.m, code.r - 1, size, seed, target, report, cancel or Cancel())
        return cls(code, array, str(Recipe("target" if target else "lowest", size, target, seed)))

    @classmethod
    def from_recipe(
        cls,
        code: ReedMuller,
        recipe: Recipe,
        report: search.Report | None = None,
        cancel: Cancel | None = None,
    ) -> Self:
        """Build a collection as the window and the command line do.

        Parameters
        ----------
        code
            The code.
        recipe
            The strategy, size, target and seed.
        report
            Called now and then with the progress of the search.
        cancel
            Lets another thread abandon the search.

        Returns
        -------
        The collection. `shortfall` says why it is off its target, if it is.

        Raises
        ------
        ValueError
            If the recipe's size does not fit the code.

        Examples
        --------
        >>> code = ReedMuller(3, 5)
        >>> Collection.from_recipe(code, Recipe("random", 9)) == Collection.random(code, 9)
        True
        """
        if recipe.strategy == "all":
            return cls.all(code)
        if recipe.strategy == "random":
            return cls.random(code, recipe.size, recipe.seed)
        target = recipe.target if recipe.strategy == "target" else 0
        return cls.nearest_correlation(
            code, recipe.size, target, recipe.seed, report=report, cancel=cancel
        )

    def __len__(self) -> int:
        return len(self.array)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Collection)
            and self.code == other.code
            and np.array_equal(self.array, other.array)
        )

    def __hash__(self) -> int:
        return hash((self.code, self.array.tobytes()))

    def __repr__(self) -> str:
        return f"<Collection of {len(self):,} subspaces for {self.code}>"

    @cached_property
    def bases(self) -> tuple[tuple[int, ...], ...]:
        """Each subspace's basis, as `from_bases` takes them.

        Examples
        --------
        >>> S = Collection.from_bases(ReedMuller(3, 5), [[1, 2], [1, 4], [8, 16]])
        >>> S.bases[2]
        (8, 16)
        """
        return tuple(map(tuple, self.array.tolist()))

    @property
    def correlation_matrix(self) -> FloatArray:
        """r_ij = dim(B_i ∩ B_j) / s (Definition 1).

        Raises
        ------
        ValueError
            If there are over 12,000 subspaces.

        Examples
        --------
        >>> S = Collection.from_bases(ReedMuller(3, 5), [[1, 2], [1, 4], [8, 16]])
        >>> print(S.correlation_matrix)
        [[1.  0.5 0. ]
         [0.5 1.  0. ]
         [0.  0.  1. ]]
        """
        if len(self) > MAX_MATRIX_SIZE:
            raise ValueError(
                f"the r_ij matrix of {len(self):,} subspaces is too large for memory; "
                f"the limit is {MAX_MATRIX_SIZE:,} subspaces"
            )
        check_projects(self.code)
        return correlation.dimension_matrix(self.array, self.code.m) / (self.code.r - 1)

    @property
    def correlation(self) -> float:
        """r_S = Σ_i Σ_j r_ij, diagonal included (Definition 2).

        Examples
        --------
        Each subspace adds 1, and the first two share a line, which adds ½ twice.

        >>> S = Collection.from_bases(ReedMuller(3, 5), [[1, 2], [1, 4], [8, 16]])
        >>> S.correlation
        4.0
        """
        return int(self._row_sums.sum()) / (self.code.r - 1) if self.code.r > 1 else 1.0

    @property
    def contributions(self) -> FloatArray:
        """For each subspace, Σ r_ij over the others.

        Examples
        --------
        >>> S = Collection.from_bases(ReedMuller(3, 5), [[1, 2], [1, 4], [8, 16]])
        >>> S.contributions.tolist()
        [0.5, 0.5, 0.0]
        """
        return self._row_sums / (self.code.r - 1) - 1

    @property
    def correlation_bound(self) -> float:
        """No collection of this size has a lower r_S. Some sizes cannot reach it.

        It follows from spreading the subspaces over the nonzero vectors as evenly as can be.

        Examples
        --------
        >>> Collection.random(ReedMuller(3, 7), size=64).correlation_bound
        129.0
        """
        if len(self) == count_subspaces(self.code):
            return self.correlation
        s = self.code.r - 1
        return correlation.lower_bound(self.code.m, s, len(self)) / s

    @cached_property
    def _row_sums(self) -> IntArray:
        check_projects(self.code)
        return correlation.row_sums(self.array, self.code.m)


def shortfall(collection: Collection, recipe: Recipe) -> str | None:
    """Why the collection that a recipe gave is off its target r_S, if it is."""
    if recipe.strategy != "target" or abs(collection.correlation - recipe.target) < 0.01:
        return None
    target, bound, found = map(
        correlation.format_correlation,
        (recipe.target, collection.correlation_bound, collection.correlation),
    )
    verdict = "is impossible" if recipe.target < collection.correlation_bound else "was not found"
    return (
        f"r_S = {target} {verdict} for {len(collection):,} subspaces of {collection.code}. "
        f"The lower bound is {bound}, and the nearest value found is {found}."
    )


def count_subspaces(code: ReedMuller) -> int:
    """N_{r,m}, the size of CPA's collection."""
    return gf2.gaussian_binomial(code.m, code.r - 1)


def usual_size(code: ReedMuller) -> int:
    """A collection size to start from: the paper's for its two codes."""
    return min(count_subspaces(code), 9 if code.m <= 5 else 32 if code.m == 6 else 64)


def usual_collection(code: ReedMuller) -> Collection:
    """One that is quick to make, for a setup whose decoder takes none."""
    return Collection.all(code) if code.r == 1 else Collection.random(code, usual_size(code))


def check_projects(code: ReedMuller) -> None:
    if code.r == 1:
        raise ValueError(
            f"{code} has no subspaces to choose: a first-order code needs no projection, as one "
            "FHT decodes it"
        )


def checked_size(code: ReedMuller, size: int) -> int:
    check_projects(code)
    size, total = check_int(size, "the size of a collection", 1), count_subspaces(code)
    if size > total:
        raise ValueError(f"{code} has only {total:,} subspaces, so the size cannot be {size:,}")
    if size > MAX_SUBSPACES:
        raise ValueError(
            f"{size:,} subspaces of {code} are too large a job for memory; the limit is "
            f"{MAX_SUBSPACES:,} subspaces. Use PCPA with a smaller collection"
        )
    return size


def check_vectors(code: ReedMuller, basis: list[int], name: str) -> None:
    """Refuse the wrong number of vectors, or one out of range, calling the basis by this name."""
    if len(basis) != code.r - 1:
        raise ValueError(
            f"{name} has {len(basis)} vectors, but {code} needs subspaces of "
            f"dimension r − 1 = {code.r - 1}"
        )
    for vector in basis:
        if type(vector) is not int:
            check_int(vector, f"each vector of {name}", 0)
        if not 0 <= vector < code.n:
            raise ValueError(
                f"{name} holds {vector}, which is out of range: "
                f"the vectors of {code} are 1 to {code.n - 1}"
            )


def _checked_array(code: ReedMuller, bases: Iterable[Iterable[int]]) -> IntArray:
    check_projects(code)
    s = code.r - 1
    try:
        listed = [list(basis) for basis in bases]
    except TypeError:
        raise ValueError(f"bases must be a list of lists of {s} integers each") from None
    if not listed:
        raise ValueError("a collection needs at least one subspace, but the bases are empty")
    for number, basis in enumerate(listed, 1):
        check_vectors(code, basis, f"basis {number}")
    if len(listed) > MAX_SUBSPACES:
        checked_size(code, len(listed))
    return np.array(listed, np.int64)
