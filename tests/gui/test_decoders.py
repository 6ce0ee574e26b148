"""Decoders and channels in the window: built-in, newly registered, and users' own."""

import shlex
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QMessageBox, QPlainTextEdit

import pcpa
from pcpa.decoders.registry import DECODERS
from pcpa.decoders.user import loading
from pcpa.storage.results import read_results, write_results
from pcpa_gui.shell import application
from tests.gui import plots
from tests.gui.test_files import drop
from tests.gui.test_simulate import curves, legend
from tests.gui.user import Sight, User
from tests.support import DATA, RM35, SIGNS, simulate, small_curve, tallies, write_decoder
from tests.test_docs import blocks

pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")


def plan(user, ebn0="6,7", errors="20"):
    user.view("Simulate")
    form = user.window.simulate.run_form
    user.type(form.threads, "1")
    user.type(form.ebn0, ebn0)
    user.type(form.errors, errors)


def test_a_registered_decoder_needs_no_other_edit(
    desktop, qtbot, monkeypatch, pcpa_command, tmp_path
):
    @dataclass
    class Damped:
        """CPA on damped LLRs."""

        code: pcpa.ReedMuller
        damping: float = 1.0
        mood: Literal["calm", "wild"] = "calm"
        title = "Damped"

        def decode(self, llr):
            return pcpa.CPA(self.code).decode(llr * self.damping)

    monkeypatch.setitem(DECODERS, "damped", Damped)
    user = User(qtbot, application.new_window())
    section = user.window.setup.decoder
    user.choose(section.kind, "Damped")
    assert list(section.parameters.fields) == ["damping", "mood"]
    user.type(section.parameters.fields["damping"], "much")
    assert "must be a finite number" in section.problem.plain
    user.type(section.parameters.fields["damping"], "0.25")
    plan(user, "3")
    user.push("Start")
    user.run_to_the_end()
    assert legend(user.window.simulate) == ["Damped damping=0.25"]
    write_results(tmp_path / "results.csv", curves(user))
    user.menu("Copy as Command")
    command = shlex.split(QApplication.clipboard().text())[1:]
    assert "damped:damping=0.25" in command
    assert pcpa_command([*command, "--errors", "40"])[0] == 0
    (row,) = pcpa.load_results("results.csv").rows
    assert (row["decoder"], row["word_errors"]) == ("damped:damping=0.25", 40)
    sent, llr = pcpa.transmit(RM35, 3, row["words"])
    failed = (pcpa.CPA(RM35).decode(llr / 4) != sent).any(axis=1)
    assert row["failed_words"] == tuple(np.flatnonzero(failed))


def test_a_dropped_decoder_runs_reloads_and_is_never_run_by_its_workspace(user, tmp_path):
    path, section = write_decoder(tmp_path / "signs.py"), user.window.setup.decoder
    drop(user, path)
    assert section.kind.currentText() == "Signs"
    user.playback.seek(user.playback.end)
    seen, word = Sight(user.window.step.canvas), user.workspace.setup.scene.word
    assert "No codeword" in seen
    assert "none of its steps" in seen
    assert (user.playback.annotated.decided == (word.llr < 0)).all()
    user.type(section.parameters.fields["bias"], "0.5")
    plan(user)
    user.push("Start")
    user.run_to_the_end()
    write_decoder(
        path, f"open({str(tmp_path / 'ran')!r}, 'w')\n" + SIGNS.replace("< self", "< 3 * self")
    )
    user.push("Reload")
    user.run_to_the_end()
    assert legend(user.window.simulate) == ["Signs bias=0.5", "Signs bias=0.5 (2)"]
    for curve, bias in zip(curves(user), (0.5, 1.5), strict=True):
        counts = curve.points[0].counts
        sent, llr = pcpa.transmit(RM35, 6, counts.words)
        assert counts.failures == tuple(np.flatnonzero(((llr < bias) != sent).any(axis=1)))

    user.window.documents.write(tmp_path / "w.pcpa")
    user.settle()
    loading.LOADED.clear()
    (tmp_path / "ran").unlink()
    drop(user, tmp_path / "w.pcpa")
    user.push("More Errors")
    user.run_to_the_end()
    assert not (tmp_path / "ran").exists()
    assert "needs signs.py loaded" in user.window.simulate.status.plain
    assert "needs signs.py loaded" in section.problem.plain
    user.menu("Load Decoder")
    user.name_file(path)
    user.settle()
    user.push("Resume")
    user.run_to_the_end()
    assert [curve.points[0].counts.word_errors for curve in curves(user)] == [20, 40]


def test_a_fault_shows_the_users_traceback_and_a_hang_does_not_stop_closing(user, tmp_path):
    drop(user, write_decoder(tmp_path / "bad.py", "1 / 0"))
    assert "ZeroDivisionError" in user.answer()
    drop(user, write_decoder(tmp_path / "bad.py", SIGNS.replace("self.bias\n", "missing\n")))
    plan(user)
    user.push("Start")
    details = user.dialog(QMessageBox).findChild(QPlainTextEdit).toPlainText()
    assert "return llr < missing" in details
    assert details.count("File") == 1
    assert "NameError" in user.answer()

    started = tmp_path / "started"
    hang = f"open({str(started)!r}, 'w'); 10 ** 10 ** 10"  # It never lets go of Python's lock.
    write_decoder(tmp_path / "bad.py", SIGNS.replace("return llr < self.bias", hang))
    user.push("Reload")
    user.until(started.exists)
    assert user.simulation.running
    user.window.close_for_good()  # The fixture checks that no thread is left.


