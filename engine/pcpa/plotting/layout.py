"""The author's choices for an exported figure, and what follows from them in any format."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pcpa.plotting.plot_data import Mark, PlotData, Series

CURVE_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#7B52C9",
    "#8C6D31",
)
"""Six of Okabe and Ito's colour-blind-safe colours, and two more."""

LEGEND_POINTS = 7

Legend = Literal["auto", "lower-left", "lower-right", "upper-left", "upper-right", "below", "none"]
Limits = tuple[float | None, float | None]

_GREYS = ("#000000", "#808080", "#4D4D4D")
_REFERENCE_COLOUR = "#262626"
_SIZES_IN = {1: (3.5, 2.9), 2: (7.16, 4.0)}  # The widths are those of IEEE's journals.
_TALK_SIZE_IN = 4.8, 2.7  # 16:9. When it fills a slide, its type is as large as the slide's.
_MARGIN_IN = 0.55  # What labels take of each side's length.
_ROW_IN, _CHARACTER_IN, _SAMPLE_IN = 0.135, 0.048, 0.42  # A legend's parts, at LEGEND_POINTS.
_SANS_CHARACTER_IN = 0.058
_WEAK_SPREAD = 5  # An interval that reaches so far below its rate rests on very few errors.


@dataclass(frozen=True)
class FigureOptions:
    """An end of a range that is None is chosen from the points. No title names the code."""

    columns: int = 1
    x_range: Limits = (None, None)
    rate_range: Limits = (None, None)
    legend: Legend = "auto"
    title: str | None = None
    greyscale: bool = False
    unfinished: bool = True
    talk: bool = False
    """The shape of a slide, with sans-serif type, in place of `columns`."""

    def __post_init__(self) -> None:
        if self.columns not in _SIZES_IN:
            raise ValueError(f"a figure is 1 or 2 columns wide, not {self.columns}")
        if not all(end is None or abs(end) < 1e6 for end in self.x_range):
            raise ValueError("the ends of the x axis must be finite")


@dataclass(frozen=True)
class Style:
    """How a series is drawn. The marker and the dashes are given as matplotlib names them."""

    colour: str
    marker: str
    dashes: str


@dataclass(frozen=True)
class Layout:
    data: PlotData
    """What is drawn, with its final ranges."""
    styles: tuple[Style, ...]
    title: str
    size_in: tuple[float, float]
    """The figure's width and height, without a legend below it."""
    legend: Legend
    legend_columns: int
    omissions: tuple[str, ...]
    """The plot's remarks, and the points that the choices leave out."""
    talk: bool = False

    @property
    def legend_height_in(self) -> float:
        """What a legend below the plot adds to the figure."""
        rows = math.ceil(len(self.data.legend) / self.legend_columns)
        return (rows + 1) * _ROW_IN if self.legend == "below" else 0

    @property
    def arrow_colour(self) -> str:
        """That of the curve whose coding gain is marked."""
        return self.styles[self.data.series.index(_arrowed(self.data))].colour

    @property
    def caption(self) -> str:
        """What a reader must be told about the figure's marks."""
        data = self.data
        marks = [mark for series in data.series for mark in series.marks if data.shows(mark)]
        sentences = [data.rate_label + (f" of {data.code}" if data.code else "")]
        if any(mark.has_interval for mark in marks) or any(
            s.role == "estimate" for s in data.series
        ):
            sentences.append(data.note)
        sentences += [qualifier.sentence for qualifier in data.qualifiers]
        if arrow := data.arrow:
            name, gain = _arrowed(data).name, arrow.gain
            sentences.append(f"The arrow is the coding gain of “{name}” at WER {gain.wer:g}")
        if sources := [f"“{series.name}”" for series in data.series if series.role == "overlay"]:
            sentences.append(f"Measured elsewhere: {', '.join(sources)}")
        return " ".join(f"{sentence}." for sentence in sentences)


def lay_out(data: PlotData, options: FigureOptions, character_in: float = _CHARACTER_IN) -> Layout:
    least, most = (-100, 100) if data.in_db else (1e-100, 10)
    if not all(end is None or least <= end <= most for end in options.rate_range):
        ends = "in dB" if data.in_db else "rates above 0, such as 1e-5"
        raise ValueError(f"the ends of the {_y_axis(data)} axis must be {ends}")
    omissions, shown = list(data.remarks), list[Series]()
    for series in data.series:
        kept = tuple(m for m in series.marks if options.unfinished or m.state != "unfinished")
        if hidden := [
            m.x for m in series.marks if m.state == "unfinished" and not options.unfinished
        ]:
            places = data.name_places(hidden)
            omissions.append(f"“{series.name}” is unfinished at {places}, which is not drawn")
        if kept:
            named = any((each.name, each.style) == (series.name, series.style) for each in shown)
            shown.append(replace(series, marks=kept, listed=series.listed or not named))
    if not shown:
        raise ValueError("; ".join(["there are no points to plot yet", *omissions]))
    fitted = data.x_range if data.against else _x_range(shown, data)
    x_range = _range(options.x_range, fitted, "x")
    if data.against and data.against.logarithmic and x_range[0] <= 0:
        raise ValueError("this x axis is logarithmic, so its ends must be above 0")
    fitted = (not data.in_db and _rate_range(shown, x_range)) or data.rate_range
    rate_range = _range(options.rate_range, fitted, _y_axis(data))
    data = replace(data, series=tuple(shown), x_range=x_range, rate_range=rate_range)
    if arrow := data.arrow:
        hides_its_points = arrow.gain.coded.provisional and not options.unfinished
        if hides_its_points or not all(data.shows(Mark(x, arrow.gain.wer)) for x in arrow.ends):
            omissions.append("the coding gain is not marked, as an end of its arrow is not drawn")
            data = replace(data, arrow=None)
    for series in shown:
        outside = [mark.x for mark in series.marks if not data.shows(mark)]
        if outside and series.is_styled:
            omissions.append(f"“{series.name}” is outside the axes at {data.name_places(outside)}")
    width, height = _TALK_SIZE_IN if options.talk else _SIZES_IN[options.columns]
    character_in = max(character_in, _SANS_CHARACTER_IN) if options.talk else character_in
    legend_width = _SAMPLE_IN + character_in * max(len(series.name) for series in shown)
    legend, columns = options.legend, int(width / (legend_width + 0.15))
    if legend == "auto":
        share = (
            legend_width / (width - _MARGIN_IN),
            (len(data.legend) + 1) * _ROW_IN / (height - _MARGIN_IN),
        )
        legend = _free_corner(data, *share)
    return Layout(
        data,
        tuple(_style(series, options.greyscale) for series in shown),
        str(data.code or "") if options.title is None else options.title,
        (width, height),
        legend,
        max(1, min(len(data.legend), columns)) if legend == "below" else 1,
        tuple(omissions),
        options.talk,
    )


