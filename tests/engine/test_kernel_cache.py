"""Trouble with the cache of compiled kernels costs time, and never a run."""

import ast
import shutil
from pathlib import Path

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


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_damaged_file_is_replaced(compile_anew, tmp_path, suffix, share):
    assert [compile_anew(), compile_anew()] == [False, True]
    (path,) = tmp_path.rglob(f"*.{suffix}")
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
