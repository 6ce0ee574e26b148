import csv
import io
import os
import shlex
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pcpa import Collection, transmit
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.experiment import Experiment
from pcpa.storage.collection import read_collection
from pcpa.storage.command import as_command
from pcpa.storage.lock import exclusive
from pcpa.storage.results import read_results
from tests.support import RM35, RM37, simulate, small_curve, tallies, wait_until

RUN = "simulate --code 3,5 --decoder pcpa:9 --ebn0 3,4"


def test_simulate_writes_one_row_for_each_decoder_and_point(pcpa_command):
    status, out, errors = pcpa_command(f"{RUN} --decoder cpa --decoder rpa --decoder retry")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert status == 0
    assert [(row["decoder"], row["ebn0_db"], row["word_errors"]) for row in rows] == [
        (name, x, "100") for name in ("pcpa:9", "cpa", "rpa", "retry") for x in ("3.0", "4.0")
    ]
    assert float(rows[0]["wer"]) == 100 / int(rows[0]["words"])
    assert "enough errors" in errors


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulate --code 7,3 --decoder cpa --ebn0 3", "3,7"),
        ("simulate --code 37 --decoder cpa --ebn0 3", "R,M"),
        ("simulate --code 5,10 --decoder cpa --ebn0 3", "limit"),
        ("simulate --code 5,10 --decoder rpa --ebn0 3", "limit"),
        ("simulate --code 3,7 --decoder pcpa:64:rs=69 --ebn0 3", "bound is 129"),
        (f"{RUN} --decoder pcpa:156", "only 155"),
        (f"{RUN} --decoder pcpa:0", "at least 1"),
        (f"{RUN} --decoder pcpa", "pcpa:SIZE"),
        (f"{RUN} --decoder pcpa:lost.json", "no such file"),
        (f"{RUN} --errors 0", "errors"),
        (f"{RUN} --max-words 1.5", "whole number"),
        (f"{RUN} --threads 0", "threads"),
        (f"{RUN} --seed -1", "seed"),
        (f"{RUN} --out nowhere/r.csv", "does not exist"),
        (f"{RUN} --out .", "folder"),
        ("decode lost.txt --code 3,5 --decoder cpa", "no such file"),
        ("collect --code 3,5", "--size"),
        ("plot lost.csv --out a.pdf", "no such file"),
        ("bench --only everything", "speed"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(pcpa_command, line, cause):
    status, out, errors = pcpa_command(line)
    assert (status, out) == (2, "")
    assert cause in errors


def test_a_second_run_extends_the_file_and_keeps_other_rows(pcpa_command, tmp_path):
    pcpa_command(f"{RUN} --decoder cpa --errors 20 --out r.csv")
    pcpa_command("simulate --code 3,5 --decoder pcpa:9 --ebn0 4,5 --errors 60 --out r.csv")
    pcpa, cpa = read_results(tmp_path / "r.csv")
    assert [point.counts.word_errors for point in pcpa.points + cpa.points] == [20, 60, 60, 20, 20]
    assert tallies([pcpa])[0][1:] == tallies(simulate(small_curve(ebn0_db=[4, 5], errors=60)))[0]


@pytest.mark.parametrize("option", ["--seed 2", "--iterations 2", "--rule min-sum", "--code 3,6"])
def test_other_settings_are_never_merged(pcpa_command, tmp_path, option):
    pcpa_command(f"{RUN} --out r.csv")
    before = (tmp_path / "r.csv").read_bytes()
    status, _, errors = pcpa_command(f"{RUN} {option} --out r.csv")
    assert status == 2
    assert f"different settings: {option.split()[0][2:]}" in errors
    assert (tmp_path / "r.csv").read_bytes() == before


def test_foreign_and_busy_files_are_left_alone(pcpa_command, tmp_path):
    path = tmp_path / "r.csv"
    pcpa_command(f"{RUN} --out r.csv")
    with exclusive(path):
        assert "another" in pcpa_command(f"{RUN} --out r.csv")[2]
    for text in (path.read_text().replace("\n", ",note\n"), "decoder,ebn0_db\ncpa,3\n", "thesis"):
        path.write_text(text)
        assert pcpa_command(f"{RUN} --out r.csv")[0] == 2
        assert path.read_text() == text


# On Windows, SIGTERM kills outright, and Ctrl-C cannot be sent to one process alone.
@pytest.mark.parametrize(
    "how", [signal.SIGTERM] if os.name == "nt" else [signal.SIGINT, signal.SIGKILL]
)
def test_a_killed_run_resumes_to_the_same_counts(pcpa_command, tmp_path, how):
    path, line = tmp_path / "r.csv", "simulate --code 3,5 --decoder pcpa:9 --ebn0 6 --out r.csv"
    arguments = [sys.executable, "-m", "pcpa", *line.split(), "--errors=1e9", "--max-words=1e12"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: path.exists() and read_results(path)[0].points[0].counts.words)
        finally:
            process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    errors = read_results(path)[0].points[0].counts.word_errors + 50
    assert pcpa_command(f"{line} --errors {errors} --max-words 1e12")[0] == 0
    unbroken = simulate(small_curve(ebn0_db=[6], errors=errors, words=10**12))
    assert tallies(read_results(path)) == tallies(unbroken)


@pytest.mark.parametrize(
    "collection",
    [
        Collection.from_bases(RM35, [[1, 2], [12, 4]]),
        Collection.random(RM35, 5, seed=3),
        Collection.nearest_correlation(RM35, 9, target=3),
    ],
)
def test_a_curve_as_a_command_gives_its_counts(pcpa_command, tmp_path, collection):
    experiment = Experiment(
        RM35,
        DecoderSettings("pcpa", "iterations=2 scale=1.5 rule=min-sum early_stop=false"),
        collection,
        9,
    )
    curve = replace(small_curve(errors=30, wer_floor=1e-4), experiment=experiment)
    assert pcpa_command(shlex.split(as_command(curve))[1:])[0] == 0
    assert tallies(read_results(tmp_path / "results.csv")) == tallies(simulate(curve))


def test_collect_makes_a_file_that_the_other_commands_take(pcpa_command, tmp_path):
    _, out, _ = pcpa_command("collect --code 3,7 --size 64 --out s.json")
    assert "r_S = 129, off-diagonal 65, lower bound 129 (optimal)" in out
    assert read_collection(tmp_path / "s.json") == Collection.lowest_correlation(RM37, 64)
    sent, llr = transmit(RM37, 5, words=40)
    np.savetxt(tmp_path / "llr.csv", -llr, delimiter=",")
    _, out, _ = pcpa_command("decode llr.csv --code 3,7 --decoder pcpa:s.json --flip-sign")
    assert out.splitlines() == ["".join(map(str, word)) for word in sent]
    assert "is for RM(3,7)" in pcpa_command(f"{RUN} --decoder pcpa:s.json")[2]
    assert "impossible" in pcpa_command("collect --code 3,7 --size 64 --target 69")[2]


@pytest.mark.parametrize(
    ("kind", "magic"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")]
)
def test_plot_writes_each_format(pcpa_command, tmp_path, kind, magic):
    pcpa_command(f"{RUN} --out r.csv")
    (tmp_path / "other.csv").write_text("Eb/N0,FER\n3,0.2\n4,0.05\n")
    options = "--union --uncoded --ml-bound --overlay other.csv --at-wer 0.05"
    status, out, _ = pcpa_command(f"plot r.csv {options} --out wer.{kind}")
    assert status == 0
    assert "PCPA-9 r_S=9: 3." in out
    assert (tmp_path / f"wer.{kind}").read_bytes().startswith(magic)


def test_bench_prints_the_baseline_beside_every_decoder(pcpa_command):
    status, out, _ = pcpa_command("bench --only speed --only retry --only threads --seconds 0.02")
    assert status == 0
    assert all(name in out for name in ("NumPy baseline", "PCPA-64", "RPA", "ML lower", "on two"))


def test_the_mock_workers_of_the_bench_answer_without_decoding(pcpa_command, monkeypatch):
    refusal = "def admit_and_run(*arguments): return 'A worker was asked to decode.'"
    monkeypatch.setattr("pcpa.simulation.backends.cluster._admission_source", lambda: refusal)
    monkeypatch.setattr("pcpa.cli.bench_cluster.CORES", 4)
    status, out, err = pcpa_command("bench --only cluster --seconds 0.01")
    assert status == 0, err
    assert "cores busy" in out
