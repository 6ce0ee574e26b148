from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPixmapCache
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit, QToolTip

from pcpa import ReedMuller, RetryPCPA
from pcpa.simulation.words.word import Address, Word
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.models import resources
from pcpa_gui.views.step.controls.word_dialog import WordDialog
from pcpa_gui.widgets.painting.recording import Hit
from tests import reference
from tests.gui.user import LEFT, Sight, fixed
from tests.support import RM35


def expected(user, rule="exact"):
    scene = user.workspace.setup.scene
    return reference.pcpa(
        scene.word.llr, scene.collection.bases, scene.collection.code.m, rule=rule
    )


def sight(user):
    return Sight(user.window.step.canvas)


def assert_no_nan(canvas, generator):
    """In what it shows, and in the tip of one cell of each grid."""
    seen = Sight(canvas)
    assert "nan" not in seen
    assert "nan" not in seen.labels
    for target in seen.targets.values():
        hit = Hit(target, int(generator.integers(len(target) or 1)), None)
        assert not len(target) or "nan" not in hit.tip
    assert canvas.grab().width() > 0


def test_it_opens_on_a_true_word_with_errors_that_get_repaired(user):
    stored = resources.opening_document().word
    assert (stored.llr == Word.simulated(RM35, stored.address).llr).all()
    errors = int(((stored.llr < 0) != stored.sent).sum())
    assert errors > 1
    assert f"This word has {errors} errors" in sight(user)
    assert "RM(3,5) · PCPA-9" in sight(user)
    user.press("End")
    assert "Correct" in sight(user)


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
def test_every_number_on_the_way_is_the_reference_decoders(user, rule):
    user.choose(user.window.setup.decoder.parameters.fields["rule"], rule)
    user.window.step.canvas.setFocus()
    user.press("Down", "Down")
    passes, llr = expected(user, rule), user.workspace.setup.scene.word.llr
    cosets = np.array(reference.cosets(user.workspace.setup.collection.bases[2], 5))
    checked = set()
    while user.playback.position < user.playback.end:
        user.press("PgDown")
        user.watch()
        step, seen = user.playback.frame().step, sight(user)
        now = passes[step.iteration]
        before = passes[step.iteration - 1]["llr_out"] if step.iteration else llr
        shown = {
            "gather": ("stack", before[cosets.T]),
            "merge": ("projection", now["projected"][2]),
            "peak": ("fht-3", now["spectrum"][2]),
            "decode": ("decoded", now["decoded"][2]),
            "vote": ("votes", now["votes"][2][cosets.T]),
            "return": ("sum", now["votes"][2]),
            "sweep": ("sum", now["votes"].sum(axis=0)),
            "update": ("word", now["llr_out"]),
        }
        if step.kind in shown:
            assert seen.shows(*shown[step.kind]), step
            checked.add(step.kind)
        if step.kind == "peak":
            second, first = np.sort(abs(now["spectrum"][2]))[-2:]
            assert f"peak at entry {now['peak'][2]}, margin {fixed(first - second)}" in seen
    assert checked == set(shown)


def test_the_formulas_use_the_chosen_bits_numbers(user):
    user.click(user.window.step.canvas, user.cell("word", 20))
    first, groups = expected(user)[0], reference.cosets(user.workspace.setup.collection.bases[0], 5)
    coset = next(t for t, group in enumerate(groups) if 20 in group)
    for kind, start, value in (
        ("merge", f"L(T_{coset}) = 2 atanh(", first["projected"][0][coset]),
        ("vote", "vote(20) = ", first["votes"][0][20]),
        ("sweep", "sum(20) = ", first["votes"][:, 20].sum()),
        ("update", "L(20) = ω", first["llr_out"][20]),
    ):
        user.go_to(kind)
        formula = sight(user).texts[-1]
        assert formula.startswith(start)
        assert f"= {fixed(value)}" in formula


def test_two_errors_in_one_coset_cancel(user):
    user.menu("Clean Codeword, to Edit by Hand")
    for z in reference.cosets(user.workspace.setup.collection.bases[0], 5)[5][:2]:
        user.click(user.window.step.canvas, user.cell("word", z))
    user.go_to("merge")
    assert "The 2 errors in T_5 cancel" in sight(user)
    assert user.window.step.bar.index.text() == "edited"
    user.type(user.window.step.bar.index, "21377")
    assert user.workspace.setup.scene.word.address.index == 21377