def test_a_channel_reaches_the_word_the_curve_its_replay_and_the_file(user, tmp_path):
    section = user.window.setup.decoder
    user.push("Channel and more")
    user.choose(section.channel, "BSC")
    address = user.workspace.setup.scene.word.address
    expected = pcpa.transmit(RM35, address.ebn0_db, start=address.index, channel="bsc")[1][0]
    assert (user.playback.annotated.word.llr == expected).all()
    plan(user)
    form = user.window.simulate.run_form
    user.choose(form.axis, "Crossover")
    user.type(form.ebn0, "0.02")
    user.push("Start")
    user.run_to_the_end()
    write_results(tmp_path / "r.csv", curves(user))
    (row,) = pcpa.load_results(tmp_path / "r.csv").rows
    assert (row["channel"], row["crossover"]) == ("bsc", pytest.approx(0.02))
    user.window.simulate.points.point_activated.emit(curves(user)[0], curves(user)[0].points[0])
    user.settle()
    replayed = pcpa.transmit(RM35, row["ebn0_db"], start=row["failed_words"][0], channel="bsc")
    assert (user.playback.annotated.word.llr == replayed[1][0]).all()


@pytest.mark.parametrize("m", ["5", "6"])
def test_saving_during_a_replay_keeps_the_users_own_llrs(user, tmp_path, m):
    plan(user, "3")
    user.push("Start")
    user.run_to_the_end()
    user.type(user.window.setup.m, m)
    own = np.linspace(-3, 3, 2 ** int(m))
    user.workspace.words.take(own)
    user.window.simulate.points.point_activated.emit(curves(user)[0], curves(user)[0].points[0])
    user.settle()
    user.window.documents.write(tmp_path / "w.pcpa")
    user.settle()
    drop(user, tmp_path / "w.pcpa")
    user.push("Leave Replay")
    user.settle()
    assert (user.playback.annotated.word.llr == own).all()


def test_removing_a_curve_never_changes_the_gaps_reference(user):
    plan(user, "3,4", "50")
    for name in ("CPA", "RPA", "The Current Setup"):
        user.menu(name)
    user.push("Start")
    user.run_to_the_end()
    view = user.window.simulate
    user.tab(view.tables, "Readout and gaps")
    user.type(view.readout.wer, "0.05")
    user.choose(view.readout.reference, "RPA")
    gap = view.readout.table.text(2)[2]
    user.menu("Remove")
    assert (view.readout.reference.currentText(), view.readout.table.text(1)[2]) == ("RPA", gap)
    user.menu("Remove")
    assert (view.readout.reference.currentText(), view.readout.table.text(0)[2]) == ("", "")
    view.curves.list.setFocus()
    user.press("Ctrl+Z")
    assert (view.readout.reference.currentText(), view.readout.table.text(1)[2]) == ("RPA", gap)


def test_an_update_of_a_large_followed_file_redraws_once(user, tmp_path):
    def write(errors):
        (curve,) = simulate(small_curve(errors=errors))
        settings = [curve.experiment.settings.with_values(scale=1 + k) for k in range(40)]
        many = [replace(curve, experiment=replace(curve.experiment, settings=s)) for s in settings]
        write_results(tmp_path / "r.csv", many)

    write(3)
    drop(user, tmp_path / "r.csv")
    redraws = []
    user.simulation.changed.connect(lambda: redraws.append(1))
    write(5)
    user.until(lambda: curves(user)[-1].points[0].counts.word_errors == 5)
    assert len(redraws) == 1
    assert tallies(curves(user)) == tallies(read_results(tmp_path / "r.csv"))


def test_the_files_of_a_job_array_make_one_curve(user):
    files = [DATA / "jobs" / name for name in ("seed1.csv", "seed2.csv", "seed1.csv")]
    drop(user, *files)
    pooled = [row["wer"] for row in pcpa.load_results(files).rows]
    assert plots.values(user.window.simulate.rates.plot, "points") == pytest.approx(pooled)


def test_a_variant_has_inherited_fields_in_the_form_and_its_work_is_counted(user, tmp_path):
    path, section = tmp_path / "weighted.py", user.window.setup.decoder
    path.write_text(blocks("own-decoder.md", "python")[0])
    drop(user, path)
    assert {"iterations", "rule", "softness"} <= section.parameters.fields.keys()
    assert not section.parameters.notes["scale"].isVisible()
    user.type(section.parameters.fields["softness"], "2")
    section.more.click()
    assert section.parameters.notes["scale"].isVisible()
    plan(user, "3")
    user.push("Start")
    user.run_to_the_end()
    (curve,) = curves(user)
    counts = curve.points[0].counts
    assert curve.name == "Weighted-9 r_S=9 softness=2"
    assert counts.fhts == 9 * counts.iterations > 9 * counts.words
