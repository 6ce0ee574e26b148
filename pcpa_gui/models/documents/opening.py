"""Telling what a file is, and reading it."""

from dataclasses import dataclass
from pathlib import Path

from pcpa.analysis.overlay import Overlay
from pcpa.importers.containers import find_format
from pcpa.importers.curves.columns import Choice
from pcpa.importers.curves.reader import CurveFile, choose_curves, read_tables
from pcpa.importers.curves.titles import axis_of, rate_of
from pcpa.importers.curves.vectors import json_tables
from pcpa.importers.llr import reader
from pcpa.importers.llr.bits import BitsError
from pcpa.importers.llr.variables import AmbiguousVariableError
from pcpa.llr_check import suspicion
from pcpa.simulation.curve import Curve
from pcpa.storage.collection import read_collection
from pcpa.storage.json_file import MAX_BYTES
from pcpa.storage.results import is_results_file, read_results
from pcpa.storage.workspace import Document, read_workspace
from pcpa.subspaces.collection import Collection
from pcpa.text import BLOCK_BYTES, open_input, read_text
from pcpa_gui.models.setup import with_correlation


@dataclass(frozen=True)
class Results:
    curves: list[Curve]


@dataclass(frozen=True)
class Overlays:
    overlays: list[Overlay]


class LlrFile:
    """The file holds LLRs, which are read once the user has said how."""


Contents = Document | Collection | Results | Overlays | CurveFile | LlrFile
"""A `CurveFile` has tables that the user should look over before they become curves."""

_LARGE_BYTES = 1 << 20  # A larger file holds LLRs more often than curves.
_ARRAY_SUFFIXES = (".npy", ".npz", ".mat", ".f32", ".f64", ".i8", ".u8", ".bin", ".raw")
_NARROW_COLUMNS = 4  # A table this narrow holds curves more often than LLRs.


def read_any(path: Path) -> Contents:
    suffix = path.suffix.lower()
    if suffix == ".json" and '"pcpa-collection"' in (text := read_text(path, MAX_BYTES)):
        return with_correlation(read_collection(path))
    if suffix == ".pcpa" or (suffix == ".json" and ("pcpa-" in text or not json_tables(text, ""))):
        return read_document(path)
    if path.is_file() and path.stat().st_size > _LARGE_BYTES and _holds_words(path, signed=True):
        return LlrFile()
    try:
        file = read_curves(path)
    except ValueError:
        if suffix in _ARRAY_SUFFIXES or _holds_words(path, signed=False):
            return LlrFile()
        raise
    if isinstance(file, Results):
        return file
    try:
        overlays, notes = choose_curves(file, Choice())
    except ValueError:
        is_narrow = all(len(table.titles) <= _NARROW_COLUMNS for table in file.tables)
        return LlrFile() if _holds_words(path, signed=is_narrow) else file
    return file if notes or any(each.axis != "ebn0" for each in overlays) else Overlays(overlays)


def _holds_words(path: Path, signed: bool) -> bool:
    """Whether the file starts with words, and if `signed`, whether they look like LLRs."""
    try:
        words = next(reader.read_words(path, None))
    except AmbiguousVariableError as error:
        return not (signed and any(axis_of(name) or rate_of(name) for name in error.names))
    except BitsError:
        return True
    except (ValueError, StopIteration):
        return False
    return not (signed and suspicion(words))


def read_document(path: Path) -> Document:
    document = read_workspace(path)
    experiments = [curve.experiment for curve in document.curves]
    for collection in (document.collection, *(each.collection for each in experiments)):
        if collection is not None:
            with_correlation(collection)
    return document


def read_curves(path: Path) -> Results | CurveFile:
    with open_input(path) as stream:
        is_text = find_format(path, stream.read(BLOCK_BYTES)) == "text"
    return Results(read_results(path)) if is_text and is_results_file(path) else read_tables(path)
