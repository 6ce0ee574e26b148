"""`pcpa plot`."""

import sys
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, get_args

import typer

from pcpa.analysis.coding_gain import coding_gain
from pcpa.analysis.overlay import Overlay
from pcpa.analysis.readout import readouts
from pcpa.analysis.report import rate
from pcpa.channels.axes import AXIS_NAMES
from pcpa.cli import overlays as overlay_flags
from pcpa.cli.options import one_of
from pcpa.library.results import read_joined
from pcpa.plotting.choosing import choose_curves, figure_data
from pcpa.plotting.cost_data import COST_LABELS
from pcpa.plotting.figures import write_rate_figure
from pcpa.plotting.layout import FigureOptions, Legend, Limits
from pcpa.plotting.plot_data import CAUTION_STATES, mark_at
from pcpa.simulation.curve import Curve
from pcpa.storage.json_file import MAX_BYTES
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.workspace import read_workspace
from pcpa.text import encoding_note, is_number, parse_number


def plot(
    context: typer.Context,
    out: Annotated[Path, typer.Option(help="The figure: .pdf, .svg, .png, or .tex for pgfplots.")],
    files: Annotated[list[Path] | None, typer.Argument(help="Results files or workspaces.")] = None,
    ber: Annotated[bool, typer.Option("--ber", help="Plot BER instead of WER.")] = False,
    union: Annotated[bool, typer.Option("--union", help="The union bound's first term.")] = False,
    ml_bound: Annotated[
        bool, typer.Option("--ml-bound", help="The simulated ML lower bound.")
    ] = False,
    cited: Annotated[bool, typer.Option("--cited", help="Published ML results.")] = False,
    uncoded: Annotated[
        bool, typer.Option("--uncoded", help="Uncoded BPSK, and the coding gain.")
    ] = False,
    at_wer: Annotated[float, typer.Option(help="The WER at which Eb/N0 is printed.")] = 1e-3,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Draw the Eb/N0 at --at-wer against a decoder's parameter, or against one of "
            f"{', '.join(COST_LABELS)}.",
        ),
    ] = None,
    at_ebn0: Annotated[
        float | None, typer.Option(help="With --against, draw the WER at this Eb/N0 instead.")
    ] = None,
    curve: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHICH",
            help="Draw only this curve: its number, its name, or a pattern with *. "
            "Repeat for more, in the order wanted.",
        ),
    ] = None,
    name: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="The legend's first entry. Repeat for the next ones."),
    ] = None,
    axis: Annotated[
        str, typer.Option(help="The x axis: ebn0, esn0 or crossover.")
    ] = PlotOptions.axis,
    columns: Annotated[
        int, typer.Option(help="The width, in a paper's columns: 1 or 2.")
    ] = FigureOptions.columns,
    talk: Annotated[bool, typer.Option("--talk", help="Size the figure for a slide.")] = False,
    x_range: Annotated[
        str, typer.Option(metavar="LOW:HIGH", help="Either end may be left out.")
    ] = ":",
    rate_range: Annotated[str, typer.Option(metavar="LOW:HIGH", help="Such as 1e-5:1.")] = ":",
    legend: Annotated[
        str, typer.Option(help=", ".join(get_args(Legend)) + ".")
    ] = FigureOptions.legend,
    title: Annotated[
        str | None, typer.Option(help="In place of the code's name; may be empty.")
    ] = None,
    greyscale: Annotated[bool, typer.Option("--greyscale", help="Use no colour.")] = False,
    unfinished: Annotated[
        bool, typer.Option(help="Draw the unfinished points.")
    ] = FigureOptions.unfinished,
    caption: Annotated[bool, typer.Option("--caption", help="Print a caption as well.")] = False,
    overlay: overlay_flags.Files = None,
    table: overlay_flags.Table = None,
    transpose: overlay_flags.Transpose = 0,
    x_column: overlay_flags.XColumn = None,
    wer_column: overlay_flags.WerColumn = None,
    ber_column: overlay_flags.BerColumn = None,
    name_column: overlay_flags.NameColumn = None,
    overlay_axis: overlay_flags.OverlayAxis = None,
    code_rate: overlay_flags.CodeRate = None,
    encoding: overlay_flags.Encoding = None,
) -> None:
    """Draw error rates for a paper, and print each curve's Eb/N0, gap and coding gain."""
    chosen = PlotOptions(
        "ber" if ber else "wer",
        union,
        ml_bound,
        cited,
        uncoded,
        at_wer,
        axis=one_of("--axis", axis, AXIS_NAMES),
        cost_ebn0_db=at_ebn0,
    )
    look = FigureOptions(
        columns,
        _limits("--x-range", x_range),
        _limits("--rate-range", rate_range),
        one_of("--legend", legend, get_args(Legend)),
        title,
        greyscale,
        unfinished,
        talk,
    )
    if not (files := files or []) and not overlay:
        raise ValueError("give a results file or a workspace, or someone else's with --overlay")
    curves: list[Curve] = []
    overlays = overlay_flags.read_overlays(
        context,
        overlay or [],
        table=table,
        transpose=[True] * transpose,
        x_column=x_column,
        wer_column=wer_column,
        ber_column=ber_column,
        name_column=name_column,
        overlay_axis=overlay_axis,
        code_rate=code_rate,
        encoding=encoding,
    )
    workspaces = [path for path in files if path.suffix.lower() in (".pcpa", ".json")]
    results = [path for path in files if path not in workspaces]
    for path in files:
        if path in workspaces:
            document = read_workspace(path)
            curves += document.curves
            overlays += document.overlays
        elif path is results[0]:
            curves += read_joined(results)
        if note := encoding_note(path, MAX_BYTES):
            print(f"Note: {note}.", file=sys.stderr)
    curves, overlays = choose_curves(curves, overlays, curve)
    data = figure_data(curves, overlays, chosen, against, name or [])
    layout = write_rate_figure(out, data, look)
    for omission in layout.omissions:
        print(f"Note: {omission}.", file=sys.stderr)
    if at_ebn0 is None:
        _print_readouts(curves, overlays, at_wer)
    else:
        _print_rates(curves, at_ebn0)
    if caption:
        print(layout.caption)


