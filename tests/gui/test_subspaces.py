import math
import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from pcpa import Collection, ReedMuller
from pcpa.storage.collection import read_collection
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.views.subspaces.panels.matrices import shades
from pcpa_gui.widgets.painting.marks import Paths
from tests import reference
from tests.gui import plots
from tests.gui.user import Sight
from tests.support import RM35


@pytest.fixture
def view(user):
    user.view("Subspaces")
    return user.window.subspaces


def place(plot, i, j):
    panel = plot.panel()
    return plots.centre(plot, panel.name, i * len(panel.found.shown) + j)


def double_click(user, canvas, point):
    QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=point.toPoint())
    QTest.mouseDClick(canvas, Qt.MouseButton.LeftButton, pos=point.toPoint())
    user.settle()


def overlaps(bases):
    spans = [set(reference.span(basis)) for basis in bases]
    return np.array([[len(a & b).bit_length() - 1 for b in spans] for a in spans])


def test_the_list_the_matrix_and_the_map_show_the_collection(user, view):
    assert "optimal" in view.summary.plain
    user.choose(user.window.setup.strategy, "Random")
    bases = user.workspace.setup.collection.bases
    dimensions = overlaps(bases)
    assert (
        f"r_S = {dimensions.sum() / 2:g}**, with {dimensions.sum() / 2 - 9:g} off"
        in view.summary.plain
    )
    assert "optimal" not in view.summary.plain + user.window.setup.summary.plain
    assert view.listing.table.text(3) == [
        "B_4",
        f"{dimensions[3].sum() / 2 - 1:g}",
        "{:05b}  {:05b}".format(*bases[3]),
    ]
    image = view.matrix.grab().toImage()
    for i, j in np.ndindex(9, 9):
        beside_the_digit = place(view.matrix, i, j).toPoint() + QPoint(15, 15)
        assert image.pixel(beside_the_digit) == shades(3)[dimensions[i, j]]
    held = np.bincount([v for basis in bases for v in reference.span(basis)], minlength=32)
    assert f"lies in {held[bases[0][0]]} subspace" in view.coverage.describe(
        plots.centre(view.coverage, "coverage", bases[0][0])
    )
    assert f"{held[1:].min()} to {held[1:].max()}" in plots.texts(view.coverage)


def test_a_double_click_gives_any_panel_the_whole_view_and_another_goes_back(user, view):
    canvases = {"overlaps": view.matrix, "coverage": view.coverage, "pair": view.pair.canvas}
    for name, canvas in canvases.items():
        before = canvas.recording().legibility().digit_height
        double_click(user, canvas, QPointF(canvas.rect().center()) - QPointF(0, 40))
        assert user.workspace.snapshot().place.focus == name
        assert [each for each in canvases.values() if each.isVisible()] == [canvas]
        assert canvas.recording().legibility().digit_height > 1.2 * before
        assert not user.workspace.selection.state.pair_errors
        double_click(user, canvas, QPointF(canvas.rect().center()))
        assert all(each.isVisible() for each in (*canvases.values(), view.listing))


def test_the_plot_is_shown_alone_until_w_is_pressed(user):
    user.view("Simulate")
    view, plot = user.window.simulate, user.window.simulate.rates.plot
    before = plot.recording().legibility().digit_height
    double_click(user, plot, QPointF(100, 100))
    assert (user.workspace.snapshot().place.focus, view.tables.isVisible()) == ("rates", False)
    assert plot.recording().legibility().digit_height > 2 * before
    user.press("W")
    assert (user.workspace.snapshot().place.focus, view.tables.isVisible()) == ("", True)


