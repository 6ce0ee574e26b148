"""LLR words in text: one word a row, or one column, below any titles and header."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, dropwhile, islice
from operator import not_

import numpy as np

from pcpa.delimited import COMMENT_MARK, SUMMARY_LABELS
from pcpa.importers.llr.lists import list_rows, starts_list
from pcpa.importers.llr.shape import (
    CODE_LENGTHS,
    Line,
    Values,
    check_row,
    fits,
    flat_length,
    parse_llr,
)
from pcpa.text import excerpt, is_number

MAX_TITLE_LINES = 200

_HEAD_LINES = MAX_TITLE_LINES + 2 * CODE_LENGTHS[-1]
_RUN_VALUES = 1 << 16  # So many are read at a time: whole words of any length.
_SAMPLE_ROWS = 64
_NUMBER_STARTS = set("-0123456789")
_PADDING = ",; \t\f\u00a0\u3000\ufeff"

# A spreadsheet shows #### for a value that is too wide, which is no comment.
_COMMENT = re.compile(rf'(?:^"?|(?<=[\s;\])]))(?!##+[,;\t])(?:{COMMENT_MARK}|```)')
_VALUE_LIKE = re.compile(r"[^\w\s]{0,3}(?:\d|(?:inf|infinity|nan?|n/a|null|none)$|∞)|#", re.I)
_INTEGER = re.compile(r"[+−-]?\d{1,18}")
_COMMA_DECIMAL = re.compile(r"[^\w\s,]?\d+,\d+(?:[eEdD][^\w\s]?\d+)?")
_INDEX_TITLE = re.compile(
    r'"?(?:|index|idx|id|i|no\.?|row|word|frame|trial|unnamed: 0)"?[,;\t]', re.IGNORECASE
)
_SUMMARY = re.compile(rf'[\s",;]*+(?:{SUMMARY_LABELS})\b(?!\s*=)', re.IGNORECASE)
_MATLAB_DISPLAY = re.compile(r"Columns? \d+ (?:through|and) \d+:?$|1\.0e[+-]\d+ \*$")


def text_words(lines: Iterable[Line], n: int | None, source: str) -> Iterator[Values]:
    """Yield the words in a text, whose first lines decide how all of it is read."""
    lines = _content(lines)
    head = list(islice(lines, _HEAD_LINES))
    start = _skip_titles(head, source)
    if starts_list(head[start][1]):
        header, rows = "", list_rows(chain(head[start:], lines), n, source)
    else:
        start += _is_numbered_header(head[start:], len(head) < _HEAD_LINES, source)
        header = head[start - 1][1] if start else ""
        rows = chain(head[start:], lines)
        if header and not is_number(header):  # Files that were joined repeat their header.
            rows = (line for line in rows if line[1] != header)
    if not (sample := list(islice(rows, _SAMPLE_ROWS))):
        raise ValueError(f"{source}: the list is empty")
    table, rows, count = _Table(sample, header, n, source), chain(sample, rows), 0
    while run := list(islice(rows, _RUN_VALUES // table.width)):
        values, count = table.read(run), count + len(run)
        where = f"{source}, line {run[-1][0]}"
        if table.width > 1 and count == len(run) < _HEAD_LINES and _ends_in_total(values):
            cause = "the last row is the sum of the rows above"
            raise ValueError(f"{where}: {cause}; delete it, or if it is a word, move it up")
        yield values.reshape(-1, flat_length(count, n, where)) if table.width == 1 else values


def _ends_in_total(words: Values) -> bool:
    """A row of totals may have no label, or one in another language."""
    is_plain = words[:-1].any(axis=1).sum() > 1 and words.min() < 0 and abs(words).max() < 1e300
    return bool(is_plain and words[-1].any() and np.allclose(words[:-1].sum(0), words[-1], 1e-6, 0))


def _content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that are not blank or a spreadsheet's totals, without their comments."""
    for number, line in lines:
        may_have_comment = "#" in line or "%" in line or "//" in line or "```" in line
        if may_have_comment and (comment := _COMMENT.search(line)):
            line = line[: comment.start()]
        is_number_first = line[:1] in _NUMBER_STARTS  # This spares most lines the slower tests.
        if is_number_first or (line.strip(_PADDING + '"') and not _SUMMARY.match(line)):
            yield number, line


def _delimiter(line: str) -> str | None:
    """What separates the cells of a stripped line; None for white space."""
    bare = re.sub(r'"[^"]*"', "0", line) if '"' in line else line
    if ";" in bare:
        return ";"
    return "," if "," in bare and re.search(r"^\S*+$|,\s|\s,", bare) else None


def _cells(line: str) -> list[str]:
    """The cells of a line, without empty ones at either end."""
    line = line.strip(_PADDING)
    delimiter = _delimiter(line)
    cells = line.split(delimiter)
    if delimiter == "," and '"' in line:
        cells = re.findall(r'(?:^|,)\s*+(=?"[^"]*+"(?=\s*+(?:,|$))|[^,]*+)', line)
    cells = list(dropwhile(not_, (cell.strip().strip('"') for cell in reversed(cells))))
    return list(dropwhile(not_, reversed(cells)))


