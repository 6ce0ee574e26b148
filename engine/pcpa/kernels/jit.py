"""The two ways in which this package compiles a function, and where the result is cached."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

# No fastmath, and so no fused multiply-add: every CPU then rounds alike and counts alike.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only other compiled functions call."""
    compiled: Callable[..., Any] = numba.njit(
        function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS
    )
    return compiled


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and cache it if some folder is writable."""
    folder = _cache_folder()
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        compiled: Callable[..., Any] = numba.njit(function, cache=bool(folder), **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = previous
    return compiled


@cache
def _cache_folder() -> str | None:
    """A folder named after all kernel sources, as numba misses edits to a kernel's helpers."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    try:
        root = Path(numba.config.CACHE_DIR or user_cache_path("pcpa", appauthor=False))
        folder = root / f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)
