"""The rules that every LLR format shares: what a value is, and how values form words."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from pcpa.text import excerpt, parse_number

CODE_LENGTHS = tuple(1 << m for m in range(3, 11))
CHUNK_WORDS = 4096

Values = NDArray[np.float64]


def fits(length: int, n: int | None) -> bool:
    """Whether `length` is the code length `n`, or any code length if `n` is None."""
    return length in CODE_LENGTHS if n is None else length == n


def wrong_length(where: str, found: str, n: int | None) -> ValueError:
    any_length = f"a word's length must be a power of two, {CODE_LENGTHS[0]} to {CODE_LENGTHS[-1]}"
    wanted = f"a word of this code has n = {n}" if n else any_length
    return ValueError(f"{where}: {found.replace(' 1 values', ' 1 value')}, but {wanted}")


def check_row(length: int, n: int | None, where: str) -> None:
    """Refuse a row that is not one word. With `n` 1, the words are in one column."""
    if n == 1 and length != 1:
        raise ValueError(f"{where}: {length} values, but the lines above have one each")
    if not fits(length, n):
        raise wrong_length(where, f"the row has {length} values", n)


def flat_length(count: int, n: int | None, where: str) -> int:
    """The length of the words in a flat run of `count` values: whole words, or else just one."""
    if not count or (count % n if n else count not in CODE_LENGTHS):
        raise wrong_length(where, f"found {count} values in all", n)
    return n or count


def words_of(runs: Iterable[tuple[str, Values]], n: int | None) -> Iterator[Values]:
    """Runs of rows, each with the place of its end, as words. One column is cut into words."""
    rest, count, where = np.empty(0), 0, ""
    for where, rows in runs:
        if rows.shape[1] > 1:
            yield rows
            continue
        # The newest run is held back, so that a short file of the wrong length yields nothing.
        if n and (whole := len(rest) // n * n):
            yield rest[:whole].reshape(-1, n)
            rest = rest[whole:]
        rest, count = np.append(rest, rows), count + len(rows)
        if not n and count > CODE_LENGTHS[-1]:
            raise wrong_length(where, f"found {count} values", n)
    if count:
        yield rest.reshape(-1, flat_length(count, n, where))


def parse_llrs(cells: Iterable[str], where: str) -> list[float]:
    """The values of the cells: real numbers or ±inf."""
    values = []
    for cell in cells:
        try:
            value = parse_number(cell)
        except ValueError as error:
            cause = str(error)
            if not cell.strip('" '):
                cause = "a value is missing; write 0 for an erased position"
            elif cell.rstrip(")").endswith(("i", "j")) and any(map(str.isdigit, cell)):
                cause = f"{excerpt(cell)} is complex, but LLRs are real"
            raise ValueError(f"{where}: {cause}") from None
        if math.isnan(value):
            raise ValueError(f"{where}: NaN is not an LLR; write 0 for an erased position")
        values.append(value)
    return values
