"""Octave's text format, which its `save` writes by default."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa.importers.containers import Arrays
from pcpa.text import excerpt, parse_number

_ENTRY = re.compile(r"(?ms)^[ \t]*[#%] name: *([^\n]*\S)(.*?)(?=^[ \t]*[#%] name:|\Z)")
_REAL = re.compile(r"(?:(?:float|bool|u?int\d+) )?(?:scalar|matrix)|bool|\w*range")


def read_arrays(text: str, source: str) -> Arrays:
    """The arrays in the text, named as `containers.read_arrays` names them."""
    arrays, entries = Arrays(), _ENTRY.finditer(text)
    for entry in entries:
        try:
            arrays.update(_leaves(entry[1], entry[2], entries))
        except (ValueError, TypeError, LookupError, ArithmeticError, RuntimeError):
            line = text.count("\n", 0, entry.start(1)) + 1
            cause = f"the variable {excerpt(entry[1])} is damaged or cut off"
            raise ValueError(f"{source}, line {line}: {cause}") from None
    return arrays


def _leaves(
    name: str, text: str, rest: Iterator[re.Match[str]]
) -> Iterator[tuple[str, NDArray[Any]]]:
    """The fields of a struct and the items of a cell are the entries that follow it."""
    keywords = dict(re.findall(r"(?m)^[ \t]*[#%] (\w+): *(.*\S)", text))
    body = re.findall(r"(?m)^[ \t]*([^#%\s].*)", text)
    kind, is_flat = keywords["type"].removeprefix("global "), "ndims" in keywords
    sides = body.pop(0).split() if is_flat else [keywords.get(k, 1) for k in ("rows", "columns")]
    shape = tuple(map(int, sides))
    if kind == "cell":  # A field of an array of structs is a cell, with an item for each element.
        for index in range(1, int(np.prod(shape)) + 1):
            item = name.replace("()", f"({index})") if "()" in name else f"{name}{{{index}}}"
            yield from _leaves(item, next(rest)[2], rest)
    elif kind.endswith("struct"):
        for _ in range(int(keywords["length"])):
            field = next(rest)
            yield from _leaves(f"{name}{'()' * (kind == 'struct')}.{field[1]}", field[2], rest)
    elif "string" in kind:
        yield name, np.array([line.strip() for line in body])
    elif not _REAL.fullmatch(kind):  # Only its type matters, as it is refused.
        yield name, np.zeros(shape, complex) if "complex" in kind else np.array(None)
    else:
        cells = (cell for line in body for cell in line.replace("NA", "NaN").split())
        values = np.fromiter(map(parse_number, cells), bool if "bool" in kind else float)
        if kind.endswith("range"):
            yield name, stepped(*values[:3].tolist())
        else:
            yield name, values.reshape(shape, order="F" if is_flat else "C")


def stepped(first: float, last: float, step: float) -> NDArray[Any]:
    """The range `first:step:last`, or nothing if it is endless or huge."""
    steps = round((last - first) / step, 9) if step else -1
    return np.round(first + step * np.arange(int(steps) + 1 if 0 <= steps < 1 << 20 else 0), 12)
