"""The flags that say how to read a file of curves. Each is for the `--overlay` before it."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from pcpa.analysis.overlay import Overlay
from pcpa.cli.options import one_of
from pcpa.importers.curves.columns import Choice
from pcpa.importers.curves.rate_table import parse_code_rate
from pcpa.importers.curves.reader import choose_curves, read_tables
from pcpa.importers.curves.titles import X_AXES


def _repeated(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Files = Annotated[
    list[Path] | None,
    _repeated("FILE", "Someone else's curves. The nine flags below are for the file before them."),
]
Table = Annotated[list[int] | None, _repeated("N", "Read only this table of the file.")]
Transpose = Annotated[
    int,
    typer.Option(
        "--transpose", count=True, show_default=False, metavar="", help="Swap rows and columns."
    ),
]
XColumn = Annotated[
    list[str] | None, _repeated("COLUMN", "The x axis: a number from 1, or a title.")
]
WerColumn = Annotated[list[str] | None, _repeated("COLUMN", "A column of WERs; may be repeated.")]
BerColumn = Annotated[list[str] | None, _repeated("COLUMN", "A column of BERs; may be repeated.")]
NameColumn = Annotated[list[str] | None, _repeated("COLUMN", "A column that tells curves apart.")]
OverlayAxis = Annotated[
    list[str] | None,
    _repeated("AXIS", "What the x column is: " + "; ".join(f"{k}: {v}" for k, v in X_AXES.items())),
]
CodeRate = Annotated[list[str] | None, _repeated("K/N", "Relates Es/N0 or a crossover to Eb/N0.")]
Encoding = Annotated[list[str] | None, _repeated("NAME", "A legacy code page, such as cp1251.")]


class OrderedCommand(TyperCommand):
    """Keeps the order of the flags, which the parser forgets."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["flags"] = [argument.partition("=")[0] for argument in args]
        return super().parse_args(ctx, args)


def read_overlays(context: typer.Context, paths: list[Path], **values: Any) -> list[Overlay]:
    """`values` are what each flag was given. A flag before any `--overlay` is for them all."""
    rest = {"--" + name.replace("_", "-"): iter(given or ()) for name, given in values.items()}
    groups: list[dict[str, list[Any]]] = [{}]
    for flag in context.meta["flags"]:
        if flag == "--overlay":
            groups.append({})
        elif flag in rest:
            groups[-1].setdefault(flag, []).append(next(rest[flag], None))
    if groups[0] and not paths:
        raise ValueError(f"{next(iter(groups[0]))} goes with --overlay FILE")
    overlays = []
    for path, own in zip(paths, groups[1:], strict=False):
        choice = _choice(groups[0] | own)
        curves, notes = choose_curves(read_tables(path, choice.encoding), choice)
        overlays += curves
        for note in notes:
            print(f"Note: {path}: {note}.", file=sys.stderr)
    return overlays


def _choice(flags: dict[str, list[Any]]) -> Choice:
    last = {flag: given[-1] for flag, given in flags.items()}
    axis, rate = last.get("--overlay-axis"), last.get("--code-rate")
    return Choice(
        table=last.get("--table"),
        transpose="--transpose" in flags,
        x_columns=tuple(flags.get("--x-column", ())),
        wer_columns=tuple(flags.get("--wer-column", ())),
        ber_columns=tuple(flags.get("--ber-column", ())),
        name_columns=tuple(flags.get("--name-column", ())),
        x_axis=None if axis is None else one_of("--overlay-axis", axis, X_AXES),
        code_rate=None if rate is None else parse_code_rate(rate),
        encoding=last.get("--encoding"),
    )
