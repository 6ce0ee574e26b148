import shlex

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from pcpa import transmit
from pcpa.analysis.crossing import crossing
from pcpa.simulation.counting import batch
from pcpa.storage.results import read_results
from tests.gui import plots
from tests.gui.user import Sight
from tests.support import RM35, simulate, small_curve, tallies


@pytest.fixture
def view(user):
    user.view("Simulate")
    user.type(user.window.simulate.run_form.ebn0, "3,4")
    return user.window.simulate


def curves(user):
    return list(user.simulation.curves.values())


def legend(view):
    return plots.legend(view.rates.plot)


def click_point(user, view, curve, index):
    plots.click_point(user, view.rates.plot, curve.points[index].counts.wer)


def test_start_draws_the_setups_curve_with_intervals(user, view):
    assert "Press **Start**" in view.rates.hint.plain
    user.push("Start")
    user.run_to_the_end()
    (alone,) = simulate(small_curve())
    rates = [p.counts.word_errors / p.counts.words for p in alone.points]
    assert plots.values(view.rates.plot, "points") == pytest.approx(rates)
    assert all(mark.high > 1.12 * mark.rate for mark in view.rates.data.series[0].barred)
    assert "95 % Clopper–Pearson" in view.rates.note.plain
    row = view.points.table.text(1)
    assert row[:4] == ["PCPA-9 r_S=9", "4", f"{alone.points[1].counts.words:,}", "100"]
    assert row[-1] == "done: enough errors"


@pytest.mark.parametrize("threads", ["1", "2"])
def test_counts_equal_the_commands_however_often_it_pauses(
    user, view, pcpa_command, tmp_path, threads
):
    user.type(view.run_form.threads, threads)
    user.type(view.run_form.ebn0, "5,6")
    user.type(view.run_form.errors, "400")
    user.menu("The Current Setup")
    user.push("Start")
    user.settle()
    for _ in range(3):
        words = sum(p.counts.words for p in curves(user)[0].points)
        user.until(
            lambda words=words: (
                sum(p.counts.words for p in curves(user)[0].points) > words
                or not user.simulation.running
            )
        )
        user.press("Ctrl+R", "Ctrl+R")
    user.run_to_the_end()
    user.menu("Copy as Command")
    user.settle()
    assert pcpa_command(shlex.split(QApplication.clipboard().text())[1:])[0] == 0
    assert tallies(read_results(tmp_path / "results.csv")) == tallies(curves(user))


def test_the_setup_never_alters_a_curve_and_curves_change_during_a_run(user, view):
    user.type(view.run_form.ebn0, "3,14")
    user.type(view.run_form.words, "1e12")
    user.push("Start")
    user.settle()
    user.until(lambda: curves(user)[0].points[1].counts.words)
    frozen = curves(user)[0].experiment
    user.choose(user.window.setup.decoder.parameters.fields["rule"], "Min-sum")
    user.type(user.window.setup.m, "6")
    user.push("Add as a Curve")
    user.settle()
    user.until(lambda: curves(user)[1].points[0].reason)
    assert curves(user)[0].experiment == frozen
    assert legend(view) == ["RM(3,5) PCPA-9 rS = 9", "RM(3,6) PCPA-32 rS = 65 min-sum"]
    assert view.rates.data.series[0].marks[1].state == "limit"
    assert "▽: upper limit" in view.rates.note.plain
    assert view.points.table.text(1)[4].startswith("< ")

    listed = view.curves.list
    listed.setCurrentRow(0)
    view.curves.rename.trigger()
    user.type(listed.findChild(QLineEdit), "<b>mine</b> $x_1$")
    assert legend(view)[0] == "RM(3,5) <b>mine</b> $x_1$"
    user.click(listed.viewport(), QPointF(10, listed.visualItemRect(listed.item(1)).center().y()))
    assert legend(view) == ["<b>mine</b> $x_1$"]
    listed.setCurrentRow(0)
    listed.setFocus()
    user.press("Del")
    assert legend(view) == []
    user.press("Ctrl+Z")
    assert curves(user)[0].points[0].counts.word_errors == 100
    assert user.simulation.running
    user.push("Stop")
    assert not user.simulation.running
    assert view.points.table.text(1)[-1] == "stopped by you"
    user.push("Resume")
    assert user.simulation.running


