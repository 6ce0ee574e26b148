"""The lower bound on maximum-likelihood decoding's WER that simulated failures give."""

from collections import defaultdict
from collections.abc import Iterable

from pcpa.analysis.intervals import interval
from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve


def ml_bound(curves: Iterable[Curve]) -> dict[float, Counts]:
    """By Eb/N0, the counts with the highest rate of ML errors, for one code and channel.

    Every curve gives a bound, so adding a weaker one never lowers it. A rate above the WER of the
    best decoder there comes from chance in a short run, and is passed over.
    """
    at: dict[float, list[Counts]] = defaultdict(list)
    for curve in curves:
        for point in curve.points:
            if point.total.words:
                at[point.ebn0_db].append(point.total)
    bound = {}
    for ebn0_db in sorted(at):
        best = min(at[ebn0_db], key=_upper_limit)
        ceiling = best.wer or _upper_limit(best)
        if credible := [counts for counts in at[ebn0_db] if 0 < _ml_rate(counts) <= ceiling]:
            bound[ebn0_db] = max(credible, key=_ml_rate)
    return bound


def _ml_rate(counts: Counts) -> float:
    return counts.per_word(counts.ml_errors)


def _upper_limit(counts: Counts) -> float:
    return interval(counts.word_errors, counts.words)[1]