def _skip_titles(head: list[Line], source: str) -> int:
    """The index of the first line of data. A damaged row is data, so that it is reported."""
    for index, (number, line) in enumerate(head[: MAX_TITLE_LINES + 1]):
        text = line.strip()[:10_000]
        if _MATLAB_DISPLAY.match(text):
            raise ValueError(
                f"{source}, line {number}: MATLAB's display splits and scales the values; "
                "copy the output of mat2str(L) instead"
            )
        cells = _cells(text)
        tokens = re.findall(r"[^\s,;|]+", text)
        values = sum(bool(_VALUE_LIKE.match(token)) for token in tokens)
        is_row = values >= CODE_LENGTHS[0] // 2 and 2 * values > len(tokens)
        if is_row or starts_list(text) or (cells and all(map(is_number, cells))):
            return index
    if not head:
        raise ValueError(f"{source}: there are no LLRs, only blank lines or comments")
    number, line = head[min(len(head) - 1, MAX_TITLE_LINES)]
    raise ValueError(
        f"{source}, line {number}: found no LLRs down to here, and {excerpt(line.strip())} "
        "is not a row of numbers"
    )


def _counts_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _is_numbered_header(lines: list[Line], is_whole: bool, source: str) -> bool:
    """Whether the first line numbers the columns, as pandas does when they have no names."""
    number, line = lines[0]
    cells = _cells(line)
    if len(lines) == 1 or not cells or len(cells) > CODE_LENGTHS[-1] + 1:
        return False
    if _counts_up(cells[1:]) and len(cells) > 2 and not is_number(cells[0]):
        return True
    if not _counts_up(cells):
        return False
    below = [_cells(text) for _, text in lines[1:_SAMPLE_ROWS]]
    if _INDEX_TITLE.match(line) and not _INDEX_TITLE.match(lines[1][1]):
        return len(below[0]) == len(cells) + 1
    integers = [all(map(_INTEGER.fullmatch, row)) and len(row) == len(cells) for row in below]
    if len(cells) == 1:
        is_surplus = len(lines) % 2 == 1 if is_whole else not any(integers)
        return cells == ["0"] and is_surplus and not all(integers)
    if len(cells) in CODE_LENGTHS and all(integers):
        raise ValueError(
            f"{source}, line {number}: this could be a word or the column numbers; "
            f"delete the line, or write its first value as {cells[0]}.0"
        )
    return len(cells) in CODE_LENGTHS


class _Table:
    """Rows like those of `sample`: `width` values, perhaps after a label."""

    def __init__(self, sample: list[Line], header: str, n: int | None, source: str) -> None:
        self._source, self._decimal_mark = source, ""
        where, line = f"{source}, line {sample[0][0]}", sample[0][1].strip(_PADDING)
        rows = [_cells(text) or [""] for _, text in sample]
        width, labels = len(rows[0]), [row[0] for row in rows]
        self._delimiter, self._labels = _delimiter(line), 0
        if width == 2 and len(rows) >= CODE_LENGTHS[0] and _counts_up(labels):
            self._labels = 1
        elif _COMMA_DECIMAL.fullmatch(line):  # Two values are too few to be a word.
            width, self._delimiter = 1, None
        elif fits(width - 1, None):
            are_names = all(label[:1].isalpha() and not is_number(label) for label in labels)
            is_index = len(rows) > 1 and (_counts_up(labels) or are_names)
            self._labels = int(is_index or bool(_INDEX_TITLE.match(header)))
        self.width = width - self._labels
        values = rows[0][self._labels :][: CODE_LENGTHS[-1]]
        is_split = self._delimiter == "," and all(map(_INTEGER.fullmatch, values))
        if is_split and all(map(str.isdigit, values[1::2])) and re.search(r",0\d|-0,", line):
            raise ValueError(
                f"{where}: commas both separate the values and mark their decimals; "
                "save the file with semicolons or decimal points"
            )
        self._read_row(*sample[0])
        if self.width > 1:
            check_row(self.width, n, where)
        for row in sample:  # This settles the decimal mark, which the fast path needs.
            self._read_row(*row)

    def read(self, rows: list[Line]) -> Values:
        """NumPy reads rows quickly if they hold nothing but the expected numbers."""
        lines = [line.strip(_PADDING) for _, line in rows]
        if self._decimal_mark == "." or "." not in "".join(lines):
            if self._decimal_mark == "," and self._delimiter != ",":
                lines = [line.replace(",", ".") for line in lines]
            with suppress(ValueError):
                values = np.loadtxt(lines, delimiter=self._delimiter, comments=None, ndmin=2)
                if values.shape[1] == self.width + self._labels and not np.isnan(values).any():
                    return values[:, self._labels :]
        return np.array([self._read_row(*row) for row in rows])

    def _read_row(self, number: int, line: str) -> list[float]:
        where, cells = f"{self._source}, line {number}", _cells(line)[self._labels :]
        if self.width + self._labels == 1 and _COMMA_DECIMAL.fullmatch(line.strip(_PADDING)):
            cells = [line.strip(_PADDING)]
        values = [parse_llr(cell, where) for cell in cells[: CODE_LENGTHS[-1]]]
        check_row(len(cells), self.width, where)
        for cell in cells:
            if ("." in cell) != ("," in cell):
                self._decimal_mark = self._decimal_mark or ("." if "." in cell else ",")
                if self._decimal_mark not in cell:
                    raise ValueError(
                        f"{where}: {excerpt(cell)} is ambiguous, because earlier values have "
                        f"{self._decimal_mark!r} as their decimal mark; use one mark throughout"
                    )
        return values
