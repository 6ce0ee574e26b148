"""What the error-rate plot shows, worked out once for the window and for exported figures."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from pcpa.analysis import theory
from pcpa.analysis.cautions import caution_lines, cautions
from pcpa.analysis.coding_gain import CodingGain, coding_gain
from pcpa.analysis.crossing import FEW_ERRORS, is_upper_limit
from pcpa.analysis.intervals import INTERVAL_NAME, interval
from pcpa.analysis.ml_bound import ml_bound
from pcpa.analysis.overlay import Overlay
from pcpa.arrays import FloatArray
from pcpa.channels.axes import AXIS_NAMES, Axis, convert, from_ebn0_db
from pcpa.channels.registry import ChannelSettings
from pcpa.code import ReedMuller
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.estimate import Estimate
from pcpa.storage.plot_options import PlotOptions

Role = Literal["curve", "estimate", "ml-bound", "cited", "overlay", "union", "uncoded"]
State = Literal["done", "unfinished", "limit", "doubted", "low", "unchecked"]

MARKERS = "os^Dph*"
"""As matplotlib names them, like all markers and dashes. With 8 colours, 56 curves all differ."""
BAND_OPACITY = 0.25
_LOWEST_RATE = 1e-300  # A decade below this is still a float.
X_LABELS: dict[Axis, str] = {
    "ebn0": "$E_b/N_0$ (dB)",
    "esn0": "$E_s/N_0$ (dB)",
    "crossover": "Crossover probability $p$",
}
_DASHES = {"estimate": ":", "overlay": "--", "ml-bound": "-.", "union": "--", "uncoded": ":"}
_REFERENCE_MARKERS = {"cited": "x", "ml-bound": "+"}


@dataclass(frozen=True)
class Symbol:
    """What is drawn at a point."""

    marker: str
    size: float = 1.0
    """In sizes of an ordinary marker."""
    fill: Literal["colour", "background", "none"] = "colour"


@dataclass(frozen=True)
class Qualifier:
    """How a mark that is not plainly done is drawn, in every format, and how that is explained."""

    symbols: tuple[Symbol, ...]
    """One with no marker has the series' own marker and size."""
    key: str
    sentence: str


CAUTION_STATES: dict[str, State] = {
    "in doubt": "doubted",
    "possibly low": "low",
    "unchecked": "unchecked",
}
_HOLLOW = Symbol("", fill="background")
QUALIFIERS: dict[State, Qualifier] = {
    "unfinished": Qualifier(
        (_HOLLOW,),
        "Hollow: unfinished, or few errors",
        "Hollow marks are unfinished, or have few errors",
    ),
    "doubted": Qualifier(
        (_HOLLOW, Symbol("o", 2.2, "none")), "Ringed: in doubt", "Ringed estimates are in doubt"
    ),
    "low": Qualifier(
        (Symbol("^", 2.0, "none"),),
        "In a triangle: possibly low",
        "Estimates in triangles are possibly low",
    ),
    "unchecked": Qualifier(
        (Symbol("s", 1.8, "none"),),
        "Boxed: unchecked",
        "Boxed estimates are unchecked, and possibly low",
    ),
    "limit": Qualifier(
        (Symbol("v", 1.35, "background"),),
        "▽: upper limit",
        "Triangles that point down are upper limits",
    ),
}


@dataclass(frozen=True)
class Mark:
    x: float
    """On the plot's axis."""
    rate: float
    low: float = math.nan
    high: float = math.nan
    state: State = "done"
    """`unfinished` also stands for a point that ran out of words or time with few errors.

    A `limit` has no errors, or few and is below the WER floor. Its rate is the interval's top.
    The other states are the cautions on an estimate.
    """

    @property
    def has_interval(self) -> bool:
        return not math.isnan(self.high)


