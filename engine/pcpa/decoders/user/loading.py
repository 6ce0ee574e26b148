"""Users' classes, from a file, from a module or from a live object.

Nothing here is ever called while a workspace or a results file is read.
"""

import hashlib
import importlib
import importlib.abc
import importlib.util
import inspect
import linecache
import pickle
import re
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from pcpa.code import ReedMuller
from pcpa.decoders.user.checked import user_traceback
from pcpa.decoders.user.fingerprint import HASH_DIGITS, fingerprint, own_state
from pcpa.parameters import parameters_of


@dataclass(frozen=True, eq=False)
class UserClass:
    kind: str
    source: str
    """The hash of its source."""
    cls: type
    loader: tuple[Callable[..., object], tuple[Any, ...]]
    """A function and its arguments, which load the same class in another process."""
    path: Path | None = None
    instance: object = None
    """The one object that stands for the class, if the user made it."""
    lock: threading.Lock = field(default_factory=threading.Lock)
    unrepeatable: set[str] = field(default_factory=set)
    """The `parameters` with which it was seen to decode one word in two ways."""

    def create(self, code: ReedMuller, arguments: Mapping[str, Any]) -> object:
        return self.cls(code, **arguments) if self.instance is None else self.instance

    @cached_property
    def pickled_loader(self) -> bytes:
        if self.instance is None:
            return pickle.dumps(self.loader)
        import cloudpickle  # Comes with Dask, which alone takes live objects elsewhere.

        with user_traceback():
            return bytes(cloudpickle.dumps(self.loader))


LOADED: dict[tuple[str, str], UserClass] = {}
"""By kind and source, oldest first."""


@lru_cache(maxsize=64)
def load_pickled(pickled_loader: bytes) -> None:
    """In a worker, load what the process that runs the simulation has loaded."""
    with user_traceback():
        function, arguments = pickle.loads(pickled_loader)
        function(*arguments)


def load_named(place: str, name: str) -> UserClass:
    """The class of this name in a `.py` file or in an importable module."""
    if place.lower().endswith(".py"):
        found = load_file(Path(place).expanduser())
    elif "." not in place and Path(f"{place}.py").is_file():
        found = load_file(Path(f"{place}.py"))
    else:
        found = [_load_module(place, name)]
    names = {each.kind.rpartition(":")[2]: each for each in found}
    if name not in names and (name or len(names) > 1):
        raise ValueError(f"after {place}, name one of its decoders: {', '.join(names)}")
    return names.get(name, found[0])


def load_file(path: Path, sources: Mapping[str, bytes] | None = None) -> list[UserClass]:
    """Run a file, and return its classes that have `decode`.

    The hash also covers the files beside it that it imports. `sources` stands in for them all.
    """
    importer = _FolderImporter(path.absolute(), sources)
    module = importer.run()
    source = _hash(importer.sources)
    classes: dict[str, type] = {
        name: cls
        for name, cls in vars(module).items()
        if _is_decoder(cls) and cls.__module__ == module.__name__ and not name.startswith("_")
    }
    if not classes:
        raise ValueError(f"{path} has no class with a method decode(self, llr)")
    loader, lock = (load_file, (importer.path, importer.sources)), threading.Lock()
    found, refusals = [], []
    for name, cls in classes.items():
        try:
            parameters_of(cls)
        except ValueError as error:
            refusals.append(str(error))
            continue
        kind = _plain(f"{path.name}:{name}")
        found.append(_keep(UserClass(kind, source, cls, loader, importer.path, lock=lock)))
    if not found:
        raise ValueError(f"{path}: {refusals[0]}")
    return found


def adopt_object(decoder: object, source: str = "") -> UserClass:
    """Let a live object stand for its class. Its hash covers its code and its attributes."""
    cls: type = type(decoder)
    state = own_state(decoder)
    described = cls if _keeps_its_arguments(cls, state) else _Undescribed
    kind = _plain(f"{cls.__module__}:{cls.__name__}")
    # Private attributes, such as caches, may have changed in an earlier run of this very object.
    visible = fingerprint(cls, {name: state[name] for name in state if not name.startswith("_")})
    known = _ADOPTED.setdefault((id(decoder), visible), (decoder, fingerprint(cls, state)))
    source = source or known[1]
    loader = (adopt_object, (decoder, source))
    LOADED[kind, source] = UserClass(kind, source, described, loader, None, decoder, _OBJECT_LOCK)
    return LOADED[kind, source]


