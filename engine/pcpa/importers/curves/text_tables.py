"""Finds the tables in a text, among titles, credits, comments and a program's other output.

A table is a block of rows of numbers. Its header is the nearest line above that names an x axis
and a rate, or else the line just above. Other text never breaks a table or drops it.
"""

import re
from collections import Counter
from itertools import compress, pairwise

from pcpa.delimited import SAMPLE_CHARACTERS, declared_delimiter
from pcpa.importers.curves.blocks import Block, Layout, find_layout
from pcpa.importers.curves.headers import Line
from pcpa.importers.curves.table import MISSING, Table, has_letters, is_value, value_of
from pcpa.importers.curves.titles import MAX_TITLE, axis_of, name_columns, roles

_DELIMITERS = "|&\t;, "  # In order of preference.
_COMMENT_AFTER_ROW = re.compile(r"(?m)^([ \t|]*+[-+.\d][^#\n]*)(?:(?<=[ \t])# |(?<=;) +% ).*")
_LABELS = (
    r"(?im)^(?:title *[=:]|curve name:\n?)(.+)",  # AFF3CT
    r"(?im)^(.*\(\d+, ?\d+\) code:.*)",  # The Kaiserslautern database
    r"(?im)^(?:running|simulating|decoder|name|label|legend|curve) *[=:](.+)",
)
_LOG_MESSAGE = re.compile(r"(?i)warn|caution|^\W*(?:error|note|info|debug)\W*[:\]]|\d\d:\d\d:\d\d")
_SENTENCE = re.compile(r"[.!]$|^(?:\S+ ){8}| (?:is|are|was|were|will|not|cannot) ")

_Points = dict[tuple[float | str, tuple[str, ...]], list[str]]
"""Rows by their x, and by the cells that name their curve."""


def text_tables(text: str, source: str, delimiter: str | None = None) -> list[Table]:
    """Every table in the text, split by the delimiter that gives most rates, or most numbers."""
    text = _COMMENT_AFTER_ROW.sub(r"\1", text)
    sample, given = text[:SAMPLE_CHARACTERS], delimiter or declared_delimiter(text)
    options = [given] if given else [each for each in _DELIMITERS if each in sample + " "]
    options.sort(key=lambda each: _score(find_layout(sample, source, each)), reverse=True)
    layout = find_layout(text, source, options[0])
    for other in options[1:]:
        if layout.strays:
            _adopt_strays(layout, find_layout(text, source, other))
    if not (tables := _joined(layout.blocks)):
        return []
    _tell_apart(tables)
    if len(tables) == 1:
        tables[0].captions += _captions(layout.below)
    tables[0].notes += [f"line {at}: numbers that fit no table" for at in sorted(layout.strays)]
    return [table.upright() for table in tables]


def _score(layout: Layout) -> tuple[int, int]:
    """How many points there are under known titles, or without any, how many numbers."""
    points = numbers = 0
    for table in (block.table for block in layout.blocks):
        axes, rates = map(set, roles(table.header))
        is_split_fully = not any(title.endswith((",", ";", "|")) for title in table.header)
        for _, cells in table.rows:
            values = {i for i, cell in enumerate(cells) if is_value(cell)}
            gaps = {i for i, cell in enumerate(cells) if cell.lower() in MISSING}
            points += bool(is_split_fully and values & axes and (values | gaps) & rates)
            texts = sum(map(bool, cells)) - len(values)
            numbers += 2 * len(values) - texts
    return points, 0 if points else numbers


def _adopt_strays(layout: Layout, other: Layout) -> None:
    """Numbers that fit no table may form one, with a header of its own, by another delimiter."""
    taken = {block.table.place for block in layout.blocks}
    for block in other.blocks:
        table, rows = block.table, {number for number, _ in block.table.rows}
        has_own_header = table.is_titled and table.place not in (*taken, f"line {min(rows)}")
        if has_own_header and rows <= layout.strays:
            layout.blocks.append(block)
            layout.strays -= rows
    layout.blocks.sort(key=lambda block: block.table.rows[0][0])


def _joined(blocks: list[Block]) -> list[Table]:
    """The tables that the blocks form, with their captions."""
    for before, block in pairwise(blocks):  # By another delimiter, rows were taken for text.
        block.above = [line for line in block.above if line.number > before.table.rows[-1][0]]
    tables: list[Table] = []
    seen: _Points = {}
    for block in blocks:
        table, points = block.table, _points(block.table)
        table.captions = _captions(block.above)
        table.name = _stated_name(table.captions)
        if tables and _continues(last := tables[-1], table, seen, points):
            last.rows += table.rows
            last.hides_gaps |= table.hides_gaps
            seen |= points
            skipped = (line.number for line in block.above if not line.is_comment)
            last.notes += [f"line {number}: text between rows was skipped" for number in skipped]
        else:
            tables.append(table)
            seen = points
    return tables


def _continues(last: Table, table: Table, old: _Points, new: _Points) -> bool:
    """A block goes on the table before, unless it has its own header or name, or repeats an x."""
    is_as_wide = len(last.rows[0][1]) == len(table.rows[0][1])
    if last.header != table.header or not (table.header or is_as_wide):
        return False
    if table.name not in ("", last.name) or any(old.get(at, row) != row for at, row in new.items()):
        return False
    is_new_curve = table.runs_across or (last.captions and _starts_again(old, new))
    return not (table.captions and is_new_curve)


def _points(table: Table) -> _Points:
    axis = min(roles(table.header)[0], key=lambda i: axis_of(table.header[i]) != "ebn0", default=0)
    columns = map(table.column, (axis, *name_columns(table.header)))
    return {
        (value_of(x) if is_value(x) else x, tuple(name)): cells
        for (_, cells), x, *name in zip(table.rows, *columns, strict=True)
        if x and (not name or any(name))
    }


def _starts_again(*both: _Points) -> bool:
    """Whether x rises in both, over ranges that overlap."""
    if min(map(len, both)) < 2:
        return False
    old, new = ([x for x, name in each if isinstance(x, float) and not name] for each in both)
    is_rising = old == sorted(old) and new == sorted(new)
    return is_rising and sorted(old + new) not in (old + new, new + old)


def _captions(lines: list[Line]) -> list[str]:
    texts = (line.text.strip(' \t#%/*=-;,|"')[:MAX_TITLE] for line in lines)
    return list(filter(has_letters, texts))


def _stated_name(captions: list[str]) -> str:
    """The name in a line such as `Decoder: SCL`, if there is one."""
    found = (re.findall(pattern, "\n".join(captions)) for pattern in _LABELS)
    return next((names[-1].strip() for names in found if names), "")


def _tell_apart(tables: list[Table]) -> None:
    """Where names do not tell tables apart, add the last caption that only one of them has."""
    is_sure = [table.is_sure for table in tables]
    if sum(is_sure) < 2:
        return
    uses = Counter(caption for table in tables for caption in set(table.captions))
    own = [[c for c in t.captions if uses[c] == 1 and not _LOG_MESSAGE.search(c)] for t in tables]
    all_have_one, names = all(compress(own, is_sure)), Counter(table.name for table in tables)
    for table, captions in zip(tables, own, strict=True):
        if not table.name or names[table.name] > 1:
            phrases = [caption for caption in captions if not _SENTENCE.search(caption)]
            if all_have_one:  # A sentence above only some of the tables is a program's message.
                phrases = phrases or captions
            table.name = " ".join([table.name, *phrases[-1:]]).strip().rstrip(":")
