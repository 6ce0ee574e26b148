"""Checks on an estimate from outside. Its replicas cannot reveal what they all miss."""

import math

from pcpa.analysis.intervals import Z_95
from pcpa.analysis.theory import ml_floor
from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve
from pcpa.simulation.splitting.estimate import MIN_REPLICAS, Estimate, Replicas

# A decoder as good as ML lies on the floor, and the top of its interval is below that at one point
# in forty. At so many margins above the estimate, it is about one in a thousand.
_FLOOR_MARGINS = 2
_UNLIKELY = 0.0015  # Three standard deviations. At two, most plots would have a false alarm.
_NARROWEST_MARGIN = 1e-3
_PLACES_LISTED = 5


def doubt(curve: Curve, estimate: Estimate) -> str:
    """What speaks against the estimate's rate, if anything."""
    total = estimate.total
    if not estimate.has_rate or not (estimate.total_reason or len(total.wers) >= MIN_REPLICAS):
        return ""
    top = total.wer * math.exp(_FLOOR_MARGINS * total.log_margin)
    if top < ml_floor(curve.experiment.code, estimate.ebn0_db):
        return "it is below the ML floor"
    point = curve.point(estimate.ebn0_db)
    if point and point.total.words and _chance(point.total, total) < _UNLIKELY:
        return "it disagrees with counting"
    return ""


def _chance(counts: Counts, replicas: Replicas) -> float:
    """Of so many errors, or so few, if the estimate is right within its margin.

    A Poisson count whose mean is gamma-distributed has the negative binomial distribution.
    """
    from scipy.special import betainc

    shape = (Z_95 / max(replicas.log_margin, _NARROWEST_MARGIN)) ** 2
    expected, errors = replicas.wer * counts.words, counts.word_errors
    at_most = betainc(shape, errors + 1, shape / (shape + expected))
    at_least = betainc(errors, shape, expected / (shape + expected)) if errors else 1.0
    return float(min(at_most, at_least))


def caution(curve: Curve, estimate: Estimate) -> str:
    """That the estimate is withheld or in doubt, and why."""
    if estimate.withheld:
        return f"withheld: {estimate.withheld}"
    reason = doubt(curve, estimate)
    return reason and f"in doubt: {reason}"


def caution_lines(curve: Curve) -> list[str]:
    """A line for each kind of caution, with the points that have it."""
    points: dict[str, list[str]] = {}
    for estimate in curve.estimates:
        if text := caution(curve, estimate):
            points.setdefault(text, []).append(f"{estimate.ebn0_db:g}")
    subject = f"the estimate of “{curve.name}”"
    lines = [f"{subject} at {_places(at)} dB is {text}" for text, at in points.items()]
    settings = curve.experiment.settings
    if settings.user_class and settings.parameters in settings.user_class.unrepeatable:
        lines.append(
            f"the counts of “{curve.name}” cannot be repeated: a word's result depends on the "
            "other words in its batch, or on chance"
        )
    return lines


def _places(places: list[str]) -> str:
    if len(places) > _PLACES_LISTED:
        return f"{len(places)} points from {places[0]} to {places[-1]}"
    return ", ".join(places)
