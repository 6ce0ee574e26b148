"""Results files: plain CSV with one row for each curve, point and seed."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pcpa.delimited import Row, read_table
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate
from pcpa.storage import atomic
from pcpa.storage.result_cells import COLUMNS, RowReader, format_cell, rows_of
from pcpa.text import open_input, read_text

MAX_EDITED_BYTES = 128 << 20
"""For a file that another program has saved. One that is as we wrote it may have any size."""

_OWN_START = b"decoder,name,r,m,"
_TITLE_ROWS = 20

# pgfplots knows no quoting and TeX acts on some characters, so names do without these.
_PLAIN = str.maketrans(',"{}\\%#', ";'()/  ")


def format_results(curves: Iterable[Curve]) -> str:
    lines, seen = [",".join(COLUMNS)], set()
    for number, curve in enumerate(curves, 1):
        printable = "".join(c if c.isprintable() else " " for c in curve.name)
        name = " ".join(printable.translate(_PLAIN).split())
        while (name, curve.experiment) in seen:  # Or the two would be read back as one curve.
            name += " (copy)"
        seen.add((name, curve.experiment))
        if re.match(r"[=+\-@']", name):  # A spreadsheet would take it for a formula.
            name = "'" + name
        for row in rows_of(curve, number):
            row["name"] = name
            lines.append(",".join(format_cell(column, row[column]) for column in COLUMNS))
    return "\n".join(lines) + "\n"


def write_results(path: Path, curves: Iterable[Curve]) -> None:
    """If another program holds the file, the counts go beside it, and the error says where."""
    atomic.write_or_keep_beside(path, format_results(curves).encode())


def is_results_file(path: Path) -> bool:
    """Whether the file claims to be one, whole or not."""
    return _starts_as_ours(path) or "pcpa-results-" in read_text(path, MAX_EDITED_BYTES).lower()


def read_results(path: Path, *, unchanged: bool = False) -> list[Curve]:
    """Read the curves, one for each name and seed. Concatenated files are read as one.

    With `unchanged`, refuse a file that saving it again would take from.
    """
    found: dict[tuple[str, Experiment, int], dict[tuple[type, float], Point | Estimate]] = {}
    for line, row in _named_rows(path, unchanged):
        try:
            row.check_format()
            experiment = row.experiment()
            points = found.setdefault((row.name(), experiment, row.first_version()), {})
            point = row.estimate(experiment) if row.is_estimate else row.point()
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {error}") from None
        # Runs of one seed all begin at word 0, so the longest holds the others.
        key = type(point), point.ebn0_db
        points[key] = max(points.get(key, point), point, key=_progress)
    return [
        Curve(
            name,
            experiment,
            tuple(point for point in points.values() if isinstance(point, Point)),
            first_version=version,
            estimates=tuple(point for point in points.values() if isinstance(point, Estimate)),
        )
        for (name, experiment, version), points in found.items()
    ]


def _progress(point: Point | Estimate) -> tuple[float, ...]:
    return (point.counts.words,) if isinstance(point, Point) else point.replicas.progress


def _named_rows(path: Path, unchanged: bool) -> Iterator[tuple[int, RowReader]]:
    header: list[str] = []
    for index, (line, cells) in enumerate(_rows(path)):
        titles = [cell.lstrip("\ufeff").lower() for cell in cells if len(cell) < 40]
        if "format" in titles and "word_errors" in titles:
            if unchanged and ((index and not header) or not set(cells) <= set(COLUMNS)):
                raise ValueError(f"{path}: its columns or title were changed by another program")
            header = [cell.lstrip("\ufeff").lower() for cell in cells]
        elif header:
            yield line, RowReader(zip(header, cells, strict=False))
        elif index >= _TITLE_ROWS:
            break
    if not header:
        raise ValueError(f"{path}: this is no results file of pcpa: it has no `format` column")


def _rows(path: Path) -> list[Row]:
    if _starts_as_ours(path):
        with open_input(path) as stream:
            data = stream.read()
        if b'"' not in data and b"\0" not in data and (text := _as_utf8(data)):
            lines = enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1)
            rows = [(number, [cell.strip() for cell in line.split(",")]) for number, line in lines]
            return [row for row in rows if any(row[1])]
    return read_table(read_text(path, MAX_EDITED_BYTES), str(path))


def _as_utf8(data: bytes) -> str | None:
    try:
        return data.decode().removesuffix("\x1a")
    except UnicodeDecodeError:
        return None


def _starts_as_ours(path: Path) -> bool:
    if not path.is_file():  # A pipe can be read only once.
        return False
    with open_input(path) as stream:
        return stream.read(len(_OWN_START)) == _OWN_START
