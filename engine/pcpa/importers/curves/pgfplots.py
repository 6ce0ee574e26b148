"""Tables from pgfplots source, as people, matlab2tikz, tikzplotlib and we write it."""

import re
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from pcpa.importers.curves import latex
from pcpa.importers.curves.pgfplots_keys import Keys, data_keys, parse_keys
from pcpa.importers.curves.table import Table
from pcpa.importers.curves.titles import rates_in
from pcpa.text import is_number, parse_number, read_text

ANNOTATION_STYLE = "pcpa annotation"
"""A plot with this style marks points of another, and is no curve."""

_MAX_DATA_BYTES = 1 << 20
_MAX_PLOTS = 1000
_COMMAND = re.compile(
    r"\\((?:begin|end)\s*\{(?:tikzpicture|scope|(?:semilog[xy]|loglog)?axis|groupplot))\}"
    r"|\\(nextgroupplot|addplot|addlegendentry|addlegendimage|legend|pgfplotstableread"
    r"|pgfplotsset|pgfplotstableset|tikzset|tikzstyle)(?:expanded|\s*\+)?(?![A-Za-z\d])"
)
_SOURCE = re.compile(r"\s*(?:plot\s*)?(?:\[([^\]]*)\]\s*)?(coordinates|table|file)")
_POINT = re.compile(r"(\+[-=]\s*|-=\s*)?\(([^(),]*),([^(),]*)\)")  # Or an error bar.
_MACRO = re.compile(r"\s*(?:from\s*)?\{?(\\\w+)")
_SEPARATORS = {"comma": ",", "semicolon": ";", "colon": ":", "ampersand": "&", "tab": "\t"}


@dataclass
class _Legend:
    """Entries go to the plots in order. A list of them overrules the single ones."""

    plots: list[Table | None] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    listed: str = ""

    def name_plots(self) -> None:
        # A list that ends in \\ is split there, and its entries may hold commas.
        is_broken = self.listed.rstrip().endswith("\\\\") or len(latex.split(self.listed)) == 1
        listed = latex.split(self.listed, "\\\\" if is_broken else ",")
        entries = [re.sub(r"^\[[a-z][^\]]*\]", "", each) for each in listed]  # Without its style.
        for table, entry in zip(self.plots, entries if self.listed else self.entries, strict=False):
            if table:
                table.name = latex.plain(entry)


def pgfplots_tables(text: str, path: Path) -> tuple[list[Table], list[str]]:
    """A table for each `\\addplot` that has data, and a note on each that was not read."""
    if text.count("\\addplot") > _MAX_PLOTS:
        raise ValueError(f"{path}: more plots than the limit of {_MAX_PLOTS:,}")
    figure = _Figure(latex.without_comments(text), path)
    try:
        for command in _COMMAND.finditer(figure.text):
            figure.run(command[1] or command[2], command.end())
    except SyntaxError as error:
        raise ValueError(f"{path}, {error}") from None
    for legend in figure.legends:
        legend.name_plots()
    for table in figure.tables:
        # The first of the y label, the legend and the column to name just one rate says which.
        column, label = table.header.pop(), table.header[1]
        kinds = [each for each in map(rates_in, (label, table.name, column)) if len(each) == 1]
        table.header[1] = kinds[0][0].upper() if kinds else "y" if rates_in(label) else label or "y"
    return figure.tables, figure.notes


