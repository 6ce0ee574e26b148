"""Watching a run: its range, its progress, the legend and the cost plot."""

import re

import pytest

from pcpa_gui.views.simulate.export_dialog import ExportDialog
from pcpa_gui.widgets.painting.marks import ZOOMABLE, Text
from pcpa_gui.widgets.table import PREFIX_ROLE
from tests.gui import plots
from tests.gui.test_simulate import curves, legend


@pytest.fixture
def view(user):
    user.view("Simulate")
    return user.window.simulate


def test_a_new_curve_finds_its_waterfall_unless_a_range_was_typed(user, view):
    user.type(view.run_form.errors, "10")
    user.type(view.run_form.words, "50000")
    user.push("Start")
    user.run_to_the_end()
    rates = [point.counts.wer for point in curves(user)[0].points]
    assert rates[0] > 0.05
    assert rates[-1] < 1e-3
    user.type(view.run_form.ebn0, "3, 4")
    user.menu("CPA")
    user.push("Start")
    user.run_to_the_end()
    assert [point.ebn0_db for point in curves(user)[1].points] == [3, 4]


def test_a_presets_range_is_not_kept_for_another_code(user, view):
    user.preset("Fig. 4")
    assert view.run_form.ebn0.text() == "2.5:0.5:7"
    user.type(user.window.setup.m, "6")
    assert view.run_form.ebn0.text() == ""


def test_the_status_gives_the_time_left_and_never_blames_the_user_while_running(user, view):
    user.type(view.run_form.ebn0, "3, 6")
    user.type(view.run_form.errors, "100000")
    user.push("Start")
    user.until(lambda: user.simulation.running)
    user.push("Stop")
    assert view.status.plain == "0 of 2 points done; stopped by you"
    user.menu("CPA")
    user.simulation.start()
    user.until(lambda: "slowest: CPA at 6 dB" in view.status.plain)
    assert re.fullmatch(
        r"0 of 4 points done, .+ \d+ (s|min) left; slowest: CPA at 6 dB", view.status.plain
    )
    assert view.progress.isVisible()


def test_with_several_codes_each_curve_is_listed_with_its_own(user, view):
    user.menu("CPA")
    user.type(user.window.setup.m, "6")
    user.menu("CPA")
    items = [view.curves.list.item(row) for row in range(2)]
    assert [i.data(PREFIX_ROLE) + i.text() for i in items] == ["RM(3,5) CPA", "RM(3,6) CPA"]
    assert view.points.table.text(1)[0] == "RM(3,6) CPA"
    first, second = (item.icon().pixmap(16).toImage() for item in items)
    assert first != second


@pytest.mark.parametrize("count", [3, 150])
def test_the_legend_stays_off_the_axes_and_counts_what_it_has_no_room_for(user, view, count):
    user.menu("CPA")
    user.simulation.insert(*curves(user) * (count - 1))
    user.settle()
    recording = view.rates.plot.recording()
    entries = [m for m, *_ in recording.shown if isinstance(m, Text)][: len(legend(view))]
    for entry in entries:
        assert entry.rect.bottom() <= recording.boxes([(ZOOMABLE, 0)])[0, 1]
        assert entry.rect.right() <= view.rates.plot.width()
    named = legend(view).count("CPA")
    assert legend(view)[named:] == ([] if count == 3 else [f"and {count - named} more"])


def test_a_sweep_over_overlaps_shows_the_papers_thesis_and_exports(user, view, tmp_path):
    user.type(view.run_form.ebn0, "4, 6")
    user.tab(view.tables, "Readout and gaps")
    user.type(view.readout.wer, "0.01")
    user.menu("CPA")
    user.menu("Sweep Overlaps at This Size")
    user.run_to_the_end()
    overlaps = [point.cost for point in view.cost.data.points]
    ebn0_db = plots.values(view.cost.plot, "points")
    assert (overlaps[0], len(overlaps) > 6) == (9, True)
    assert ebn0_db[-1] > ebn0_db[0] + 0.2
    assert "CPA (no chosen collection)" in view.cost.unplaced.text()
    user.choose(view.cost.axis, "size")
    assert [point.cost for point in view.cost.data.points[:2]] == [155, 9]
    user.menu("The Cost Plot")
    user.push("Save…", user.dialog(ExportDialog))
    user.name_file(tmp_path / "cost.pdf")
    user.settle()
    assert (tmp_path / "cost.pdf").read_bytes().startswith(b"%PDF")


def test_a_sweep_over_overlaps_says_when_there_is_nothing_to_sweep(user, view):
    user.preset("Small")
    user.menu("Sweep Overlaps at This Size")
    assert "have the same overlap" in user.answer()
