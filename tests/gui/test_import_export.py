"""The previews for importing curves and for exporting the plot."""

import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pcpa.importers.curves.reader import read_overlays
from pcpa.importers.llr.reader import BIT_LLR
from pcpa_gui.models.documents import opening
from pcpa_gui.views.simulate.export_dialog import ExportDialog
from pcpa_gui.views.simulate.import_dialog import ImportDialog
from pcpa_gui.views.step.controls.word_dialog import WordDialog
from tests.gui import plots
from tests.support import DATA

IMPORTS = DATA / "imports"


def open_file(user, path, entry="Open"):
    user.menu(entry)
    user.name_file(path)
    user.settle()
    user.settle()


def listed(dialog):
    return [dialog.list.item(row).text() for row in range(dialog.list.count())]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("curve_vectors.mat", "Overlays"),
        ("curves.xlsx", "Overlays"),
        ("digitizer_wide.csv", "CurveFile"),
        ("aff3ct_bsc.txt", "CurveFile"),
        ("words.xlsx", "LlrFile"),
        ("hard_bits.txt", "LlrFile"),
        ("octave_two_variables.mat", "LlrFile"),
    ],
)
def test_a_file_is_told_by_its_contents(name, kind):
    assert type(opening.read_any(IMPORTS / name)).__name__ == kind


def test_eight_points_are_not_taken_for_a_word(tmp_path):
    (tmp_path / "a.csv").write_text("".join(f"{x},{0.5**x}\n" for x in range(8)))
    assert type(opening.read_any(tmp_path / "a.csv")).__name__ == "CurveFile"


def test_columns_are_named_and_curves_picked_in_the_preview(user):
    open_file(user, IMPORTS / "digitizer_single.csv")
    dialog = user.dialog(ImportDialog)
    assert "under “Use as”" in dialog.problem.plain
    user.choose(dialog.roles[0], "x axis")
    user.choose(dialog.roles[1], "WER")
    assert listed(dialog) == ["digitizer_single: 3 points"]
    user.push("Import", dialog)
    open_file(user, IMPORTS / "digitizer_wide.csv")
    dialog = user.dialog(ImportDialog)
    assert listed(dialog) == [f"{name}: 2 points" for name in "ABCD"]
    for row in (1, 2):
        dialog.list.item(row).setCheckState(Qt.CheckState.Unchecked)
    user.push("Import", dialog)
    assert {series.name: series.line for series in user.simulation.plot_data().series} == {
        "digitizer_single": ([1.003, 2.01, 2.996], [0.198, 0.0512, 0.00497]),
        "A": ([1.01, 2.01], [0.3, 0.08]),
        "D": ([1.0, 2.02], [0.1, 0.02]),
    }


def test_the_table_the_axis_and_the_encoding_are_chosen(user, tmp_path):
    text = "A\nSNR,FER\n1,0.3\n2,0.2\nСписок\nSNR,FER\n1,0.1\n2,0\n"
    (tmp_path / "a.csv").write_text(text, "cp1251")
    open_file(user, tmp_path / "a.csv", "Import Curves")
    dialog = user.dialog(ImportDialog)
    assert "choose what the x axis is" in dialog.problem.plain
    user.choose(dialog.encoding, "Cyrillic")
    user.settle()
    user.choose(dialog.table, "Список")
    user.choose(dialog.axis, "Es/N0")
    user.type(dialog.code_rate, "1/10", enter=False)
    user.push("Import", dialog)
    user.settle()
    assert user.simulation.plot_data().series[0].line == ([11], [0.1])
    assert "“Список” has rate 0 at 2 dB" in user.window.simulate.rates.remarks.plain


def test_the_encoding_of_a_results_file_is_stated(user, tmp_path):
    text = (DATA / "results-v1.csv").read_text().replace("PCPA", "Список")
    (tmp_path / "a.csv").write_text(text, "cp1251")
    said = []
    user.workspace.status_message.connect(said.append)
    open_file(user, tmp_path / "a.csv")
    assert "taken to be Windows-1252" in said[-1]


def test_gaps_stay_with_the_overlay_that_was_chosen(user):
    open_file(user, IMPORTS / "sionna_two_runs.txt")
    view = user.window.simulate
    user.tab(view.tables, "Readout and gaps")
    user.type(view.readout.wer, "0.1")
    user.choose(view.readout.reference, "Decoder B")
    gap = math.log(3) / math.log(5) - math.log(2) / math.log(20 / 3)
    assert tuple(view.readout.table.text(0)[:3]) == ("Decoder A", "1.68 dB", f"{gap:+.2f} dB")
    view.curves.list.setCurrentRow(0)
    user.menu("Remove")
    assert view.readout.reference.currentText() == "Decoder B"


def test_a_point_is_replayed_on_another_axis(user):
    user.view("Simulate")
    view = user.window.simulate
    user.type(view.run_form.ebn0, "3,4")
    user.push("Start")
    user.run_to_the_end()
    user.tab(view.forms, "Show")
    user.choose(view.show_form.axis, "Crossover")
    first = view.rates.data.series[0].marks[0]
    assert "Crossover probability p" in plots.texts(view.rates.plot)
    assert first.x == pytest.approx(math.erfc(math.sqrt(26 / 32 * 10**0.4)) / 2)
    plots.click_point(user, view.rates.plot, first.rate)
    assert user.workspace.setup.scene.replay.ebn0_db == 4


def test_the_export_is_previewed_with_its_caption(user, tmp_path):
    open_file(user, IMPORTS / "matlab2tikz.tex")
    user.menu("The Error-Rate Plot")
    dialog = user.dialog(ExportDialog)
    narrow = dialog.picture.image.size()
    user.choose(dialog.columns, "Two")
    assert dialog.picture.image.height() < 0.8 * narrow.height()
    user.type(dialog.x_range[0], "9", enter=False)
    assert "lower end first" in dialog.problem.plain
    user.type(dialog.x_range[0], "1.5")
    assert "“Decoder A” is outside the axes at 1 dB" in dialog.omissions.plain
    user.push("Copy Caption", dialog)
    assert QApplication.clipboard().text().startswith("Word error rate. Measured elsewhere")
    user.push("Save…", dialog)
    user.name_file(tmp_path / "a.tex")
    user.settle()
    assert "xmin=1.5," in (tmp_path / "a.tex").read_text()
    assert [curve.wer for curve in read_overlays(tmp_path / "a.tex")] == [(0.2, 0.05), (0.1, 0.02)]


def test_bits_and_variables_are_chosen_in_the_word_dialog(user, tmp_path):
    bits = np.arange(32) % 2
    np.savez(tmp_path / "a.npz", llr=-np.ones(32), received=bits)
    open_file(user, tmp_path / "a.npz")
    dialog = user.dialog(WordDialog)
    user.choose(dialog.variable, "received")
    assert "look like bits" in dialog.problem.plain
    user.choose(dialog.meaning, "Hard bits")
    assert not dialog.problem.plain
    user.push("OK", dialog)
    user.settle()
    assert user.workspace.setup.scene.word.llr.tolist() == (BIT_LLR * (1 - 2 * bits)).tolist()
