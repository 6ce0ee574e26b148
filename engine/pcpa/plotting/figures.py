"""Figures for papers. matplotlib is imported only when one is made."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from pcpa.arrays import BitArray, Float32Array
from pcpa.plotting import fonts, pgfplots
from pcpa.plotting.layout import LEGEND_POINTS, FigureOptions, Layout, Style, lay_out
from pcpa.plotting.plot_data import BAND_OPACITY, GainArrow, PlotData, Series
from pcpa.storage import atomic
from pcpa.subspaces.correlation import format_overlap

FORMATS = ("pdf", "svg", "png")

_PRINT_DPI, _NOTEBOOK_DPI = 400, 160
_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.fonttype": "path",
    "text.usetex": False,
    "axes.linewidth": 0.6,
    "lines.markeredgewidth": 0.7,
}
_TALK_STYLE = {"font.family": ["DejaVu Sans"], "mathtext.fontset": "dejavusans"}
_MARKER_POINTS = 3.6
_drawing = threading.Lock()  # matplotlib's settings are global.


@contextmanager
def _styled(talk: bool = False) -> Iterator[None]:
    import matplotlib

    style = _STYLE | _TALK_STYLE if talk else _STYLE
    with _drawing, matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        yield


def _format(path: Path, others: str = "") -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise ValueError(f"{path}: a figure's name must end in {others}.pdf, .svg or .png")
    return kind


def _find_fonts(figure: Any, kind: str) -> None:
    missing = fonts.add_fallbacks(figure)
    if kind == "pdf":
        fonts.refuse_pdf(missing)


@contextmanager
def _figure(path: Path, width_in: float, height_in: float) -> Iterator[Any]:
    kind, data = _format(path), io.BytesIO()
    from matplotlib.figure import Figure

    with _styled():
        figure = Figure((width_in, height_in))
        yield figure
        _find_fonts(figure, kind)
        figure.savefig(data, format=kind, dpi=_PRINT_DPI, bbox_inches="tight", pad_inches=0.03)
    atomic.write_bytes(path, data.getvalue())


def write_rate_figure(path: Path, data: PlotData, options: FigureOptions | None = None) -> Layout:
    """Write the error-rate plot as PDF, SVG, PNG or, to a name that ends in .tex, pgfplots."""
    options = options or FigureOptions()
    if path.suffix.lower() in (".tex", ".tikz"):
        layout = lay_out(data, options, pgfplots.CHARACTER_IN)
        atomic.write_bytes(path, pgfplots.source(layout).encode())
    else:
        layout = lay_out(data, options)
        atomic.write_bytes(path, render(layout, _format(path, ".tex, "), _PRINT_DPI))
    return layout


def render(layout: Layout, kind: str, dpi: float) -> bytes:
    """The error-rate plot as the contents of a file in one of `FORMATS`."""
    data = io.BytesIO()
    _find_fonts(figure := _rate_figure(layout), kind)
    figure.savefig(data, format=kind, dpi=dpi)
    return data.getvalue()


def rate_figure(data: PlotData, options: FigureOptions | None = None) -> Any:
    """The error-rate plot as a matplotlib figure, which a notebook shows without pyplot."""
    return _rate_figure(lay_out(data, options or FigureOptions()))


def _rate_figure(layout: Layout) -> Any:
    from matplotlib.figure import Figure

    class StyledFigure(Figure):
        """Fonts and ticks are settled only when a figure is saved."""

        def savefig(self, *arguments: Any, **options: Any) -> None:
            with _styled(layout.talk):
                super().savefig(*arguments, **options)

        def _repr_png_(self) -> bytes:
            self.savefig(picture := io.BytesIO(), format="png", dpi=_NOTEBOOK_DPI)
            return picture.getvalue()

    data, (width, height) = layout.data, layout.size_in
    with _styled(layout.talk):
        figure = StyledFigure((width, height + layout.legend_height_in), layout="constrained")
        axes = figure.subplots()
        handles = [_draw(axes, *each) for each in zip(data.series, layout.styles, strict=True)]
        if against := data.against:
            axes.set_xscale("log" if against.logarithmic else "linear")
            if against.ticks:
                axes.set_xticks(*zip(*against.ticks, strict=True))
                axes.set_xticks([], minor=True)
        axes.set_yscale("linear" if data.in_db else "log")
        axes.set(xlim=data.x_range, ylim=data.rate_range, xlabel=data.x_label, ylabel=data.y_label)
        _add_grid(axes)
        if data.arrow:
            _draw_arrow(axes, data.arrow, layout.arrow_colour)
        axes.set_title(layout.title, fontsize=9, pad=4, parse_math=False)
        if layout.legend != "none":
            _legend(axes, handles, layout)
    return figure


def _legend(axes: Any, handles: list[Any], layout: Layout) -> None:
    names = [series.name for series in layout.data.legend]
    handles = [h for h, series in zip(handles, layout.data.series, strict=True) if series.listed]
    shared = {"handles": handles, "labels": ["name"] * len(names), "fontsize": LEGEND_POINTS}
    if layout.legend == "below":
        place = {"loc": "outside lower center", "ncols": layout.legend_columns, "frameon": False}
        legend = axes.figure.legend(**shared, **place, columnspacing=1.2)
    else:
        legend = axes.legend(**shared, loc=layout.legend.replace("-", " "), labelspacing=0.35)
        legend.get_frame().set(linewidth=0.4, edgecolor="0.7", alpha=1, boxstyle="square,pad=0")
        legend.set_in_layout(False)
    _set_names(legend, names)


def _set_names(legend: Any, names: list[str]) -> None:
    for text, name in zip(legend.get_texts(), names, strict=True):
        # A name stays text, whatever `$` or `_` it holds. Only our own symbol is typeset.
        typeset = "r_S=" in name and not {"$", "\\"} & set(name)
        text.set(text=name.replace("r_S=", "$r_S$ = ") if typeset else name, parse_math=typeset)


def _draw(axes: Any, series: Series, style: Style) -> Any:
    size = _MARKER_POINTS * series.symbol.size
    look = {"color": style.colour, "marker": style.marker, "markersize": size, "linewidth": 0.9}
    (handle,) = axes.plot(*series.line, linestyle=style.dashes, **look)
    if series.band:
        axes.fill(*np.transpose(series.band), color=style.colour, alpha=BAND_OPACITY, linewidth=0.5)
    for mark in series.barred:
        spread = [[mark.rate - mark.low], [mark.high - mark.rate]]
        axes.errorbar(
            mark.x, mark.rate, spread, color=style.colour, linewidth=0.6, capsize=1.5, capthick=0.6
        )
    for _, symbol, marks in series.overprints:
        fill = {"colour": style.colour, "background": "white", "none": "none"}[symbol.fill]
        shape = {"marker": symbol.marker, "markersize": _MARKER_POINTS * symbol.size}
        points = [mark.x for mark in marks], [mark.rate for mark in marks]
        axes.plot(*points, linestyle="", markerfacecolor=fill, zorder=3, **(look | shape))
    return handle


def _draw_arrow(axes: Any, arrow: GainArrow, colour: str) -> None:
    look = {"arrowstyle": "<->", "color": colour, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", *((x, arrow.gain.wer) for x in arrow.ends), arrowprops=look)
    shared = {"textcoords": "offset fontsize", "va": "center", "size": LEGEND_POINTS}
    for text, x, lines_up, align in arrow.labels(axes.get_xlim()[0]):
        rise = 0, 1.3 * lines_up
        axes.annotate(text, (x, arrow.gain.wer), rise, ha=align, color=colour, **shared)


def _add_grid(axes: Any) -> None:
    axes.grid(which="major", color="0.82", linewidth=0.5)
    axes.grid(which="minor", color="0.93", linewidth=0.3)
    axes.tick_params(which="both", direction="in", top=True, right=True, width=0.5)
    axes.set_axisbelow(True)


def write_correlation_figure(path: Path, dimensions: BitArray, s: int, title: str) -> None:
    """The r_ij matrix, from the dimensions of the intersections."""
    with _figure(path, 3.6, 3.0) as figure:
        from matplotlib import colormaps

        colours = colormaps["viridis"].resampled(s + 1)
        bar = _matrix(figure, dimensions, title, "$r_{ij}$", cmap=colours, vmin=-0.5, vmax=s + 0.5)
        bar.set_ticks(range(s + 1), labels=[format_overlap(k, s) for k in range(s + 1)])


def write_frequency_figure(path: Path, frequencies: Float32Array, title: str) -> None:
    with _figure(path, 3.6, 3.0) as figure:
        low, high = frequency_range(frequencies)
        _matrix(figure, frequencies, title, "$p_{ij}$", "max", cmap="viridis", vmin=low, vmax=high)


def frequency_range(frequencies: Float32Array) -> tuple[float, float]:
    """The ends of p_ij's colour scale. The diagonal, always 1, would flatten the rest."""
    others = frequencies[~np.eye(len(frequencies), dtype=bool)]
    low, high = (float(others.min()), float(others.max())) if len(others) else (0.0, 1.0)
    return min(low, high - 0.01), high


def _matrix(
    figure: Any,
    values: BitArray | Float32Array,
    title: str,
    symbol: str,
    extend: str = "neither",
    **how: Any,
) -> Any:
    from matplotlib.ticker import MaxNLocator

    axes, edge = figure.subplots(), len(values) + 0.5
    image = axes.imshow(values, extent=(0.5, edge, edge, 0.5), interpolation="none", **how)
    axes.set(xlabel="Subspace $j$", ylabel="Subspace $i$")
    axes.set_title(title, fontsize=9)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
    return figure.colorbar(image, label=symbol, extend=extend, fraction=0.046, pad=0.04)
