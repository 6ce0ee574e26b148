"""Test vectors for a hardware bench: every integer of a fixed-point decoder, for `$readmemh`."""

import math
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa.cancel import Cancel
from pcpa.decoders import fixed_point
from pcpa.decoders.staged import layer_ends
from pcpa.decoders.trace import Trace
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.corner_cases import CASES, cases_of
from pcpa.simulation.words.word import Word
from pcpa.version import __version__

_BY_SUBSPACE, _BY_UPDATE = "word, update, subspace", "word, update"
_FILES = {
    "cosets": ("subspace", "the positions in coset 0, in coset 1, ... (unsigned)"),
    "input": ("word", "the quantised LLRs, by position"),
    "projected": (_BY_SUBSPACE, "the min-sum of each coset"),
    "spectrum": (_BY_SUBSPACE, "the Hadamard transform of those"),
    "peak": (_BY_SUBSPACE, "the lowest index of its largest size (unsigned)"),
    "verdict": (_BY_SUBSPACE, "each coset's decoded bit, or in soft PCPA its LLR"),
    "vote": (_BY_SUBSPACE, "the votes, by position"),
    "sum": (_BY_UPDATE, "the sums of the layer's votes"),
    "scaled": (_BY_UPDATE, "omega times those, rounded with halves away from zero"),
    "llr": (_BY_UPDATE, "the new LLRs, saturated"),
    "updates": ("word", "how many updates ran (unsigned)"),
    "decision": ("word", "the decided bits"),
    "sent": ("word", "the codeword sent"),
}
"""What each file has a row for, and what is in a row."""
_DESCRIPTION, _PARAMETERS, _WORDS = "vectors.txt", "parameters.vh", "words.csv"
_NAMES = (_DESCRIPTION, _PARAMETERS, _WORDS, *(f"{name}.hex" for name in _FILES))
_TITLE = "Test vectors from PCPA Explorer"
_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


def obstacle(experiment: Experiment) -> str:
    """Why this decoder has no test vectors, if it has none."""
    settings = experiment.settings
    if settings.source or "bits" not in settings.declared:
        return f"test vectors are for PCPA, CPA and soft PCPA, not for {settings.title}"
    if settings.values["bits"] is None:
        return f"test vectors need a word length, as in {experiment.label}:bits=5"
    return ""


def write_vectors(
    folder: Path, experiment: Experiment, words: Iterable[Word], cancel: Cancel | None = None
) -> int:
    """Decode the words, and return how many. Earlier vectors stay until all new ones are made.

    With no words, nothing is written.
    """
    if reason := obstacle(experiment):
        raise ValueError(reason)
    try:
        _check_folder(folder)
        if (first := next(rest := iter(words), None)) is None:
            return 0
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".pcpa-") as drafts:
            count = _write(Path(drafts), experiment, chain([first], rest), cancel or Cancel())
            for name in _NAMES:
                if (draft := Path(drafts, name)).exists():
                    draft.replace(folder / name)
                else:
                    (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise ValueError(f"{folder}: cannot be saved: {error.strerror or error}") from None
    return count


def _check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder}: test vectors need a folder, and this is a file")
    description = folder / _DESCRIPTION
    if description.is_file() and description.read_bytes().startswith(_TITLE.encode()):
        return
    if taken := [name for name in _NAMES if (folder / name).exists()]:
        raise ValueError(
            f"{folder} has its own {taken[0]}, which would be lost; choose another folder"
        )


def _write(folder: Path, experiment: Experiment, words: Iterable[Word], cancel: Cancel) -> int:
    rows: Counter[str] = Counter()
    listing = [",".join(("word", "ebn0_db", "seed", "index", *CASES))]
    with ExitStack() as stack:
        files = {name: stack.enter_context((folder / f"{name}.hex").open("wb")) for name in _FILES}
        for number, word in enumerate(words):
            trace = experiment.decoder.trace(word.llr, cancel=cancel)
            if not number:
                parameters = _parameters(experiment, trace)
                widths = _widths(trace, parameters)
                files["cosets"].write(
                    _hex(trace.cosets.reshape(-1, len(word.llr)), widths["cosets"])
                )
            for name, values in _stages(trace, word):
                files[name].write(_hex(np.atleast_2d(values), widths[name]))
                rows[name] += len(np.atleast_2d(values))
            at, cases = word.address, cases_of(trace, word)
            address = (at.ebn0_db, at.seed, at.index) if at else ("", "", "")
            flags = ("" if case not in cases else int(cases[case]) for case in CASES)
            listing.append(",".join(map(str, (number, *address, *flags))))
    if rows["sent"] < rows["input"]:
        (folder / "sent.hex").unlink()
        del widths["sent"]
    parameters |= {
        "WORDS": rows["input"],
        "UPDATE_ROWS": rows["llr"],
        "SUBSPACE_ROWS": rows["vote"],
    }
    parameters |= {f"{name.upper()}_BITS": width for name, width in widths.items()}
    for name, lines in {
        _PARAMETERS: [f"localparam {name} = {value};" for name, value in parameters.items()],
        _DESCRIPTION: _description(experiment, trace, widths, rows),
        _WORDS: listing,
    }.items():
        (folder / name).write_bytes("\n".join([*lines, ""]).encode())
    return rows["input"]


