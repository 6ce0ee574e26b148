"""`pcpa.simulate` and `pcpa.transmit`."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from pcpa.arrays import BitArray, Float32Array
from pcpa.channels.base import DEFAULT_SEED, checked_ebn0_db
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import describe
from pcpa.library import run
from pcpa.library.results import Results
from pcpa.simulation.backends.base import BackendError
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.point_ranges import MAX_POINTS, parse_ebn0, possible_slip


def transmit(
    code: ReedMuller,
    ebn0_db: float,
    words: int = 1,
    *,
    seed: int = DEFAULT_SEED,
    start: int = 0,
    channel: str = PLAIN_AWGN.label,
) -> tuple[BitArray, Float32Array]:
    """Send random codewords over a channel: the very words that `simulate` decodes.

    BPSK sends the bit c as x = 1 − 2c. Over AWGN, y = x + z with z ~ N(0, σ²) and
    σ² = 1/(2·R·Eb/N0), and the LLR is ln p(y | 0)/p(y | 1) = 2y/σ². A word depends only on the
    seed, the code, Eb/N0 and its index, so any word can be made by itself.

    Arguments:
        code: The code whose words are sent.
        ebn0_db: The energy of a message bit over the noise density, from −20 to 40 dB.
        words: How many consecutive words to send.
        seed: Chooses the codewords and the noise.
        start: The index of the first word, such as one from a row's `failed_words`.
        channel: `"awgn"`, `"awgn:bits=4"` for a quantiser, `"bsc"` or `"rayleigh"`.

    Returns:
        The codewords as uint8 and their LLRs as float32, both shaped (words, n).

    Raises:
        ValueError: If an argument is out of range, or the channel is unknown.

    Examples:
        >>> code = ReedMuller(3, 5)
        >>> sent, llr = transmit(code, ebn0_db=3.0, words=1000)
        >>> llr.shape, bool(code.contains(sent).all())
        ((1000, 32), True)
        >>> bool((transmit(code, 3.0, start=8)[1] == llr[8]).all())
        True
    """
    return ChannelSettings.parse(channel).build(code).transmit(ebn0_db, seed, start, words)


def simulate(
    decoders: Any,
    ebn0_db: Iterable[float] | float | str | None = None,
    *,
    errors: int = StopRule.errors,
    max_words: int = StopRule.words,
    max_seconds: float | None = None,
    wer_floor: float | None = None,
    method: Literal["counting", "splitting"] = "counting",
    precision: float | None = None,
    seed: int = DEFAULT_SEED,
    channel: str = PLAIN_AWGN.label,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Results:
    """Measure error rates, as the command `pcpa simulate` does.

    Every decoder of one code gets the same words, those of `transmit`. A point stops at the very
    word that first meets one of its limits, so counts do not depend on threads, machines or
    interruptions. Ctrl-C, or Jupyter's interrupt, ends the run and returns the counts so far.

    Arguments:
        decoders: A decoder, or a list of them. Any object will do that has `code` and a method
            `decode(llr)`, from LLRs shaped (words, n) to bits of that shape. Such objects are
            called by one thread at a time.
        ebn0_db: The points in dB: a number, a list, or text such as `"2:0.5:4"`. By default each
            curve finds its own waterfall, down past WER 1e-3.
        errors: A point stops at so many word errors.
        max_words: A point stops after so many words.
        max_seconds: A point stops after so much time, summed over threads. Not repeatable.
        wer_floor: A point stops once its WER is below this with 97.5 % confidence.
        method: `"splitting"` estimates rates that are too low to count, over AWGN or the BSC. Its
            points stop at `precision` or `max_seconds`.
        precision: For splitting, half the 95 % interval as a share of the WER. By default 0.2.
        seed: Chooses the codewords and the noise.
        channel: As for `transmit`.
        out: A results file that is saved as the run goes. If it exists, the run resumes from
            its counts and keeps its other rows.
        threads: By default, one for each core that the process may use.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        progress: Whether to show a live table, in a terminal or in Jupyter.

    Returns:
        The curves, in the order of the decoders.

    Raises:
        ValueError: If an argument is invalid, `out` holds something else or is being written by
            another run, or the scheduler does not answer.

    Warns:
        UserWarning: If a decoder fails, which stops its curve alone; if the cluster is lost; if
            the last save fails; or if an estimate is withheld, in doubt or possibly low. The
            counts are returned all the same.

    Examples:
        >>> from pcpa import CPA
        >>> results = simulate([CPA(ReedMuller(3, 5))], [3, 4], errors=20, progress=False)
        >>> [(row["ebn0_db"], row["word_errors"]) for row in results.rows]
        [(3.0, 20), (4.0, 20)]
    """
    stop = run.stop_rule(method, StopRule(errors, max_words, max_seconds, wer_floor), precision)
    points = None if ebn0_db is None else _points(ebn0_db)
    chosen = ChannelSettings.parse(channel)
    single = isinstance(decoders, str) or not isinstance(decoders, Iterable)
    described = [describe(decoder) for decoder in ([decoders] if single else decoders)]
    if not described:
        raise ValueError("there is nothing to simulate: the list of decoders is empty")
    experiments = [Experiment(*each, seed, chosen).checked() for each in described]
    with run.open_checkpoint(None if out is None else Path(out)) as checkpoint:
        curves = run.plan_curves(experiments, points, stop, checkpoint)
        try:
            backend = run.make_backend(threads, scheduler)
        except BackendError as error:
            raise ValueError(str(error)) from None
        outcome = run.run_curves(curves, backend, checkpoint, progress)
    problems = *outcome.failures, outcome.backend_problem, outcome.save_problem, *outcome.cautions
    for problem in filter(None, problems):
        warnings.warn(problem, stacklevel=2)
    return Results(outcome.curves)


def _points(ebn0_db: Iterable[float] | float | str) -> tuple[float, ...]:
    if isinstance(ebn0_db, str):
        if slip := possible_slip(ebn0_db):
            warnings.warn(slip, stacklevel=3)
        return parse_ebn0(ebn0_db)
    values: Any = ebn0_db if isinstance(ebn0_db, Iterable) else [ebn0_db]
    points = tuple(sorted(set(map(checked_ebn0_db, values))))
    if not 0 < len(points) <= MAX_POINTS:
        raise ValueError(f"ebn0_db must have from 1 to {MAX_POINTS} points, not {len(points)}")
    return points
