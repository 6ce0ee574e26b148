"""Sorts a text's lines, split by one delimiter, into blocks of rows and the text around them."""

import re
from dataclasses import dataclass, field

from pcpa.delimited import COMMENT_MARK, SUMMARY_LABELS, split_rows
from pcpa.importers.curves.headers import Line, TextAbove
from pcpa.importers.curves.table import MAX_COLUMNS, MISSING, Table, as_axis_row, is_value
from pcpa.importers.curves.titles import name_columns, roles
from pcpa.text import is_number, parse_number

_COMMENT_OR_TOTAL = re.compile(rf"{COMMENT_MARK}|(?i:{SUMMARY_LABELS})\W*$")
_WORD = re.compile(r"(?i)(?!inf$|nan?$|null$|none$)[^\W\d]{2}")
_ONLY_NUMBERS = re.compile(r"[\s,;|]*+(?:[.eE+-]*+\d[\d.eE+-]*+[\s,;|]*+){2,}")


@dataclass
class Block:
    """Rows with nothing between them, and the lines above them other than their header."""

    table: Table
    above: list[Line]


@dataclass
class Layout:
    blocks: list[Block] = field(default_factory=list)
    below: list[Line] = field(default_factory=list)
    strays: set[int] = field(default_factory=set)
    """The lines that look like data, but are in no block."""


def find_layout(text: str, source: str, delimiter: str) -> Layout:
    """A space as the delimiter is any run of white space, and `|` is that of a running log."""
    text, is_spaced, is_log = _without_markup(text, delimiter), delimiter == " ", delimiter == "|"
    lines = text.split("\n")
    if is_spaced:
        text = re.sub(r"(?<=\d)[ \t]+dB\b", "dB", text)
    layout, table, above = Layout(), Table("", [], []), TextAbove()
    for number, cells in split_rows(text, delimiter, source):
        if any(map(is_value, cells)):
            index, header = above.header_of(cells, table)
            if _is_row(cells, header, is_spaced):
                if above.lines or not table.rows or number > table.rows[-1][0] + 1:
                    start = number if index is None else above.lines.pop(index).number
                    table = Table(f"line {start}", header, [], hides_gaps=is_spaced)
                    layout.blocks.append(Block(table, above.lines))
                    above = TextAbove()
                if is_log and number == len(lines) and len(cells) < len(header):
                    table.hides_gaps, cells = True, cells[:-1]  # A log may end within a number.
                table.add_row(number, cells, is_logged=is_log)
                continue
            if _is_damaged_row(cells, header):
                layout.strays.add(number)
        line = Line(number, tuple(cells), lines[number - 1][: MAX_COLUMNS * 20], is_spaced)
        is_as_wide = table.rows and len(cells) == len(table.rows[-1][1])
        if _ONLY_NUMBERS.fullmatch(line.text) or (is_as_wide and _has_rate(cells)):
            layout.strays.add(number)
        if any(map(str.isalnum, "".join(cells))) or "%" in cells[1:]:  # A rule is not text.
            above.add(line)
    layout.below = above.lines
    return layout


def _without_markup(text: str, delimiter: str) -> str:
    if delimiter == "|":
        text = re.sub(r"\|+", "|", text)
    elif delimiter == "&":  # LaTeX's tabular.
        text = re.sub(r"\\(?:num|textbf|mathbf)\{([^{}]*)\}", r"\1", text)
        text = re.sub(r"\\times|\\cdot", "×", text)
        text = re.sub(r"\\\\|\\(?:hline|toprule|midrule|bottomrule)|\$", "", text)
    # What ends a row in MATLAB or LaTeX is no part of its last cell.
    return text if delimiter == ";" else re.sub(r"(?m)(?:;|\\\\)[ \t]*$", "", text)


def _is_row(cells: list[str], header: list[str], is_spaced: bool) -> bool:
    """A row has numbers under the x axis and a rate, or where these are unknown, several numbers.

    One of the two may be damaged, so that it is reported, but a word there makes the line text.
    """
    fits, numbers = len(cells) == len(header), sum(map(is_value, cells))
    first = next(filter(None, cells))
    # In a column of names, "mean" or "#2" is a curve's name.
    has_name = 0 in name_columns(header) and (fits or not is_spaced)
    has_name &= first.lower() not in ("#", "%", "//", "total")
    if cells == header or (not has_name and (_COMMENT_OR_TOTAL.match(first) or as_axis_row(cells))):
        return False
    if len(cells) == len(header) + 1 and all(map(is_value, cells[1:])) and _has_rate(cells):
        return numbers > 1  # R and pandas put a label, which has no title, before each row.
    xs, rates = ([cells[i] for i in columns if i < len(cells)] for columns in roles(header))
    if any(map(is_value, xs)):
        is_plain = len(cells) > 1 and all(is_value(c) or c.lower() in MISSING for c in cells)
        return not _are_words(rates) and (fits or numbers > 1 or is_plain)
    if xs and rates:
        return fits and not _are_words(xs) and _has_rate(rates)
    has_enough = numbers > 1 and (not is_spaced or 2 * numbers > len(cells))
    return has_enough or (fits and bool(as_axis_row(header)))


def _is_damaged_row(cells: list[str], header: list[str]) -> bool:
    """Whether a line that is no row still fits the header, with an x value or a rate."""
    xs, rates = roles(header)
    if not (xs and rates and len(cells) == len(header)):
        return False
    return any(is_value(cells[i]) for i in xs) or _has_rate(cells)


def _are_words(cells: list[str]) -> bool:
    return bool(cells) and all(map(_WORD.match, cells))


def _has_rate(cells: list[str]) -> bool:
    if _COMMENT_OR_TOTAL.match(next(filter(None, cells), "")):
        return False
    return any(is_number(cell) and 0 < parse_number(cell) < 1 for cell in cells)
