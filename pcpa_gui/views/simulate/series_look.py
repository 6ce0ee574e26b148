"""How a series of error rates is drawn, the same in the live plot and in a still picture."""

from PySide6.QtCore import Qt

from pcpa.channels.axes import Axis
from pcpa.plotting.plot_data import PlotData, Series
from pcpa_gui.views.simulate.markers import marker
from pcpa_gui.widgets.axes import Look
from pcpa_gui.widgets.theme import Theme

AXIS_LABELS: dict[Axis, str] = {
    "ebn0": "Eb/N0 in dB",
    "esn0": "Es/N0 in dB",
    "crossover": "Crossover probability p",
}
_DASHES = {
    "overlay": Qt.PenStyle.DashLine,
    "union": Qt.PenStyle.DashLine,
    "ml-bound": Qt.PenStyle.DashDotLine,
    "uncoded": Qt.PenStyle.DotLine,
    "estimate": Qt.PenStyle.CustomDashLine,
}
_MARK_KEYS = {
    "unfinished": "Hollow: unfinished, or few errors",
    "limit": "▽: upper limit",
    "doubted": "Ringed: in doubt",
}


def series_look(series: Series, colours: Theme) -> Look:
    dashes = _DASHES.get(series.role, Qt.PenStyle.SolidLine)
    if series.is_styled:
        size = 0.7 if series.role == "estimate" else 1.0
        return Look(colours.curve(series.style), marker(series.style), dashes, marker_size=size)
    colour = colours.muted if series.is_formula else colours.ink
    return Look(colour, series.symbol.marker, dashes)


def mark_keys(data: PlotData, *always: str) -> list[str]:
    """What the kinds of mark in the plot mean, and those of the states in `always`."""
    states = {*always, *(mark.state for series in data.series for mark in series.marks)}
    return [key for state, key in _MARK_KEYS.items() if state in states]