class _Figure:
    """Follows the commands in order, as TeX would."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self._path = text, path
        self.tables: list[Table] = []
        self.notes: list[str] = []
        self.legends = [_Legend()]
        self._scopes: list[Keys] = [[]]  # The keys set in each environment that is open.
        self._group_plot: Keys = []
        files = r"(?s)\\begin\{filecontents\*?\}(?:\[.*?\])?\{(.*?)\}\n?(.*?)\\end\{"
        self._stored = {name: (data, Keys()) for name, data in re.findall(files, text)}

    def run(self, command: str, start: int) -> None:
        options, after = latex.group(self.text, start, "[]")
        argument, end = latex.group(self.text, after)
        if command.startswith("begin"):
            self._scopes.append(parse_keys("every axis, " * ("axis" in command) + options))
        if re.search("begin.*axis|nextgroupplot", command):
            self.legends.append(_Legend())
            self._group_plot = parse_keys(options if command == "nextgroupplot" else "")
        elif command.startswith("end") and len(self._scopes) > 1:
            self._scopes.pop()
        elif command.endswith("set"):
            self._scopes[-1] += parse_keys(argument, "table/" * ("table" in command))
        elif command == "tikzstyle":
            style = latex.group(self.text, self.text.find("=", end) + 1, "[]")[0]
            self._scopes[-1].append((f"{argument}/.style", style))
        elif command == "pgfplotstableread" and (macro := _MACRO.match(self.text, end)):
            self._stored[macro[1]] = argument, parse_keys(options, "table/")
        elif command == "legend":
            self.legends[-1].listed = argument
        elif command == "addlegendentry":
            self.legends[-1].entries.append(argument)
        elif command == "addlegendimage":
            self.legends[-1].plots.append(None)
        elif command == "addplot" and ANNOTATION_STYLE not in options:
            line = self.text.count("\n", 0, start) + 1
            self._add_plot(options, after, f"line {line}")

    def _add_plot(self, options: str, start: int, place: str) -> None:
        keys = [*chain(*self._scopes), *self._group_plot]
        keys += parse_keys(f"every axis plot, {options}, every axis plot post")
        kind, data, own_keys = self._source(start)
        keys, undefined, refusal = data_keys(keys + own_keys)
        settings, table, legend = dict(keys), None, self.legends[-1]
        try:
            if refusal or not kind:
                raise ValueError(refusal or "it is a formula, not data")
            if kind == "coordinates":
                rows = [[x.strip(), y.strip()] for bar, x, y in _POINT.findall(data) if not bar]
                cells = _points([[], *rows], [each for each in keys if "table/" not in each[0]])
            else:
                cells = _points(_cells(self._read(data), settings), keys)
            x_label, y_label = (latex.plain(settings.get(f"{axis}label", "")) for axis in "xy")
            header = [x_label or cells[0][0], y_label, cells[0][1]]
            table = Table(place, header, list(enumerate(cells))[1:], "", f"{place}, point")
            self.tables.append(table)
        except ValueError as error:
            self.notes.append(f"the plot at {place} was not read: {error}")
        for name in undefined:
            if f"\\definecolor{{{name}}}" not in self.text:
                self.notes.append(
                    f"{name!r} is not defined in the file, and is taken to be a style"
                )
        legend.listed = legend.listed or settings.get("legend entries", "")
        if settings.get("forget plot", "false") == "false":
            legend.plots.append(table)

    def _source(self, start: int) -> tuple[str, str, Keys]:
        """The kind of a plot's data, the data or its file's name, and the keys given with it."""
        if not (source := _SOURCE.match(self.text, start)):
            return "", "", []
        options, after = latex.group(self.text, source.end(), "[]")
        data = (_MACRO.match(self.text, after) or ("", latex.group(self.text, after)[0]))[1]
        data, stored = self._stored.get(data.strip(), (data, []))
        return source[2], data, parse_keys(source[1] or "") + stored + parse_keys(options, "table/")

    def _read(self, data: str) -> str:
        """The data itself, or that of a file that lies with the figure."""
        data, folder = self._stored.get(data.strip(), (data,))[0], self._path.parent
        if "\n" in data.strip() or "\\\\" in data or all(map(is_number, data.split())):
            return data.removeprefix("\n")
        file = folder / data.strip()
        if not (file.resolve().is_relative_to(folder.resolve()) and file.is_file()):
            raise ValueError(f"its data, {data.strip()}, is not in the figure's folder")
        return read_text(file, _MAX_DATA_BYTES)


def _cells(data: str, settings: dict[str, str]) -> list[list[str]]:
    """A table's rows, below a row of titles that is empty if it has none."""
    lines = re.split(r"\\\\|\n", data)[int(settings.get("table/skip first n", 0)) :]
    comments = "#%" + settings.get("table/comment chars", "")
    lines = [line.strip(" ") for line in lines if line.strip() and line.strip()[0] not in comments]
    separator = _SEPARATORS.get(settings.get("table/col sep", "").replace("&", "ampersand"))
    separator = separator or ("," if "," in "".join(lines[:2]) else None)
    rows = [[cell.strip() for cell in line.split(separator)] for line in lines]
    header, is_text = settings.get("table/header"), rows and not all(map(is_number, rows[0]))
    has_titles = header == "has colnames" or (is_text and header != "false")
    return rows if rows and has_titles else [[], *rows]


def _points(cells: list[list[str]], keys: Keys) -> list[list[str]]:
    """The titles of x and y, and their cells in the rows that the keys let through."""
    titles, *rows = cells

    def column(key: str, value: str) -> int:
        if "expr" in key:
            if not (plain := re.fullmatch(r"\\thisrow(no)?\s*\{([^{}]*)\}", value.strip())):
                raise ValueError(f"the formula of {key!r} is not understood")
            key, value = "index" if plain[1] else "", plain[2]
        if value.isdecimal() and ("index" in key or not titles):
            return int(value)
        if value not in titles:
            raise ValueError(f"its table has no column {value}")
        return titles.index(value)

    chosen = {key[6]: (key[6:], value) for key, value in keys if re.match(r"table/[xy]\b", key)}
    columns = [column(*chosen.get(axis, ("index", str(i)))) for i, axis in enumerate("xy")]
    for key, value in keys:
        if key.startswith("restrict"):
            formula, end = latex.group(value, 0) if "expr" in key else ("x", 0)
            i = columns[0] if formula in ("x", "rawx") else column(key, formula)
            ends = value[end:].strip("{} ").split(":")
            if len(ends) != 2 or not all(map(is_number, ends)):
                raise ValueError(f"the range of {key!r} is not understood")
            low, high = map(parse_number, ends)
            rows = [row for row in rows if row[i:] and low <= parse_number(row[i]) <= high]
    if not rows:
        raise ValueError("it has no points")
    header = [titles[i] if i < len(titles) else a for a, i in zip("xy", columns, strict=True)]
    return [header, *([row[i] if i < len(row) else "" for i in columns] for row in rows)]
