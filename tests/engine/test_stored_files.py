"""Workspaces, results, collections and figures."""

import errno
import json
import os
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcpa import Collection
from pcpa.decoders.registry import DecoderSettings
from pcpa.plotting.figures import write_rate_figure
from pcpa.plotting.plot_data import plot_data
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Point
from pcpa.simulation.joining import join
from pcpa.simulation.splitting.estimate import Replicas
from pcpa.simulation.words.word import Word
from pcpa.storage import recorded
from pcpa.storage.collection import read_collection, write_collection
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.results import format_results, read_results, write_results
from pcpa.storage.workspace import Document, read_workspace, write_workspace
from tests.support import DATA, RM35, RM37, simulate, small_curve, tallies

READERS = {
    "workspace-v1.pcpa": read_workspace,
    "results-v1.csv": read_results,
    "collection-v1.json": read_collection,
    "workspace-v2.pcpa": read_workspace,
    "results-v2.csv": read_results,
    "workspace-v3.pcpa": read_workspace,
    "results-v3.csv": read_results,
}


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("stored") / "file"


def test_version_1_workspaces_open_whole(tmp_path):
    document = read_workspace(DATA / "workspace-v1.pcpa")
    assert document.collection.bases == ((1, 2), (4, 8), (3, 16))
    assert document.settings == DecoderSettings(
        "pcpa", "iterations=4 scale=1.5 rule=min-sum early_stop=false"
    )
    assert document.word.llr[:2].tolist() == [np.inf, -np.inf]
    assert (document.place.step, document.place.progress, document.place.bit) == (
        "butterfly",
        0.5,
        7,
    )
    assert (document.replay.failures, document.overlays[0].wer) == ((3, 8), (0.2, 0.05))
    assert (document.plan.stop.wer_floor, document.plot.measure) == (1e-6, "ber")
    write_workspace(tmp_path / "again", document)
    again = read_workspace(tmp_path / "again")
    assert replace(again, word=document.word) == document
    assert again.word.llr.tolist() == document.word.llr.tolist()
    assert [curve.name for curve in again.curves][:2] == ["PCPA clip=15", "CPA clip=15"]
    assert again.replay.experiment.decoder.clip == 15


def test_version_1_counts_resume_to_those_of_an_unbroken_run():
    stored = read_results(DATA / "results-v1.csv")
    assert tallies(stored) == tallies(read_workspace(DATA / "workspace-v1.pcpa").curves)
    resumed = simulate(*(curve.with_more_errors() for curve in stored))
    kinds = ("pcpa", "cpa", "rpa", "retry")
    unbroken = [small_curve(kind=kind, parameters="clip=15", errors=20) for kind in kinds]
    assert tallies(resumed) == tallies(simulate(*unbroken))


def kept(old, new):
    """Whether all that a file held is still there, but for its positions, which have names now."""
    if isinstance(old, dict):
        renamed = {"version", "position", "opened_from", "play"}
        return all(kept(old[key], new[key]) for key in old.keys() - renamed)
    if isinstance(old, list):
        return len(old) == len(new) and all(map(kept, old, new))
    return old == new


def test_version_2_files_open_whole(tmp_path):
    document = read_workspace(DATA / "workspace-v2.pcpa")
    write_workspace(tmp_path / "again", document)
    old, new = (json.loads(f.read_text()) for f in (DATA / "workspace-v2.pcpa", tmp_path / "again"))
    assert kept(old, new)
    curves = join(read_results(DATA / "results-v2.csv"))
    stored = (DATA / "results-v2.csv").read_text().replace("results-2", "results-3").splitlines()
    assert [line.rsplit(",", 3)[0] for line in format_results(curves).splitlines()] == stored
    assert tuple(curves) == document.curves


def test_version_3_estimates_are_those_of_a_new_run():
    (stored,) = read_results(DATA / "results-v3.csv")
    assert format_results([stored]) == (DATA / "results-v3.csv").read_text()
    unbegun = replace(stored.estimates[0], replicas=Replicas())
    (again,) = simulate(replace(stored, estimates=(unbegun,)))
    assert again.estimates[0].replicas.wers == stored.estimates[0].replicas.wers


def test_version_3_workspaces_open_with_their_named_steps_and_recorded_traces():
    document = read_workspace(DATA / "workspace-v3.pcpa")
    (moment,) = document.lesson.moments
    assert (moment.play, moment.state.place.focus) == (("vote", "weigh"), "auto")
    found = recorded.find(moment.state.recorded, document.experiment(), document.word.llr)
    assert found.trace is document.recorded[0].trace
    assert found.trace.overridden == {"weigh": "Halved.weigh"}
    assert found.trace.iterations[0].weights.tolist() == [0.5, 0.5]
    assert recorded.find(document.recorded, document.experiment(), -document.word.llr) is None


def test_version_1_collections_open(tmp_path):
    collection = read_collection(DATA / "collection-v1.json")
    assert collection == Collection.from_bases(RM35, [[1, 2], [4, 8], [3, 16]])
    write_collection(tmp_path / "again", collection)
    assert read_collection(tmp_path / "again") == collection


