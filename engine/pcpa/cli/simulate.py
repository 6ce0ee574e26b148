"""`pcpa simulate`."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from pcpa.channels.axes import Axis
from pcpa.channels.base import DEFAULT_SEED
from pcpa.channels.registry import CHANNELS, PLAIN_AWGN, ChannelSettings
from pcpa.cli import options
from pcpa.code import ReedMuller
from pcpa.decoders.fixed_point import FixedPoint, format_omega
from pcpa.library import run
from pcpa.simulation.backends.base import BackendError
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.point_ranges import parse_points, possible_slip
from pcpa.storage.checkpoint import Checkpoint
from pcpa.storage.command import named_parameters, parse_code, parse_sweep
from pcpa.storage.results import format_results

_SWEEP_HELP = "Repeat for more, or list values, as in pcpa:64:scale=1,2,4."
_CHANNEL_HELP = f"{', '.join(CHANNELS)}. awgn:bits=4 quantises, and takes :step=… too."


def simulate(
    code: options.Code,
    decoder: Annotated[
        list[str], typer.Option(metavar="NAME", help=f"{options.decoder_help()} {_SWEEP_HELP}")
    ],
    ebn0: Annotated[
        str | None,
        typer.Option(
            help="In dB: START:STEP:STOP (inclusive) or a comma list. [default: the waterfall]"
        ),
    ] = None,
    esn0: Annotated[str | None, typer.Option(help="The points as Es/N0 in dB instead.")] = None,
    crossover: Annotated[
        str | None, typer.Option(help="The points as the BSC's crossover probability instead.")
    ] = None,
    channel: Annotated[str, typer.Option(help=_CHANNEL_HELP)] = PLAIN_AWGN.label,
    errors: Annotated[
        int, typer.Option(parser=options.count, metavar="N", help="Word errors for each point.")
    ] = StopRule.errors,
    max_words: Annotated[
        int, typer.Option(parser=options.count, metavar="N", help="The most words for a point.")
    ] = StopRule.words,
    max_seconds: Annotated[
        float | None, typer.Option(help="The most time for a point, summed over threads.")
    ] = None,
    wer_floor: Annotated[
        float | None, typer.Option(help="Stop a point once its WER is surely below this.")
    ] = None,
    method: Annotated[
        str,
        typer.Option(help="counting, or splitting to estimate rates that are too low to count."),
    ] = "counting",
    precision: Annotated[
        float | None,
        typer.Option(help="Splitting's goal: the 95 % half-width over the WER. [default: 0.2]"),
    ] = None,
    seed: Annotated[int, typer.Option(help="Chooses the codewords and the noise.")] = DEFAULT_SEED,
    iterations: options.Iterations = None,
    scale: options.Scale = None,
    rule: options.Rule = None,
    early_stop: options.EarlyStop = None,
    threads: Annotated[int | None, typer.Option(help="[default: one for each core]")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(help="A CSV file to write, resume or extend. [default: standard output]"),
    ] = None,
) -> None:
    """Measure error rates. Run it again with the same --out to resume or extend."""
    chosen, link = parse_code(code), ChannelSettings.parse(channel)
    points = _points({"ebn0": ebn0, "esn0": esn0, "crossover": crossover}, chosen, link)
    stop = run.stop_rule(method, StopRule(errors, max_words, max_seconds, wer_floor), precision)
    shared = options.shared_values(
        iterations=iterations, scale=scale, rule=rule, early_stop=early_stop
    )
    asked = {text: parse_sweep(text, chosen, shared, seed, link) for text in decoder}

    with run.open_checkpoint(out) as checkpoint:
        experiments = [_meant(checkpoint, text, each) for text in asked for each in asked[text]]
        names = {each: name for sweep in asked.values() for each, name in sweep.items()}
        for note in dict.fromkeys(filter(None, map(_fixed_point_note, experiments))):
            print(f"Note: {note}.", file=sys.stderr)
        curves = run.plan_curves(experiments, points, stop, checkpoint, names)
        backend, signals = run.make_backend(threads, scheduler), (signal.SIGINT, signal.SIGTERM)
        outcome = run.run_curves(curves, backend, checkpoint, True, signals)
    _conclude(outcome, out)


def _points(
    given: dict[Axis, str | None], code: ReedMuller, channel: ChannelSettings
) -> tuple[float, ...] | None:
    used = [(axis, text) for axis, text in given.items() if text is not None]
    if not used:
        return None
    if len(used) > 1:
        raise ValueError("give the points by only one of --ebn0, --esn0 and --crossover")
    axis, text = used[0]
    if axis == "crossover" and channel.kind != "bsc":
        raise ValueError("--crossover is the BSC's, so it needs --channel bsc")
    points = parse_points(text, axis, code)
    if slip := possible_slip(text, axis):
        print(f"Warning: {slip}", file=sys.stderr)
    return points


def _meant(checkpoint: Checkpoint | None, text: str, asked: Experiment) -> Experiment:
    meant = checkpoint.meant_by(asked, named_parameters(text)) if checkpoint else asked
    if meant != asked:
        print(
            f"Note: release 1.0 counted {text} with LLRs clipped at ±15, and it resumes so. "
            f"{text}:clip=off adds the unclipped curve.",
            file=sys.stderr,
        )
    return meant


def _fixed_point_note(experiment: Experiment) -> str:
    """What `bits` does to a built-in decoder's other settings."""
    if experiment.settings.source or not experiment.settings.values.get("bits"):
        return ""
    decoder = experiment.decoder
    wanted = decoder.scale / len(decoder.collection)
    omega = FixedPoint.of(decoder.bits, decoder.clip).omega(wanted)
    note = f"with bits, {experiment.decoder_name} uses min-sum and ω = {format_omega(omega)}"
    return note if omega == wanted else f"{note}, the power of two nearest to {wanted:.3g}"


def _conclude(outcome: run.RunOutcome, out: Path | None) -> None:
    if not outcome.saved:
        sys.stdout.write(format_results(outcome.curves))
    for caution in outcome.cautions:
        print(f"Warning: {caution}", file=sys.stderr)
    for failure in outcome.failures:
        print(f"Error: {failure}", file=sys.stderr)
    if problem := outcome.save_problem:
        raise ValueError(
            problem if outcome.saved else f"{problem}. The results went to standard output instead"
        )
    resume = f" The counts so far are in {out}; run the same command to resume." if out else ""
    if outcome.backend_problem:
        raise BackendError(outcome.backend_problem + resume)
    if outcome.interrupted:
        print(f"Interrupted.{resume}", file=sys.stderr)
        raise typer.Exit(130)
    if outcome.failures:
        raise typer.Exit(1)
