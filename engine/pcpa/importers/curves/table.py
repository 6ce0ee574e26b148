"""A table of numbers, from whatever kind of file."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise, zip_longest

from pcpa.delimited import Row
from pcpa.importers.curves.titles import NAME_TITLES, axis_of, changes_in_a_run, compact, roles
from pcpa.text import is_number, parse_number

MAX_COLUMNS = 1000
MAX_RATE = 1.05  # A point that was picked off a figure may lie a little above 1.
MISSING = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}


@dataclass
class Table:
    place: str
    """Where in the file it is, such as `line 5`."""
    header: list[str]
    """The columns' titles; none if the file gives none."""
    rows: list[Row]
    name: str = ""
    row_label: str = "line"
    """What a row's number counts, for messages."""
    hides_gaps: bool = False
    """Whether an empty cell would be invisible, as it is between spaces."""
    is_ordered: bool = True
    """Whether the columns' order means anything. That of variables in a file does not."""
    is_erasure_channel: bool = False
    captions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def titles(self) -> list[str]:
        """A title, which may be empty, for each column."""
        width = max((len(cells) for _, cells in self.rows), default=0)
        return self.header + [""] * (width - len(self.header))

    @property
    def is_titled(self) -> bool:
        """Whether the header names both an x axis and an error rate."""
        return all(roles(self.header))

    @property
    def is_sure(self) -> bool:
        """One row without titles may be just a line of text with numbers in it."""
        return len(self.rows) > 1 or self.is_titled

    @property
    def runs_across(self) -> bool:
        """Whether the header holds the x values, and each row is a curve."""
        is_named = not is_value(next(filter(None, self.rows[0][1])))
        in_db = any(is_value(title) and title.endswith("dB") for title in self.header)
        return bool(as_axis_row(self.header)) and (is_named or in_db)

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def values(self, index: int) -> list[float]:
        return [value_of(cell) for cell in self.column(index) if is_value(cell)]

    def rate_columns(self) -> list[int]:
        """The columns whose values could be error rates."""
        columns = enumerate(map(self.values, range(len(self.titles))))
        return [
            i
            for i, c in columns
            if any(0 < v < 1 for v in c) and min(c) >= 0 and max(c) <= MAX_RATE
        ]

    def settings(self, x: int) -> list[int]:
        """The columns, such as a list size, that change just where the x axis starts again."""
        xs = self.values(x) if all(map(is_value, self.column(x))) else []
        starts = [i for i in range(1, len(xs)) if (xs[i] - xs[i - 1]) * (xs[1] - xs[0]) <= 0]
        if not starts or any(b - a < 2 for a, b in pairwise([0, *starts, len(xs)])):
            return []
        changes = {
            index: {i for i, (a, b) in enumerate(pairwise(self.column(index)), start=1) if a != b}
            for index, title in enumerate(self.header)
            if title and not (changes_in_a_run(title) or axis_of(title) or "seed" in compact(title))
        }
        return [index for index, rows in changes.items() if rows and rows <= set(starts)]

    def add_row(self, number: int, cells: list[str], is_logged: bool) -> None:
        """In a log, a row that differs from the last only in its rates and counts replaces it."""
        if is_logged and self.rows and len(last := self.rows[-1][1]) == len(cells):
            columns = zip(self.header, last, cells, strict=False)
            same = [old == new for title, old, new in columns if not changes_in_a_run(title)]
            if same and all(same):
                self.rows.pop()
                self.notes = ["of several lines in a row for one point, the last was read"]
        self.rows.append((number, cells))

    def upright(self) -> "Table":
        """With a row for each x. A table that runs across loses any column that has no x."""
        if not self.runs_across:
            return self
        turned = self.transposed()
        return replace(turned, rows=[row for row in turned.rows if row[1][0]] or turned.rows)

    def transposed(self) -> "Table":
        """Rows become columns. A first column of text becomes the header."""
        lines = filter(None, [self.header, *(cells for _, cells in self.rows)])
        columns = [list(cells) for cells in zip_longest(*lines, fillvalue="") if any(cells)]
        has_titles = any(map(has_letters, columns[0]))
        rows = list(enumerate(columns, start=1))[int(has_titles) :]
        header = columns[0] if has_titles else []
        return replace(self, header=header, rows=rows, row_label="column", hides_gaps=False)


@lru_cache(1024)
def is_value(cell: str) -> bool:
    """Whether the cell is a finite number, with or without `dB`."""
    return any(map(str.isdigit, cell[:3])) and is_number(cell.lower().removesuffix("db"))


def value_of(cell: str) -> float:
    return parse_number(cell.lower().removesuffix("db"))


def has_letters(text: str) -> bool:
    """The `e` of an exponent does not count."""
    return bool(re.search(r"[^\W\deE]", text))


def as_axis_row(cells: list[str]) -> list[str] | None:
    """The title and values of an x axis that runs along this row, if one does.

    >>> as_axis_row(["Decoder", "1 dB", "2 dB"]), as_axis_row(["", "SNR=1", "SNR=2"])
    (['x', '1 dB', '2 dB'], ['SNR', '1', '2'])
    """
    names, _, values = zip(*(cell.rpartition("=") for cell in cells or [""]), strict=True)
    start = next((i for i, value in enumerate(values) if is_value(value.strip())), 0)
    xs, label = [value.strip() for value in values[start:]], " ".join(cells[:start]).strip()
    if not start or sum(map(is_value, xs)) < 2 or not all(map(is_value, filter(None, xs))):
        return None
    is_axis = label == "x" or compact(label) in NAME_TITLES or all(x[-2:] in ("dB", "") for x in xs)
    title = names[start].strip() or label
    title = title if axis_of(title) else "x" if is_axis and not names[start] else ""
    at = next((i for i in range(start) if cells[i]), start - 1)
    return [*(title if i == at else "" for i in range(start)), *xs] if title else None
