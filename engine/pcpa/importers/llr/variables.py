"""LLR words from an array: a .npy or raw binary file, or a variable of .mat, .npz or Octave."""

import re
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from pcpa.importers.containers import Arrays, refuse_pipe
from pcpa.importers.llr.shape import CHUNK_WORDS, CODE_LENGTHS, fits, flat_length, wrong_length
from pcpa.text import excerpt

RAW_TYPES = ("float32", "float64", "int8", "uint8", "int16")
MAX_VARIABLE_BYTES = 512 << 20


class AmbiguousVariableError(ValueError):
    """Any of `names` could hold the words."""

    def __init__(self, source: str, names: Collection[str]) -> None:
        cause = f"any of {_listed(names)} could hold the LLRs"
        super().__init__(f"{source}: {cause}; choose one with --variable")
        self.names = list(names)


def choose(names: Collection[str], likely: Collection[str], name: str | None, source: str) -> str:
    """Return `name` if the file has it, or without a `name`, the only `likely` one."""
    if name is None and len(likely) > 1:
        raise AmbiguousVariableError(source, likely)
    if (found := next(iter(likely), None) if name is None else name) in names:
        return str(found)
    missing = f"no variable {excerpt(name)}" if name else "no numeric array as long as a word"
    raise ValueError(f"{source}: there is {missing}; the file holds {_listed(names)}")


def _listed(names: Collection[str]) -> str:
    return ", ".join(map(excerpt, list(names)[:20])) or "no variables"


def array_words(
    arrays: Arrays, n: int | None, name: str | None, source: str, bits: bool
) -> NDArray[Any]:
    """The words of the array `name`, or of the only one long enough to be a word."""
    kinds = "fiucb" if bits else "fiuc"
    likely = [k for k, a in arrays.items() if a.dtype.kind in kinds and a.size >= CODE_LENGTHS[0]]
    if bits:
        likely = [key for key in likely if np.isin(arrays[key], (0, 1)).all()] or likely
    outermost = [key for key in likely if not re.search(r"\.[A-Za-z]|\}$", key)]
    name = choose(arrays, outermost or likely, name, source)
    array, where = arrays[name], f"{source}, variable {excerpt(name)}"
    if array.nbytes > MAX_VARIABLE_BYTES:
        limit = f"larger than the limit of {MAX_VARIABLE_BYTES >> 20} MiB"
        raise ValueError(f"{where}: {limit}; save it as CSV or .npy, which have no limit")
    return _as_words(array, n, where)


def stored_words(
    stream: BinaryIO, path: Path, raw_type: str | None, n: int | None
) -> Iterator[NDArray[Any]]:
    """Yield the words of a .npy file, or of one that holds nothing but values of `raw_type`."""
    # NumPy's short names are not taken: to it, `i8` and `float` have 64 bits.
    if raw_type and not re.fullmatch(r">?(?:float(?:16|32|64)|u?int(?:8|16|32|64))", raw_type):
        raise ValueError(f"{excerpt(raw_type)} is no type of number; try {', '.join(RAW_TYPES)}")
    refuse_pipe(path)
    # NumPy's map gives only the layout. Reading it would end the process if the file shrank.
    mapped = _mapped(path, raw_type)
    start, dtype, words = mapped.offset, mapped.dtype, _as_words(mapped, n, str(path))
    (count, length), is_by_rows = words.shape, words.flags.c_contiguous
    del mapped, words

    def read(index: int, size: int) -> NDArray[Any]:
        stream.seek(start + index * dtype.itemsize)
        if len(data := stream.read(size * dtype.itemsize)) < size * dtype.itemsize:
            raise ValueError(f"{path}: the file was cut off while it was being read")
        return np.frombuffer(data, dtype)

    for first in range(0, count, CHUNK_WORDS):
        rows = min(CHUNK_WORDS, count - first)
        if is_by_rows:
            yield read(first * length, rows * length).reshape(rows, length)
        else:
            yield np.array([read(i * count + first, rows) for i in range(length)]).T


def _mapped(path: Path, raw_type: str | None) -> np.memmap[Any, Any]:
    try:
        if raw_type:
            dtype = np.dtype(raw_type.lstrip(">")).newbyteorder(">" if ">" in raw_type else "<")
            array = np.memmap(path, dtype, "r")
        else:
            with warnings.catch_warnings(action="ignore"):  # It remarks on Python 2's files.
                array = np.load(path, mmap_mode="r")
    except (ValueError, TypeError, SyntaxError, TokenError, EOFError, OverflowError):
        cause = f"it is not of the type {raw_type}" if raw_type else "it holds pickled objects"
        raise ValueError(f"{path}: the file is damaged or cut off, or {cause}") from None
    if surplus := path.stat().st_size - array.offset - array.nbytes:
        raise ValueError(f"{path}: {surplus} bytes follow the array; save one array to a file")
    return array


def _as_words(array: NDArray[Any], n: int | None, where: str) -> NDArray[Any]:
    """Words are the rows of a matrix, or its columns if only those have the right length."""
    if array.dtype.kind not in "fiub":
        held = "complex numbers" if array.dtype.kind == "c" else "text or objects"
        raise ValueError(f"{where}: the array holds {held}; save the LLRs as a real numeric array")
    described, array = "the array is " + " × ".join(map(str, array.shape)), array.squeeze()
    if array.ndim < 2 or not array.size:
        return array.reshape(-1, flat_length(array.size, n, where))
    if array.ndim > 2:
        raise ValueError(f"{where}: {described}; reshape it to one word a row")
    if not any(fits(side, n) for side in array.shape):
        raise wrong_length(where, described, n)
    return array if fits(array.shape[1], n) else array.T