def test_a_tie_is_not_told_as_a_failure_of_ml(user):
    user.workspace.words.clean()
    sent = user.workspace.setup.scene.word.sent
    user.workspace.words.flip(1)
    user.workspace.words.flip(11)
    user.settle()
    user.press("End")
    assert (user.playback.annotated.decided != sent).sum() == 4
    assert "could at best guess" in sight(user)


def test_going_back_shows_exactly_what_going_forward_did(user):
    stage, positions = user.window.step.canvas, np.arange(-3, user.playback.end + 0.1, 0.37)

    def picture(position):
        user.playback.seek(position)
        return stage.grab().toImage()

    forward = [picture(position) for position in positions]
    assert sum(a != b for a, b in pairwise(forward)) >= len(forward) - 3
    for position, earlier in zip(positions[::-1], forward[::-1], strict=True):
        QPixmapCache.clear()
        assert picture(position) == earlier, position


def test_the_keys_play_step_and_change_speed(user):
    playback = user.playback
    for keys, position in (
        (["Right"], 2),
        (["PgDown", "PgDown"], 4),
        (["PgUp"], 3),
        (["Left"], 2),
        (["Shift+Right", "Shift+Right"], 9),
        (["Shift+Left"], 4),
        (["End"], playback.end),
        (["Home", "Space"], playback.end),
    ):
        user.press(*keys)
        user.watch()
        assert playback.position == position, keys
    user.press("+", "+", "-")
    assert user.window.step.playback_controls.speed.currentText() == "Speed 2×"
    user.press("Home", "Space")
    user.until(lambda: playback.position > playback.start + 1.05)
    user.push("Pause")
    assert not playback.playing


def test_a_focused_control_keeps_the_keys_that_it_needs(user):
    user.window.setup.decoder.parameters.fields["iterations"].setFocus()
    user.press("Up")
    assert user.workspace.setup.scene.settings.values["iterations"] == 4
    assert user.workspace.selection.state.subspace == 0
    user.press("PgDown")
    user.watch()
    assert user.playback.position == 2


def test_the_timeline_scrubs_and_the_stages_can_be_clicked(user):
    slider = user.window.step.playback_controls.slider
    QTest.mousePress(slider, LEFT, pos=QPointF(slider.x_of(3), 20).toPoint())
    QTest.mouseMove(slider, QPointF(slider.x_of(17.5), 20).toPoint())
    QTest.mouseRelease(slider, LEFT)
    assert user.playback.position == pytest.approx(17.5, abs=0.05)
    user.click(user.window.step.canvas, user.cell("stage", 2))
    user.press("Backspace")
    assert "iteration 2 of 2" in sight(user)
    assert "▸\nPj ← project" in user.window.step.algorithm.browser.toPlainText()


def test_a_click_on_a_subspace_plays_it_and_the_strip_counts_the_right_ones(user):
    user.click(user.window.step.canvas, user.cell("strip", 6))
    user.watch()
    assert "The votes of B_7 go back" in sight(user)
    assert user.window.subspaces.pair.panel().indices[0] == 6
    user.go_to("sweep")
    scene = user.workspace.setup.scene
    truths = [
        [scene.word.sent[list(t)].sum() % 2 for t in reference.cosets(b, 5)]
        for b in scene.collection.bases
    ]
    right = (expected(user)[0]["decoded"] == truths).all(axis=1).sum()
    assert 0 < right < 9
    assert f"{right} of 9 right" in sight(user)


