"""`pcpa vectors`."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from pcpa.arrays import check_int
from pcpa.channels.base import DEFAULT_SEED
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.cli import options
from pcpa.simulation.point_ranges import parse_points
from pcpa.simulation.words import corner_cases
from pcpa.simulation.words.examples import MAX_WORDS
from pcpa.simulation.words.word import Address
from pcpa.storage.command import parse_code, parse_decoder
from pcpa.storage.vectors import obstacle, write_vectors

_MAX_VOTES = 200_000_000  # About 1 GB of files for each iteration.
_MAX_TRACED = 10_000  # Ties and saturation are found by tracing, which is far slower than decoding.


def vectors(
    code: options.Code,
    decoder: Annotated[str, typer.Option(help="With a word length, such as pcpa:64:bits=5.")],
    ebn0: Annotated[str, typer.Option(metavar="DB", help="Eb/N0 in dB.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the files.")],
    words: Annotated[
        int, typer.Option(parser=options.count, metavar="N", help="How many to write.")
    ] = 100,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="CASE", help="Take words that fail, tie or saturate. Repeatable."),
    ] = None,
    max_words: Annotated[
        int | None,
        typer.Option(
            parser=options.count,
            metavar="N",
            help=f"The most words to search. [default: {MAX_WORDS:,} for those that fail, and "
            f"otherwise {_MAX_TRACED:,}]",
        ),
    ] = None,
    channel: Annotated[str, typer.Option(help="As for pcpa simulate.")] = PLAIN_AWGN.label,
    seed: Annotated[int, typer.Option(help="Chooses the codewords and the noise.")] = DEFAULT_SEED,
) -> None:
    """Write every integer of a fixed-point decoder as $readmemh files, for a hardware bench."""
    chosen, link = parse_code(code), ChannelSettings.parse(channel)
    experiment = parse_decoder(decoder, chosen, seed=seed, channel=link)
    if reason := obstacle(experiment):
        raise ValueError(reason)
    ebn0_db, *others = parse_points(ebn0, "ebn0", chosen)
    if others:
        raise ValueError(f"--ebn0 takes one value here, not {ebn0!r}")
    cases = [options.one_of("--only", case, corner_cases.CASES) for case in only or ()]
    votes = len(experiment.decoder.collection) * chosen.n
    check_int(words, "--words, for this decoder,", 1, max(_MAX_VOTES // votes, 1))
    if max_words is None:
        max_words = MAX_WORDS if "fail" in cases else max(_MAX_TRACED, words)
    check_int(max_words, "--max-words", words, 10**15)

    found = corner_cases.search(
        experiment.decoder, Address(ebn0_db, seed, 0, link), cases, max_words
    )
    written = write_vectors(out, experiment, islice(found, words))
    shortfall = f"of the first {max_words:,} words {' and '.join(cases)}"
    shortfall += "; change --ebn0, or raise --max-words"
    if not written:
        raise ValueError(f"none {shortfall}")
    if written < words:
        print(f"Warning: only {written:,} {shortfall}.", file=sys.stderr)
    print(f"Words written: {written:,}. See {out / 'vectors.txt'}.", file=sys.stderr)
