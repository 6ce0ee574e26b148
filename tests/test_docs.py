"""The manual's examples, run as they are written, and its links."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import pcpa
from pcpa.importers.curves.reader import read_overlays
from pcpa.importers.llr.reader import parse_words
from pcpa.storage.collection import read_collection
from pcpa.storage.result_cells import COLUMNS
from tests.support import DATA, ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}

# The last of an option wins, so these cut the long runs short.
_SHORTER = {
    ("paper.md", "simulate"): ["--max-words", "200"],
    ("performance.md", "bench"): ["--seconds", "0.01", "--only", "speed"],
}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


def save_decoders(page):
    for source in blocks(page, "python"):
        if found := re.search(r"^class (\w+)", source, re.M):
            Path(f"{found[1].lower()}.py").write_text(source)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_commands(page, pcpa_command):
    save_decoders(page)
    for line, printed in re.findall(
        r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console")), re.M
    ):
        program, *words = shlex.split(line)
        if program == "echo":
            Path(words[2]).write_text(words[0])
            continue
        status, output, errors = pcpa_command(words + _SHORTER.get((page, words[0]), []))
        assert (program, status) == ("pcpa", 0), errors
        assert printed in output
        assert "--out" not in words or Path(words[words.index("--out") + 1]).stat().st_size


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    save_decoders(page)
    result = doctest.testfile(str(PAGES[page]), module_relative=False, encoding="utf-8")
    assert result.attempted > 3
    assert not result.failed


@pytest.mark.parametrize(
    ("number", "subspaces"),
    [(0, 9), (1, 9), (2, 21), (3, None)],
    ids=["weighted", "anchored", "adaptive", "chase"],
)
def test_the_tutorials_decoders_are_short_and_beat_pcpa(number, subspaces):
    source = blocks("own-decoder.md", "python")[number]
    assert len(source.splitlines()) < (15 if subspaces else 30)
    exec(source, names := {"__name__": __name__})
    code = pcpa.ReedMuller(3, 6)
    plain = pcpa.PCPA(code, pcpa.Collection.lowest_correlation(code, 9))
    given = [pcpa.Collection.lowest_correlation(code, subspaces)] if subspaces else []
    own = list(names.values())[-1](code, *given)
    sent, llr = pcpa.transmit(code, 2.5, 5000)
    before, after = ((d.decode(llr) != sent).any(axis=1).sum() for d in (plain, own))
    assert after < 0.95 * before


def test_sample_files(tmp_path):
    words, curves = blocks("importing.md", "text")
    for line in words.splitlines():
        assert parse_words(line, 8)[0].tolist() == [1.5, -2, 0.25, 4, 3, -1, 2, float("inf")]
    (tmp_path / "curves.csv").write_text(curves)
    assert [c.wer for c in read_overlays(tmp_path / "curves.csv")] == [(0.12, 0.031), (0.09,)]
    (tmp_path / "S.json").write_text(*blocks("files.md", "json"))
    assert len(read_collection(tmp_path / "S.json")) == 3


def test_every_stored_field_is_documented():
    keys = re.findall(r'"(\w+)":', (DATA / "workspace-v2.pcpa").read_text())
    assert not [key for key in {*keys, *COLUMNS} if f"`{key}`" not in text_of("files.md")]


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]+))?\)", text_of(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    assert page == "README.md" or f"(docs/{page})" in text_of("README.md")
