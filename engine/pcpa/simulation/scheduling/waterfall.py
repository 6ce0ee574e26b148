"""A range of Eb/N0 that grows, point by point, until it covers a curve's waterfall.

Each step follows from finished counts alone, so a seed always gives the same range.
"""

import math

from pcpa.simulation.curve import Curve, Point

_GRID_DB = 0.5  # On one grid, curves have the same points, and so see the same noise.
_RANGE_DB = (-5.0, 30.0)
_TOP_WER, _READOUT_WER, _LOWEST_WER = 0.05, 1e-3, 1e-5
_HOPELESS_WER = 0.7  # Above this, the waterfall is still far off.
# If a point reached its limit of words or time with fewer errors, no deeper point is added.
_FEWEST_ERRORS = 10
_CHEAP_WORK = 3e8  # FHTs × n for each error: about a tenth of a second.


def grown(curve: Curve) -> Curve:
    """The curve with the next point at either end, where one is due."""
    if not (curve.finds_range and curve.points):
        return curve
    first, last = curve.points[0], curve.points[-1]
    wanted = []
    if first.reason and first.counts.wer < _TOP_WER:
        wanted.append(Point(first.ebn0_db - _GRID_DB, first.stop))
    if last.reason and (step := _step_up(curve)):
        wanted.append(Point(last.ebn0_db + step, last.stop))
    low, high = _RANGE_DB
    added = [point for point in wanted if low <= point.ebn0_db <= high]
    return curve.with_points(added) if added else curve


def may_grow(curve: Curve) -> bool:
    """Whether more points are to be expected once the last one is done."""
    if not (curve.finds_range and curve.points) or curve.points[-1].reason:
        return False
    counts = curve.points[-1].counts
    return not counts.words or counts.wer >= _READOUT_WER


def _step_up(curve: Curve) -> float:
    """In dB, or 0. The range passes WER 1e-3, and goes deeper while that is cheap."""
    last = curve.points[-1]
    counts, step = last.counts, _GRID_DB - last.ebn0_db % _GRID_DB
    if counts.word_errors < min(_FEWEST_ERRORS, last.stop.errors):
        return 0.0
    if counts.wer > _HOPELESS_WER:
        return step + _GRID_DB
    expected = counts.wer * math.exp(-_slope(curve) * step)
    work = counts.per_word(counts.fhts) * curve.experiment.code.n / expected
    if 0 < work <= _CHEAP_WORK and expected >= _LOWEST_WER:
        return step
    if counts.wer < _READOUT_WER:
        return 0.0
    return step if expected > _READOUT_WER / 1.5 else min(step, _GRID_DB / 2)


def _slope(curve: Curve) -> float:
    """By how much ln WER falls for each dB, between the last two points."""
    if len(curve.points) < 2 or not curve.points[-2].counts.word_errors:
        return 0.0
    left, right = curve.points[-2:]
    fall = math.log(left.counts.wer / right.counts.wer)
    return min(max(fall / (right.ebn0_db - left.ebn0_db), 0.0), 50.0)
