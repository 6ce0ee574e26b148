"""Options that several commands share."""

from typing import Annotated

import typer

from pcpa.decoders.rules import checked_rule
from pcpa.simulation.experiment import DecoderSettings

DECODER_HELP = (
    "pcpa:SIZE (lowest r_S), pcpa:SIZE:random, pcpa:SIZE:rs=TARGET, pcpa:FILE.json, "
    "cpa, rpa or retry."
)

Code = Annotated[str, typer.Option(metavar="R,M", help="The code RM(r, m), order first: 3,7.")]
Iterations = Annotated[int, typer.Option(help="T_max, the most iterations.")]
Scale = Annotated[float, typer.Option(help="Votes are weighted by scale/|S| (PCPA and CPA).")]
Rule = Annotated[str, typer.Option(help="exact or min-sum (PCPA and CPA).")]
EarlyStop = Annotated[bool, typer.Option(help="Stop once an iteration leaves a codeword.")]


def settings(iterations: int, scale: float, rule: str, early_stop: bool) -> DecoderSettings:
    return DecoderSettings("pcpa", iterations, scale, checked_rule(rule), early_stop)


def count(text: str | int) -> int:
    """A whole number that may be written as 1e7 or 10_000."""
    try:
        if str(text).isdigit() or not float(text) % 1:
            return int(text) if str(text).isdigit() else int(float(text))
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a whole number")
