"""Files that hold several named things: the arrays of .mat and .npz, and a workbook's sheets."""

import re
import struct
import subprocess
import threading
import zipfile
from functools import cache
from pathlib import Path
from typing import Any, Literal

from numpy.typing import NDArray

from pcpa.child_process import ChildProcess, ProcessEnded
from pcpa.delimited import MAX_TABLE_CELLS

MAX_VARIABLES = 10_000
MAX_MEMORY_BYTES = 2 << 30  # A variable at the limit of 512 MiB is copied twice on its way.

Arrays = dict[str, NDArray[Any]]
"""A struct's or cell's contents have names such as `results.fer`, `runs(2).fer` and `fer{2}`."""

Format = Literal["mat", "npz", "npy", "workbook", "octave", "text"]

_OCTAVE = re.compile(rb"^[#%] name: \S+\s+[#%] type: ", re.MULTILINE)
_one_reader_at_a_time = threading.Lock()


def find_format(path: Path, head: bytes) -> Format:
    """What a file is, given its first bytes."""
    if head[124:128] in (b"\0\2IM", b"\2\0MI") or head.startswith((b"\x89HDF", b"Octave-1-")):
        raise ValueError(
            f"{path}: HDF5, MATLAB's -v7.3 and Octave's -binary are not supported; "
            "save the file again with save('data.mat', '-v7')"
        )
    if head[124:128] in (b"\0\1IM", b"\1\0MI") or _is_level4_mat(head):
        return "mat"
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if head.startswith(b"PK\3\4"):
        try:
            with zipfile.ZipFile(path) as archive:
                names = archive.namelist()
        except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
            raise ValueError(f"{path}: the file is damaged or cut off") from None
        if any(name.endswith(".npy") for name in names):
            return "npz"
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return "workbook"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    # Without its zero bytes, UTF-16 or UTF-32 text looks like ASCII.
    plain = head[: 1 << 16].translate(None, b"\0\xef\xbb\xbf\xfe\xff").replace(b"\r", b"\n")
    return "octave" if _OCTAVE.search(plain) else "text"


def _is_level4_mat(head: bytes) -> bool:
    """The format has no signature, so this asks whether a variable's header is plausible."""
    if len(head) >= 20:
        for machine, order in enumerate("<>"):
            code, rows, columns, imaginary, name_size = struct.unpack_from(order + "5i", head)
            known = code // 100 == 10 * machine and code % 100 < 60 and code % 10 < 3
            if known and min(rows, columns) >= 0 and imaginary in (0, 1) and 0 < name_size < 256:
                return True
    return False


def read_arrays(path: Path, kind: Literal["mat", "npz", "npy"], name: str | None = None) -> Arrays:
    """The arrays in a file. Given the `name` of one, others may be left unread."""
    variable = name and re.split(r"[.({]", name)[0] if kind == "mat" else name
    arrays: Arrays = _read_in_child(kind, path, variable)
    if name and name not in arrays:
        arrays = _read_in_child(kind, path, None)
    if len({re.split(r"[.({]", key)[0] for key in arrays}) > MAX_VARIABLES:
        raise ValueError(f"{path}: more variables than the limit of {MAX_VARIABLES:,}")
    return arrays


def read_sheets(path: Path) -> dict[str, str]:
    """Each sheet of an .xlsx, .xls or .ods file that is not empty, as text with tabs."""
    sheets: dict[str, list[list[str]]] = _read_in_child("workbook", path, MAX_TABLE_CELLS)
    return {
        name: "".join("\t".join(" ".join(cell.split()) for cell in row) + "\n" for row in rows)
        for name, rows in sheets.items()
    }


def refuse_pipe(path: Path) -> None:
    if not path.is_file():
        raise ValueError(f"{path}: a binary file cannot be read from a pipe; give its path")


def _read_in_child(reader: str, path: Path, *arguments: object) -> Any:
    """Call a function of `child_readers`, which a damaged file can crash. The child is kept."""
    refuse_pipe(path)
    with _one_reader_at_a_time:
        if not _child().alive:
            _child.cache_clear()
        child = _child()

        def cap_memory() -> None:  # Polling works on every system, and `setrlimit` does not.
            if child.memory_bytes > MAX_MEMORY_BYTES:
                raise ValueError(
                    f"{path}: reading it takes more than the limit of {MAX_MEMORY_BYTES >> 20} MiB "
                    "of memory; if it is not damaged, save the data that you need in a file of "
                    "its own"
                )

        try:
            result, problem = child.call((reader, str(path.resolve()), *arguments), cap_memory)
        except ProcessEnded:
            result, problem = None, "the file is damaged or cut off"
    if problem:
        raise ValueError(f"{path}: {problem}")
    return result


@cache
def _child() -> ChildProcess:
    return ChildProcess("child_readers:read", Path(__file__).parent, stderr=subprocess.DEVNULL)
