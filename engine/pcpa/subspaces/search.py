"""Local search for a collection with the lowest r_S, or with a chosen one.

Each step takes one subspace out and puts in the best of some hundred candidates, with ties
broken at random. The effort is counted in steps, so a seed gives the same result everywhere.
"""

from collections.abc import Callable

import numpy as np

from pcpa import gf2
from pcpa.arrays import IntArray
from pcpa.cancel import Cancel
from pcpa.rng import StableRng
from pcpa.subspaces import correlation, geometry

MAX_SIZE = 20_000
_CANDIDATES = 512

Report = Callable[[float, float], None]
"""Called now and then with the share of the steps that is spent, and the best r_S so far."""


def optimise(
    m: int, s: int, size: int, seed: int, target: float, report: Report | None, cancel: Cancel
) -> IntArray:
    """The bases of the collection found whose r_S is nearest to `target`."""
    rng = StableRng(seed)
    if s in (1, m - 1) or size >= gf2.gaussian_binomial(m, s) - 1:
        return geometry.sample(m, s, size, rng)  # All collections of this size tie.
    if size > MAX_SIZE:
        raise ValueError(
            f"the optimiser handles up to {MAX_SIZE:,} subspaces, not {size:,}; "
            "choose a random collection, which at this size is nearly as good"
        )
    state = _State(geometry.sample(m, s, size, rng), m, rng)
    goal = max(target * s, correlation.lower_bound(m, s, size))
    best, best_total = state.bases.copy(), state.total
    steps = min(20 * size + 8000, 40_000) if s == 2 else min(40 * size, 3000, 4_000_000 // size)
    for step in range(steps):
        if abs(best_total - goal) <= 1:  # Totals come in steps of 2.
            break
        if step % 8 == 0:
            cancel.check()
            if report:
                report(step / steps, best_total / s)
        state.swap_one(goal)
        if abs(state.total - goal) < abs(best_total - goal):
            best, best_total = state.bases.copy(), state.total
    return best


class _State:
    def __init__(self, bases: IntArray, m: int, rng: StableRng) -> None:
        self.bases, self.m, self.s, self.rng = bases, m, bases.shape[1], rng
        self.spans = gf2.span(bases)
        self.coverage = correlation.coverage(bases, m)
        self.holds = correlation.membership(self.spans, m)
        self.taken = {frozenset(span) for span in self.spans.tolist()}
        self.total = int(correlation.row_sums(bases, m).sum())
        self.hyperplanes = gf2.span(geometry.patterns(self.s, self.s - 1))

    def swap_one(self, goal: float) -> None:
        lowering = self.total > goal
        index = self._victim(lowering)
        self._count(index, -1)
        candidates = self._candidates(self.spans[index], lowering)
        overlaps = self._overlaps(np.concatenate([self.spans[None, index], candidates]))
        totals = self.total + 2 * (overlaps[1:] - overlaps[0])
        misses = np.abs(totals - goal) + self.rng.uniform(len(totals)) / 2
        # The subspace being replaced is always a candidate, so this loop ends.
        while frozenset(candidates[choice := misses.argmin()].tolist()) in self.taken:
            misses[choice] = np.inf
        self.spans[index], self.total = candidates[choice], int(totals[choice])
        self.bases[index] = np.sort(candidates[choice])[1 << np.arange(self.s)]
        self._count(index, +1)

    def _count(self, index: int, change: int) -> None:
        span = self.spans[index]
        self.coverage[span] += change
        self.holds[span, index] = change > 0
        self.taken ^= {frozenset(span.tolist())}

    def _victim(self, lowering: bool) -> int:
        """Mostly a subspace that holds a most-covered vector, and now and then any other."""
        if not lowering or self.s > 2 or self.rng.uniform(1)[0] < 0.2:
            return int(self.rng.below(len(self.bases), 1)[0])
        crowded = self.rng.pick(np.flatnonzero(self.coverage[1:] == self.coverage[1:].max())) + 1
        return self.rng.pick(np.flatnonzero(self.holds[crowded]))

    def _candidates(self, span: IntArray, lowering: bool) -> IntArray:
        """Spans made by completing, in every way, some subspaces one dimension short."""
        n = 1 << self.m
        wanted = max(1, (_CANDIDATES << self.s - 1) // n)
        order = np.argsort(self.rng.uniform(len(self.hyperplanes)), kind="stable")
        stems = span[self.hyperplanes[order[:wanted]]]
        if self.s == 2:  # Also start afresh from the least covered vectors, or the most.
            rank = self.coverage[1:] * (1 if lowering else -1) + self.rng.uniform(n - 1)
            stems = np.concatenate([stems, gf2.span(np.argsort(rank, kind="stable")[:4, None] + 1)])
        others = np.arange(1, n)[None, :, None] ^ stems[:, None, :]
        stem, vector = np.nonzero(others.min(axis=2) == np.arange(1, n))
        return np.concatenate([stems[stem], others[stem, vector]], axis=1)

    def _overlaps(self, spans: IntArray) -> IntArray:
        """Σ_j dim(candidate ∩ B_j); a span's first vector is 0."""
        overlaps: IntArray = (
            self.coverage[spans[:, 1:]]  # Distinct planes share one nonzero vector at most.
            if self.s == 2
            else correlation.meeting_dimensions(spans, self.holds)
        ).sum(axis=1, dtype=np.int64)
        return overlaps
