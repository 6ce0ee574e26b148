"""Trouble with the cache of compiled kernels costs time, and never a run."""

import ast
import shutil
from pathlib import Path

import numba
import pytest

import pcpa
from pcpa.kernels import jit

PACKAGE = Path(pcpa.__file__).parent


def doubled(x):
    return 2 * x


@pytest.fixture
def compile_anew(tmp_path, monkeypatch):
    """Run a kernel as a new process would, and return whether it came from the cache."""
    monkeypatch.setattr(jit, "_cache_folder", lambda: str(tmp_path))

    def run():
        kernel = jit.kernel(doubled)
        assert kernel(21) == 42
        return bool(kernel.stats.cache_hits)

    return run


@pytest.mark.parametrize("share", [0, 0.5])
def test_a_damaged_file_is_replaced(compile_anew, tmp_path, share):
    assert [compile_anew(), compile_anew()] == [False, True]
    (path,) = tmp_path.rglob("*.nbc")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert [compile_anew(), compile_anew()] == [False, True]


@pytest.mark.parametrize("free_bytes", [0, 2000])
def test_a_full_disk_is_done_without(compile_anew, free_bytes):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (free_bytes, limits[1]))
    try:
        hits = [compile_anew(), compile_anew()]
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [*hits, compile_anew(), compile_anew()] == [False, False, False, True]


def test_each_cpu_has_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    folders = [jit._cache_folder.__wrapped__(), jit._cache_folder.__wrapped__()]
    for setting, value in (("CPU_NAME", "another"), ("CPU_FEATURES", "+sse2")):
        monkeypatch.setattr(numba.config, setting, value)
        folders.append(jit._cache_folder.__wrapped__())
    assert folders[0] == folders[1]
    assert len(set(folders)) == 3


def test_two_processes_that_fill_the_cache_at_once_keep_their_own_code(tmp_path, monkeypatch):
    for name, value in (("a", 21), ("b", 1.25)):  # Neither sees what the other saves.
        monkeypatch.setattr(jit, "_cache_folder", lambda name=name: str(tmp_path / name))
        jit.kernel(doubled)(value)
    shutil.copytree(tmp_path / "a", tmp_path / "b", dirs_exist_ok=True)
    kernel = jit.kernel(doubled)
    assert (kernel(1.25), kernel(21), len(kernel.stats.cache_hits)) == (2.5, 42, 2)


def test_the_hash_covers_every_constant_that_a_kernel_imports(tmp_path):
    constants = {
        node.module
        for path in PACKAGE.glob("kernels/**/*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and any(name.name.isupper() for name in node.names)
    }
    assert "pcpa.limits" in constants
    copy = shutil.copytree(PACKAGE, tmp_path / "pcpa", ignore=shutil.ignore_patterns("__pycache__"))
    for module in constants:
        before = jit.source_digest(copy)
        with (tmp_path / f"{module.replace('.', '/')}.py").open("a") as source:
            source.write("CHANGED = 1\n")
        assert jit.source_digest(copy) != before, module
