"""The plots of the simulation view, as panels: live in the window, and still in a lesson."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap

from pcpa.analysis.report import rate
from pcpa.channels.axes import Axis, from_ebn0_db
from pcpa.plotting.cost_data import cost_data
from pcpa.plotting.plot_data import (
    BAND_OPACITY,
    Against,
    GainArrow,
    PlotData,
    Series,
    Symbol,
    marker_of,
    plot_data,
)
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.estimate import Estimate
from pcpa.storage.workspace import Snapshot
from pcpa_gui.models.formatting import count
from pcpa_gui.views.simulate.point_text import describe_point
from pcpa_gui.widgets import rich_text
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.axes import Axes, Look, Scale, stamp
from pcpa_gui.widgets.painting.marks import ZOOMABLE
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.painting.panel_canvas import WHOLE
from pcpa_gui.widgets.painting.panels import Panel, draw_filling
from pcpa_gui.widgets.theme import Theme

AXIS_LABELS: dict[Axis, str] = {
    "ebn0": "Eb/N0 in dB",
    "esn0": "Es/N0 in dB",
    "crossover": "Crossover probability p",
}
_PLOT_SIZE = 24, 15.5
_RATE_MARGIN = 1.25  # Beyond the range's decades, as a factor. It keeps marks off the frame.
_HIDDEN_BAR = 1.35  # On a slide, a marker covers an interval whose ends have a smaller ratio.
_ICON_PIXELS = 32


def draw(painter: Painter, area: QRectF, state: Snapshot) -> None:
    """The plot that a workspace has on show, from its stored counts."""
    options, panel = state.plot, Panel()
    if state.place.plot == "cost":
        costs = cost_data(state.curves, options)
        notes = ["Lower is better", rate_note(costs.plot)]
        if unplaced := sum(map(len, costs.unplaced.values())):
            notes.append(f"{count(unplaced, 'curve')} not placed")
        panel = CostPanel(costs.plot, ". ".join(notes))
    else:
        rates = plot_data(state.curves, state.overlays, options)
        across = AXIS_LABELS[rates.axis] + (f", {rates.code}" if rates.code else "")
        marks = [mark for series in rates.series for mark in series.marks if mark.has_interval]
        hidden = marks and all(mark.high < _HIDDEN_BAR * mark.low for mark in marks)
        plain = hidden and not rates.qualifiers and not any(each.band for each in rates.series)
        panel = RatePanel(rates, across, state.curves, "" if plain else rate_note(rates))
    draw_filling(painter, panel, area)


def rate_note(data: PlotData) -> str:
    """What the bars and the symbols mean."""
    return ". ".join([data.note, *(qualifier.key for qualifier in data.qualifiers)])


@dataclass
class RatePanel(Panel):
    data: PlotData
    across: str
    curves: Sequence[Curve] = ()
    """Those that `data` was made from. A click on a point gives its curve and the point."""
    note: str = ""
    part: QRectF = field(default_factory=lambda: WHOLE)

    name, size = "rates", _PLOT_SIZE

    def draw(self, painter: Painter, rect: QRectF) -> None:
        data, part, (low, high) = self.data, self.part, self.data.rate_range
        against = data.against or Against("")
        x = Scale(self.across, *data.x_range, against.logarithmic, against.ticks)
        y = Scale(data.rate_label, low, high)
        if not data.in_db:
            y = Scale(data.rate_label, low / _RATE_MARGIN, high * _RATE_MARGIN, logarithmic=True)
        scales = x.part(part.left(), part.right()), y.part(1 - part.bottom(), 1 - part.top())
        looks = [(series, _look(series, painter.theme)) for series in data.series]
        legend = [(series.name, look) for series, look in looks if series.listed]
        axes = Axes(painter, _above_note(painter, rect, self.note), scales, legend)
        painter.target(ZOOMABLE, axes.area)
        for series, look in sorted(looks, key=lambda pair: pair[0].is_styled):
            _draw_series(axes, series, look)
        if data.arrow:
            _draw_arrow(painter, axes, data.arrow, data.x_range[0])
        self._name_points(painter, axes)

    def _name_points(self, painter: Painter, axes: Axes) -> None:
        data = self.data
        marks = [(s, mark) for s in data.series if not s.is_formula for mark in s.marks]

        def measured(index: int) -> tuple[Curve, Point | Estimate] | None:
            series, mark = marks[index]
            if series.role not in ("curve", "estimate") or not self.curves:
                return None
            curve = self.curves[series.style]
            for point in curve.points if series.role == "curve" else curve.estimates:
                if from_ebn0_db(data.axis, curve.experiment.code, point.ebn0_db) == mark.x:
                    return curve, point
            return None

        def tip(index: int) -> str:
            if found := measured(index):
                return rich_text.Markup(describe_point(*found, "Click" * painter.interactive))
            series, mark = marks[index]
            value = rate(mark.rate)
            if data.in_db:
                value = f"Eb/N0 = {mark.rate:.2f} ± {mark.high - mark.rate:.2f} dB"
            if data.against is None:
                return rich_text.named(series.name, f"{value} at {mark.x:.4g}")
            where = f"{data.against.label}: {data.name_places([mark.x])}"
            return rich_text.named(series.name, f"{value}\n{where}")

        places, rates = [mark.x for _, mark in marks], [mark.rate for _, mark in marks]
        with painter.clipped(axes.area):
            painter.target("points", axes.boxes(places, rates), tip, measured, rates)


def _look(series: Series, colours: Theme) -> Look:
    reference = colours.muted if series.is_formula else colours.ink
    colour = colours.curve(series.style) if series.is_styled else reference
    return Look(colour, series.symbol, series.dashes)


def _draw_series(axes: Axes, series: Series, look: Look) -> None:
    if series.band:
        shade = QColor(look.colour)
        shade.setAlphaF(BAND_OPACITY)
        axes.band(series.band, shade)
    if series.barred:
        x, low, high = np.transpose([(m.x, m.low, m.high) for m in series.barred])
        axes.bars(x, low, high, look.colour)
    axes.line(*series.line, look)
    for _, symbol, marks in series.overprints:
        axes.symbols([m.x for m in marks], [m.rate for m in marks], Look(look.colour, symbol))


def _draw_arrow(painter: Painter, axes: Axes, arrow: GainArrow, axis_start: float) -> None:
    gain, u, ink = arrow.gain, painter.unit, painter.theme.curve(arrow.style)
    start, end = (QPointF(*point) for point in axes.points(arrow.ends, [gain.wer] * 2).tolist())
    middle = (start + end) / 2
    tip = (
        f"**Coding gain** at WER {rate(gain.wer)}\nuncoded {gain.uncoded_db:.2f} dB − coded "
        f"{gain.coded.ebn0_db:.2f} dB = {gain.text(margin=True)}"
    )
    with painter.clipped(axes.area):
        painter.arrow(middle, start, ink)
        painter.arrow(middle, end, ink)
        for text, x, lines_up, align in arrow.labels(axis_start):
            share, (across, down) = (
                RIGHT if align == "right" else CENTRE,
                axes.points(x, gain.wer)[0],
            )
            room = QRectF(across - 14 * u * share, down - (1.2 * lines_up + 1) * u, 14 * u, 2 * u)
            painter.text(room, text, share, ink)
        place = QRectF(start, end).normalized().adjusted(0, -u, 0, u)
        painter.target("gain", place, lambda _: tip, values=[gain.db])


class CostPanel(RatePanel):
    name = "cost"

    def __init__(self, data: PlotData, note: str = "") -> None:
        super().__init__(data, data.against.label if data.against else "", note=note)


def _above_note(painter: Painter, rect: QRectF, note: str) -> QRectF:
    if not note:
        return rect
    lines = 1 if 0.34 * len(note) * painter.unit < rect.width() else 2
    above = rect.adjusted(0, 0, 0, -(0.2 + 0.8 * lines) * painter.unit)
    room = QRectF(above.bottomLeft(), rect.bottomRight())
    painter.text(room, note, ink=painter.theme.muted, size=0.62, wrap=True)
    return above


def _curve_look(style: int, colours: Theme) -> Look:
    return Look(colours.curve(style), Symbol(marker_of(style)), dashes="")


def marker_icon(style: int) -> QIcon:
    """A curve's marker, for the list of curves."""
    painter = Painter(1.05 * _ICON_PIXELS)
    stamp(painter, np.full((1, 2), _ICON_PIXELS / 2), _curve_look(style, painter.theme))
    image = render.to_image(painter.recording(), _ICON_PIXELS, _ICON_PIXELS)
    icon = QIcon(pixmap := QPixmap.fromImage(image, Qt.ImageConversionFlag.AutoColor))
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
