"""One point for each curve: the Eb/N0 it needs, or its WER, against its cost or a parameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcpa.analysis import report
from pcpa.analysis.readout import readouts
from pcpa.parameters import parse_value
from pcpa.plotting.plot_data import (
    CAUTION_STATES,
    Against,
    Mark,
    PlotData,
    Series,
    decades_around,
    mark_at,
)
from pcpa.simulation.curve import Curve
from pcpa.simulation.sweep import varied_parameters
from pcpa.storage.plot_options import CostAxis, PlotOptions
from pcpa.subspaces.collection import count_subspaces

COST_LABELS: dict[CostAxis, str] = {
    "fhts": "FHTs a word, measured",
    "time": "Time for a word in µs, measured on one thread",
    "size": "Number of subspaces |S|",
    "correlation": "Overlap r_S of the collection",
}
_LACKS: dict[CostAxis, str] = {
    "fhts": "FHTs not counted",
    "time": "no measured time",
    "size": "no collection",
    "correlation": "no chosen collection",
}
_NOTE = "Bars: 95 % intervals"
_LOGARITHMIC_SPAN = 8  # A parameter whose values span this factor gets a logarithmic axis.


@dataclass(frozen=True)
class CostPoint:
    curve: Curve
    name: str
    style: int
    """The curve's position among all curves."""
    mark: Mark
    """Its `x` is the cost, or the place of the parameter's value."""

    @property
    def cost(self) -> float:
        return self.mark.x


@dataclass(frozen=True)
class CostData:
    points: tuple[CostPoint, ...]
    plot: PlotData
    unplaced: dict[str, list[str]]
    """The names of the curves that have no point, under the reason."""


def plot_against(curves: Sequence[Curve], name: str, options: PlotOptions) -> PlotOptions:
    """The options with this x axis: a parameter of some curve's decoder, or else a cost."""
    known = sorted({key for curve in curves for key in curve.experiment.settings.texts})
    if (parameter := name.replace("-", "_")) in known:
        return replace(options, cost_parameter=parameter)
    for axis in COST_LABELS:
        if axis == name:
            return replace(options, cost_axis=axis, cost_parameter="")
    choices = ", ".join([*known, *COST_LABELS])
    raise ValueError(f"these curves can be plotted against {choices}, but not against {name!r}")


def swept_parameters(curves: Sequence[Curve]) -> list[str]:
    """The parameters in which two curves of one decoder differ."""
    varied = varied_parameters(curve.experiment for curve in curves)
    return sorted({name for names in varied.values() for name in names})


def cost_data(curves: Sequence[Curve], options: PlotOptions) -> CostData:
    points, unplaced = [], dict[str, list[str]]()
    parameter, axis = options.cost_parameter, options.cost_axis
    rows = zip(curves, report.curve_names(curves), _heights(curves, options), strict=True)
    for style, (curve, name, found) in enumerate(rows):
        if not curve.visible:
            continue
        if parameter and parameter not in curve.experiment.settings.texts:
            found = f"no parameter {parameter}"
        elif not parameter and isinstance(found, Mark):
            cost = _cost(curve, found.x, axis)
            found = replace(found, x=cost) if cost else _LACKS[axis]
        if isinstance(found, Mark):
            points.append(CostPoint(curve, name, style, found))
        else:
            unplaced.setdefault(found, []).append(name)
    if parameter:
        against, points = _placed_by_value(points, parameter)
        series = _families(points, parameter)
    else:
        against = Against(COST_LABELS[axis], logarithmic=axis != "correlation")
        series = [Series(point.name, "curve", (point.mark,), point.style) for point in points]
    marks, codes = [p.mark for p in points], {p.curve.experiment.code for p in points}
    in_db = options.cost_ebn0_db is None
    plot = PlotData(
        tuple(series),
        codes.pop() if len(codes) == 1 else None,
        f"Eb/N0 (dB) for WER {options.target_wer:g}"
        if in_db
        else f"Word error rate at {options.cost_ebn0_db:g} dB",
        _NOTE,
        _x_range([mark.x for mark in marks], against),
        _db_range(marks) if in_db else decades_around(marks),
        remarks=tuple(f"“{n}” is not drawn: {why}" for why, ns in unplaced.items() for n in ns),
        against=against,
        in_db=in_db,
    )
    return CostData(tuple(points), plot, unplaced)


