"""`pcpa vectors`, and the manual's Verilog decoder that reads them."""

import csv
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pcpa
from pcpa.simulation.words.word import Word
from pcpa.storage.command import parse_decoder
from pcpa.storage.vectors import write_vectors
from tests import integer_reference as reference
from tests.support import ROOT

CODE = pcpa.ReedMuller(3, 5)
VECTORS = "vectors --code 3,5 --decoder pcpa:9:bits=4 --out v"
needs_icarus = pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")


def bench():
    build = ["iverilog", "-g2012", "-o", "bench", ROOT / "docs" / "decoder_bench.v"]
    subprocess.run(build, cwd="v", check=True)
    return subprocess.run(["vvp", "bench"], cwd="v", capture_output=True, text=True, check=False)


def rows(name):
    lines = Path(f"v/{name}.hex").read_text().splitlines()
    return [[int(value, 16) for value in line.split()] for line in lines]


@needs_icarus
@pytest.mark.parametrize(
    "options",
    [
        "--code 3,7 --decoder pcpa:64:bits=5 --ebn0 3 --words 2",
        "--code 3,5 --decoder pcpa:9:bits=3 --ebn0 3 --words 2 --only fail --only tie",
        "--code 2,3 --decoder cpa:bits=2:scale=20:early_stop=off --ebn0 1 --words 2",
        "--code 3,5 --decoder soft:9:bits=5:layers=4:iterations=2 --ebn0 2 --words 2 --only fail",
        "--code 5,6 --decoder soft:3:bits=8:clip=1:layers=7:iterations=2 --ebn0 5 --words 2",
    ],
)
def test_the_verilog_decoder_matches_every_stage(options, pcpa_command):
    assert pcpa_command(f"vectors {options} --out v")[0] == 0
    result = bench()
    assert (result.returncode, result.stdout) == (0, "PASS: 2 words match at every stage\n")


@needs_icarus
@pytest.mark.parametrize(
    "name",
    [
        "projected",
        "spectrum",
        "peak",
        "verdict",
        "vote",
        "sum",
        "scaled",
        "llr",
        "updates",
        "decision",
    ],
)
def test_it_fails_when_one_value_is_changed(name, pcpa_command):
    pcpa_command(f"{VECTORS} --ebn0 2 --words 2")
    values = rows(name)
    values[-1][-1] ^= 1
    Path(f"v/{name}.hex").write_text(" ".join(f"{value:x}" for row in values for value in row))
    result = bench()
    assert result.returncode != 0
    assert f"word 1, {name}[" in result.stdout


@pytest.mark.parametrize("case", ["fail", "tie", "saturate"])
def test_the_words_chosen_are_the_first_of_their_kind(case, pcpa_command):
    pcpa_command(f"{VECTORS} --ebn0 3 --seed 5 --words 3 --only {case}")
    listed = list(csv.DictReader(Path("v/words.csv").read_text().splitlines()))
    indices = [int(row["index"]) for row in listed]
    assert [row[case] for row in listed] == ["1"] * 3

    sent, llr = pcpa.transmit(CODE, 3, indices[-1] + 1, seed=5)
    bases, expected = pcpa.Collection.lowest_correlation(CODE, 9).array, []
    for index, word in enumerate(llr):
        steps = reference.decode(word, bases, 3, 5, bits=4)
        sizes = [abs(step["spectrum"]) for step in steps]
        if {
            "fail": ((steps[-1]["llr_out"] < 0) != sent[index]).any(),
            "tie": any(((s == s.max(axis=1, keepdims=True)).sum(axis=1) > 1).any() for s in sizes),
            "saturate": any(abs(step["unlimited"]).max() > 7 for step in steps),
        }[case]:
            expected.append(index)
    assert indices == expected
    assert rows("sent") == sent[indices].tolist()
    assert rows("input") == [(reference.quantised(llr[i], 4) % 16).tolist() for i in indices]
    assert "Omega:    1/4\n" in Path("v/vectors.txt").read_text()


def test_a_word_of_ones_own_replaces_earlier_vectors(pcpa_command):
    pcpa_command(f"{VECTORS} --ebn0 2 --words 2")
    experiment = parse_decoder("pcpa:9:bits=4", CODE)
    assert write_vectors(Path("v"), experiment, [Word(np.full(32, -np.inf))]) == 1
    assert (rows("input"), rows("decision")) == ([[9] * 32], [[1] * 32])
    assert not [*Path("v").glob("sent*"), *Path("v").glob(".*")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--decoder pcpa:9", "need a word length, as in pcpa:9:bits=5"),
        ("--decoder aed", "not for AED"),
        ("--ebn0 2,3,4", "one value"),
        ("--only wrong", "fail, tie, saturate"),
        ("--words 0", "--words"),
        ("--words 1e9", "--words"),
        ("--ebn0 15 --only fail --max-words 500", "none of the first 500 words fail"),
        ("--out mine", "has its own input.hex"),
        ("--out mine/input.hex", "this is a file"),
    ],
)
def test_refusals_leave_files_alone(options, message, pcpa_command):
    Path("mine").mkdir()
    Path("mine/input.hex").write_text("kept")
    status, _, errors = pcpa_command(f"{VECTORS} --ebn0 3 {options}")
    assert status == 2
    assert message in errors
    assert [path.read_text() for path in Path().glob("*/*")] == ["kept"]