def _limits(flag: str, text: str) -> Limits:
    ends = [end.strip() for end in text.split(":")]
    if len(ends) != 2 or not all(is_number(end) for end in ends if end):
        raise ValueError(f"{flag} takes LOW:HIGH, not {text!r}")
    low, high = (parse_number(end) if end else None for end in ends)
    return low, high


def _print_rates(curves: list[Curve], ebn0_db: float) -> None:
    print(f"At {ebn0_db:g} dB:")
    for curve in curves:
        if (mark := mark_at(curve, ebn0_db)) is None:
            text = "has no point there"
        elif mark.has_interval:
            text = f"WER {rate(mark.rate)} ({rate(mark.low)} – {rate(mark.high)})"
        else:
            text = f"WER {'<' if mark.state == 'limit' else '≈'} {rate(mark.rate)}"
        caution = [label for label, state in CAUTION_STATES.items() if mark and state == mark.state]
        print(f"  {curve.name}: " + ", ".join([text, *caution]))


def _print_readouts(curves: list[Curve], overlays: list[Overlay], wer: float) -> None:
    names = [curve.name for curve in curves] + [overlay.name for overlay in overlays]
    reached = [i for i, each in enumerate(readouts(curves, wer, 0, overlays)) if each.crossing]
    reference = min(reached, default=0)
    found = readouts(curves, wer, reference, overlays)
    print(f"At WER {wer:g}:")
    gains = [coding_gain(curve, wer) for curve in curves]
    for name, readout, gain in zip_longest(names, found, gains):
        cells = (
            readout.ebn0,
            readout.gap and f"gap {readout.gap}",
            readout.fhts and f"{readout.fhts} {'FHT' if readout.fhts == '1' else 'FHTs'} a word",
            f"coding gain {gain.text(margin=True)}" if gain else "",
        )
        print(f"  {name}: " + ", ".join(filter(None, cells)))
    if any(readout.gap for readout in found):
        print(f"Gaps are to {names[reference]}.")