@dataclass(frozen=True)
class Series:
    name: str
    role: Role
    marks: tuple[Mark, ...]
    style: int = 0
    """For a curve, its position among all curves; overlays count on from there."""
    listed: bool = True
    """Whether the legend names it. A curve's estimates share the entry of its counts."""

    @property
    def joined(self) -> list[Mark]:
        """The marks that the line runs through, each with the series' `symbol`."""
        return [mark for mark in self.marks if mark.state != "limit"]

    @property
    def line(self) -> tuple[list[float], list[float]]:
        return [mark.x for mark in self.joined], [mark.rate for mark in self.joined]

    @property
    def barred(self) -> list[Mark]:
        """The marks whose intervals are drawn as bars. Those of estimates make a band instead."""
        return [mark for mark in self.marks if mark.has_interval and self.role != "estimate"]

    @property
    def band(self) -> list[tuple[float, float]]:
        """The corners of the area that the intervals of estimates span."""
        marks = [mark for mark in self.marks if mark.has_interval and self.role == "estimate"]
        return [(m.x, m.low) for m in marks] + [(m.x, m.high) for m in reversed(marks)]

    @property
    def is_formula(self) -> bool:
        return self.role in ("union", "uncoded")

    @property
    def is_styled(self) -> bool:
        """Whether `style` picks its colour and marker. Reference lines are grey."""
        return self.role in ("curve", "estimate", "overlay")

    @property
    def dashes(self) -> str:
        return _DASHES.get(self.role, "-")

    @property
    def symbol(self) -> Symbol:
        if not self.is_styled:
            return Symbol(_REFERENCE_MARKERS.get(self.role, ""))
        return Symbol(marker_of(self.style), 0.68 if self.role == "estimate" else 1.0)

    @property
    def overprints(self) -> list[tuple[State, Symbol, list[Mark]]]:
        """The symbols that are drawn over the line, and the marks that get each."""
        return [
            (state, symbol if symbol.marker else replace(self.symbol, fill=symbol.fill), marks)
            for state, qualifier in QUALIFIERS.items()
            if (marks := [mark for mark in self.marks if mark.state == state])
            for symbol in qualifier.symbols
        ]


@dataclass(frozen=True)
class Against:
    """An x axis that measures the decoders, not the channel: a cost, or a parameter."""

    label: str
    logarithmic: bool = False
    ticks: tuple[tuple[float, str], ...] = ()
    """Their places and names, unless round numbers will do."""


class ArrowLabel(NamedTuple):
    text: str
    x: float
    lines_up: float
    """From the arrow to the middle of the text."""
    align: Literal["center", "right"]


@dataclass(frozen=True)
class GainArrow:
    """A level arrow from one curve to the uncoded one."""

    gain: CodingGain
    style: int
    """That of the curve."""
    crossed: tuple[float, ...] = ()
    """Where the curves on show have its WER."""

    @property
    def ends(self) -> tuple[float, float]:
        return self.gain.coded.ebn0_db, self.gain.uncoded_db

    def labels(self, axis_start: float) -> list[ArrowLabel]:
        """On the arrow's longest clear stretch, or below and left of it if that has more room."""
        left, right = sorted(self.ends)
        stops = sorted({left, right, *(x for x in self.crossed if left < x < right)})
        start, end = max(pairwise(stops), key=lambda pair: pair[1] - pair[0], default=self.ends)
        free = max([axis_start, *(x for x in self.crossed if x < left)])
        name, size = "Coding gain", self.gain.text().replace("-", "−")
        if end - start < left - free:
            return [ArrowLabel(name, left, -0.5, "right"), ArrowLabel(size, left, -1.5, "right")]
        middle = (start + end) / 2
        return [ArrowLabel(name, middle, 0.6, "center"), ArrowLabel(size, middle, -0.6, "center")]


@dataclass(frozen=True)
class PlotData:
    series: tuple[Series, ...]
    code: ReedMuller | None
    """The code of all visible curves, if they have one in common."""
    rate_label: str
    note: str
    x_range: tuple[float, float]
    rate_range: tuple[float, float]
    axis: Axis = "ebn0"
    remarks: tuple[str, ...] = ()
    """What could not be drawn, and what was assumed to draw the rest."""
    against: Against | None = None
    """If given, this is the x axis in place of `axis`."""
    in_db: bool = False
    """Whether each mark's `rate` is the Eb/N0 that a WER needs, on a linear axis."""
    arrow: GainArrow | None = None

    @property
    def x_label(self) -> str:
        """With mathematics between dollar signs, as both TeX and matplotlib read it."""
        return _with_symbols(self.against.label) if self.against else X_LABELS[self.axis]

    @property
    def y_label(self) -> str:
        return _with_symbols(self.rate_label)

    def name_places(self, places: Sequence[float]) -> str:
        if self.against is None:
            return name_places(places, self.axis)
        return ", ".join(dict(self.against.ticks).get(x, f"{x:.4g}") for x in places)

    def shows(self, mark: Mark) -> bool:
        (left, right), (bottom, top) = self.x_range, self.rate_range
        return left <= mark.x <= right and bottom <= mark.rate <= top

    @property
    def legend(self) -> list[Series]:
        return [series for series in self.series if series.listed]

    @property
    def qualifiers(self) -> list[Qualifier]:
        """Those that a reader must be told of."""
        states = {m.state for series in self.series for m in series.marks if self.shows(m)}
        return [qualifier for state, qualifier in QUALIFIERS.items() if state in states]


