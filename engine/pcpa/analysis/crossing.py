"""The Eb/N0 at which a curve reaches a WER, and the gap between two curves there."""

import math
from dataclasses import dataclass
from itertools import pairwise, product

from pcpa.analysis.cautions import cautions
from pcpa.analysis.intervals import Z_95
from pcpa.analysis.pairing import error_covariance
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate

FEW_ERRORS = 10
"""With fewer, a rate is uncertain by a factor of two or more."""


def is_upper_limit(point: Point) -> bool:
    """Whether the point shows only that its WER is below some value."""
    errors = point.total.word_errors
    return not errors or (point.total_reason == "floor" and errors < FEW_ERRORS)


@dataclass(frozen=True)
class Influence:
    """How one point's counting error moves a crossing."""

    experiment: Experiment
    point: Point
    db_per_error: float

    def covariance(self, other: "Influence") -> float:
        """In dB². Each code, seed and Eb/N0 has noise of its own, which all decoders share."""
        a, b = self.experiment, other.experiment
        if a.code != b.code or self.point.ebn0_db != other.point.ebn0_db:
            return 0.0
        pairs = product(self.point.samples(a.seed), other.point.samples(b.seed))
        errors = sum(error_covariance(x.counts, y.counts) for x, y in pairs if x.seed == y.seed)
        return errors * self.db_per_error * other.db_per_error


@dataclass(frozen=True)
class Crossing:
    ebn0_db: float
    margin_db: float
    """Half the 95 % interval from the two points. The error of interpolating is not in it."""
    fhts: float
    """The mean number of FHTs for a word at this Eb/N0; 0 if the decoder does not count them."""
    provisional: bool
    """Whether one of the two points is unfinished."""
    influences: tuple[Influence, ...] = ()
    estimated: bool = False
    """Whether one of the two points is from splitting."""
    caution: str = ""
    """The label of a caution on one of the two points, such as "possibly low"."""

    def gap_to(self, other: "Crossing") -> tuple[float, float]:
        """The gap in dB and its margin. The noise that both curves saw cancels in part."""
        shared = sum(a.covariance(b) for a, b in product(self.influences, other.influences))
        square = self.margin_db**2 + other.margin_db**2 - 2 * Z_95**2 * shared
        return self.ebn0_db - other.ebn0_db, math.sqrt(max(square, 0.0))


def crossing(curve: Curve, wer: float) -> Crossing | None:
    """Interpolate log WER between the two points around `wer`. Never extrapolates.

    Counts stand alone if they can. Estimates come in where those are missing or have few errors.
    """
    counted = _counted_crossing(curve, wer)
    errors = (each.point.total.word_errors for each in counted.influences) if counted else [0]
    if min(errors) >= FEW_ERRORS or not curve.estimates:
        return counted
    return _estimated_crossing(curve, wer) or counted


def _estimated_crossing(curve: Curve, wer: float) -> Crossing | None:
    best: dict[float, Point | Estimate] = {
        point.ebn0_db: point for point in curve.points if point.total.word_errors >= FEW_ERRORS
    }
    best |= {estimate.ebn0_db: estimate for estimate in curve.estimates if estimate.has_rate}
    for left, right in pairwise(best[ebn0_db] for ebn0_db in sorted(best)):
        a, b = left.total.wer, right.total.wer
        if a >= wer >= b and a > b:
            drop, width = math.log(a / b), right.ebn0_db - left.ebn0_db
            share = math.log(a / wer) / drop
            # The margins add up, as two estimates come from the same replicas and err together.
            margin = (1 - share) * _log_margin(left) + share * _log_margin(right)
            estimated = [each.ebn0_db for each in (right, left) if isinstance(each, Estimate)]
            found = filter(None, map(cautions(curve).get, estimated))
            return Crossing(
                left.ebn0_db + share * width,
                margin * width / drop,
                0.0,
                not (left.total_reason and right.total_reason),
                estimated=bool(estimated),
                caution=next((each.label for each in found), ""),
            )
    return None


def _log_margin(point: Point | Estimate) -> float:
    if isinstance(point, Estimate):
        return point.total.log_margin
    return Z_95 / math.sqrt(point.total.word_errors)


def _counted_crossing(curve: Curve, wer: float) -> Crossing | None:
    for left, right in pairwise(point for point in curve.points if not is_upper_limit(point)):
        a, b = left.total, right.total
        if a.wer >= wer >= b.wer and a.wer > b.wer:
            drop, width = math.log(a.wer / b.wer), right.ebn0_db - left.ebn0_db
            share = math.log(a.wer / wer) / drop
            influences = tuple(
                Influence(curve.experiment, point, weight * width / drop / point.total.word_errors)
                for point, weight in ((left, 1 - share), (right, share))
            )
            variance = sum(
                each.db_per_error**2 * counts.word_errors * (1 - counts.wer)
                for each, counts in zip(influences, (a, b), strict=True)
            )
            return Crossing(
                left.ebn0_db + share * width,
                Z_95 * math.sqrt(variance),
                (1 - share) * a.per_word(a.fhts) + share * b.per_word(b.fhts),
                not (left.total_reason and right.total_reason),
                influences,
            )
    return None
