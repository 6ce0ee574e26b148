"""Tables from named vectors: a file's arrays, JSON, lists in a script, and `name = value` logs."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from pcpa.delimited import MAX_TABLE_CELLS
from pcpa.importers.containers import Arrays
from pcpa.importers.curves.table import MAX_COLUMNS, Table
from pcpa.importers.curves.titles import NAME_TITLES, axis_of, rate_of
from pcpa.importers.octave import stepped
from pcpa.text import is_number, parse_number

_NUMBER = r"[-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LIST = re.compile(
    r"^[ \t]*+([A-Za-z][\w./ ()]{0,60}?) *+[=:]? *+"
    r"(?:(?:np\.|numpy\.)?array\()?[\[{]([^\[\]{}]*+)[\]}]",
    re.MULTILINE,
)
_RANGE = re.compile(
    rf"^[ \t]*+([\w.]++) *= *\[?({_NUMBER}(?: *: *{_NUMBER}){{1,2}})\]?[ ;]*(?:%|$)", re.M
)
# A logged value is taken whole, so that one that cannot be read is refused, not cut short.
_LOGGED = (
    r"[-+−]?\.?\d(?:[.,/]?\d|\.?[eEdD^][-+−]?\d|\^\{[-+−]?\d+\}| ?[x×*·] ?10(?=\^)"
    r"| / \d++(?![.,]\d| \w))*+%?"
)
_PAIR = re.compile(
    rf"""([^\W\d][\w/ ()\[\]-]{{0,40}}?)(?:["']? *+[=:]|(?<=[A-Z0\])]) ) *+({_LOGGED})(?: ?dB)?"""
)
_DISPLAY = re.compile(  # How MATLAB and Octave show a vector.
    r"^(\w++) =\s*\n(?: *1\.0+(e[-+]\d+) +\*\n)?((?:[ \d.e+-]*+\n| *Columns? .*\n)++)", re.MULTILINE
)
_TIME = re.compile(r"\[?(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d[.,\d]*\]?")


def array_tables(arrays: Arrays, source: str) -> list[Table]:
    """A table for the vectors of each length in each struct, and one for each other matrix."""
    arrays = _gathered(arrays)
    numeric = {
        name: array.squeeze() if array.size > 1 else array.ravel()
        for name, array in arrays.items()
        if array.dtype.kind in "fiu"
        and array.squeeze().ndim < 3
        # Larger arrays, such as LLRs that were saved beside a curve, are no curves.
        and 0 < array.size <= MAX_TABLE_CELLS // 10
    }
    groups: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
    lengths = {len(v) for name, v in numeric.items() if v.ndim == 1 and axis_of(_split(name)[1])}
    tables, matrices = [], []
    for name, array in numeric.items():
        parent, title = _split(name)
        if array.ndim == 1:
            groups[parent, len(array)][title] = array
        elif not lengths & set(array.shape) or min(array.shape) >= MAX_COLUMNS:
            matrices += [_table(name, [], array, "")] if array.shape[1] <= MAX_COLUMNS else []
        elif array.shape[0] == array.shape[1]:  # Its curves may be the columns or the rows.
            for way, vectors in (("column", array.T), ("row", array)):
                titled = {f"{way} {i}": vector for i, vector in enumerate(vectors, start=1)}
                groups[f"{name} by {way}s", len(array)] = titled
        else:
            for i, vector in enumerate(array.T if len(array) in lengths else array, start=1):
                groups[parent, len(vector)][f"{title} {i}"] = vector
    for (parent, length), columns in groups.items():
        if not any(map(axis_of, columns)):  # Several structs may share one axis outside them.
            outer = groups.get(("", length), {}) | groups.get((_split(parent)[0], length), {})
            columns = {title: v for title, v in outer.items() if axis_of(title)} | columns
        if 1 < len(columns) <= MAX_COLUMNS and (length > 1 or any(map(rate_of, columns))):
            matrix = np.array(list(columns.values()), float).T
            name = _name(arrays, parent) or (parent if len({p for p, _ in groups}) > 1 else "")
            tables.append(_table(parent or f"vectors of {length}", list(columns), matrix, name))
    tables += matrices
    if sum(len(table.rows) * len(table.titles) for table in tables) > MAX_TABLE_CELLS:
        raise ValueError(f"{source}: more than the limit of {MAX_TABLE_CELLS:,} cells")
    return tables


def _split(name: str) -> tuple[str, str]:
    """The struct that holds an array, and the array's own name. `2.5dB` is no field."""
    match = re.fullmatch(r"(.*)\.([^\W\d].*)", name)
    return (match[1], match[2]) if match else ("", name)


def _gathered(arrays: Arrays) -> Arrays:
    """`points(1).fer`, `points(2).fer`, … become one vector, if each element is one point."""
    elements: dict[str, list[str]] = defaultdict(list)
    for name in arrays:
        elements[re.sub(r"(?:\(\d+\)|\{\d+\})(?=\.[^.]*$)", "", name)].append(name)
    has_curves = {
        _split(whole)[0]
        for whole, names in elements.items()
        if rate_of(_split(whole)[1]) and any(arrays[name].size > 1 for name in names)
    }
    gathered = {}
    for whole, names in elements.items():
        are_scalars = all(arrays[n].size == 1 and arrays[n].dtype.kind in "fiu" for n in names)
        if are_scalars and _split(whole)[0] not in has_curves:
            gathered[whole] = np.array([arrays[name].item() for name in names])
        else:
            gathered |= {name: arrays[name] for name in names}
    return gathered


def _name(arrays: Arrays, parent: str) -> str:
    keys = (f"{parent}.{key}".lstrip(".") for t in NAME_TITLES for key in (t, t.capitalize()))
    texts = (arrays[key] for key in keys if key in arrays and arrays[key].dtype.kind == "U")
    return next((str(text.item()) for text in texts if text.size == 1), "")


def _table(place: str, header: list[str], matrix: Any, name: str) -> Table:
    rows = list(enumerate(([f"{value:.15g}" for value in row] for row in matrix.tolist()), 1))
    return Table(place, header, rows, name, f"{place}, row", is_ordered=False)


def json_tables(text: str, source: str) -> list[Table]:
    """The tables in JSON, among them a WebPlotDigitizer project's; none if it is no JSON."""
    try:
        value = json.loads(text if '"' in text else text.replace("'", '"'))  # As Python prints.
        if isinstance(value, dict) and "datasetColl" in value:
            return [
                _table(name, [f"{name} X", f"{name} Y"], np.array(points, float), "")
                for each in value["datasetColl"]
                if (name := str(each["name"])) and (points := [p["value"] for p in each["data"]])
            ]
        if isinstance(value, list) and all(isinstance(each, dict) for each in value):
            header = list(dict.fromkeys(key for record in value for key in record))
            values = [each for record in value for each in record.values()]
            if values and not any(isinstance(each, list | dict) for each in values):
                rows = [[str(record.get(key, "")) for key in header] for record in value]
                return [Table("the list", header, list(enumerate(rows, start=1)), "", "record")]
        arrays = dict(_json_arrays("" if isinstance(value, dict) else "list", value))
    except (ValueError, TypeError, LookupError, RecursionError):
        return []
    return array_tables(arrays, source)


def _json_arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _json_arrays(f"{name}.{key}" if name else key, item)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value, start=1):
            yield from _json_arrays(f"{name}({index})", item)
    else:
        try:
            yield name, np.array(value, float)
        except (ValueError, OverflowError):
            yield name, np.array(str(value))