def _heights(curves: Sequence[Curve], options: PlotOptions) -> list[Mark | str]:
    """For each curve, a mark whose `x` is the Eb/N0 at which it was read, or why there is none."""
    if (ebn0_db := options.cost_ebn0_db) is not None:
        return [mark_at(curve, ebn0_db) or f"no point at {ebn0_db:g} dB" for curve in curves]
    heights: list[Mark | str] = []
    for readout in readouts(curves, options.target_wer, -1):
        if (found := readout.crossing) is None:
            heights.append(readout.ebn0)
            continue
        needed, margin = found.ebn0_db, found.margin_db
        state = CAUTION_STATES.get(found.caution, "unfinished" if found.provisional else "done")
        heights.append(Mark(needed, needed, needed - margin, needed + margin, state))
    return heights


def _cost(curve: Curve, ebn0_db: float, axis: CostAxis) -> float:
    """At this Eb/N0; 0 where the curve has no such measure."""
    experiment = curve.experiment
    if axis in ("fhts", "time"):
        work = {
            point.ebn0_db: point.total.per_word(spent)
            for point in curve.points
            if point.total.words
            and (spent := point.total.fhts if axis == "fhts" else 1e6 * point.total.seconds)
        }
        if not work or not min(work) <= ebn0_db <= max(work):
            return 0.0
        return float(np.interp(ebn0_db, list(work), list(work.values())))
    if experiment.collection is not None:
        return len(experiment.collection) if axis == "size" else experiment.collection.correlation
    uses_all = getattr(experiment.settings.find_class(), "uses_every_subspace", False)
    return count_subspaces(experiment.code) if axis == "size" and uses_all else 0.0


def _placed_by_value(points: list[CostPoint], parameter: str) -> tuple[Against, list[CostPoint]]:
    """Numbers stand at their values. With a word such as `off`, all values are evenly spaced."""
    texts = [point.curve.experiment.settings.texts[parameter] for point in points]
    numbers = {text: float(text) for text in texts if type(parse_value(text)) in (int, float)}
    ordered = sorted(set(texts), key=lambda text: (numbers.get(text, math.inf), text))
    only_numbers = len(numbers) == len(ordered)
    places = {text: numbers[text] if only_numbers else i for i, text in enumerate(ordered, 1)}
    low, high = min(numbers.values(), default=0), max(numbers.values(), default=0)
    against = Against(
        parameter.replace("_", " "),
        only_numbers and 0 < _LOGARITHMIC_SPAN * low <= high,
        tuple((place, text) for text, place in places.items()),
    )
    moved = zip(points, map(places.__getitem__, texts), strict=True)
    return against, [replace(point, mark=replace(point.mark, x=x)) for point, x in moved]


def _families(points: list[CostPoint], parameter: str) -> list[Series]:
    """A line through the curves that differ in this parameter alone."""
    families: dict[object, list[CostPoint]] = {}
    for point in points:
        experiment = point.curve.experiment
        families.setdefault(experiment.without(parameter), []).append(point)
    firsts = [family[0].curve for family in families.values()]
    varied = varied_parameters(curve.experiment.without(parameter) for curve in firsts)
    series: list[Series] = []
    for family, prefix in zip(families.values(), report.code_prefixes(firsts), strict=True):
        common = family[0].curve.experiment.without(parameter)
        name = common.name_with(varied[common])
        marks = tuple(sorted((point.mark for point in family), key=lambda mark: mark.x))
        series.append(Series(prefix + name, "curve", marks, len(series)))
    return series


def _x_range(xs: list[float], against: Against) -> tuple[float, float]:
    low, high = (min(xs), max(xs)) if xs else (1, 1000)
    if against.logarithmic and not against.ticks:
        return 10 ** math.floor(math.log10(low / 1.1)), 10 ** math.ceil(math.log10(high * 1.1))
    if against.logarithmic:
        return low / (high / low) ** 0.06, high * (high / low) ** 0.06
    pad = 0.06 * (high - low) or 1
    return low - pad, high + pad


def _db_range(marks: list[Mark]) -> tuple[float, float]:
    low, high = min((m.low for m in marks), default=0), max((m.high for m in marks), default=6)
    pad = 0.06 * (high - low) or 0.1
    return low - pad, high + pad