def test_more_errors_and_more_points_keep_the_counts(user, view):
    user.push("Start")
    user.run_to_the_end()
    user.push("More Errors")
    user.run_to_the_end()
    user.type(view.run_form.ebn0, "2")
    user.push("Apply to Shown Curves")
    user.run_to_the_end()
    wanted = small_curve(errors=200).with_points(small_curve(ebn0_db=[2]).points)
    assert tallies(curves(user)) == tallies(simulate(wanted))


@pytest.mark.parametrize(
    ("field", "text", "state"),
    [
        ("words", "50", "word limit"),
        ("floor", "0.5", "below WER floor"),
        ("seconds", "0.001", "time limit"),
    ],
)
def test_each_point_says_why_it_stopped(user, view, field, text, state):
    user.type(view.run_form.errors, "1e6")
    user.type(getattr(view.run_form, field), text)
    user.push("Start")
    user.run_to_the_end()
    assert view.points.table.text(0)[-1] == f"done: {state}"


@pytest.mark.parametrize(
    ("field", "text", "reason"),
    [
        ("ebn0", "4:0:2", "STEP must be positive"),
        ("errors", "1.5", "whole number"),
        ("floor", "x", "not a number"),
    ],
)
def test_a_bad_setting_is_refused_in_place_and_nothing_starts(user, view, field, text, reason):
    user.type(getattr(view.run_form, field), text, enter=False)
    user.push("Start")
    assert reason in view.run_form.problem.plain
    assert not curves(user)


def test_a_click_on_a_point_replays_the_very_words_that_failed(user, view):
    user.choose(user.window.setup.strategy, "Random")
    user.push("Start")
    user.run_to_the_end()
    user.preset("Large")
    user.view("Simulate")
    (curve,) = curves(user)
    click_point(user, view, curve, 1)
    sent, llr = transmit(RM35, 4, seed=1, words=curve.points[1].counts.words)
    failed = np.flatnonzero((curve.experiment.decoder.decode(llr) != sent).any(axis=1))
    for number in (0, 1):
        assert f"Failure {number + 1} of 100" in user.window.step.bar.replayed.text()
        assert Sight(user.window.step.canvas).shows("word", llr[failed[number]])
        assert user.playback.annotated.trace.collection == curve.experiment.collection
        assert (user.playback.annotated.decided != sent[failed[number]]).any()
        user.press("]")
    user.push("Leave Replay")
    user.settle()
    assert "RM(3,7) · PCPA-64" in Sight(user.window.step.canvas)


def test_a_failure_of_rpa_is_replayed_under_rpa(user, view):
    user.menu("RPA")
    user.push("Start")
    user.run_to_the_end()
    view.points.table.selectRow(0)
    QTest.keyClick(view.points.table, Qt.Key.Key_Return)
    user.settle()
    assert "RM(3,5) · RPA" in Sight(user.window.step.canvas)
    assert user.playback.animation.diagnosis.failed
    assert (
        user.workspace.setup.scene.word.address.index
        == curves(user)[0].points[0].counts.failures[0]
    )


def test_a_failing_worker_stops_only_its_curve(user, view, monkeypatch):
    run = batch.Batch.run

    def failing(job, cancel):
        if job.experiment.settings.kind == "cpa" and job.start:
            raise OverflowError("<boom>")
        return run(job, cancel)

    monkeypatch.setattr(batch.Batch, "run", failing)
    user.menu("CPA")
    user.menu("The Current Setup")
    user.push("Start")
    user.run_to_the_end()
    assert "failed: OverflowError: <boom>" in view.status.plain
    assert sum(p.counts.words for p in curves(user)[0].points) >= 16
    assert curves(user)[1].finished