def test_a_click_on_a_bit_explains_it(user):
    first, llr = expected(user)[0], user.workspace.setup.scene.word.llr
    z = int(np.flatnonzero((first["llr_out"] < 0) != (llr < 0))[0])
    user.click(user.window.step.canvas, user.cell("word", z))
    text, votes = user.window.step.bit.browser.toPlainText(), first["votes"][:, z]
    assert f"from {fixed(llr[z])} to {fixed(first['llr_out'][z])}: the bit flips" in text
    assert f"sum {fixed(votes[votes > 0].sum())}" in text
    assert f"sum {fixed(votes[votes < 0].sum())}" in text
    j = int(np.argmax(abs(votes)))
    coset = next(t for t in reference.cosets(user.workspace.setup.collection.bases[j], 5) if z in t)
    others = ", ".join(str(y) for y in coset if y != z)
    assert f"B{j + 1}\n {fixed(votes[j])} \nfrom bits {others}" in text
    user.press("End")
    assert "Iteration 1 takes L" in user.window.step.bit.browser.toPlainText()
    assert "3 corrected" in sight(user)


def test_hovering_describes_a_cell_and_lights_its_relatives(user):
    stage = user.window.step.canvas
    user.go_to("return")
    user.hover(stage, QPointF(3, 3))
    plain = stage.grab().toImage()
    user.hover(stage, user.cell("word", 29))
    groups = reference.cosets(user.workspace.setup.collection.bases[0], 5)
    coset = next(t for t, group in enumerate(groups) if 29 in group)
    assert "Bit 29" in QToolTip.text()
    assert ", ".join(map(str, groups[coset])) in QToolTip.text()
    lit = stage.grab().toImage()
    for rect in (
        user.grid("projection").cell(coset),
        user.grid("votes").column(coset),
        user.grid("sum").cell(29),
    ):
        area = rect.adjusted(-3, -3, 3, 3).toRect()
        assert lit.copy(area) != plain.copy(area)
    user.hover(stage, user.cell("projection", coset))
    assert fixed(expected(user)[0]["projected"][0][coset]) in QToolTip.text()
    user.press("Down")
    assert fixed(expected(user)[0]["projected"][1][coset]) in QToolTip.text()


def test_words_are_chosen_by_address(user):
    bar = user.window.step.bar
    user.type(bar.ebn0, "4.25")
    user.type(bar.seed, "5000000000")
    user.type(bar.index, "7")
    assert sight(user).shows("word", Word.simulated(RM35, Address(4.25, 5 * 10**9, 7)).llr)


def test_bits_are_flipped_erased_and_typed_with_undo(user):
    stage, bar, llr = (
        user.window.step.canvas,
        user.window.step.bar,
        user.workspace.setup.scene.word.llr,
    )
    assert not bar.mode.isVisible()
    user.menu("Edit This Word by Hand")
    for mode, z in (("flips", 1), ("erases", 2), ("types", 3)):
        user.choose(bar.mode, mode)
        user.click(stage, user.cell("word", z))
    dialog = user.dialog(QInputDialog)
    user.type(dialog.findChild(QLineEdit), "nan")
    assert "must not be NaN" in dialog.labelText()
    user.type(dialog.findChild(QLineEdit), "-inf")
    assert sight(user).cells("word")[2:4] == ["0", "−∞"]
    assert user.playback.annotated.trace.llr[1] == -llr[1]
    user.activate()
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert sight(user).shows("word", llr)


def test_the_search_finds_each_kind_of_word_and_all_verdicts_are_told(user):
    def wrong_after_each_pass():
        sent = user.workspace.setup.scene.word.sent
        return [bool(((p["llr_out"] < 0) != sent).any()) for p in expected(user)]

    user.menu("Find One Repaired in One Iteration")
    assert not wrong_after_each_pass()[0]
    assert "no errors" not in sight(user)
    user.menu("Find One That Needs Several")
    assert wrong_after_each_pass()[::2] == [True, False]
    traced = set()
    while len(traced) < 3:
        user.menu("Find One That Fails")
        user.press("End")
        word, bits = user.workspace.setup.scene.word, user.playback.annotated.decided
        if not reference.is_codeword(bits, 3, 5):
            words = "It is no codeword"
        elif word.llr @ (1 - 2.0 * bits) >= word.llr @ (1 - 2.0 * word.sent):
            words = "would have failed too"
        else:
            words = "would not have made this mistake"
        assert words in sight(user)
        traced.add(words)


