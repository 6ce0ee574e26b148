"""Finds the tables in a text, among titles, credits, comments and a program's other output.

A table is a block of rows of numbers. Its header is the nearest line above that names an x axis
and a rate, or else the line just above. Other text never breaks a table or drops it.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import compress, pairwise, zip_longest
from typing import NamedTuple

from pcpa.importers.curves.table import MAX_COLUMNS, MISSING, Table, as_axis_row, is_value, value_of
from pcpa.importers.curves.titles import MAX_TITLE, axis_of, name_columns, roles
from pcpa.text import SUMMARY_LABELS, declared_delimiter, is_number, parse_number, split_rows

_DELIMITERS = "|&\t;, "  # In order of preference. A space stands for any run of white space.
_SAMPLE_CHARACTERS = 1 << 17  # The delimiter is chosen on so much of the text.

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//")  # A spreadsheet's #DIV/0! is no comment.
_ASIDE = re.compile(rf"{_COMMENT.pattern}|(?i:{SUMMARY_LABELS})\W*$")
_WORD = re.compile(r"(?i)(?!inf$|nan?$|null$|none$)[^\W\d]{2}")
_UNIT = re.compile(r"(?i)[(\[]?(?:dB|%|-)?[)\]]?")
_PROSE = {"vs", "vs.", "versus", "against", "over", "at", "for"}
_SENTENCE = re.compile(r"[:=!]|\.$| \d|\w \w+, |, \w+ \w")
_STATEMENT = re.compile(r"[.!]$|^(?:\S+ ){8}| (?:is|are|was|were|will|not|cannot) ")
_MESSAGE = re.compile(r"(?i)warn|caution|^\W*(?:error|note|info|debug)\W*[:\]]|\d\d:\d\d:\d\d")
_SPACED_TITLE = re.compile(  # Such as "frame errors" or "Eb/N0 in dB".
    r"(?i)(?:(?:num|no\.|total|bit|frame|word|block|packet|error) (?=(?:bit|frame|word|block"
    r"|packet|err|rate)))*\S+(?: in dB| dB| [(\[]\S+[)\]])?"
)
_LABELS = (
    r"(?im)^(?:title *[=:]|curve name:\n?)(.+)",  # AFF3CT
    r"(?im)^(.*\(\d+, ?\d+\) code:.*)",  # The Kaiserslautern database
    r"(?im)^(?:running|simulating|decoder|name|label|legend|curve) *[=:](.+)",
)


class _Line(NamedTuple):
    number: int
    cells: tuple[str, ...]
    text: str


_Block = tuple[Table, list[_Line]]
"""Rows with nothing between them, and the lines of text above them."""


def text_tables(text: str, source: str, delimiter: str | None = None) -> list[Table]:
    """Every table in the text, split by the delimiter that gives most rates, or most numbers."""
    text = re.sub(r"(?m)^([ \t|]*+[-+.\d][^#\n]*)(?:(?<=[ \t])# |(?<=;) +% ).*", r"\1", text)
    sample, given = text[:_SAMPLE_CHARACTERS], delimiter or declared_delimiter(text)
    options = [given] if given else [each for each in _DELIMITERS if each in sample + " "]
    options.sort(key=lambda each: _score(_blocks(sample, source, each)[0]), reverse=True)
    blocks, below, strays = _blocks(text, source, options[0])
    for other in options[1:]:  # Numbers that fit no table may be one with another delimiter.
        places = {table.place for table, _ in blocks}
        for table, above in _blocks(text, source, other)[0] if strays else ():
            rows = {number for number, _ in table.rows}
            has_header = table.is_titled and table.place not in (*places, f"line {min(rows)}")
            if has_header and rows <= strays:
                blocks, strays = [*blocks, (table, above)], strays - rows
    blocks.sort(key=lambda block: block[0].rows[0][0])
    for (before, _), (_, above) in pairwise(blocks):
        above[:] = [line for line in above if line.number > before.rows[-1][0]]
    tables = _joined(blocks)
    _name(tables)
    if len(tables) == 1:
        tables[0].captions += _captions(below)
    if tables:
        tables[0].notes += [
            f"line {number}: numbers that fit no table" for number in sorted(strays)
        ]
    return [table.upright() for table in tables]


def _score(blocks: list[_Block]) -> tuple[int, int]:
    """How many points there are under known titles, or without any, how many numbers."""
    points = numbers = 0
    for table, _ in blocks:
        axes, rates = roles(table.header)
        is_clean = not any(title.endswith((",", ";", "|")) for title in table.header)
        for _, cells in table.rows:
            values = {i for i, cell in enumerate(cells) if is_value(cell)}
            gaps = {i for i, cell in enumerate(cells) if cell.lower() in MISSING}
            points += bool(is_clean and values & {*axes} and (values | gaps) & {*rates})
            numbers += 3 * len(values) - sum(map(bool, cells))
    return points, 0 if points else numbers


def _blocks(text: str, source: str, delimiter: str) -> tuple[list[_Block], list[_Line], set[int]]:
    """The blocks, the lines below the last, and the lines whose numbers are in none."""
    if delimiter == "|":
        text = re.sub(r"\|+", "|", text)
    elif delimiter == "&":  # LaTeX's tabular.
        text = re.sub(r"\\(?:num|textbf|mathbf)\{([^{}]*)\}", r"\1", text)
        text = re.sub(r"\\times|\\cdot", "×", text)
        text = re.sub(r"\\\\|\\(?:hline|toprule|midrule|bottomrule)|\$", "", text)
    if delimiter != ";":  # What ends a row is no part of its last cell.
        text = re.sub(r"(?m)(?:;|\\\\)[ \t]*$", "", text)
    lines, is_spaced = text.split("\n"), delimiter == " "
    if is_spaced:
        text = re.sub(r"(?<=\d)[ \t]+dB\b", "dB", text)
    table, blocks, strays = Table("", [], []), list[_Block](), set()
    above: list[_Line] = []
    titled: list[int] = []  # Which of those name an x axis and a rate.
    for number, cells in split_rows(text, delimiter, source):
        if any(map(is_value, cells)):
            index, header = _header(above, titled, cells, table, is_spaced)
            if _is_row(cells, header, is_spaced):
                if above or not blocks or number > table.rows[-1][0] + 1:
                    start = number if index is None else above.pop(index).number
                    table = Table(f"line {start}", header, [], hides_gaps=is_spaced)
                    blocks.append((table, above))
                    above, titled = [], []
                if delimiter == "|" and number == len(lines) and len(cells) < len(header):
                    table.hides_gaps, cells = True, cells[:-1]  # A log may end within a number.
                table.add_row(number, cells, is_logged=delimiter == "|")
                continue
        line = _Line(number, tuple(cells), lines[number - 1][: MAX_COLUMNS * 20])
        is_numeric = re.fullmatch(r"[\s,;|]*+(?:[.eE+-]*+\d[\d.eE+-]*+[\s,;|]*+){2,}", line.text)
        if is_numeric or (blocks and len(cells) == len(table.rows[-1][1]) and _has_rate(cells)):
            strays.add(number)
        if any(map(str.isalnum, "".join(cells))) or "%" in cells[1:]:
            if any(all(roles(each)) for each in _splits(line, is_spaced)):
                titled.append(len(above))
            above.append(line)
    return blocks, above, strays


def _has_rate(cells: list[str]) -> bool:
    is_aside = _ASIDE.match(next(filter(None, cells), ""))
    return not is_aside and any(is_number(cell) and 0 < parse_number(cell) < 1 for cell in cells)


def _is_row(cells: list[str], header: list[str], is_spaced: bool) -> bool:
    """A row has numbers under the x axis and a rate, or where these are unknown, several numbers.

    One of the two may be damaged, so that it is reported, but a word there makes the line text.
    """
    fits, first = len(cells) == len(header), next(filter(None, cells))
    is_name = 0 in name_columns(header) and (fits or not is_spaced)
    is_name &= first.lower() not in ("#", "%", "//", "total")
    if cells == header or (not is_name and (_ASIDE.match(first) or as_axis_row(cells))):
        return False
    numbers = sum(map(is_value, cells))
    xs, rates = ([cells[i] for i in each if i < len(cells)] for each in roles(header))
    if len(cells) == len(header) + 1 and all(map(is_value, cells[1:])) and _has_rate(cells):
        return numbers > 1  # R and pandas put a label, which has no title, before each row.
    if not any(map(is_value, xs)):
        if xs and rates:
            return fits and not all(map(_WORD.match, xs)) and _has_rate(rates)
        is_enough = numbers > 1 and (not is_spaced or 2 * numbers > len(cells))
        return is_enough or (fits and bool(as_axis_row(header)))
    is_plain = all(is_value(cell) or cell.lower() in MISSING for cell in cells)
    is_text = rates and all(map(_WORD.match, rates))
    return not is_text and (fits or (len(cells) > 1 and (numbers > 1 or is_plain)))


def _header(
    above: list[_Line], titled: list[int], row: list[str], last: Table, is_spaced: bool
) -> tuple[int | None, list[str]]:
    """Which line is the row's header, and its titles; or else the last header, if it is as wide."""
    current = last.header if last.is_titled or len(last.rows) > 1 else []
    width, options = len(row), []
    for index in {*titled[-8:], *range(len(above))[-2:]}:
        splits = _splits(line := above[index], is_spaced) or [[]]
        titles = next(
            (each for each in splits if len(each) in (width, width - (not row[-1]))), splits[-1]
        )
        if sum(map(bool, titles)) < 2 or all(map(_UNIT.fullmatch, titles)):
            continue
        has_axis, has_rate = (True, True) if as_axis_row(titles) else map(bool, roles(titles))
        is_comment = bool(_COMMENT.match(line.cells[0]))
        fits = len(titles) == width or (not is_spaced and len(titles) >= width - (not row[-1]))
        if len(current) == width and not (has_axis or has_rate):  # It may be a subtitle.
            is_text = is_spaced or is_comment or _SENTENCE.search(line.text)
            fits &= not is_text and len(line.cells) == width and all(line.cells)
        if fits or (has_axis and (not current or (has_rate and not is_comment))):
            options.append((has_axis, has_axis and has_rate, fits, not is_comment, index, titles))
    if not options:
        return None, [] if above and any(map(is_value, row[len(last.header) :])) else last.header
    *_, index, titles = max(options)
    return index, titles if is_spaced else _with_second_line(above, index, titles)


