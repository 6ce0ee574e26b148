"""The points at which splitting carries a curve on."""

import math

from pcpa.analysis.crossing import FEW_ERRORS
from pcpa.analysis.theory import bsc_union_term, ml_floor
from pcpa.channels.base import EBN0_RANGE_DB
from pcpa.simulation.curve import Curve
from pcpa.simulation.splitting.estimate import Estimate, Goal

_STEP_DB = 0.5
_FEWEST_NEW_POINTS = 2
_ML_WER_REACHED, _ML_WER_REACHED_BSC = 1e-13, 1e-15  # On the BSC, decoders stay further from ML.
_POINTS_CHECKED = 2  # So many counted points are estimated too, so that each checks the other.


def deeper(curve: Curve) -> Curve:
    """Add estimates from the last well-counted points to where ML's WER is below 1e-13.

    A curve that goes so far already goes 1 dB further.
    """
    if not curve.all_points:
        return curve
    counted = [point.ebn0_db for point in curve.points if point.total.word_errors >= FEW_ERRORS]
    start = min(counted[-_POINTS_CHECKED:], default=-math.inf)
    places = [point.ebn0_db for point in curve.points if point.ebn0_db >= start]
    last = max(point.ebn0_db for point in curve.all_points)
    further = range(math.floor(last / _STEP_DB) + 1, round(EBN0_RANGE_DB[1] / _STEP_DB) + 1)
    for count, step in enumerate(further, 1):
        places.append(step * _STEP_DB)
        if count >= _FEWEST_NEW_POINTS and _is_deep_enough(curve, places[-1]):
            break
    return curve.with_estimates(curve.estimate(x) or Estimate(x, Goal()) for x in places)


def _is_deep_enough(curve: Curve, ebn0_db: float) -> bool:
    if curve.experiment.channel.kind == "bsc":
        return bsc_union_term(curve.experiment.code, ebn0_db) < _ML_WER_REACHED_BSC
    return ml_floor(curve.experiment.code, ebn0_db) < _ML_WER_REACHED
