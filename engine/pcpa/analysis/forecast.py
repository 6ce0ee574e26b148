"""How far a whole run has come, when it will end, and which point holds it up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pcpa.analysis import report
from pcpa.analysis.theory import waterfall_start_db
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.scheduling.waterfall import may_grow
from pcpa.simulation.splitting.estimate import MIN_REPLICAS, Estimate

_WORDS_PER_SQUARE_DB = 10_000  # A first guess at a replica's time, in counted words.


@dataclass(frozen=True)
class Forecast:
    done: int
    points: int
    share: float
    """Of the computing time, from 0 to 1."""
    seconds_left: float
    """NaN until every curve has been timed."""
    slowest: str
    """The point that has the most left to do, in words."""
    qualifier: str

    @property
    def count(self) -> str:
        return f"{self.done} of {self.points} points done"

    def __str__(self) -> str:
        if math.isnan(self.seconds_left):
            return self.count
        left = f"{self.qualifier} {report.duration(self.seconds_left)} left"
        return f"{self.count}, {left}; slowest: {self.slowest}"


def forecast(curves: Sequence[Curve], threads: int) -> Forecast:
    """For so many threads, of which a paused run has none. Stopped curves add no time."""
    every = [point for curve in curves for point in curve.all_points]
    done = sum(bool(point.reason) for point in every)
    left = [
        (_seconds_left(curve, point), name, point)
        for curve, name in zip(curves, report.curve_names(curves), strict=True)
        for point in report.running_points([curve])
    ]
    total = sum(seconds for seconds, *_ in left)
    if not left or math.isnan(total):
        return Forecast(done, len(every), 0.0 if left else 1.0, math.nan, "", "")
    spent = sum(_seconds_spent(curve) for curve in curves if not curve.standstill)
    _, name, slowest = max(left, key=lambda entry: entry[0])
    if isinstance(slowest, Point) and not slowest.counts.word_errors:
        qualifier = "up to"
    else:
        growing = any(curve.wants_work and may_grow(curve) for curve in curves)
        qualifier = "at least" if growing else "about"
    seconds = total / threads if threads else math.nan
    where = f"{name} at {slowest.ebn0_db:g} dB"
    return Forecast(done, len(every), spent / (spent + total or 1), seconds, where, qualifier)


def _seconds_spent(curve: Curve) -> float:
    """A curve's estimates share their replicas."""
    splitting = max((estimate.replicas.seconds for estimate in curve.estimates), default=0.0)
    return splitting + sum(point.counts.seconds for point in curve.points)


def _seconds_left(curve: Curve, point: Point | Estimate) -> float:
    """On one thread. A point with no errors yet is judged by the points before it."""
    if isinstance(point, Estimate):
        return (
            _guessed_seconds(curve, point) if math.isnan(point.seconds_left) else point.seconds_left
        )
    if point.counts.word_errors:
        return point.seconds_left
    before = [p for p in curve.points if p.ebn0_db < point.ebn0_db and p.counts.word_errors]
    if not before:
        return point.seconds_left
    last, wer = before[-1], before[-1].counts.wer
    if len(before) > 1:
        ratio = (point.ebn0_db - last.ebn0_db) / (last.ebn0_db - before[-2].ebn0_db)
        wer *= min(wer / before[-2].counts.wer, 1.0) ** ratio
    timed = point.counts if point.counts.words else last.counts
    errors_in = point.stop.errors / max(min(wer, 1 / (point.counts.words + 1)), 1e-300)
    words = min(errors_in, point.stop.words_left(point.counts))
    return min(words * timed.per_word(timed.seconds), point.stop.seconds or math.inf)


def _guessed_seconds(curve: Curve, estimate: Estimate) -> float:
    """For a point that no replica has reached. A climb's time grows as its height squared."""
    start_db = waterfall_start_db(curve.experiment.code)

    def square_db(each: Estimate) -> float:
        return max(each.ebn0_db - start_db, 1.0) ** 2

    if reached := [each for each in curve.estimates if each.replicas.wers]:
        last = reached[-1]
        pace = last.replicas.seconds / len(last.replicas.wers) / square_db(last)
    elif counted := [point.counts for point in curve.points if point.counts.words]:
        pace = counted[-1].per_word(counted[-1].seconds) * _WORDS_PER_SQUARE_DB
    else:
        return math.nan
    return min(MIN_REPLICAS * pace * square_db(estimate), estimate.goal.seconds or math.inf)