@lru_cache(64)
def _splits(line: _Line, is_spaced: bool) -> list[list[str]]:
    """The ways to read a line as titles, the surest last. It need not be split as its rows are."""
    own = [line.cells[0].lstrip("#%/ ").strip('"'), *line.cells[1:]]
    splits = [own[1:], own] if line.cells[0] and not own[0] else [own]  # After a comment mark.
    if is_spaced or sum(map(bool, own)) < 2:
        text = line.text.strip(" \t#%/;\\")
        wide, words = re.split(r"\s{2,}|\t", text), _SPACED_TITLE.findall(text)
        surest = splits[0] if '"' in text else words if is_spaced else wide
        splits += [wide, re.split(r"\s*[,;|]\s*", text), words, surest]
    if across := as_axis_row(splits[-1]) or as_axis_row(splits[0]):
        return [across]
    titles = ([title[:MAX_TITLE] for title in split] for split in splits)
    return [each for each in titles if not any(t in _PROSE or is_value(t) for t in each)]


def _with_second_line(above: list[_Line], index: int, titles: list[str]) -> list[str]:
    """Curves' names may stand above repeated titles, and units or names below titles."""
    filled = list(filter(None, titles))
    upper = list(above[index - 1].cells) if index else []
    lower = list(above[index + 1].cells) if index + 1 < len(above) else []
    units = [cell for cell, title in zip(lower, titles, strict=False) if axis_of(title)]
    is_repeated = len(set(filled)) < len(filled) and sum(map(bool, upper)) > 1
    if is_repeated or (upper and filled[:2] == ["X", "Y"]):
        lower = titles
    elif units and all(map(_UNIT.fullmatch, units)) and sum(map(bool, lower)) > 1:
        upper, lower = titles, [] if _COMMENT.match(lower[0]) else lower
    else:
        return titles
    stacked, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group  # A merged cell stands only above the first of its columns.
        stacked.append(f"{group} {bottom}".strip() if bottom else top)
    return stacked


