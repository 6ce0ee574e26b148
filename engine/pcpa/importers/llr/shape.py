"""The rules that every LLR format shares: what a value is, and how values form words."""

import math

import numpy as np
from numpy.typing import NDArray

from pcpa.text import excerpt, is_number, parse_number

CODE_LENGTHS = tuple(1 << m for m in range(3, 11))
CHUNK_WORDS = 4096
MISSING_VALUE = "a value is missing; write 0 for an erased position"

Values = NDArray[np.float64]
Line = tuple[int, str]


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


def parse_llr(cell: str, where: str) -> float:
    """A real number or ±inf."""
    if is_number(cell) and not math.isnan(value := parse_number(cell)):
        return value
    cause = f"{excerpt(cell)} is not a number" if cell else MISSING_VALUE
    if is_number(cell):
        cause = "NaN is not an LLR; write 0 for an erased position"
    elif cell.rstrip(")").endswith(("i", "j")) and any(map(str.isdigit, cell)):
        cause = f"{excerpt(cell)} is complex, but LLRs are real"
    raise ValueError(f"{where}: {cause}")
