"""Other people's error-rate curves. A file gives tables, and a `Choice` makes curves of them."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from msgspec import structs

from pcpa.analysis.overlay import Overlay
from pcpa.importers import containers, octave
from pcpa.importers.curves import vectors
from pcpa.importers.curves.advice import advise
from pcpa.importers.curves.columns import Choice, TableError
from pcpa.importers.curves.pgfplots import pgfplots_tables
from pcpa.importers.curves.rate_table import read_curves
from pcpa.importers.curves.table import MAX_COLUMNS, Table
from pcpa.importers.curves.text_tables import text_tables
from pcpa.importers.curves.titles import compact, rate_of
from pcpa.text import ENCODING_NOTE, decode_text, read_bytes

MAX_OVERLAY_BYTES = 32 << 20
MAX_CURVES = 200
MAX_NOTES = 8

_TERMINAL_CODE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")
_ERASURES = re.compile(r"\bBEC\b(?! *\|)|(?i:erasure(?!s)|\bp_?eras)")
_WORD = "(?:frame|block|packet|(?:code)?word)"
_ERROR_COUNT = re.compile(rf"(?:n|num|total)?(?:{_WORD}err(?:or)?s|error{_WORD}s|fe)")
_WORD_COUNT = re.compile(rf"(?:n|num|total)?(?:{_WORD}s|trials|fra)")


@dataclass(frozen=True)
class CurveFile:
    path: Path
    tables: list[Table]
    notes: list[str]
    is_encoding_assumed: bool = False


def read_overlays(path: Path, choice: Choice | None = None) -> list[Overlay]:
    """Return every curve in a file, each sorted along its x axis."""
    choice = choice or Choice()
    return choose_curves(read_tables(path, choice.encoding), choice)[0]


def read_tables(path: Path, encoding: str | None = None) -> CurveFile:
    """Find the tables of numbers in a file. Its contents decide its format."""
    source, data = str(path), read_bytes(path, MAX_OVERLAY_BYTES)
    kind, tables, text, is_assumed = containers.find_format(path, data), [], "", False
    notes: list[str] = []
    if kind == "mat" or kind == "npz" or kind == "npy":
        tables = vectors.array_tables(containers.read_arrays(path, kind), source)
    elif kind == "workbook":
        sheets = containers.read_sheets(path)
        text = "".join(sheets.values())
        for name, sheet in sheets.items():
            for table in text_tables(sheet, source, "\t"):
                table.place = f"sheet {name!r}, {table.place.replace('line', 'row')}"
                table.row_label = f"sheet {name!r}, {table.row_label.replace('line', 'row')}"
                table.name = table.name or (name if len(sheets) > 1 else "")
                tables.append(table)
    else:
        text, is_assumed = decode_text(data, source, encoding)
        text = _as_a_terminal_shows(text)
        if not text.strip():
            raise ValueError(f"{source}: the file is empty")
        if kind == "octave":
            tables = vectors.array_tables(octave.read_arrays(text, source), source)
        elif "\\addplot" in text:
            tables, notes = pgfplots_tables(text, path)
        else:
            tables = vectors.json_tables(text, source) or _plain_tables(text, source)
    if not tables:
        cause = "; ".join(notes[:MAX_NOTES]) or "write a table such as Eb/N0,WER above 2.5,1e-3"
        raise ValueError(f"{source}: there are no error rates: {cause}")
    has_erasures = bool(_ERASURES.search(text))
    for table in tables:
        if len(table.titles) > MAX_COLUMNS:
            cause = f"more columns than the limit of {MAX_COLUMNS}"
            raise ValueError(f"{source}, {table.place}: {cause}")
        table.is_erasure_channel = has_erasures and "BSC" not in " ".join(table.captions)
        _add_rates_of_counts(table)
    return CurveFile(path, tables, notes, is_assumed)


def _add_rates_of_counts(table: Table) -> None:
    """Give a table that counts words and their errors, and has no WER, a column for it."""
    errors, words = (
        [i for i, title in enumerate(table.header) if pattern.fullmatch(compact(title))]
        for pattern in (_ERROR_COUNT, _WORD_COUNT)
    )
    has_wer = any("wer" in (rate_of(title) or ())[:1] for title in table.header)
    is_whole = all(len(cells) == len(table.header) for _, cells in table.rows)
    if len(errors) == len(words) == 1 and is_whole and not has_wer:
        for _, cells in table.rows:
            cells.append(f"{cells[errors[0]]}/{cells[words[0]]}")
        table.notes.append(f"WER is {table.header[errors[0]]} over {table.header[words[0]]}")
        table.header = [*table.header, "WER"]


def _as_a_terminal_shows(text: str) -> str:
    """Without colours, and without what a carriage return or backspaces wrote over."""
    kept: list[str] = []
    for part in text.split("\b") if "\b" in text else ():
        kept[-1:] = part
    text = "".join(kept) if kept else text
    text = re.sub(r"(?<!\r)\r++\n", "\n", _TERMINAL_CODE.sub("", text)).replace("\u00a0", " ")
    if "\r" in text and re.sub(r'"[^"]*"', "", text).count("\n") < 2:
        return text.replace("\r", "\n")  # These are the line ends of an old Mac.
    shown = ([part for part in line.split("\r") if part.strip()] for line in text.split("\n"))
    return "\n".join(parts[-1] if parts else "" for parts in shown)


def _plain_tables(text: str, source: str) -> list[Table]:
    listed = vectors.list_tables(text, source)
    if any(table.is_titled for table in listed):
        return listed
    tables = text_tables(text, source)
    # A line such as "Eb/N0 = 1 FER = 0.1" can pass for the header of the lines below it.
    if any(t.is_titled and not any("=" in c or ":" in c for c in t.header) for t in tables):
        return tables
    return vectors.log_tables(text) or listed + tables


def choose_curves(file: CurveFile, choice: Choice) -> tuple[list[Overlay], list[str]]:
    """The curves of the chosen table or of all, and notes on what was assumed or left out."""
    count = len(file.tables)
    if choice.table is not None and not 1 <= choice.table <= count:
        raise ValueError(f"{file.path}: there is no table {choice.table}; the file has {count}")
    curves: list[Overlay] = []
    notes, failures = list(file.notes), []
    for number, table in enumerate(file.tables, start=1):
        if choice.table in (None, number):
            try:
                found, remarks = read_curves(table, choice)
            except TableError as error:
                failures.append((number, table, error))
            else:
                curves += found
                notes += remarks
    if not curves:
        number, table, failure = max(failures, key=lambda f: (f[1].is_titled, len(f[1].rows)))
        advice, window_advice = advise(table, choice, failure)
        if count > 1 and choice.table is None:
            advice += f"; this is table {number} of {count}, and --table picks one"
        refusal = TableError(f"{file.path}, {failure.place}", failure.cause, advice.lstrip("; "))
        refusal.window_advice = window_advice
        raise refusal
    if len(curves) > MAX_CURVES:
        raise ValueError(
            f"{file.path}: {len(curves)} curves are more than the limit of {MAX_CURVES}; "
            "pick some with --table or --wer-column"
        )
    notes += [
        f"table {number} was not read: {failure.place}: {failure.cause}"
        for number, table, failure in failures
        if table.is_sure
    ]
    notes = list(dict.fromkeys(notes))
    if len(notes) > MAX_NOTES:
        notes[MAX_NOTES:] = [f"there are {len(notes) - MAX_NOTES} more notes like these"]
    if file.is_encoding_assumed:
        notes.append(ENCODING_NOTE)
    return _named(curves, file.path), notes


def _named(curves: list[Overlay], path: Path) -> list[Overlay]:
    """A curve with no name takes the file's, and those of one name are numbered."""
    totals, counts, named = Counter(curve.name for curve in curves), Counter[str](), []
    for curve in curves:
        counts[curve.name] += 1
        name = curve.name or path.stem
        if totals[curve.name] > 1:
            name += f" ({counts[curve.name]})"
        named.append(structs.replace(curve, name=name, source=path.name))
    return named
