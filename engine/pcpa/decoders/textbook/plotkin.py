"""Recursive decoding of the (u | u + v) construction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, FloatArray, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import MAX_ORDER, ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.base import Decoder, Outcome, hard_decision
from pcpa.decoders.textbook.fht import FhtTrace

NodeKind = Literal["split", "repetition", "parity", "first-order"]


@dataclass(frozen=True, eq=False)
class Node:
    """A word of RM(r, m) in the tree, and what it was decoded to."""

    path: str
    """The turns from the root, such as `uv` for the v of the root's u."""
    r: int
    m: int
    kind: NodeKind
    llr: FloatArray
    bits: BitArray
    children: tuple["Node", ...] = ()
    """v and then u, if it is split."""

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in the order in which they get their LLRs."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True, eq=False)
class PlotkinTrace:
    kind: ClassVar[str] = "plotkin"
    root: Node

    @property
    def bits(self) -> BitArray:
        return self.root.bits


class Plotkin(Decoder):
    """Plotkin's recursion, which decodes a codeword (u | u + v) as first v, and then u.

    v is in RM(r − 1, m − 1), and its LLRs are those of the two halves, combined by min-sum. Once v
    is decided, both halves show u, which is in RM(r, m − 1), so their LLRs add. Each is decoded in
    the same way, down to first-order codes and single parity checks, which are decoded by maximum
    likelihood. This is the first pass of `AED`, without its rounding. A code that is itself of
    first order is split too, into repetition codes and one parity check.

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
    M. Plotkin, "Binary codes with specified minimum distance", IRE Transactions on Information
    Theory, 1960, and I. Dumer, "Recursive decoding and its performance for low-rate Reed-Muller
    codes", IEEE Transactions on Information Theory, 2004.

    Examples
    --------
    >>> print(Plotkin(ReedMuller(1, 3)).decode([2, -3, -1, -2, 3, 1, 2, -4]))
    [0 1 0 1 0 1 0 1]
    """

    title = "Plotkin"
    orders = range(1, MAX_ORDER + 1)

    def __init__(self, code: ReedMuller) -> None:
        super().__init__(code)

    def trace(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> PlotkinTrace:
        """Decode one word, and keep the whole tree.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Not used, as this is quick.

        Returns
        -------
        An object with the `bits` and the `root`. Each node has its code's `r` and `m`, its `llr`,
        the `bits` that it was decoded to, and unless it is a leaf, the `children` v and u.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> v, u = Plotkin(ReedMuller(1, 3)).trace([2, -3, -1, -2, 3, 1, 2, -4]).root.children
        >>> print(v.llr, v.bits, u.llr, u.bits)
        [ 2. -1. -1.  2.] [0 0 0 0] [ 5. -2.  1. -6.] [0 1 0 1]
        """
        values = rules.clipped(check_one_word(llr, self.code.n), None)
        return PlotkinTrace(self._decoded("", self.code.r, self.code.m, values))

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        from pcpa.kernels.textbook import recurse

        once = np.ones(len(llr), np.int64)
        fhts = sum(kind == "first-order" for kind, _, _ in self._steps)
        return Outcome(recurse(llr, self._steps, cancel), once, fhts * once)

    def _kind(self, r: int, m: int) -> NodeKind:
        if r == m - 1:
            return "parity"
        if r == 0:
            return "repetition"
        return "first-order" if r == 1 < self.code.r else "split"

    def _decoded(self, path: str, r: int, m: int, llr: FloatArray) -> Node:
        kind, bits = self._kind(r, m), hard_decision(llr)
        if kind == "split":
            left, right = halves = llr.reshape(2, -1)
            v = self._decoded(path + "v", r - 1, m - 1, rules.box_plus(halves.T, "min-sum"))
            u = self._decoded(path + "u", r, m - 1, left + (1 - 2.0 * v.bits) * right)
            return Node(path, r, m, kind, llr, np.concatenate([u.bits, u.bits ^ v.bits]), (v, u))
        if kind == "parity":
            bits[np.abs(llr).argmin()] ^= bits.sum() % 2
        elif kind == "repetition":
            bits[:] = llr.cumsum()[-1] < 0  # Added in the kernel's order, so that ties agree.
        else:
            bits = FhtTrace.of(llr).bits
        return Node(path, r, m, kind, llr, bits)

    @cached_property
    def _steps(self) -> list[tuple[str, int, int]]:
        def steps(r: int, m: int, first: int) -> list[tuple[str, int, int]]:
            place = 1 << m, first
            if (kind := self._kind(r, m)) != "split":
                return [(kind, *place)]
            v, u = steps(r - 1, m - 1, first), steps(r, m - 1, first + (1 << m - 1))
            return [("v", *place), *v, ("u", *place), *u, ("join", *place)]

        return steps(self.code.r, self.code.m, 0)