def _with_symbols(label: str) -> str:
    symbols = {"r_S": "$r_S$", "|S|": "$|S|$", "µ": r"$\mu$", "Eb/N0": "$E_b/N_0$"}
    return re.sub("|".join(map(re.escape, symbols)), lambda found: symbols[found[0]], label)


def marker_of(style: int) -> str:
    return MARKERS[style % len(MARKERS)]


def plot_data(
    curves: Sequence[Curve], overlays: Sequence[Overlay], options: PlotOptions
) -> PlotData:
    shown, wer = [curve for curve in curves if curve.visible], options.measure == "wer"
    codes = list(dict.fromkeys(curve.experiment.code for curve in shown))
    prefix = {code: f"{code} " if len(codes) > 1 else "" for code in codes}
    gaussian_prefix = {code: prefix[code] for code in gaussian_codes(shown)}
    common, axis = codes[0] if len(codes) == 1 else None, options.axis
    if overlays and not shown and all(overlay.needs_code_rate(axis) for overlay in overlays):
        axis = overlays[0].axis
    series, remarks = [], []
    for i, curve in enumerate(curves):
        if curve.visible:
            series += _curve_series(curve, prefix[curve.experiment.code] + curve.name, i, wer, axis)
            remarks += _estimate_remarks(curve, wer)
    if axis == "crossover" and any(curve.experiment.channel.kind != "bsc" for curve in shown):
        remarks.append("a curve that is not for the BSC stands at the p of a BSC of equal Es/N0")
    for i, overlay in enumerate(overlays, len(curves)):
        marks, its_remarks = _overlay_marks(overlay, wer, axis, common)
        remarks += [f"“{overlay.name}” {remark}" for remark in its_remarks]
        if marks:
            series.append(Series(overlay.name, "overlay", marks, i))
    imported = [mark.x for each in series if each.role == "overlay" for mark in each.marks]
    rate_label = "Word error rate" if wer else "Bit error rate (code bits)"
    if imported and not wer:
        rate_label = "Bit error rate"
        remarks.append("an imported BER may count message bits, where ours counts code bits")
    if wer and options.ml_bound:
        series += _ml_bounds(shown, prefix, axis)
    if wer and options.cited:
        for code in cited_codes(shown):
            marks = _placed(_cited_ml()[code], axis, code)
            series.append(Series(f"{code} ML (Scholl and Helmling)", "cited", marks))

    planned = [
        from_ebn0_db(axis, curve.experiment.code, point.ebn0_db)
        for curve in shown
        for point in (curve.all_points if wer else curve.points)
    ]
    xs = planned + imported if planned else [mark.x for each in series for mark in each.marks]
    arrow = _gain_arrow(curves, options) if wer and options.uncoded and axis == "ebn0" else None
    xs += arrow.ends if arrow else ()
    widest = 0.15 if axis == "crossover" else 6.0
    left, right = min(xs, default=0.0), max(xs, default=widest)
    is_lone_db = left == right and axis != "crossover"
    pad = 1.0 if is_lone_db else max(0.04 * (right - left), widest / 60)
    inside = [m for s in series for m in s.marks if left <= m.x <= right]
    series += _formulas(gaussian_prefix, np.linspace(left - pad, right + pad, 80), axis, options)

    return PlotData(
        tuple(series),
        common,
        rate_label,
        _note(series) if wer else "No bars: bit errors come in bursts",
        (left - pad, right + pad),
        decades_around(inside),
        axis,
        tuple(remarks),
        arrow=arrow,
    )


def _gain_arrow(curves: Sequence[Curve], options: PlotOptions) -> GainArrow | None:
    """From the curve to which gaps are measured, or else from the first that has a gain."""
    gains = {
        i: gain
        for i, curve in enumerate(curves)
        if curve.visible and (gain := coding_gain(curve, options.target_wer))
    }
    if not gains:
        return None
    chosen = options.reference if options.reference in gains else min(gains)
    return GainArrow(gains[chosen], chosen, tuple(each.coded.ebn0_db for each in gains.values()))


