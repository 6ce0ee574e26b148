"""The readers that run in a child process. They import nothing of ours, so as to start quickly."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

_MAX_SPARSE_SIDE = 1024  # The length of the longest code.


class LimitError(Exception):
    """The file is sound, but too large."""


def mat(path: str, name: str | None) -> dict[str, Any]:
    import scipy.io

    logical = []
    with suppress(TypeError):  # whosmat fails on MATLAB's objects, which loadmat passes over.
        listed = scipy.io.whosmat(path, appendmat=False)
        logical = [each for each, _, kind in listed if kind == "logical"]
    names = [name] if name else None
    found = scipy.io.loadmat(path, appendmat=False, variable_names=names)
    return {
        leaf: array.astype(bool) if leaf in logical and array.ndim else array
        for key, value in found.items()
        if not key.startswith("__")
        for leaf, array in _leaves(key, value)
    }


def npz(path: str, name: str | None) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    with Path(path).open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
        for key in archive.files:
            if name in (None, key):
                try:
                    arrays.update(_leaves(key, np.asarray(archive[key])))
                except ValueError as error:
                    if "allow_pickle" not in str(error):
                        raise
                    arrays[key] = np.array(None)
    return arrays


def npy(path: str, name: None) -> dict[str, Any]:
    return dict(_leaves("array", np.load(path, allow_pickle=False)))


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The arrays inside structs and cells, under the names that MATLAB would give them."""
    if hasattr(value, "toarray"):  # The only sparse matrix of any use is a generator matrix.
        is_binary = max(value.shape) <= _MAX_SPARSE_SIDE and np.isin(value.data, (0, 1)).all()
        value = value.toarray().astype(bool) if is_binary else None
    array = np.asarray(value)
    if array.dtype.names:
        for field in array.dtype.names:
            items = array[field].ravel()
            if array[field].dtype != object:
                yield f"{name}.{field}", array[field]
            elif len(items) == 1:
                yield from _leaves(f"{name}.{field}", items[0])
            else:
                for index, item in enumerate(items, start=1):
                    yield from _leaves(f"{name}({index}).{field}", item)
    elif array.dtype == object and array.ndim:
        for index, item in enumerate(array.ravel(), start=1):
            yield from _leaves(f"{name}{{{index}}}", item)
    else:
        yield name, np.array(None) if array.dtype == object else array


def workbook(path: str, max_cells: int) -> dict[str, list[list[str]]]:
    from python_calamine import CalamineWorkbook

    sheets, cells = {}, 0
    with Path(path).open("rb") as stream:
        book = CalamineWorkbook.from_filelike(stream)
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if (cells := cells + sheet.height * sheet.width) > max_cells:
            raise LimitError(f"the workbook has more than the limit of {max_cells:,} cells")
        if sheet.height:
            sheets[name] = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    return sheets


def _cell(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def read(request: tuple[str, ...], progress: object) -> tuple[Any, str]:
    """Call a reader by its name. Returns its result, and what went wrong, if anything."""
    reader, *arguments = request
    try:
        return globals()[reader](*arguments), ""
    except LimitError as error:
        return None, str(error)
    except ImportError as error:
        return None, f"reading it needs the package {error.name}; install pcpa-gui again"
    except Exception:
        return None, "the file is damaged or cut off"