def _joined(blocks: list[_Block]) -> list[Table]:
    """A block goes on the table before, unless it has its own header or name, or repeats an x."""
    tables: list[Table] = []
    seen: dict[tuple[object, ...], list[str]] = {}
    for table, above in blocks:
        table.captions, points = _captions(above), _points(table)
        text = "\n".join(table.captions)
        table.name = next((each[-1].strip() for p in _LABELS if (each := re.findall(p, text))), "")
        last = tables[-1] if tables else Table("", [], [(0, [])])
        if (
            (last.header or len(last.rows[0][1])) != (table.header or len(table.rows[0][1]))
            or table.name not in ("", last.name)
            or any(seen.get(key, cells) != cells for key, cells in points.items())
            or (table.runs_across and table.captions)
            or (last.captions and table.captions and _starts_again(seen, points))
        ):
            tables.append(table)
            seen = points
        else:
            last.rows += table.rows
            last.hides_gaps |= table.hides_gaps
            seen |= points
            skipped = (line.number for line in above if not _COMMENT.match(line.cells[0]))
            last.notes += [f"line {number}: text between rows was skipped" for number in skipped]
    return tables


def _points(table: Table) -> dict[tuple[object, ...], list[str]]:
    """The rows by their x, and by the name that they give their curve."""
    axis = min(roles(table.header)[0], key=lambda i: axis_of(table.header[i]) != "ebn0", default=0)
    rows = zip(table.rows, *map(table.column, (axis, *name_columns(table.header))), strict=True)
    named = ((x, name, cells) for (_, cells), x, *name in rows if x and (not name or any(name)))
    return {(value_of(x) if is_value(x) else x, *name): cells for x, name, cells in named}