def decades_around(marks: Sequence[Mark]) -> tuple[float, float]:
    lowest = min((m.low if m.low > m.rate / 5 else m.rate / 2 for m in marks), default=1e-5)
    highest = max((min(1.0, 1.1 * m.rate) for m in marks), default=1.0)
    return 10.0 ** math.floor(math.log10(lowest)), 10.0 ** math.ceil(math.log10(highest))


def mark_at(curve: Curve, ebn0_db: float) -> Mark | None:
    """The curve's WER there: its count if that has enough errors, or else its estimate."""
    series = _curve_series(curve, "", 0, True, "ebn0")
    marks = [mark for each in series for mark in each.marks if abs(mark.x - ebn0_db) < 5e-4]
    return min(marks, key=lambda m: (m.state == "limit", m.state == "unfinished"), default=None)


def _curve_series(curve: Curve, name: str, style: int, wer: bool, axis: Axis) -> list[Series]:
    """Its counts and its estimates, apart."""
    code, series = curve.experiment.code, []
    if curve.points or not curve.estimates:
        series.append(Series(name, "curve", _placed(_marks(curve, wer), axis, code), style))
    if curve.estimates and wer:
        shown = (each for each in curve.estimates if each.total.wers and not each.withheld)
        marks = _placed((_estimate_mark(curve, each) for each in shown), axis, code)
        series.append(Series(name, "estimate", marks, style, listed=not series))
    return series


def _estimate_mark(curve: Curve, estimate: Estimate) -> Mark:
    total = estimate.total
    if not estimate.has_rate:
        return Mark(estimate.ebn0_db, total.wer, state="unfinished")
    mark = Mark(estimate.ebn0_db, total.wer, *total.interval)
    if caution := cautions(curve).get(estimate.ebn0_db):
        return replace(mark, state=CAUTION_STATES[caution.label])
    return mark if estimate.total_reason else replace(mark, state="unfinished")


def _estimate_remarks(curve: Curve, wer: bool) -> list[str]:
    if curve.estimates and not wer:
        return [f"splitting gives no BER, so the estimates of “{curve.name}” are not drawn"]
    return caution_lines(curve)


def _note(series: Sequence[Series]) -> str:
    roles = {each.role for each in series}
    bars = f"Bars: {INTERVAL_NAME} intervals"
    bands = "Dotted: estimates by splitting, in 95 % bands"
    if "estimate" not in roles:
        return bars
    return f"{bars}. {bands}" if roles & {"curve", "cited", "ml-bound"} else bands


def _placed(marks: Iterable[Mark], axis: Axis, code: ReedMuller) -> tuple[Mark, ...]:
    """Marks that were made at their Eb/N0, moved to `axis` and sorted along it."""
    moved = (replace(mark, x=from_ebn0_db(axis, code, mark.x)) for mark in marks)
    return tuple(sorted(moved, key=lambda mark: mark.x))


def _overlay_marks(
    overlay: Overlay, wer: bool, axis: Axis, code: ReedMuller | None
) -> tuple[tuple[Mark, ...], list[str]]:
    """Its marks, and remarks that follow its name."""
    rates, measure = (overlay.wer, "WER") if wer else (overlay.ber or (), "BER")
    if all(rate is None for rate in rates):
        return (), [f"has no {measure}, so it is not drawn"]
    places, given = overlay.places(axis, code.rate if code else None), AXIS_NAMES[overlay.axis]
    if places is None:
        return (), [f"is given against {given}, and is not drawn, as its code rate is not known"]
    remarks = []
    if overlay.needs_code_rate(axis):
        remarks.append(f"is given against {given}, and is converted at the rate of {code}")
    for value, fault in ((0, "rate 0"), (None, f"no {measure}")):
        if lost := [x for x, rate in zip(overlay.ebn0_db, rates, strict=True) if rate == value]:
            remarks.append(f"has {fault} at {name_places(lost, overlay.axis)}, which is not drawn")
    pairs = zip(places, rates, strict=True)
    marks = [Mark(x, max(rate, _LOWEST_RATE)) for x, rate in pairs if rate]
    return tuple(sorted(marks, key=lambda mark: mark.x)), remarks


