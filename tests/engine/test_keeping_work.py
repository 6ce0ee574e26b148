"""Counts survive other writers, other releases, kills and files in use, and join across files."""

import csv
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcpa
from pcpa.channels.registry import ChannelSettings
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.backends import threads
from pcpa.simulation.backends.cores import available_cores
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Curve, Point, Sample
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.joining import join
from pcpa.simulation.words.word import Word
from pcpa.storage import atomic, results
from pcpa.storage.checkpoint import Checkpoint
from pcpa.storage.lock import exclusive
from pcpa.storage.results import read_results, write_results
from pcpa.storage.workspace import Document, read_workspace, write_workspace
from tests.release.test_commands import DATA as RELEASED
from tests.support import DATA, RM35, simulate, small_curve

RUN = "simulate --code 3,5 --decoder pcpa:9 --ebn0 3 --errors 10 --out r.csv"
JOBS = DATA / "jobs"


def test_a_job_with_another_temporary_folder_sees_the_lock(tmp_path):
    (tmp_path / "node").mkdir()
    with exclusive(tmp_path / "r.csv"):
        other = subprocess.run(
            [sys.executable, "-m", "pcpa", *RUN.split()],
            cwd=tmp_path,
            env=os.environ | {"TMPDIR": str(tmp_path / "node")},
            capture_output=True,
            text=True,
        )
    assert (other.returncode, "another run" in other.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["node"]


def test_without_locks_two_writers_keep_each_others_rows(tmp_path):
    first, second = Checkpoint(tmp_path / "r.csv"), Checkpoint(tmp_path / "r.csv")
    low, high, cpa = simulate(
        small_curve(ebn0_db=[3], errors=5),
        small_curve(ebn0_db=[4], errors=5),
        small_curve("CPA", "cpa", errors=5),
    )
    first.save([low])
    second.save([high, cpa])
    first.save([low], last=True)
    assert read_results(tmp_path / "r.csv") == [low.with_points(high.points), cpa]


@pytest.mark.parametrize("refusals", [3, 10**6])
def test_a_file_in_use_is_tried_again_and_then_kept_beside(pcpa_command, monkeypatch, refusals):
    pcpa_command(RUN)
    before, plain, left = Path("r.csv").read_text(), Path.replace, [refusals]

    def refusing(draft, target):
        left[0] -= 1
        if target.name == "r.csv" and left[0] >= 0:
            raise PermissionError(13, "Access is denied")
        return plain(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "_RETRY_SECONDS", (0.001,) * 6)
    status, _, errors = pcpa_command(f"{RUN} --errors 20")
    kept = "r.csv" if refusals == 3 else "r-kept-1.csv"
    assert pcpa.load_results(kept).rows[0]["word_errors"] == 20
    assert {path.name for path in Path().iterdir()} == {"r.csv", kept}
    if kept != "r.csv":
        assert (status, Path("r.csv").read_text()) == (2, before)
        assert f"kept in {kept}" in errors


def test_what_a_kill_left_is_cleared_away_and_a_live_draft_is_not(pcpa_command, tmp_path):
    own = Path(f"{atomic._draft_prefix(tmp_path / 'r.csv')}0123.tmp")
    old, live = Path(".pcpa-0123456789ab.tmp"), Path(".pcpa-ba9876543210.tmp")
    for draft in (own, old, live):
        draft.write_text("half")
    os.utime(old, (0, 0))
    pcpa_command(RUN)
    assert set(Path().iterdir()) == {Path("r.csv"), live}


def test_an_old_curve_says_its_clip_and_the_unclipped_one_goes_beside_it(pcpa_command):
    shutil.copy(RELEASED / "decoders.csv", "r.csv")
    line = "simulate --code 3,5 --ebn0 5 --errors 5 --out r.csv --decoder"
    for _ in range(2):
        assert "clipped at ±15" in pcpa_command(f"{line} cpa")[2]
    assert "clipped" not in pcpa_command(f"{line} cpa:clip=off --decoder pcpa:5")[2]
    found = [(c.name, c.experiment.decoder.clip) for c in read_results(Path("r.csv"))]
    assert found[1] == ("CPA clip=15", 15)
    assert [clip for _, clip in found] == [15, 15, 15, 15, None, None]


def test_a_clip_that_was_asked_for_is_not_taken_over(pcpa_command):
    pcpa_command(RUN.replace("pcpa:9", "pcpa:9:clip=15"))
    pcpa_command(RUN)
    assert [row["clip"] for row in pcpa.load_results("r.csv").rows] == [15, None]


def test_curves_of_a_later_release_show_and_are_kept(pcpa_command):
    pcpa_command(f"{RUN} --decoder cpa --decoder rpa")
    header, first, second, third = Path("r.csv").read_text().splitlines()
    first = first.replace("clip=off", "clip=off damping=0.5")
    second = second.replace("cpa,CPA", "scl,SCL")
    later = [header, first, second, third.replace(",awgn,", ",rician:k=3,")]
    Path("r.csv").write_text("\n".join(later))
    assert [curve.standstill for curve in read_results(Path("r.csv"))] == [
        f"needs a release that knows {word}" for word in ("damping", "scl", "rician")
    ]
    assert pcpa_command(RUN)[0] == pcpa_command("plot r.csv --out a.png")[0] == 0
    curves = read_results(Path("r.csv"))
    assert len(curves) == 4
    assert "damping=0.5" in curves[0].experiment.settings.parameters
    assert curves[2].experiment.channel.label == "rician:k=3"


def test_a_workspace_that_the_release_wrote_and_refused_opens():
    assert read_workspace(DATA / "workspace-v1-tiny-target.pcpa").collection.recipe == "9:rs=1e-05"


def test_our_own_results_open_at_any_size(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "MAX_EDITED_BYTES", 100)
    monkeypatch.setattr("pcpa.delimited.MAX_TABLE_CELLS", 10)
    write_results(tmp_path / "r.csv", [small_curve()])
    assert results.is_results_file(tmp_path / "r.csv")
    assert read_results(tmp_path / "r.csv") == [small_curve()]


SEEDS = st.integers(0, 2**63 - 1)
COLLECTIONS = st.one_of(
    st.builds(pcpa.Collection.random, st.just(RM35), st.integers(1, 155), st.integers(0, 10**30)),
    st.builds(pcpa.Collection.nearest_correlation, st.just(RM35), st.just(1), st.floats(0, 1e12)),
    st.just(pcpa.Collection.all(RM35)),
)
SETTINGS = st.one_of(
    st.builds(
        lambda scale, clip: DecoderSettings().with_values(scale=scale, clip=clip),
        st.floats(1e-3, 1e3),
        st.none() | st.floats(1e-3, 1e30),
    ),
    st.just(DecoderSettings("My_file.py:Thing", "iterations=x seed=3 Mode=A", "000000000012")),
)
CHANNELS = st.sampled_from(["awgn", "bsc", "awgn:bits=3:step=0.0001"]).map(ChannelSettings.parse)
LIMITS = st.integers(1, 2**62)
STOPS = st.builds(
    StopRule, LIMITS, LIMITS, st.none() | st.floats(1e-3, 1e12), st.none() | st.floats(1e-15, 1)
)
COUNTS = st.builds(
    lambda n, s: Counts(n, n // 3, n, seconds=s), st.integers(3, 2**61), st.floats(0, 1e12)
)
POOLED = st.lists(st.builds(Sample, st.just(7), STOPS, COUNTS), max_size=1).map(tuple)
POINTS = st.builds(Point, st.floats(-20, 40), STOPS, COUNTS, POOLED)
EXPERIMENTS = st.builds(
    Experiment, st.just(RM35), SETTINGS, COLLECTIONS, SEEDS.filter(lambda s: s != 7), CHANNELS
)
NAMES = st.text(st.characters(exclude_categories=()), max_size=9) | st.just(";\t;format;" * 9)


@given(NAMES, EXPERIMENTS, POINTS)
def test_whatever_is_saved_opens(tmp_path_factory, name, experiment, point):
    path, first = tmp_path_factory.getbasetemp() / "saved", Curve(name, experiment, (point,))
    for curve in (first, first.with_more_errors()):
        word = Word(np.ones(32))
        write_workspace(
            path, Document(experiment.collection, experiment.settings, word, curves=(curve,))
        )
        (from_workspace,) = read_workspace(path).curves
        write_results(path, [curve])
        (from_results,) = join(read_results(path))
        assert replace(from_workspace, name=name) == replace(from_results, name=name) == curve
        assert from_results.experiment.collection.recipe == experiment.collection.recipe


def test_the_points_of_several_jobs_make_one_curve(pcpa_command):
    files = [JOBS / "job_2dB.csv", JOBS / "job_3dB.csv"]
    Path("all.csv").write_text("".join(path.read_text() for path in (*files, files[0])))
    for given_files in (files, ["all.csv"], ["all.csv", *files]):
        line = ["plot", *map(str, given_files), "--at-wer", "1e-2", "--out", "a.png"]
        assert pcpa_command(line)[1].count(": 2.62 ± ") == 1
        assert [row["ebn0_db"] for row in pcpa.load_results(given_files).rows] == [2, 3]


def test_seeds_are_pooled_and_no_word_counts_twice(tmp_path):
    files = [JOBS / "seed1.csv", JOBS / "seed2.csv"]
    one, two = (list(csv.DictReader(path.read_text().splitlines())) for path in files)
    pooled = pcpa.load_results(*files, *files)
    for row, a, b in zip(pooled.rows, one, two, strict=True):
        for column in ("words", "word_errors", "bit_errors", "ml_errors"):
            assert row[column] == int(a[column]) + int(b[column])
        assert row["wer"] == row["word_errors"] / row["words"]
    pooled.save(tmp_path / "both.csv")
    assert pcpa.load_results(tmp_path / "both.csv", files[1]).rows == pooled.rows

    short, long = (simulate(small_curve(errors=errors))[0] for errors in (5, 9))
    assert join([short, long]) == join([long, short]) == [long]


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 768),
        ({"cpu.max": "250000 100000"}, 3),
        ({"slurm/cpu.max": "800000 100000", "slurm/job/cpu.max": "max 100000"}, 8),
        ({"cpu,cpuacct/cpu.cfs_quota_us": "50000\n", "cpu,cpuacct/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 768),
    ],
)
def test_the_default_threads_follow_affinity_and_quota(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(768), raising=False)
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": "0::/slurm/job\n3:cpu,cpuacct:/x"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_cores(tmp_path) == cores


@pytest.mark.parametrize("cores", [768, 10_000])
def test_a_machine_with_very_many_threads_runs(pcpa_command, monkeypatch, cores):
    monkeypatch.setattr(threads, "available_cores", lambda: cores)
    assert pcpa_command(RUN)[0] == 0
    assert (
        pcpa.load_results("r.csv").rows[0]["words"]
        == simulate(small_curve(errors=10))[0].points[0].counts.words
    )