def _keeps_its_arguments(cls: type, state: Mapping[str, object]) -> bool:
    try:
        for name, parameter in parameters_of(cls).items():
            parameter.check(state[name])
    except (ValueError, KeyError):
        return False
    return True


_ADOPTED: dict[tuple[int, str], tuple[object, str]] = {}
_OBJECT_LOCK = threading.Lock()  # Live objects may share any of their program's globals.


@dataclass
class _Undescribed:
    """A decoder object whose parameters are not known."""

    code: ReedMuller


def _load_module(module_name: str, name: str, expected: str = "") -> UserClass:
    """The hash covers the whole package that the module is part of."""
    if "" not in sys.path:
        sys.path.append("")  # The current folder, as for `python -m`.
    try:
        spec = importlib.util.find_spec(module_name.partition(".")[0])
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        raise ValueError(f"there is no built-in decoder, file or module named {module_name!r}")
    with user_traceback():
        cls = getattr(importlib.import_module(module_name), name, None)
    if not _is_decoder(cls):
        raise ValueError(f"{module_name} has no class {name!r} with a method decode(self, llr)")
    assert cls is not None
    parameters_of(cls)
    folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
    files = {f.relative_to(d).as_posix(): f for d in folders for f in d.rglob("*.py")}
    files = files or {"": Path(inspect.getfile(cls))}
    source = _hash({key: file.read_bytes() for key, file in files.items()})
    if expected and source != expected:
        raise ValueError(f"this worker has another version of {module_name}")
    loader = (_load_module, (module_name, name, source))
    return _keep(UserClass(_plain(f"{module_name}:{name}"), source, cls, loader))


class _FolderImporter(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Runs a file and the files beside it that it imports, afresh, and keeps their text."""

    def __init__(self, path: Path, sources: Mapping[str, bytes] | None) -> None:
        self.path, self.sources = path, dict(sources or {})
        self._from_disk, self._thread = sources is None, threading.get_ident()
        self._main = f"pcpa_user_file_{id(self)}"

    def run(self) -> ModuleType:
        if self._from_disk:
            try:
                self.sources[""] = self.path.read_bytes()
            except OSError as error:
                raise ValueError(f"{self.path}: cannot be read: {error.strerror}") from None
        _disable_numba_cache()
        sys.meta_path.insert(0, self)
        try:
            with user_traceback():
                return importlib.import_module(self._main)
        finally:
            sys.meta_path.remove(self)
            for name in self.sources:
                sys.modules.pop(name, None)

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if threading.get_ident() != self._thread or name in sys.stdlib_module_names:
            return None
        file = self.path if name == self._main else self.path.with_name(f"{name}.py")
        if self._from_disk and name != self._main:
            with suppress(OSError):
                self.sources[name] = file.read_bytes()
        if name != self._main and name not in self.sources:
            return None
        return importlib.util.spec_from_file_location(name, file, loader=self)

    def exec_module(self, module: ModuleType) -> None:
        name, file = module.__name__, str(module.__file__)
        text = importlib.util.decode_source(self.sources["" if name == self._main else name])
        # Tracebacks then quote the lines that ran, also after an edit or on another machine.
        linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
        exec(compile(text, file, "exec", dont_inherit=True), vars(module))


def _disable_numba_cache() -> None:
    """Make numba's `cache=True` do nothing in the files that a `_FolderImporter` runs.

    Numba knows a function by its module's name and its file's date. These modules cannot be
    imported by name, and their text may differ from the file, so it would fail or run stale code.
    """
    from numba.core import caching

    def new_cache(cls: type, py_func: object = None) -> object:
        loader = getattr(py_func, "__globals__", {}).get("__loader__")
        return caching.NullCache() if isinstance(loader, _FolderImporter) else object.__new__(cls)

    caching.Cache.__new__ = staticmethod(new_cache)


def _is_decoder(cls: object) -> bool:
    return isinstance(cls, type) and callable(getattr(cls, "decode", None))


def _keep(loaded: UserClass) -> UserClass:
    """The same source loaded twice is one class, which moves to the end."""
    key = loaded.kind, loaded.source
    LOADED[key] = LOADED.pop(key, loaded)
    return LOADED[key]


def _hash(sources: Mapping[str, bytes]) -> str:
    listed = sorted((name, text.replace(b"\r\n", b"\n")) for name, text in sources.items())
    return hashlib.sha256(repr(listed).encode()).hexdigest()[:HASH_DIGITS]


def _plain(kind: str) -> str:
    """Safe in a cell of a results file."""
    return re.sub(r"^\W|[^\w.:-]", "_", kind)
