"""Why an estimate may be wrong beyond its interval. Replicas cannot reveal what they all miss."""

import math
from dataclasses import dataclass
from typing import Literal

from pcpa.analysis.intervals import Z_95
from pcpa.analysis.theory import ml_floor
from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve
from pcpa.simulation.splitting.estimate import MIN_REPLICAS, Estimate, Replicas

# A decoder as good as ML lies on the floor, so one interval in forty would end below it.
# With twice the margin, about one in a thousand does.
_FLOOR_MARGINS = 2
_UNLIKELY = 0.0015  # Three standard deviations. At two, most plots would have a false alarm.
_MOST_UNCHECKED = 0.5  # The share of the WER that may rest on splitting alone.
# Importance sampling alone may exceed the estimate by this share of it, and by so many times the
# unchecked part, in which one lucky word weighs much.
_MOST_EXCESS, _MOST_LUCK = 0.3, 4
_CONFIRMING_ERRORS = 30  # A count of so many that agrees with an estimate checks it.
_PLACES_LISTED = 5


@dataclass(frozen=True)
class Caution:
    label: Literal["withheld", "unchecked", "in doubt", "possibly low"]
    reason: str
    carried: bool = False
    """Whether it comes from a shallower point."""

    def __str__(self) -> str:
        return f"{self.label}: {self.reason}"


UNCHECKED = Caution("unchecked", "it is from splitting alone; resume it to check it")


def cautions(curve: Curve) -> dict[float, Caution]:
    """By Eb/N0, for the estimates that have one. Doubt at one point carries to all deeper ones."""
    if "_cautions" not in curve.__dict__:  # Tables ask for each row, and a curve never changes.
        found, carried = {}, None
        for estimate in curve.estimates:
            own = _own_caution(curve, estimate)
            if caution := own or (carried if estimate.total.wers else None):
                found[estimate.ebn0_db] = caution
            if own and not (carried or estimate.total.predates_check or estimate.is_cut_short):
                label = "in doubt" if own.label == "withheld" else own.label
                reason = f"the point at {estimate.ebn0_db:g} dB is {own.label}"
                carried = Caution(label, reason, carried=True)
        curve.__dict__["_cautions"] = found
    result: dict[float, Caution] = curve.__dict__["_cautions"]
    return result


def _own_caution(curve: Curve, estimate: Estimate) -> Caution | None:
    total = estimate.total
    if estimate.withheld:
        return Caution("withheld", estimate.withheld)
    if total.predates_check:
        return UNCHECKED
    if not (estimate.has_rate and (check := total.mean_check)):
        return None
    point = curve.point(estimate.ebn0_db)
    counts = point.total if point else Counts()
    if estimate.total_reason or len(total.wers) >= MIN_REPLICAS:
        top = total.wer * math.exp(_FLOOR_MARGINS * total.log_margin)
        if top < ml_floor(curve.experiment.code, estimate.ebn0_db):
            return Caution("in doubt", "it is below the ML floor")
        if counts.words and _chance(counts, total) < _UNLIKELY:
            return Caution("in doubt", "it disagrees with counting")
    if counts.word_errors >= _CONFIRMING_ERRORS:
        return None
    if check.unchecked > _MOST_UNCHECKED * total.wer:
        return Caution("possibly low", "importance sampling cannot check it")
    if check.sampled - total.wer > _MOST_EXCESS * total.wer + _MOST_LUCK * check.unchecked:
        return Caution("possibly low", "importance sampling alone gives more")
    return None


def _chance(counts: Counts, replicas: Replicas) -> float:
    """The probability of so many errors, or so few, if the estimate is right.

    A Poisson count whose mean is gamma-distributed has the negative binomial distribution.
    """
    from scipy.special import betainc

    shape = (Z_95 / replicas.log_margin) ** 2
    expected, errors = replicas.wer * counts.words, counts.word_errors
    at_most = betainc(shape, errors + 1, shape / (shape + expected))
    at_least = betainc(errors, shape, expected / (shape + expected)) if errors else 1.0
    return float(min(at_most, at_least))


def caution_lines(curve: Curve) -> list[str]:
    """A line for each kind of caution, with the points that have it."""
    places: dict[str, list[str]] = {}
    reasons: dict[str, dict[str, None]] = {}
    for ebn0_db, caution in cautions(curve).items():
        places.setdefault(caution.label, []).append(f"{ebn0_db:g}")
        known = reasons.setdefault(caution.label, {})
        if not (caution.carried and known):
            known[caution.reason] = None
    lines = [
        f"the estimate of “{curve.name}” at {_places(at)} dB is {label}: "
        + ", or ".join(reasons[label])
        for label, at in places.items()
    ]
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
