"""`pcpa decode`."""

import ctypes
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from itertools import chain
from pathlib import Path
from typing import Annotated, TextIO

import numpy as np
import typer

from pcpa.arrays import BitArray, FloatArray
from pcpa.cli import options
from pcpa.code import ReedMuller
from pcpa.importers.llr.reader import read_matrix, read_words
from pcpa.llr_check import SuspiciousLlrWarning, likely_meaning, suspicion
from pcpa.storage.command import parse_code, parse_decoder

_OUTPUTS = ("bits", "message", "llr")


def decode(
    llr_file: Annotated[Path, typer.Argument(help="Text, a list, .npy, .npz, .mat, .xlsx or raw.")],
    code: options.Code,
    decoder: Annotated[str, typer.Option(help=options.decoder_help())],
    output: Annotated[
        str | None,
        typer.Option(help="bits (the default) for the n decided bits, message, or llr."),
    ] = None,
    generator: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The k × n generator matrix that encoded the messages."),
    ] = None,
    mark: Annotated[
        bool, typer.Option("--mark", help="End the line of a word that is no codeword with ` *`.")
    ] = False,
    count_changes: Annotated[
        bool,
        typer.Option("--count-changes", help="After each word, how many bits the decoder changed."),
    ] = False,
    flip_sign: Annotated[
        bool, typer.Option("--flip-sign", help="In this file, a positive LLR means 1.")
    ] = False,
    variable: Annotated[
        str | None, typer.Option(help="One of the file's arrays or sheets.")
    ] = None,
    meaning: Annotated[
        str | None,
        typer.Option(
            "--input",
            help="What the values are: llr, bits, probabilities of a 1, "
            "or a quantiser's sure 0 and sure 1, such as 0:255.",
        ),
    ] = None,
    dtype: Annotated[
        str | None, typer.Option(help="The numbers of a raw binary file, such as float32 or int8.")
    ] = None,
    iterations: options.Iterations = None,
    scale: options.Scale = None,
    rule: options.Rule = None,
    early_stop: options.EarlyStop = None,
) -> None:
    """Decode words of LLRs, and print one line for each. A positive LLR means 0."""
    chosen, output = parse_code(code), output or ("message" if generator else "bits")
    if output not in _OUTPUTS:
        raise ValueError(f"--output must be bits, message or llr, not {output!r}")
    if generator and output != "message":
        raise ValueError("--generator goes with --output message")
    shared = options.shared_values(
        iterations=iterations, scale=scale, rule=rule, early_stop=early_stop
    )
    matrix = _read_generator(generator, chosen) if generator else None
    words = outside = 0
    with _results_alone() as results, warnings.catch_warnings():
        warnings.simplefilter("ignore", SuspiciousLlrWarning)
        experiment = parse_decoder(decoder, chosen, shared)
        if output == "llr" and not experiment.settings.can("soft"):
            raise ValueError(f"{experiment.settings.title} gives no final LLRs, only bits")
        for llr in _read_llrs(llr_file, chosen.n, flip_sign, variable, meaning, dtype):
            if output == "llr":
                soft, text = experiment.decoder.soft(llr), io.StringIO()
                np.savetxt(text, soft, "%.7g")
                bits, lines = soft < 0, text.getvalue()
            else:
                bits = experiment.decoder.decode(llr)
                lines = _bit_lines(chosen.message(bits, matrix) if output == "message" else bits)
            failed = ~chosen.contains(bits)
            words, outside = words + len(llr), outside + int(failed.sum())
            if count_changes:  # An erasure had no bit to change.
                changes = ((bits != (llr < 0)) & (llr != 0)).sum(axis=1)
                lines = _appended(lines, [f" {count}" for count in changes])
            results.write(
                _appended(lines, [" *" * bad for bad in failed.tolist()]) if mark else lines
            )
    if outside:
        fate = ", and were first rounded to one" if output == "message" else ""
        hint = "" if mark else " --mark shows which."
        print(
            f"{outside:,} of {words:,} words decoded to no codeword{fate}.{hint}", file=sys.stderr
        )


@contextmanager
def _results_alone() -> Iterator[TextIO]:
    """Standard output. Meanwhile, what a decoder prints in Python or C goes to standard error."""
    results = sys.stdout
    with ExitStack() as stack:
        if results is sys.__stdout__:
            results = stack.enter_context(os.fdopen(os.dup(1), "w"))
            stack.callback(os.dup2, results.fileno(), 1)
            if os.name == "posix":  # C keeps what is printed in a buffer of its own.
                stack.callback(ctypes.CDLL(None).fflush, None)
            os.dup2(2, 1)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield results


def _read_llrs(
    path: Path,
    n: int,
    flip_sign: bool,
    variable: str | None,
    meaning: str | None,
    dtype: str | None,
) -> Iterator[FloatArray]:
    """Unless the user has said what the values are, the first of them are looked over."""
    chunks = read_words(
        path, n, flip_sign=flip_sign, variable=variable, meaning=meaning or "llr", dtype=dtype
    )
    first = next(chunks)
    values = -first if flip_sign else first
    if not meaning and (reason := suspicion(values)):
        likely = likely_meaning(values)
        advice = (
            f"if they are LLRs, say --input llr; otherwise what they are, as in --input {likely}"
        )
        if ":" in likely:
            advice += f", where 0 is a sure 0 and {likely[2:]} a sure 1"
        if np.unique(values).tolist() == [0, 1]:
            raise ValueError(f"{path}: {reason}; {advice}")
        print(f"Warning: {path}: {reason}; {advice}.", file=sys.stderr)
    return chain([first], chunks)


def _read_generator(path: Path, code: ReedMuller) -> BitArray:
    matrix = read_matrix(path, code.n)
    try:
        code.message(np.zeros((0, code.n), np.uint8), matrix)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return matrix


def _bit_lines(bits: BitArray) -> str:
    lines = np.full((len(bits), bits.shape[1] + 1), ord("\n"), np.uint8)
    lines[:, :-1] = bits + ord("0")
    return lines.tobytes().decode("ascii")


def _appended(lines: str, endings: list[str]) -> str:
    return "".join(f"{line}{end}\n" for line, end in zip(lines.splitlines(), endings, strict=True))