def _starts_again(*both: dict[tuple[object, ...], list[str]]) -> bool:
    """Whether x rises in both, over ranges that overlap."""
    if min(map(len, both)) < 2:
        return False
    old, new = ([x for x, *name in each if isinstance(x, float) and not name] for each in both)
    is_rising = old == sorted(old) and new == sorted(new)
    return is_rising and sorted(old + new) not in (old + new, new + old)


def _captions(lines: list[_Line]) -> list[str]:
    texts = (line.text.strip(' \t#%/*=-;,|"')[:MAX_TITLE] for line in lines)
    return [text for text in texts if re.search(r"[^\W\deE]", text)]


def _name(tables: list[Table]) -> None:
    """Where names do not tell tables apart, the last caption that only one of them has does."""
    is_sure = [len(table.rows) > 1 or table.is_titled for table in tables]
    names = Counter(table.name for table in tables)
    uses = Counter(caption for table in tables for caption in set(table.captions))
    own = [[c for c in t.captions if uses[c] == 1 and not _MESSAGE.search(c)] for t in tables]
    plain = [[c for c in each if not _STATEMENT.search(c)] for each in own]
    if all(compress(own, is_sure)):  # A sentence above only some of them is a message too.
        plain = [short or each for short, each in zip(plain, own, strict=True)]
    for table, captions in zip(tables, plain, strict=True):
        if sum(is_sure) > 1 and (not table.name or names[table.name] > 1):
            table.name = " ".join([table.name, *captions[-1:]]).strip().rstrip(":")
