"""Reed's majority logic."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, IntArray, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import MAX_ORDER, ReedMuller, monomials
from pcpa.decoders.base import Decoder, Outcome


@dataclass(frozen=True, eq=False)
class Round:
    """The votes on the M monomials of one degree. A sign is +1 for 0, −1 for 1, or 0 if erased."""

    degree: int
    signs: IntArray
    """The word with all terms of higher degree taken off, (n,)."""
    masks: IntArray
    """Each monomial's variables, as bits, (M,)."""
    partitions: IntArray
    """The positions of each check, (M, 2^(m − degree), 2^degree)."""

    @cached_property
    def checks(self) -> IntArray:
        """Each check's vote, as a sign, (M, 2^(m − degree))."""
        checks: IntArray = self.signs[self.partitions].prod(axis=2)
        return checks

    @cached_property
    def margins(self) -> IntArray:
        """The votes for 0 less those for 1, (M,). A margin of 0 is a tie."""
        margins: IntArray = self.checks.sum(axis=1)
        return margins

    @property
    def coefficients(self) -> BitArray:
        return (self.margins < 0).astype(np.uint8)

    @cached_property
    def terms(self) -> BitArray:
        """The XOR of the monomials whose coefficient is 1, (n,)."""
        ones = self.partitions[self.margins < 0, :, -1]
        return (np.bincount(ones.ravel(), minlength=len(self.signs)) % 2).astype(np.uint8)

    @property
    def signs_out(self) -> IntArray:
        """With this degree's terms taken off too."""
        return np.where(self.terms, -self.signs, self.signs)


@dataclass(frozen=True, eq=False)
class ReedTrace:
    kind: ClassVar[str] = "reed"
    rounds: tuple[Round, ...]
    """From degree r down to 0."""
    message: BitArray
    bits: BitArray


class Reed(Decoder):
    """Reed's majority logic, which uses only the signs, and corrects fewer than d/2 errors.

    Each monomial of degree r has 2^(m − r) disjoint *checks*, listed in
    `ReedMuller.reed_partitions`. Without errors, the XOR of a check's bits is the monomial's
    coefficient, so the checks vote on it. The terms so found are taken off the word, and the next
    lower degree follows. A check that holds an LLR of 0 abstains, and a tie gives 0. So e errors
    and f erasures are always corrected if 2e + f < d.

    Parameters
    ----------
    code
        The code, of any order.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller`.

    References
    ----------
    I. S. Reed, "A class of multiple-error-correcting codes and the decoding scheme", Transactions
    of the IRE Professional Group on Information Theory, 1954.

    Examples
    --------
    >>> int(Reed(ReedMuller(2, 5)).decode([-9.0] * 3 + [1.0] * 29).sum())
    0
    """

    title = "Reed"
    orders = range(1, MAX_ORDER + 1)

    def __init__(self, code: ReedMuller) -> None:
        super().__init__(code)

    def trace(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> ReedTrace:
        """Decode one word, and keep every check's vote.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Not used, as this is quick.

        Returns
        -------
        An object with the `message`, the `bits`, and `rounds` from degree r down to 0. Each has a
        row of `checks` for each monomial, with +1 for a vote for 0, −1 for 1 and 0 for none. Their
        sums are its `margins`, so 0 there is a tie.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> trace = Reed(ReedMuller(1, 3)).trace([1, -1, 1, -1, 1, -1, 1, 1])
        >>> print(trace.rounds[0].checks, trace.message)
        [[-1 -1 -1  1]
         [ 1  1  1 -1]
         [ 1  1  1 -1]] [0 1 0 0]
        """
        code, rounds = self.code, list[Round]()
        signs = np.sign(check_one_word(llr, code.n)).astype(np.int64)
        for degree in range(code.r, -1, -1):
            rows = np.bitwise_count(self._masks) == degree
            partitions = self._partitions[rows].reshape(-1, code.n >> degree, 1 << degree)
            rounds.append(Round(degree, signs, self._masks[rows], partitions))
            signs = rounds[-1].signs_out
        message = np.concatenate([each.coefficients for each in reversed(rounds)])
        return ReedTrace(tuple(rounds), message, code.encode(message))

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        from pcpa.kernels.textbook import majority_logic

        messages = majority_logic(llr, self._partitions, self._masks, cancel)
        once = np.ones(len(llr), np.int64)
        return Outcome(self.code.encode(messages), once, 0 * once)

    @cached_property
    def _masks(self) -> IntArray:
        return monomials(self.code.m)[: self.code.k]

    @cached_property
    def _partitions(self) -> IntArray:
        return np.stack([each.ravel() for each in self.code.reed_partitions])