def _stages(trace: Trace, word: Word) -> Iterator[tuple[str, NDArray[Any]]]:
    """One word's rows, in the order in which they were computed."""
    yield "input", trace.channel
    for iteration in trace.iterations:
        ran = slice(iteration.layers[-1].subspaces.stop)
        yield "projected", iteration.projected[ran]
        yield "spectrum", iteration.spectrum[ran]
        yield "peak", iteration.peak[ran, None]
        yield "verdict", (iteration.verdicts if trace.kind == "soft" else iteration.decoded)[ran]
        yield "vote", iteration.votes[ran]
        for layer in iteration.layers:
            yield from {"sum": layer.total, "scaled": layer.scaled, "llr": layer.llr_out}.items()
    yield "updates", np.array([sum(len(each.layers) for each in trace.iterations)])
    yield "decision", trace.bits
    if word.sent is not None:
        yield "sent", word.sent


def _parameters(experiment: Experiment, trace: Trace) -> dict[str, int]:
    code, decoder = experiment.code, experiment.decoder
    subspaces, cosets, size = trace.cosets.shape
    return {
        "ORDER": code.r,
        "LOG_N": code.m,
        "N": code.n,
        "SUBSPACES": subspaces,
        "COSETS": cosets,
        "COSET_SIZE": size,
        "SOFT": int(trace.kind == "soft"),
        "EARLY_STOP": int(decoder.early_stop),
        "LAYERS": len(layer_ends(subspaces, decoder._layers)) - 1,
        "ITERATIONS": decoder.iterations,
        "LOG_OMEGA": round(math.log2(trace.weight)),
    }


def _widths(trace: Trace, parameters: dict[str, int]) -> dict[str, int]:
    updates = parameters["LAYERS"] * parameters["ITERATIONS"]
    ends = {"updates": updates.bit_length(), "decision": 1, "sent": 1}
    return {"cosets": parameters["LOG_N"]} | fixed_point.word_lengths(trace) | ends


def _hex(rows: NDArray[Any], width: int) -> bytes:
    """
    >>> _hex(np.array([[-1, 15], [0, -15]]), 5)
    b'1f 0f\\n00 11\\n'
    """
    values, digits = rows.astype(np.int32) & (1 << width) - 1, -(-width // 4)
    text = np.full((*rows.shape, digits + 1), ord(" "), np.uint8)
    for k in range(digits):
        text[..., digits - 1 - k] = _DIGITS[values >> 4 * k & 15]
    text[:, -1, -1] = ord("\n")
    return text.tobytes()


def _description(
    experiment: Experiment, trace: Trace, widths: dict[str, int], rows: Counter[str]
) -> list[str]:
    largest = fixed_point.FixedPoint.of(widths["llr"], trace.clip).largest
    rows["cosets"] = len(trace.cosets)
    return [
        f"{_TITLE} {__version__}",
        "",
        f"Code:     {experiment.code}",
        f"Decoder:  {experiment.label}{experiment.settings.suffix()}",
        f"Channel:  {experiment.channel.label}",
        f"LLRs:     -{largest} to {largest}, where {largest} stands for {trace.clip:g}. "
        "A negative one means bit 1.",
        f"Omega:    {fixed_point.format_omega(trace.weight)}",
        "",
        "Each .hex file is for $readmemh, in two's complement unless marked unsigned. A line is a",
        "row, and rows are in the order of computing. An update is the work of one layer of",
        "subspaces; PCPA and CPA have one in each iteration. Updates that never ran have no rows.",
        f"{_PARAMETERS} has the sizes, and {_WORDS} tells which words fail, tie or saturate.",
        "docs/fixed-point.md defines each stage, and docs/decoder_bench.v reads these files.",
        "",
        f"{'File':15}{'Bits':>4}{'Rows':>10}  {'A row for each':24}In a row",
        *(
            f"{name + '.hex':15}{width:4}{rows[name]:10}  {_FILES[name][0]:24}{_FILES[name][1]}"
            for name, width in widths.items()
        ),
    ]