@pytest.mark.parametrize("name", READERS)
def test_a_newer_version_is_refused(name, scratch):
    scratch.write_text(re.sub(r'("version": |results-)\d', r"\g<1>9", (DATA / name).read_text()))
    with pytest.raises(ValueError, match="version 9, from a newer release"):
        READERS[name](scratch)


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_open(name, encoding, scratch):
    scratch.write_text((DATA / name).read_text(), encoding, newline="\r\n")
    first, second = READERS[name](scratch), READERS[name](DATA / name)
    assert getattr(first, "curves", first) == getattr(second, "curves", second)


def test_results_resaved_by_a_spreadsheet_open(scratch):
    text = (DATA / "results-v1.csv").read_text()
    scratch.write_text("My run\n\n" + text.replace(",", ";").replace(".", ","))
    assert read_results(scratch) == read_results(DATA / "results-v1.csv")


SPLICES = st.sampled_from(
    [b"", b"-", b"9" * 25, b"null", b'"', b"[", b",", b"1e999", b"\xff", b"0"]
)


@pytest.mark.parametrize("name", READERS)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), SPLICES), min_size=5, max_size=9))
def test_damaged_files_open_or_name_the_cause(name, scratch, edits):
    data = (DATA / name).read_bytes()
    for share, removed, splice in edits:
        at = int(share * len(data))
        for damaged in (data[:at], data[:at] + splice + data[at + removed :]):
            scratch.write_bytes(damaged)
            message = str(scratch)
            try:
                READERS[name](scratch)
            except ValueError as error:
                message = str(error)
            assert message.startswith(str(scratch))


def test_deep_nesting_is_refused(scratch):
    scratch.write_text('{"a":' + "[" * 100_000)
    with pytest.raises(ValueError, match="deeper than the limit of 32"):
        read_workspace(scratch)


@given(st.text(max_size=20), st.lists(st.floats(allow_nan=False), min_size=32, max_size=32))
def test_workspaces_round_trip(scratch, name, llr):
    curves = (small_curve(name),)
    word = Word(np.array(llr))
    write_workspace(scratch, Document(Collection.all(RM35), DecoderSettings(), word, curves=curves))
    again = read_workspace(scratch)
    assert (again.curves, again.word.llr.tolist(), again.word.sent) == (curves, llr, None)
    assert again.collection == Collection.all(RM35)


@given(st.text(max_size=20), st.integers(0, 10**15), st.floats(-20, 40))
def test_results_round_trip_and_stay_plain(scratch, name, words, ebn0_db):
    point = Point(ebn0_db, StopRule(seconds=2.5), Counts(words, words // 7, words // 7))
    curve = replace(small_curve(name), points=(point,))
    write_results(scratch, [curve, curve])
    assert [(c.experiment, c.points) for c in read_results(scratch)] == [
        (curve.experiment, (point,))
    ] * 2
    header, row, _, _ = format_results([curve, curve]).split("\n")
    assert row.count(",") == header.count(",")
    assert not set(row) & set('"%#{}\\')


@pytest.mark.parametrize("name", ["=1+1", "+1", "-x", "@cmd", "'quoted"])
def test_a_name_is_never_a_formula(scratch, name):
    write_results(scratch, [small_curve(name)])
    assert f",'{name}," in scratch.read_text()
    assert read_results(scratch)[0].name == name


def test_a_full_disk_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "r.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ValueError, match=r"r\.csv: cannot be saved: No space left"):
        write_results(tmp_path / "r.csv", [small_curve()])
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("r.csv", "old")]


def test_the_plot_tells_finished_unfinished_and_errorless_points_apart():
    counts = [Counts(1000, 100, 400, 60), Counts(1000, 5, 20), Counts(1000), Counts()]
    points = tuple(Point(x, StopRule(), c) for x, c in enumerate(counts))
    curve = replace(small_curve(), points=points)
    own, bound = plot_data([curve], [], PlotOptions(ml_bound=True, cited=True)).series
    assert [(mark.state, round(mark.rate, 4)) for mark in own.marks] == [
        ("done", 0.1),
        ("unfinished", 0.005),
        ("limit", 0.0037),
    ]
    assert bound.line == ([0], [0.06])
    assert plot_data([curve], [], PlotOptions("ber")).series[0].marks[0].rate == 400 / 32_000
    other = replace(curve, experiment=replace(small_curve(kind="cpa").experiment, code=RM37))
    cited = plot_data([other], [], PlotOptions(cited=True)).series[1]
    assert cited.marks[-1].rate == 97e-6


@pytest.mark.parametrize("name", ["_hidden", r"$\broken{ $", "costs $5 r_S=9"])
def test_names_stay_text_in_figures(tmp_path, name):
    (curve,) = simulate(small_curve(name, errors=5))
    write_rate_figure(tmp_path / "a.svg", plot_data([curve], [], PlotOptions()))
    assert f"<!-- {name} -->" in (tmp_path / "a.svg").read_text()
