"""A point's progress in words, the same in the terminal and in the window."""

import math
from collections.abc import Sequence

from pcpa.analysis.cautions import cautions
from pcpa.analysis.crossing import is_upper_limit
from pcpa.analysis.intervals import interval
from pcpa.simulation.curve import Curve, Point, time_left
from pcpa.simulation.splitting.estimate import Estimate

HEADINGS = ("Words", "Errors", "WER", "95 % interval", "Iterations", "Words/s a thread", "State")

_REASONS = {
    "errors": "enough errors",
    "words": "word limit",
    "time": "time limit",
    "floor": "below WER floor",
    "precision": "precise enough",
    "replicas": "replica limit",
}


def code_prefixes(curves: Sequence[Curve]) -> list[str]:
    """What goes before each curve's name: its code, where the curves have several."""
    several = len({curve.experiment.code for curve in curves}) > 1
    return [f"{curve.experiment.code} " if several else "" for curve in curves]


def curve_names(curves: Sequence[Curve]) -> list[str]:
    return [code + curve.name for code, curve in zip(code_prefixes(curves), curves, strict=True)]


def running_points(curves: Sequence[Curve]) -> list[Point | Estimate]:
    """The unfinished points. Of a curve's estimates, the one that takes longest stands for all."""
    running: list[Point | Estimate] = []
    for curve in (curve for curve in curves if curve.wants_work):
        running += [point for point in curve.points if not point.reason]
        if estimates := [estimate for estimate in curve.estimates if not estimate.reason]:
            untimed = [each for each in estimates if math.isnan(each.seconds_left)]
            running.append(untimed[-1] if untimed else max(estimates, key=lambda e: e.seconds_left))
    return running


def cells(
    curve: Curve, point: Point | Estimate, running: Sequence[Point | Estimate], threads: int
) -> tuple[str, ...]:
    """One cell for each heading. `running` is empty while paused."""
    if isinstance(point, Estimate):
        return _estimate_cells(curve, point, running, threads)
    counts, reason = point.total, point.reason if running else point.total_reason
    if reason:
        state = f"done: {_REASONS[reason]}"
    elif curve.standstill or not running:
        state = curve.standstill or ("paused" if counts.words else "not started")
    else:
        started = threads and point.counts.words
        state = f"{duration(time_left(point, running, threads))} left" if started else "waiting"
    if not counts.words:
        return ("0", "0", "", "", "", "", state)
    low, high = interval(counts.word_errors, counts.words)
    iterations = counts.per_word(counts.iterations)
    return (
        f"{counts.words:,}",
        f"{counts.word_errors:,}",
        f"< {rate(high)}" if is_upper_limit(point) else rate(counts.wer),
        f"{rate(low)} – {rate(high)}",
        f"{iterations:.{2 if iterations < 100 else 0}f}" if iterations else "",
        f"{counts.words / counts.seconds:,.0f}" if counts.seconds else "",
        state,
    )


def _estimate_cells(
    curve: Curve, estimate: Estimate, running: Sequence[Point | Estimate], threads: int
) -> tuple[str, ...]:
    total, reason = estimate.total, estimate.reason if running else estimate.total_reason
    caution = cautions(curve).get(estimate.ebn0_db)
    if reason:
        state = str(caution or f"done: {_REASONS.get(reason, reason)}")
    elif curve.standstill or not running:
        state = curve.standstill or ("paused" if total.seconds else "not started")
    else:
        started = threads and not math.isnan(estimate.seconds_left)
        state = f"{duration(time_left(estimate, running, threads))} left" if started else "waiting"
    if caution and not reason:
        state += f"; {caution.label}"
    count = len(total.wers)
    replicas = f"{count:,} replica" if count == 1 else f"{count:,} replicas"
    if not estimate.has_rate:
        return (replicas, "", "", "", "", "", state)
    low, high = total.interval
    speed = f"{total.decodings / total.seconds:,.0f}" if total.seconds else ""
    return (replicas, "", f"≈ {rate(total.wer)}", f"{rate(low)} – {rate(high)}", "", speed, state)


def rate(value: float) -> str:
    """
    >>> rate(0.00123)
    '1.23e-3'
    """
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}" if value else "0"


def duration(seconds: float) -> str:
    """
    >>> duration(4.2), duration(400), duration(30000)
    ('5 s', '7 min', '8.3 h')
    """
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"
