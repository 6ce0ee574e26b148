"""Words of log-likelihood ratios, from pasted text or from a file of any supported format.

A positive LLR favours the bit 0. `flip_sign` reads data that follows the opposite convention.

`meaning` says what the values are: `llr`, `bits`, `probabilities` of a 1, or the two levels of a
quantiser that are a sure 0 and a sure 1, such as `0:255`.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import BitArray
from pcpa.importers import containers, octave
from pcpa.importers.llr import variables
from pcpa.importers.llr.bits import ERASED, BitsError, spaced_bits, without_bits
from pcpa.importers.llr.delimited import text_words
from pcpa.importers.llr.shape import CHUNK_WORDS, Values
from pcpa.text import BLOCK_BYTES, Block, excerpt, is_binary, open_input, read_lines

MAX_PASTED_CHARACTERS = 32 << 20
BIT_LLR = 3.0
"""The magnitude given to a hard bit: that of a channel that flips about one bit in twenty."""
SURE_LLR = 8.0
"""The magnitude given to a quantiser's outermost levels. Those between are evenly spaced."""

_NUMERIC_CELL = re.compile(r"(?m)(?:^|\t)\W?[\d.,]+(?:e\W?\d+)?(?:\t|$)")


class RawFileError(ValueError):
    """The file may hold raw numbers, whose type must be given."""


def read_words(
    path: Path,
    n: int | None,
    *,
    flip_sign: bool = False,
    variable: str | None = None,
    meaning: str = "llr",
    dtype: str | None = None,
) -> Iterator[Values]:
    """Yield a file's words as LLRs, in chunks of shape (words, n). Its contents decide its format.

    With `n` None, the code length is that of a row, or of the only column or flat list.
    `variable` names one of several arrays or sheets, and `dtype` the numbers of a raw binary file.
    A fault late in a long file raises its ValueError after the chunks before it have been yielded.
    """
    values = _values(path, n, variable, meaning == "bits", dtype)
    return _llrs(values, meaning, flip_sign, str(path))


def parse_words(
    text: str, n: int | None, *, flip_sign: bool = False, meaning: str = "llr"
) -> Values:
    """Return the words in pasted text, with shape (words, n).

    >>> parse_words("L = [1 -2 3 4 5 6 7 Inf];", 8).tolist()
    [[1.0, -2.0, 3.0, 4.0, 5.0, 6.0, 7.0, inf]]
    """
    source = "Pasted text"
    if len(text) > MAX_PASTED_CHARACTERS:
        limit = f"longer than the limit of {MAX_PASTED_CHARACTERS:,} characters"
        raise ValueError(f"{source}: {limit}; save it as a file")
    lines = read_lines([text.encode(errors="replace")], source)
    values = _text_values(lines, n, source, meaning == "bits")
    return np.concatenate(list(_llrs(values, meaning, flip_sign, source)))


def read_matrix(path: Path, columns: int) -> BitArray:
    """Return the matrix of 0s and 1s in a file. One stored the other way round is transposed."""
    try:
        values = np.concatenate(list(_values(path, columns, None, bits=True)))
    except variables.AmbiguousVariableError as error:
        if "G" not in error.names:
            cause = f"any of {', '.join(error.names[:20])} could be the matrix"
            raise ValueError(f"{path}: {cause}; name it G, or save it alone") from None
        values = np.concatenate(list(_values(path, columns, "G", bits=True)))
    _check(values, np.isin(values, (0, 1)), "0 or 1", 0, str(path))
    return values.astype(np.uint8)


def _values(
    path: Path, n: int | None, variable: str | None, bits: bool, dtype: str | None = None
) -> Iterator[NDArray[Any]]:
    source = str(path)
    with open_input(path) as stream:
        head = stream.read(BLOCK_BYTES)
        kind = "raw" if dtype else containers.find_format(path, head)
        lines = read_lines(chain([head], iter(partial(stream.read, BLOCK_BYTES), b"")), source)
        if dtype and re.match(rb"\x93NUMPY|MATLAB|PK\x03|[\s\d.,;eE+-]+\Z", head):
            raise ValueError(f"{source}: the file is not raw binary; leave out --dtype")
        if kind == "mat" or kind == "npz":
            arrays = containers.read_arrays(path, kind, variable)
            yield variables.array_words(arrays, n, variable, source, bits)
        elif kind == "octave":
            arrays = octave.read_arrays("\n".join(chain(*(each for _, each in lines))), source)
            yield variables.array_words(arrays, n, variable, source, bits)
        elif kind == "workbook":
            sheets = containers.read_sheets(path)
            likely = [name for name, text in sheets.items() if _NUMERIC_CELL.search(text)]
            sheet = sheets[variables.choose(sheets, likely or sheets, variable, source)]
            yield from _text_values([(1, sheet.split("\n"))], n, source, bits)
        elif variable is not None:
            raise ValueError(f"{source}: this kind of file has no variables; leave out --variable")
        elif kind != "text":
            yield from variables.stored_words(stream, path, dtype, n)
        elif is_binary(head):
            others = ", ".join(variables.RAW_TYPES[1:])
            advice = f"for raw numbers give their type, as in --dtype float32; others are {others}"
            raise RawFileError(f"{source}: the file holds binary data, not text; {advice}")
        else:
            yield from _text_values(lines, n, source, bits)


def _text_values(
    blocks: Iterable[Block], n: int | None, source: str, bits: bool
) -> Iterator[Values]:
    lines = chain.from_iterable(enumerate(texts, first) for first, texts in blocks)
    return text_words(spaced_bits(lines, n) if bits else without_bits(lines, source), n, source)


def _llrs(
    chunks: Iterator[NDArray[Any]], meaning: str, flip_sign: bool, source: str
) -> Iterator[Values]:
    levels = re.fullmatch(r"(-?\d{1,9}):(?!\1$)(-?\d{1,9})", meaning)
    if not levels and meaning not in ("llr", "bits", "probabilities"):
        known = "llr, bits, probabilities, or a sure 0 and a sure 1 such as 0:255"
        raise ValueError(f"--input must be {known}, not {excerpt(meaning)}")
    before = 0
    for chunk in chunks:
        if chunk.dtype == bool and meaning != "bits":
            raise BitsError(f"{source}: the array holds booleans; read them with --input bits")
        for start in range(0, len(chunk), CHUNK_WORDS):
            with np.errstate(all="ignore"):
                words = chunk[start : start + CHUNK_WORDS].astype(np.float64, order="C")
                check = partial(_check, words, before=before, source=source)
                check(~np.isnan(words), "an LLR; use 0 for an erased position")
                if meaning == "bits":
                    check(np.isin(words, (0, ERASED, 1)), "0 or 1")
                    words = BIT_LLR * (1 - 2 * words)
                elif meaning == "probabilities":
                    check((words >= 0) & (words <= 1), "a probability")
                    words = np.log1p(-words) - np.log(words)
                elif levels:
                    zero, one = map(int, levels.groups())
                    check((words - zero) * (words - one) <= 0, f"between {zero} and {one}")
                    words = SURE_LLR * (zero + one - 2 * words) / (one - zero)
            before += len(words)
            yield 0.0 - words if flip_sign else words  # Negating would make an erasure -0.


def _check(words: Values, valid: NDArray[np.bool_], wanted: str, before: int, source: str) -> None:
    if not valid.all():
        row, column = np.argwhere(~valid)[0]
        value, number = words[row, column], before + row + 1
        found = f"word {number} is NaN" if np.isnan(value) else f"row {number} is {value:g}"
        raise ValueError(f"{source}: value {column + 1} of {found}, which is not {wanted}")
