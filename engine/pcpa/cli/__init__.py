"""The `pcpa` command."""

import os
import sys
from typing import Any

import typer

from pcpa.cli import bench, collect, decode, options, overlays, plot, simulate, vectors
from pcpa.cli.repeats import warn_of_repeats
from pcpa.simulation.backends.base import BackendError

app = typer.Typer(
    help="Decode and simulate Reed-Muller codes with PCPA and its relatives.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (simulate.simulate, decode.decode):
    app.command(epilog=options.parameter_help())(_command)
app.command()(collect.collect)
app.command(cls=overlays.OrderedCommand)(plot.plot)
app.command()(vectors.vectors)
app.command()(bench.bench)


def main(arguments: list[str] | None = None) -> None:
    """Bad input ends with one message and status 2, and any other failure with status 1."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    group: Any = typer.main.get_command(app)
    given = sys.argv[1:] if arguments is None else arguments
    if given and given[0] in group.commands:
        warn_of_repeats(group.commands[given[0]], given[1:])
    try:
        app(arguments, prog_name="pcpa")
    except (ValueError, BackendError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        if os.environ.get("PCPA_DEBUG"):
            raise
        print(f"Error: {type(error).__name__}: {error}", file=sys.stderr)
        sys.exit(1)