def list_tables(text: str, source: str) -> list[Table]:
    """Tables from lines such as `fer = [0.1 0.02]`, or ecclab's `WER { 0.1 0.02 }`."""
    arrays: Arrays = {}
    code = re.sub(r"[%#].*|\.\.\.", "", text)
    found = [(m.start(), m[1], _values(m[2])) for m in _LIST.finditer(code)]
    found += [(m.start(), m[1], _range(m[2])) for m in _RANGE.finditer(code)]
    found += [(m.start(), m[1], _displayed(m[3], m[2])) for m in _DISPLAY.finditer(code + "\n")]
    if len(found) > MAX_COLUMNS:  # So many are a program's data, not curves.
        return []
    part = 1
    for _, name, values in sorted(found, key=lambda each: each[0]):
        if values:
            if f"part {part}.{name}" in arrays:  # A script may use its variables again.
                axes = {k.split(".", 1)[1]: v for k, v in arrays.items() if axis_of(k)}
                part += 1
                arrays |= {f"part {part}.{k}": v for k, v in axes.items() if k != name}
            arrays[f"part {part}.{name}"] = np.array(values)
    if part == 1:
        arrays = {name.removeprefix("part 1."): array for name, array in arrays.items()}
    if {"SNR", "tr_num", "en_bl"} <= arrays.keys():
        arrays = _ecclab(arrays, text)
    return array_tables(arrays, source)