def test_a_matrix_cell_names_its_pair_and_a_click_draws_it(user, view):
    user.choose(user.window.setup.strategy, "Random")
    bases = user.workspace.setup.collection.bases
    i, j = np.argwhere(overlaps(bases) == 1)[-1].tolist()
    shared = sorted(set(reference.span(bases[i])) & set(reference.span(bases[j])))
    user.hover(view.matrix, place(view.matrix, i, j))
    assert f"<sub>{i + 1}</sub>" in QToolTip.text()
    assert f"{{00000, {shared[1]:05b}}}" in QToolTip.text()
    user.click(view.matrix, place(view.matrix, i, j))
    canvas = view.pair.canvas
    assert f"Cosets of B{j + 1}" in plots.texts(canvas)
    assert f"{{0, {shared[1]}}}" in view.pair.meeting.plain

    user.push("Cancel in both")
    assert view.pair.panel().errors == set(shared)
    assert plots.texts(canvas).count("errors cancel") == 2
    user.push("Only one sees them")
    assert f"B_{j + 1} sees them" in view.pair.outcome.plain
    user.push("Clear")
    user.click(canvas, plots.centre(canvas, "second", 13))
    parities = [13 in coset for coset in reference.cosets(bases[i], 5)]
    assert plots.values(canvas, "first projection") == parities


def test_theorem_1_stresses_the_chosen_pairs_curve(user, view):
    user.tab(view.pages, "Theorem 1")
    shown = view.theorem.plot.recording().shown
    lines = [m for m, *_ in shown if isinstance(m, Paths) and m.points.shape[1] > 100]
    (stressed,) = [line.points[0] for line in lines if line.width > 2]
    epsilon, (top, bottom) = np.linspace(0, 0.5, len(stressed)), stressed[[0, -1], 1]
    probability = 1 - 0.5 * (stressed[:, 1] - top) / (bottom - top)
    assert len(lines) == 3
    assert probability == pytest.approx((1 + (1 - 2 * epsilon) ** 6) / 2)


def test_theorem_1_leads_to_the_bsc_at_the_words_crossover_probability(user, view):
    user.tab(view.pages, "Theorem 1")
    epsilon = math.erfc(math.sqrt(26 / 32 * 10**0.3)) / 2
    assert f"it is {epsilon:.3g} " in view.theorem.bsc.plain
    assert f"{(1 + (1 - 2 * epsilon) ** 6) / 2:.3f}" in view.theorem.bsc.plain
    user.push("Send the Word over the BSC")
    user.settle()
    user.watch()
    assert f"with probability p = {epsilon:.3g}" in Sight(user.window.step.canvas)


def test_the_worst_subspace_is_shown_with_one_that_it_overlaps(user, view):
    user.type(user.window.setup.size_box, "19")
    user.push("Find the Worst")
    bases = user.workspace.setup.collection.bases
    first, second = (set(reference.span(bases[i])) for i in view.pair.panel().indices)
    assert len(first & second) == 2


def test_the_papers_frequency_matrix_fills_in_beside_the_overlaps(user):
    user.preset("Fig. 3")
    view = user.window.subspaces
    text = view.frequency.text.plain
    assert "10,000 words** at 2 dB" in text
    means = [float(mean) for mean in re.findall(r"\*\*(\d\.\d+)\*\* where", text)]
    assert means == pytest.approx([0.805, 0.847, 1], abs=0.006)

    middle, plot = place(view.matrix, 77, 77), view.frequency.plot
    before = place(plot, 75, 80) - place(plot, 77, 77)
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(middle, middle, QPoint(), QPoint(0, 720), *keys, False)
    QApplication.sendEvent(view.matrix, wheel)
    user.settle()
    assert place(view.matrix, 77, 77).toTuple() == pytest.approx(middle.toTuple())
    after = place(plot, 75, 80) - place(plot, 77, 77)
    assert after.toTuple() == pytest.approx((4 * before).toTuple())
    user.drag(view.matrix, middle, QPoint(20, 10))
    assert (place(view.matrix, 77, 77) - middle).toTuple() == pytest.approx((20, 10))
    assert user.workspace.selection.state.subspace == 0  # A drag is no click.
    user.hover(plot, place(plot, 75, 80))
    assert f"{user.workspace.overlap.measurement.frequencies.matrix[75, 80]:.3f}" in QToolTip.text()

    user.choose(user.window.setup.strategy, "Random")
    assert view.frequency.hint.plain == "Press Measure"


