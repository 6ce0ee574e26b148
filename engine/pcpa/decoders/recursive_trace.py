"""The intermediate values of RPA for one word, in float64.

Each level of RPA is the staged loop with all lines for subspaces, so its trace is a `Trace`. Below
the top there is too much to keep, and one path down to an FHT is worked out when it is asked for.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from math import prod

import numpy as np

from pcpa import gf2
from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.arithmetic import Arithmetic
from pcpa.decoders.operations import Operations
from pcpa.decoders.staged import StagedLoop
from pcpa.decoders.trace import Trace
from pcpa.subspaces.collection import Collection

MAX_PASS_LLRS = 10_000_000
"""The most LLRs that the FHTs of one pass may take in, which is some seconds' work in NumPy."""


@dataclass(frozen=True, eq=False)
class Descent:
    """One path from a top-level projection down to an FHT, always along the first line."""

    basis: IntArray
    """The lines taken, as vectors of F₂^m."""
    projections: list[FloatArray]
    """One for each line, each half as long as the last. The FHT decodes the final one."""
    results: list[FloatArray]
    """What RPA makes of each projection but that final one."""
    rounds: list[int]
    """The iterations that each of those took."""
    butterfly: FloatArray
    """That FHT stage by stage, from the final projection to its spectrum."""
    peak: int
    decoded: BitArray
    """The first-order codeword that the peak names."""


@dataclass
class _Recursion:
    """Makes the loop of each level, and counts the FHTs at the bottom."""

    iterations: int
    early_stop: bool
    clip: float | None
    cancel: Cancel = field(default_factory=Cancel)
    fhts: int = 0

    def level(self, code: ReedMuller) -> StagedLoop:
        lines = _lines(code.m)

        def decode_projections(projected: FloatArray) -> FloatArray:
            words = projected.reshape(-1, code.n // 2)
            if code.r == 2:
                self.fhts += len(words)
                return lines.verdicts(projected, soft=False)
            below = self.level(ReedMuller(code.r - 1, code.m - 1)).run(words, self.cancel)
            return np.where(below.llr < 0, -np.inf, np.inf).reshape(projected.shape)

        return StagedLoop(
            code,
            "rpa",
            lines,
            Arithmetic("exact", self.clip),
            1 / (code.n - 1),
            self.iterations,
            self.early_stop,
            overrides={"decode_projections": decode_projections},
        )


@dataclass(frozen=True, eq=False)
class RecursiveTrace(Trace):
    """Its subspaces are the n − 1 lines, and its `fhts` are those of all levels. Above order 2,
    `decoded` comes from RPA one order down, and each iteration's `spectrum` and `peak` are empty.
    """

    order: int = field(kw_only=True)
    recursion: _Recursion = field(kw_only=True, repr=False)

    def descent(self, iteration: int, line: int) -> Descent:
        m, vector = self.collection.code.m, self.collection.array[line]
        projections, results, rounds = [self.iterations[iteration].projected[line]], [], []
        for depth in range(1, self.order - 1):
            level = self.recursion.level(ReedMuller(self.order - depth, m - depth))
            below = level.run(projections[-1][None], Cancel())
            results.append(below.llr[0])
            rounds.append(int(below.iterations[0]))
            clipped = rules.clipped(projections[-1], self.clip)
            projections.append(rules.box_plus(clipped.reshape(-1, 2), "exact"))
        basis = np.concatenate([vector, gf2.complement(vector, m)[: self.order - 2]])
        butterfly = np.stack(rules.butterfly(projections[-1]))
        (peak,), (decoded,) = rules.first_order_word(butterfly[-1:], butterfly[:1])
        return Descent(basis, projections, results, rounds, butterfly, int(peak), decoded)


def pass_llrs(code: ReedMuller) -> int:
    """The LLRs that go through FHTs if every level iterates once."""
    return prod((code.n >> depth) - 1 for depth in range(code.r - 1)) * (code.n >> code.r - 1)


def record(
    code: ReedMuller,
    llr: FloatArray,
    iterations: int,
    early_stop: bool,
    clip: float | None,
    cancel: Cancel,
) -> RecursiveTrace:
    if (work := pass_llrs(code)) > MAX_PASS_LLRS:
        raise ValueError(
            f"a trace of RPA on {code} would take {work:,} LLRs through FHTs in each pass; "
            f"the limit is {MAX_PASS_LLRS:,}. Use a smaller code, or PCPA"
        )
    recursion = _Recursion(iterations, early_stop, clip, cancel)
    top = recursion.level(code).trace(llr, cancel)
    passes = top.iterations
    if code.r > 2:
        spectrum, peak = np.zeros((0, 1)), np.zeros(0, np.int64)
        passes = tuple(replace(each, spectrum=spectrum, peak=peak) for each in passes)
    top = replace(top, iterations=passes, overridden={}, fhts=recursion.fhts)
    return RecursiveTrace(**vars(top), order=code.r, recursion=replace(recursion, cancel=Cancel()))


@cache
def _lines(m: int) -> Operations:
    return Operations(Collection.all(ReedMuller(2, m)), "exact")