def _values(text: str) -> list[float]:
    cells = re.findall(r"[^\s,;]+", text)
    is_matrix = ";" in text.strip("; \n") and len(cells) > text.count(";") + 1
    return list(map(parse_number, cells)) if all(map(is_number, cells)) and not is_matrix else []


def _displayed(text: str, exponent: str | None) -> list[float]:
    parts = re.split(r"Columns? .*", text)
    values = _values(" ".join(part.strip().replace("\n", ";") for part in parts))
    return [value * float(f"1{exponent or ''}") for value in values]


def _range(text: str) -> list[float]:
    first, *step, last = map(parse_number, text.split(":"))
    return list(stepped(first, last, *step or [1]))


def _ecclab(arrays: Arrays, text: str) -> Arrays:
    """ecclab's SNR is Eb/N0. It gives counts, and the BER only in a table of comments."""
    curve = {"Eb/N0": arrays["SNR"]}
    if arrays["en_bl"].shape == arrays["tr_num"].shape:
        curve["WER"] = arrays["en_bl"] / np.where(arrays["tr_num"], arrays["tr_num"], np.nan)
    ber = re.findall(rf"(?m)^% *{_NUMBER} +({_NUMBER})", text)
    if re.search(r"(?m)^% *SNR +BER ", text) and len(ber) == len(arrays["SNR"]):
        curve["BER"] = np.array(list(map(parse_number, ber)))
    return curve


def log_tables(text: str) -> list[Table]:
    """Tables from output such as `Eb/N0 = 1.5 dB, FER: 0.02`, on one line a point or several."""
    records: list[tuple[int, str, dict[str, str]]] = []
    caption = ""
    early: dict[str, str] = {}  # Rates that came before any point.
    for number, line in enumerate(text.split("\n"), start=1):
        line = _TIME.sub("", line[:1000])
        prefix, colon, rest = line.partition(": ")
        if not colon or not rest[:1].isalpha() or _PAIR.search(prefix):
            prefix, rest = "", line
        pairs = {title.strip(): value for title, value in _PAIR.findall(rest)}
        if any(map(axis_of, pairs)):
            records.append((number, caption, pairs | {"name": prefix.strip(" []")}))
        elif records and any(map(rate_of, pairs)):
            _, above, last = records[-1]
            if last.keys() & pairs.keys():  # Another decoder at the same point, or an update.
                records.append((number, above, {t: v for t, v in last.items() if axis_of(t)}))
            records[-1][2].update(pairs | {"name": prefix.strip(" []") or last["name"]})
        elif any(map(rate_of, pairs)):
            early = pairs
        elif re.search(r"[^\W\d]", line):
            caption = line.strip(" #%*=-")
    if early and records and not any(map(rate_of, records[-1][2])):  # Each rate precedes its x.
        for *_, pairs in records:
            following = {title: pairs.pop(title) for title in list(pairs) if rate_of(title)}
            pairs.update(early)
            early = following
    records = [record for record in records if any(map(rate_of, record[2]))]
    header = list(dict.fromkeys(title for *_, pairs in records for title in pairs))[:MAX_COLUMNS]
    tables: list[Table] = []
    seen: dict[tuple[str, ...], None] = {}
    for number, caption, pairs in records:
        point = (pairs["name"], *(value for title, value in pairs.items() if axis_of(title)))
        if not tables or (point in seen and point != next(reversed(seen))):
            tables.append(Table(f"line {number}", header, [], caption))
            seen = {}
        seen[point] = None
        tables[-1].add_row(number, [pairs.get(title, "") for title in header], is_logged=True)
    for index, title in enumerate(header):  # A setting that differs between runs names them.
        values = [set(table.column(index)) for table in tables]
        if title != "name" and all(len(each) == 1 for each in values) and values[1:] != values[:-1]:
            for table, (value,) in zip(tables, values, strict=True):
                table.name = f"{table.name} {title}={value}".strip()
    if len(tables) == 1:
        tables[0].name = ""
    return tables
