"""The ways in which this package compiles a function, and where the result is cached."""

import hashlib
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
from llvmlite import binding as llvm
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.codegen import get_host_cpu_features
from platformdirs import user_cache_path

# No fastmath, and so no fused multiply-add: every CPU then rounds alike and counts alike.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_CACHE_DIR_LOCK = threading.Lock()  # Threads define kernels, and numba has one setting for all.


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only other compiled functions call."""
    compiled: Callable[..., Any] = numba.njit(
        function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS
    )
    return compiled


def subroutine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `helper` that is too long to be inlined at each call."""
    compiled: Callable[..., Any] = numba.njit(function, no_cpython_wrapper=True, **_OPTIONS)
    return compiled


def macro(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `helper` that is pasted into its caller. This spares compiling all that it calls again."""
    compiled: Callable[..., Any] = numba.njit(function, inline="always", **_OPTIONS)
    return compiled


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and cache it as far as the disk allows."""
    compiled: Any = numba.njit(function, **_OPTIONS)
    if folder := _cache_folder():
        with _CACHE_DIR_LOCK:
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
            with suppress(OSError, RuntimeError):
                compiled._cache = _OptionalCache(function)  # What `cache=True` does.
            numba.config.CACHE_DIR = previous
    return cast("Callable[..., Any]", compiled)


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, except that a full disk or a damaged file only costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _FileForEachKey(self._cache_path, self._impl.filename_base, None)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # Unpickling a damaged file can raise anything.
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _FileForEachKey(IndexDataCacheFile):  # type: ignore[misc]
    """Names each file after its key: the signature, the CPU and the bytecode.

    Numba numbers the files in an index, so two processes that save at once can take one number,
    and one then loads the other's code.
    """

    def load(self, key: object) -> Any:
        return self._load_data(self._data_name(_digest(key)))

    def save(self, key: object, data: object) -> None:
        self._save_data(self._data_name(_digest(key)), data)

    def _data_name(self, digest: str) -> str:
        return f"{self._index_name.removesuffix('.nbi')}.{digest}.nbc"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def _target() -> tuple[str, ...]:
    """What numba compiles for. Machines of several kinds may share one home folder."""
    features = numba.config.CPU_FEATURES
    return (
        numba.__version__,
        llvm.get_process_triple(),
        numba.config.CPU_NAME or llvm.get_host_cpu_name(),
        get_host_cpu_features() if features is None else features,
    )


def source_digest(package: Path) -> str:
    """A hash of all that is compiled in. Numba itself misses edits to helpers and constants."""
    paths = [*sorted(package.glob("kernels/**/*.py")), package / "limits.py"]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


@cache
def _cache_folder() -> str | None:
    """A writable folder for the kernels of these sources on this CPU, if there is one."""
    try:
        root = Path(numba.config.CACHE_DIR or user_cache_path("pcpa", appauthor=False))
        folder = (
            root / f"kernels-{source_digest(Path(__file__).parents[1])}" / _digest(_target())[:8]
        )
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)