def name_places(places: Sequence[float], axis: Axis) -> str:
    """
    >>> name_places([1, 2.5], "ebn0"), name_places([0.05], "crossover")
    ('1, 2.5 dB', 'p = 0.05')
    """
    text = ", ".join(f"{x:.4g}" for x in places[:8]) + (", …" if places[8:] else "")
    return f"p = {text}" if axis == "crossover" else f"{text} dB"


def gaussian_codes(curves: Iterable[Curve]) -> list[ReedMuller]:
    """The codes of the curves over plain AWGN, where the union term and cited results hold."""
    plain = (curve for curve in curves if curve.experiment.channel.is_plain_awgn)
    return list(dict.fromkeys(curve.experiment.code for curve in plain))


def cited_codes(shown: Sequence[Curve]) -> list[ReedMuller]:
    """The codes whose cited ML results belong beside these curves. With no curves, the paper's."""
    codes = gaussian_codes(shown) if shown else [ReedMuller(3, 7)]
    return [code for code in codes if code in _cited_ml()]


@cache
def _cited_ml() -> dict[ReedMuller, list[Mark]]:
    lines = (files("pcpa_resources") / "cited_ml.csv").read_text("utf-8").splitlines()
    marks: dict[ReedMuller, list[Mark]] = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        mark = _mark(float(row["ebn0_db"]), int(row["word_errors"]), int(row["words"]))
        marks.setdefault(ReedMuller(int(row["r"]), int(row["m"])), []).append(mark)
    return marks


def _mark(ebn0_db: float, errors: int, words: int) -> Mark:
    return Mark(ebn0_db, errors / words, *interval(errors, words))


def _marks(curve: Curve, wer: bool) -> tuple[Mark, ...]:
    n = curve.experiment.code.n
    return tuple(_point_mark(point, wer, n) for point in curve.points if point.total.words)


def _point_mark(point: Point, wer: bool, n: int) -> Mark:
    counts, reason = point.total, point.total_reason
    mark = _mark(point.ebn0_db, counts.word_errors, counts.words)
    if is_upper_limit(point):  # WER's limit holds for BER too.
        return Mark(point.ebn0_db, mark.high, state="limit")
    if not wer:
        mark = Mark(point.ebn0_db, counts.per_word(counts.bit_errors / n))
    if reason == "errors" or (reason and counts.word_errors >= FEW_ERRORS):
        return mark
    return replace(mark, state="unfinished")


def _ml_bounds(curves: Sequence[Curve], prefix: dict[ReedMuller, str], axis: Axis) -> list[Series]:
    """One for each code and channel."""
    groups: dict[tuple[ReedMuller, ChannelSettings], list[Curve]] = {}
    for curve in curves:
        groups.setdefault((curve.experiment.code, curve.experiment.channel), []).append(curve)
    series = []
    for (code, channel), group in groups.items():
        where = "" if channel.is_plain_awgn else f" on {channel.name}"
        marks = _placed(
            (_mark(x, c.ml_errors, c.words) for x, c in ml_bound(group).items()), axis, code
        )
        series.append(Series(f"{prefix[code]}ML lower bound{where} (simulated)", "ml-bound", marks))
    return series


def _formulas(
    prefix: dict[ReedMuller, str], x: FloatArray, axis: Axis, options: PlotOptions
) -> list[Series]:
    if axis == "crossover":
        x = x[(x > 0) & (x < 0.5)]

    def ebn0_db(code_rate: float) -> FloatArray:
        return np.array([convert(place, axis, "ebn0", code_rate) for place in x.tolist()])

    def line(name: str, role: Role, rates: FloatArray) -> Series:
        pairs = zip(x.tolist(), rates.tolist(), strict=True)
        return Series(name, role, tuple(Mark(a, b) for a, b in pairs if 0 < b <= 1))

    wer, lines = options.measure == "wer", []
    for code in prefix if options.union else ():
        rates = theory.union_term(code, ebn0_db(code.rate)) * (1 if wer else code.d / code.n)
        lines.append(line(f"{prefix[code]}Union bound, first term (estimate)", "union", rates))
    for code in prefix if options.uncoded and wer else ():
        lines.append(
            line(f"Uncoded BPSK, {code.k} bits", "uncoded", theory.uncoded_wer(code.k, ebn0_db(1)))
        )
    if options.uncoded and not wer:
        lines.append(line("Uncoded BPSK", "uncoded", theory.uncoded_ber(ebn0_db(1))))
    return lines