def test_a_hopeless_search_can_be_cancelled(user):
    user.preset("Large")
    user.type(user.window.step.bar.ebn0, "12")
    user.workspace.words.find("failure")
    user.until(user.window.activity.cancel.isVisible)
    user.push("Cancel", user.window.activity)
    assert not user.workspace.words.task.busy
    assert not user.dialogs()


def test_pasted_llrs_are_decoded_with_no_guess_at_what_was_sent(user):
    llr = user.workspace.setup.scene.word.llr
    QApplication.clipboard().setText("1 2 3")
    user.press("Ctrl+V")
    dialog = user.dialog(WordDialog)
    assert "32" in dialog.problem.plain
    dialog.text.setPlainText(f"L = {(-llr).tolist()};")
    user.push("In my data a positive LLR means 1", dialog)
    user.settle()
    user.push("OK", dialog)
    user.settle()
    assert sight(user).shows("word", llr)
    for position in range(2, user.playback.end + 1):
        user.playback.seek(position)
        assert not any(word in sight(user) for word in ("error", "right", "wrong", "Correct"))
    assert "whether it was the one sent cannot be known" in sight(user)


def test_retry_lists_its_attempts_and_plays_any(user):
    user.preset("Large")
    user.choose(user.window.setup.decoder.kind, "Retry")
    user.menu("Find One That Fails")
    made = RetryPCPA(ReedMuller(3, 7)).attempts(user.workspace.setup.scene.word.llr)
    page = user.window.step.attempts
    assert page.isVisible()
    assert page.table.rows.count == len(made.attempts) > 2
    assert f"{made.attempts[0].doubt:.1f}" in page.summary.plain
    assert page.table.text(made.winner)[3].startswith("wins")
    assert page.table.text(2)[1] == f"{made.attempts[2].log_likelihood:.1f}".replace("-", "−")
    user.click(
        page.table.viewport(), page.table.visualRect(page.table.model().index(2, 1)).center()
    )
    assert user.playback.playing
    assert "Retry, attempt 3 of" in sight(user)
    assert (user.playback.annotated.trace.llr == made.attempts[2].llr).all()


def test_a_trace_that_is_too_large_is_refused_in_place(user):
    user.type(user.window.setup.m, "10")
    user.choose(user.window.setup.decoder.kind, "CPA")
    assert (
        user.window.setup.decoder.kind.currentText() == "PCPA"
    )  # The first whose name holds "CPA".
    user.window.setup.decoder.kind.setFocus()
    user.press("Down")
    assert "the limit is 20,000,000" in sight(user)
    user.window.step.canvas.setFocus()
    user.press("Space", "Right", "End", "Down", "Ctrl+Z")
    assert "RM(3,10) · PCPA-64" in sight(user)


@pytest.mark.parametrize(
    ("r", "m", "size"), [(2, 3, 1), (2, 10, 2), (4, 7, 64), (5, 6, 3), (5, 10, 8)]
)
def test_every_step_draws_and_can_be_pointed_at_for_odd_codes_and_words(user, r, m, size):
    user.workspace.setup.build(ReedMuller(r, m), Recipe("random", size))
    user.settle()
    stage, generator = user.window.step.canvas, np.random.default_rng(m)
    for llr in (None, np.zeros(2**m), generator.choice([np.inf, -np.inf, 1e30, -1e-300], 2**m)):
        if llr is not None:
            user.workspace.words.take(llr)
            user.settle()
        for position in [*np.arange(0.5, min(user.playback.end, 19), 1.5), user.playback.end]:
            user.playback.seek(position)
            user.workspace.selection.toggle_focus()
            assert_no_nan(stage, generator)
        assert user.window.step.chart.grab().width() > 0


def test_presenting_hides_the_setup_and_enlarges_the_type(user):
    size = user.window.step.algorithm.fontInfo().pixelSize()
    user.press("F5")
    assert user.window.height() == user.window.screen().size().height()
    assert not user.window.setup.isVisible()
    assert user.window.step.algorithm.fontInfo().pixelSize() > size
    user.press("PgDown")
    user.watch()
    assert user.playback.position == 2
    user.press("Esc")
    assert user.window.setup.isVisible()
    assert user.window.step.algorithm.fontInfo().pixelSize() == size