def test_targets_are_hit_or_answered_with_the_bound(user, view):
    setup = user.window.setup
    user.choose(setup.strategy, "Target")
    user.type(setup.target, "31")
    assert "r_S = 31" in view.summary.plain
    assert not setup.problem.isVisible()
    user.type(setup.m, "7")
    user.choose(setup.strategy, "Target")
    user.type(setup.target, "69")
    assert "impossible" in setup.problem.plain
    assert "bound is 129, and the nearest value found is 129" in setup.problem.plain


def test_a_size_beyond_the_code_is_refused_and_the_collection_stays(user, view):
    user.type(user.window.setup.size_box, "156")
    assert "has only 155 subspaces" in user.window.setup.problem.plain
    assert user.window.setup.size_box.value() == view.listing.table.rows.count == 9


def test_the_optimiser_reports_and_can_be_cancelled(user, view):
    before, setup = user.workspace.setup.collection, user.window.setup
    user.workspace.setup.build(ReedMuller(5, 10), Recipe(size=2000))
    user.until(lambda: "so far" in setup.summary.plain)
    user.push("Cancel", setup)
    user.settle()
    assert user.workspace.setup.collection is before
    assert "9 of 155" in setup.summary.plain


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("3, 3", "linearly dependent"),
        ("01011, 8", "it spans B_1"),
        ("1, 32", "out of range"),
        ("1", "dimension r − 1 = 2"),
        ("0011, 1", "4 digits instead of 5"),
        ("<b>", "is no vector"),
    ],
)
def test_a_bad_basis_is_refused_in_place(user, view, typed, reason):
    user.type(view.listing.basis, typed)
    assert reason in view.listing.problem.plain
    assert (view.listing.basis.text(), view.listing.table.rows.count) == (typed, 9)


def test_editing_by_hand_with_undo_and_the_other_views_follow(user, view):
    listing, setup = view.listing, user.workspace.setup
    original = setup.collection
    user.type(listing.basis, "00001, 2")
    assert listing.table.text(9)[2] == "00001  00010"
    assert user.playback.annotated.name == "PCPA-10"
    listing.table.selectRow(0)
    user.push("Find the Worst")
    assert (
        listing.table.currentIndex().row()
        == np.argmax(overlaps(setup.collection.bases).sum(axis=1))
        == 9
    )
    worse = setup.collection.correlation
    user.push("Replace")
    assert setup.collection.correlation < worse
    user.push("Remove")
    assert setup.collection == original
    listing.table.setFocus()
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z")
    assert setup.collection.bases == (*original.bases, (1, 2))
    user.push("Add as a Curve")
    user.settle()
    assert [c.experiment.collection for c in user.simulation.curves.values()] == [setup.collection]


def test_all_collections_tie_for_order_2(user, view):
    user.type(user.window.setup.order, "2")
    assert "all collections tie" in view.summary.plain


def test_a_huge_collection_is_shown_in_part_and_says_so(user, view):
    user.type(user.window.setup.m, "9")
    user.choose(user.window.setup.strategy, "All")
    assert "first 3,000 of 43,435 subspaces" in view.summary.plain
    user.push("Remove")
    assert "up to 12,000 can be edited" in view.listing.problem.plain


def test_the_collection_and_both_matrices_are_exported(user, view, tmp_path):
    user.menu("The Frequency Matrix")
    assert "Press Measure first" in user.answer()
    user.type(view.frequency.words, "200")
    user.push("Measure")
    user.settle()
    for entry, name, start in (
        ("The Collection", "S.json", b"{"),
        ("The Correlation Matrix", "r.pdf", b"%PDF"),
        ("The Frequency Matrix", "p.svg", b"<?xml"),
    ):
        user.menu(entry)
        user.name_file(tmp_path / name)
        user.settle()
        assert (tmp_path / name).read_bytes().startswith(start)
    assert read_collection(tmp_path / "S.json") == Collection.lowest_correlation(RM35, 9)