def _arrowed(data: PlotData) -> Series:
    assert data.arrow is not None
    return next(each for each in data.series if each.is_styled and each.style == data.arrow.style)


def _y_axis(data: PlotData) -> str:
    return "Eb/N0" if data.in_db else "error-rate"


def _range(chosen: Limits, automatic: tuple[float, float], axis: str) -> tuple[float, float]:
    low, high = (own if end is None else end for end, own in zip(chosen, automatic, strict=True))
    if low >= high:
        raise ValueError(
            f"the {axis} axis would run from {low:g} to {high:g}; give the lower end first"
        )
    return low, high


def _x_range(shown: list[Series], data: PlotData) -> tuple[float, float]:
    """The window leaves room for points that are still to come. A figure does not."""
    xs = [m.x for s in shown if s.is_styled for m in s.marks]
    xs += data.arrow.ends if data.arrow else ()
    if len(set(xs)) < 2:
        return data.x_range
    pad = 0.04 * (max(xs) - min(xs))
    return min(xs) - pad, max(xs) + pad


def _rate_range(shown: list[Series], x_range: tuple[float, float]) -> tuple[float, float] | None:
    """Whole decades around the sound points. One with few errors adds a decade at most."""
    marks = [
        m for s in shown if not s.is_formula for m in s.marks if x_range[0] <= m.x <= x_range[1]
    ]
    if not marks:
        return None
    sound = [m for m in marks if m.state != "limit" and not m.low * _WEAK_SPREAD < m.rate] or marks
    lowest = min(mark.low if mark.low * _WEAK_SPREAD >= mark.rate else mark.rate for mark in sound)
    bottom = 10.0 ** math.floor(math.log10(lowest / 1.05))
    # Only as much is added as keeps the mark off the frame.
    bottom = min([bottom, *(mark.rate / 1.5 for mark in marks if mark.rate > bottom / 10)])
    return bottom, 10.0 ** math.ceil(math.log10(min(1.0, 1.1 * max(m.rate for m in marks))))


def _free_corner(data: PlotData, width: float, height: float) -> Legend:
    """A corner in which a legend with these shares of the axes hides nothing, or else below."""
    along = np.log10 if data.against and data.against.logarithmic else np.array
    upward = np.array if data.in_db else np.log10
    (left, right), (bottom, top) = along(data.x_range), upward(data.rate_range)
    xs, ys = [], []
    for series in data.series:
        x, rates = series.line
        if x:
            xs.append(dense := np.linspace(along(x)[0], along(x)[-1], 200))
            ys.append(np.interp(dense, along(x), upward(rates)))
        for mark in series.marks:
            ends = [end for end in (mark.rate, mark.low, mark.high) if data.in_db or end > 0]
            xs.append(along([mark.x] * len(ends)))
            ys.append(upward(ends))
    if arrow := data.arrow:
        for label in arrow.labels(left):  # A line of text is a sixteenth of the axes' height.
            xs.append(np.linspace(label.x - 0.2 * (right - left), max(arrow.ends), 50))
            level = math.log10(arrow.gain.wer) + 1.3 * label.lines_up * (top - bottom) / 16
            ys.append(np.full(50, level))
    across = (np.concatenate(xs) - left) / (right - left)
    up = (np.concatenate(ys) - bottom) / (top - bottom)
    visible = (abs(across - 0.5) <= 0.5) & (abs(up - 0.5) <= 0.5)
    width, height = width + 0.04, height + 0.02  # The legend stands off the frame.
    corners: dict[Legend, np.typing.NDArray[np.bool_]] = {
        "lower-left": (across < width) & (up < height),
        "upper-right": (across > 1 - width) & (up > 1 - height),
        "lower-right": (across > 1 - width) & (up < height),
        "upper-left": (across < width) & (up > 1 - height),
    }
    free = [corner for corner, covered in corners.items() if not (covered & visible).any()]
    return free[0] if free and max(width, height) < 1 else "below"


def _style(series: Series, greyscale: bool) -> Style:
    colours = _GREYS if greyscale else CURVE_COLOURS
    colour = colours[series.style % len(colours)] if series.is_styled else _REFERENCE_COLOUR
    return Style(colour, series.symbol.marker, series.dashes)
