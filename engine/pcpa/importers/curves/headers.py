"""Which line of text is the header of a row of numbers, and how it splits into titles."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from pcpa.delimited import COMMENT_MARK
from pcpa.importers.curves.table import Table, as_axis_row, is_value
from pcpa.importers.curves.titles import MAX_TITLE, axis_of, roles

_UNIT = re.compile(r"(?i)[(\[]?(?:dB|%|-)?[)\]]?")
_PREPOSITIONS = {"vs", "vs.", "versus", "against", "over", "at", "for"}  # As in "FER vs Eb/N0".
_LIKE_A_SENTENCE = re.compile(r"[:=!]|\.$| \d|\w \w+, |, \w+ \w")
_SPACED_TITLE = re.compile(  # Such as "frame errors" or "Eb/N0 in dB".
    r"(?i)(?:(?:num|no\.|total|bit|frame|word|block|packet|error) (?=(?:bit|frame|word|block"
    r"|packet|err|rate)))*\S+(?: in dB| dB| [(\[]\S+[)\]])?"
)


class Line(NamedTuple):
    """A line that is no row of a table. If `is_spaced`, white space is the rows' delimiter."""

    number: int
    cells: tuple[str, ...]
    text: str
    is_spaced: bool

    @property
    def is_comment(self) -> bool:
        return bool(re.match(COMMENT_MARK, self.cells[0]))


class TextAbove:
    """The lines of text since the last row of numbers."""

    def __init__(self) -> None:
        self.lines: list[Line] = []
        self._titled: list[int] = []  # Which of the lines name an x axis and a rate.

    def add(self, line: Line) -> None:
        if any(all(roles(titles)) for titles in _readings(line)):
            self._titled.append(len(self.lines))
        self.lines.append(line)

    def header_of(self, row: list[str], last: Table) -> tuple[int | None, list[str]]:
        """The index and titles of the row's header. If it has none here, `last` may lend its own.

        A line that names an x axis and a rate is best. Otherwise it is one of the two just above.
        """
        current = last.header if last.is_sure else []
        options = []
        for index in {*self._titled[-8:], *range(len(self.lines))[-2:]}:
            titles = _titles(self.lines[index], row)
            if merit := _merit(self.lines[index], titles, row, current):
                options.append((merit, index, titles))
        if options:
            _, index, titles = max(options)
            return index, self._with_second_line(index, titles)
        is_wider = any(map(is_value, row[len(last.header) :]))
        return None, [] if self.lines and is_wider else last.header

    def _with_second_line(self, index: int, titles: list[str]) -> list[str]:
        """Curves' names may stand above repeated titles, and units or names below titles."""
        if self.lines[index].is_spaced:  # Without empty cells, two lines cannot be aligned.
            return titles
        upper = self.lines[index - 1].cells if index else ()
        filled = list(filter(None, titles))
        is_repeated = len(set(filled)) < len(filled) and _filled(upper) > 1
        if is_repeated or (upper and filled[:2] == ["X", "Y"]):
            return _stacked(upper, titles)
        for lower in self.lines[index + 1 : index + 2]:
            units = [c for c, title in zip(lower.cells, titles, strict=False) if axis_of(title)]
            if _are_units(units) and _filled(lower.cells) > 1 and not lower.is_comment:
                return _stacked(titles, lower.cells)
        return titles


def _merit(line: Line, titles: list[str], row: list[str], current: list[str]) -> list[bool]:
    """Reasons to take the line for the row's header, the strongest first; none if it cannot be.

    It takes more to replace the `current` header than to be the first.
    """
    if _filled(titles) < 2 or _are_units(titles):
        return []
    has_axis, has_rate = (True, True) if as_axis_row(titles) else map(bool, roles(titles))
    fits = len(titles) == len(row) if line.is_spaced else len(titles) >= _least_width(row)
    if len(current) == len(row) and not (has_axis or has_rate):  # It may be a subtitle.
        is_prose = line.is_spaced or line.is_comment or _LIKE_A_SENTENCE.search(line.text)
        fits &= not is_prose and len(line.cells) == len(row) and all(line.cells)
    if fits or (has_axis and (not current or (has_rate and not line.is_comment))):
        return [has_axis, has_axis and has_rate, fits, not line.is_comment]
    return []


def _titles(line: Line, row: list[str]) -> list[str]:
    """The first reading of the line that is as wide as the row, or else the surest."""
    readings = _readings(line) or [[]]
    fitting = (titles for titles in readings if _least_width(row) <= len(titles) <= len(row))
    return next(fitting, readings[-1])


@lru_cache(64)
def _readings(line: Line) -> list[list[str]]:
    """The ways to split a line into titles, the surest last. It need not split as its rows do."""
    cells = [line.cells[0].lstrip("#%/ ").strip('"'), *line.cells[1:]]
    has_mark_alone = line.cells[0] and not cells[0]  # The comment mark may head a column or not.
    readings = [cells[1:], cells] if has_mark_alone else [cells]
    if line.is_spaced or _filled(cells) < 2:
        text = line.text.strip(" \t#%/;\\")
        by_gaps, by_words = re.split(r"\s{2,}|\t", text), _SPACED_TITLE.findall(text)
        surest = readings[0] if '"' in text else by_words if line.is_spaced else by_gaps
        readings += [by_gaps, re.split(r"\s*[,;|]\s*", text), by_words, surest]
    if axis_row := as_axis_row(readings[-1]) or as_axis_row(readings[0]):
        return [axis_row]
    shortened = ([title[:MAX_TITLE] for title in titles] for titles in readings)
    return [each for each in shortened if not any(t in _PREPOSITIONS or is_value(t) for t in each)]


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    titles, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group  # A merged cell stands only above the first of its columns.
        titles.append(f"{group} {bottom}".strip() if bottom else top)
    return titles


def _least_width(row: list[str]) -> int:
    """A delimiter at the row's end need not start a column."""
    return len(row) if row[-1] else len(row) - 1


def _are_units(cells: list[str]) -> bool:
    return bool(cells) and all(map(_UNIT.fullmatch, cells))


def _filled(cells: Sequence[str]) -> int:
    """How many of the cells are not empty."""
    return sum(map(bool, cells))
