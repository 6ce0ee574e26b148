"""Splitting text into rows of cells, at commas, semicolons, tabs or white space."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pcpa.text import is_number

MAX_TABLE_CELLS = 2_000_000
SAMPLE_CHARACTERS = 1 << 17  # A delimiter is chosen on so much of the text.
COMMENT_MARK = r"#(?!N/A|[A-Z/0]+[!?])|%|//"
"""A pattern for what starts a comment. A spreadsheet's #N/A and #DIV/0! do not."""
SUMMARY_LABELS = "(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|std|stdev"
"""A pattern for the labels of rows that sum up the data above them."""

Row = tuple[int, list[str]]
"""A line number and the cells of the row that starts there."""

_DELIMITERS = "\t;, "  # In order of preference. A space stands for any run of white space.
_SAMPLE_ROWS = 200
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=([^\w\n"])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)


def read_table(text: str, source: str) -> list[Row]:
    """Split delimited text into rows of stripped cells, without the blank rows.

    >>> read_table('Eb/N0;name\\n\\n1,5; "a;b"', "example")
    [(1, ['Eb/N0', 'name']), (3, ['1,5', 'a;b'])]
    """
    rows = list(split_rows(text, _find_delimiter(text), source))
    return rows[1:] if declared_delimiter(text) else rows


def split_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    """Yield the rows that are not blank. A space as the delimiter is any run of white space."""
    cells = 0
    for number, row in _split(text, delimiter):
        cells += len(row)
        if cells > MAX_TABLE_CELLS:
            raise ValueError(
                f"{source}, line {number}: the table has more than the limit of "
                f"{MAX_TABLE_CELLS:,} cells"
            )
        if any(row):
            yield number, row


def declared_delimiter(text: str) -> str | None:
    """The delimiter that a first line such as `sep=;` declares."""
    declared = _DECLARED_DELIMITER.match(text)
    return declared[1] if declared else None


def _find_delimiter(text: str) -> str:
    """The delimiter that a `sep=` line declares, or that gives rows of numbers under a header."""
    if declared := declared_delimiter(text):
        return declared
    fits = {delimiter: _fit(text[:SAMPLE_CHARACTERS], delimiter) for delimiter in _DELIMITERS}
    most = max(count for count, _ in fits.values())
    if not most:
        return max(_DELIMITERS[:-1], key=text.count) if re.search("[\t;,]", text) else " "
    return max(fits, key=lambda delimiter: (2 * fits[delimiter][0] >= most, fits[delimiter][1]))


def _fit(text: str, delimiter: str) -> tuple[int, bool]:
    """How many rows of numbers the delimiter gives, and whether a header above spans them."""
    rows = list(islice((row for _, row in _split(text, delimiter) if any(row)), _SAMPLE_ROWS))
    widths = {
        index: len(row)
        for index, row in enumerate(rows)
        if len(row) > 1
        and any(map(is_number, row))
        and not (delimiter.isspace() and row[0].endswith((",", ";")))
    }
    if not widths:
        return 0, False
    usual = Counter(reversed(widths.values())).most_common(1)[0][0]
    above = rows[: max(widths)]
    return len(widths), any(len(row) >= usual and not any(map(is_number, row)) for row in above)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    """Split as RFC 4180 does, except that a stray quote is an ordinary character."""
    quoted = r'"((?:[^"]++|"")*+)"'
    if delimiter == " ":
        # A unit in brackets stays with its title, as in "Eb/N0 (dB)".
        cell = rf"[^\S\n]*+(?:{quoted}(?!\S)|(\d\S*+|\S*+(?: [(\[]\S+[)\]])?))[^\S\n]*+(\n|\Z)?"
    else:
        mark = re.escape(delimiter)
        cell = rf"(?: *+{quoted} *+|([^{mark}\n]*+))(?:{mark}|(\n|\Z))"
    first = number = 1
    row: list[str] = []
    for match in re.finditer(cell, text):
        inside, bare, end = match.groups()
        if inside is None:
            row.append(bare.strip())
        else:
            row.append(inside.replace('""', '"').strip())
            number += inside.count("\n")
        if end is not None or len(row) > MAX_TABLE_CELLS:
            yield first, row
            first = number = number + 1
            row = []