def test_an_unreachable_scheduler_gets_a_message_and_threads_carry_on(user, view, closed_port):
    user.type(view.run_form.scheduler, f"tcp://127.0.0.1:{closed_port}")
    user.simulation._runner.backend._timeout = 0.3
    user.push("Start")
    assert "cannot be reached" in user.answer()
    user.activate()
    user.type(view.run_form.scheduler, "")
    user.push("Start")
    user.run_to_the_end()
    assert tallies(curves(user)) == tallies(simulate(small_curve()))


def test_the_papers_preset_reads_out_gaps_and_keeps_earlier_curves(user, view):
    user.menu("Retry PCPA")
    user.preset("Fig. 4")
    user.until(lambda: all(crossing(curve, 1e-2) for curve in curves(user)[1:]))
    user.push("Pause")
    assert legend(view) == [
        *(f"PCPA-9 rS = {overlap}" for overlap in (9, 20, 31)),
        *("CPA", "RPA", "Union bound, first term (estimate)"),
    ]
    assert (curves(user)[0].name, curves(user)[0].visible) == ("Retry PCPA", False)
    user.tab(view.tables, "Readout and gaps")
    user.type(view.readout.wer, "1e-2")
    worst, cpa = (crossing(curve, 1e-2) for curve in curves(user)[3:5])
    assert view.readout.table.text(2)[2].startswith(f"{worst.ebn0_db - cpa.ebn0_db:+.2f} ± ")
    user.type(view.readout.wer, "1e-12")
    assert view.readout.table.text(0)[1] in ("not reached yet", "needs higher Eb/N0")


def test_overlays_and_ber_are_switched_on(user, view):
    user.push("Start")
    user.run_to_the_end()
    user.tab(view.forms, "Show")
    for name in ("ML: AED and its lower bound", "Uncoded BPSK"):
        user.push(name)
    user.run_to_the_end()
    assert legend(view)[1:] == ["AED", "ML lower bound (simulated)", "Uncoded BPSK, 26 bits"]
    user.choose(view.show_form.measure, "Bit")
    counts = curves(user)[0].points[0].counts
    assert plots.values(view.rates.plot, "points")[0] == pytest.approx(
        counts.bit_errors / 32 / counts.words
    )


def test_a_hidden_curves_box_can_be_seen_in_the_dark(user, view):
    user.menu("Dark")
    user.menu("CPA")
    user.menu("RPA")
    listed = view.curves.list
    row = listed.visualItemRect(listed.item(1))
    user.click(listed.viewport(), QPointF(10, row.center().y()))
    listed.setCurrentRow(0)
    image = listed.viewport().grab().toImage()
    assert not curves(user)[1].visible
    assert max(image.pixelColor(x, row.center().y()).lightness() for x in range(18)) > 100


def test_a_sweep_fills_the_cost_plot(user, view):
    user.type(view.run_form.ebn0, "3:1:6")
    user.tab(view.tables, "Readout and gaps")
    user.type(view.readout.wer, "0.02")
    user.menu("Sweep Collection Sizes")
    user.run_to_the_end()
    assert [len(curve.experiment.collection) for curve in curves(user)] == [2, 4, 9, 18, 36, 72]
    ebn0_db = plots.values(view.cost.plot, "points")
    assert 72 <= view.cost.data.points[-1].cost < 80
    assert ebn0_db[0] > ebn0_db[-1]


def test_the_plot_and_the_results_are_exported(user, view, tmp_path):
    user.push("Start")
    user.run_to_the_end()
    for entry, name in (("The Error-Rate Plot", "wer"), ("The Results as CSV", "out")):
        user.menu(entry)
        if name == "wer":
            user.push("Save…")
        user.name_file(tmp_path / name)
        user.settle()
    assert (tmp_path / "wer.pdf").read_bytes().startswith(b"%PDF")
    assert tallies(read_results(tmp_path / "out.csv")) == tallies(curves(user))


def test_the_menus_keep_up_while_the_view_is_hidden(user, view):
    user.menu("CPA")
    user.view("Subspaces")
    user.menu("Remove")
    assert not curves(user)
    assert not any(action.isEnabled() for action in (*view.curves.commands, view.more))
