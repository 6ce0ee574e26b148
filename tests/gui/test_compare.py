"""Two setups on one word, and replays whose setup the panel shows."""

from itertools import combinations

import numpy as np
import pytest

import pcpa
from pcpa.subspaces.recipe import Recipe
from tests import reference
from tests.gui.test_decoders import plan
from tests.gui.test_files import drop
from tests.gui.test_simulate import curves
from tests.gui.test_step import sight
from tests.gui.test_why import right_projections, word_of
from tests.gui.user import fixed
from tests.support import RM35

pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")


def repairs(word, bases, **settings):
    for step in reference.pcpa(word.llr, bases, 5, **settings):
        if reference.is_codeword(bits := step["llr_out"] < 0, 3, 5):
            break
    return bool((bits == word.sent).all())


def both_bases(user):
    scene = user.workspace.setup.scene
    return scene.experiment().collection.bases, scene.second.collection.bases


def test_the_preset_shows_where_low_and_high_overlap_part(user, tmp_path):
    user.preset("overlap 9 against 31")
    user.go_to("tally")
    seen, word = sight(user), word_of(user)
    first, second = errors = np.flatnonzero((word.llr < 0) != word.sent)
    assert "PCPA-9  r_S = 9" in seen
    assert "PCPA-9  r_S = 31" in seen
    for side, bases in zip(("left", "right"), both_bases(user), strict=True):
        step = reference.pcpa(word.llr, bases, 5)[0]
        shared = sum(any({first, second} <= set(t) for t in reference.cosets(b, 5)) for b in bases)
        toward = (step["votes"] * (1 - 2.0 * word.sent)).T[errors]
        assert f"in {shared} of 9" in seen.texts
        assert f"{right_projections(step, bases, word.sent).sum()} right" in seen.texts
        assert seen.shows(f"{side}-word", step["llr_out"])
        assert seen.shows(f"{side}-votes", toward)
        assert all(fixed(total) in seen.texts for total in toward.sum(axis=1))
    user.press("End")
    assert [repairs(word, bases) for bases in both_bases(user)] == [True, False]
    assert "Only the left one repairs" in sight(user)
    assert "Errors shielded one another" in sight(user)

    picture = user.window.step.canvas.grab().toImage()
    user.window.documents.write(tmp_path / "w.pcpa")
    user.settle()
    user.menu("Stop Comparing")
    user.press("Ctrl+Z")
    user.workspace.mark_saved(user.workspace.work())
    drop(user, tmp_path / "w.pcpa")
    assert user.window.step.canvas.grab().toImage() == picture


@pytest.mark.parametrize(("preset", "low"), [("First look", 0), ("error floor", 1)])
def test_the_question_about_overlap_finds_words_that_overlap_makes_fail(user, preset, low):
    user.preset(preset)
    user.simulation.pause()
    user.view("Step through")
    for _ in range(4):
        user.menu("How does low overlap succeed where high fails?")
        word, bases = word_of(user), both_bases(user)
        assert [repairs(word, each) for each in bases] == [low == 0, low == 1]
        pairs = list(combinations(np.flatnonzero((word.llr < 0) != word.sent), 2))
        cosets = [[set(t) for b in each for t in reference.cosets(b, 5)] for each in bases]
        hidden = [max(sum(set(pair) <= t for t in each) for pair in pairs) for each in cosets]
        assert hidden[low] <= 1
        assert hidden[1 - low] >= 3
    assert "r_S = 9  (less overlap)" in sight(user)
    assert "r_S = 31  (more overlap)" in sight(user)


def test_the_question_about_overlap_finds_a_word_of_a_single_parity_check_code(user):
    user.workspace.setup.build(pcpa.ReedMuller(3, 4), Recipe.parse("5"))
    user.settle()
    user.menu("How does low overlap succeed where high fails?")
    user.press("End")
    assert "Only the left one repairs" in sight(user)


def test_words_are_found_that_only_one_side_repairs(user):
    user.menu("How does low overlap succeed where high fails?")
    assert user.workspace.setup.scene.second.collection.correlation == 31
    assert [repairs(word_of(user), bases) for bases in both_bases(user)] == [True, False]
    user.menu("Find a Word That Only the Right Repairs")
    assert [repairs(word_of(user), bases) for bases in both_bases(user)] == [False, True]
    user.menu("Swap the Sides")
    user.press("End")
    assert "r_S = 31" in user.window.setup.summary.plain
    assert "Only the left one repairs" in sight(user)

    user.menu("With the Other Rule")
    user.menu("Find a Word That Only the Right Repairs")
    bases = user.workspace.setup.collection.bases
    assert not repairs(word_of(user), bases)
    assert repairs(word_of(user), bases, rule="min-sum")

    user.menu("With a Copy, to Change One Thing")
    user.menu("Find a Word That Only the Left Repairs")
    assert "Both sides have the same setup" in user.answer()
    user.type(user.window.setup.m, "6")
    assert "RM(3,6) · PCPA" in sight(user)


def test_two_curves_replay_the_words_on_which_they_differ(user):
    plan(user, "4", "60")
    user.menu("The Current Setup")
    user.menu("CPA")
    user.push("Start")
    user.run_to_the_end()
    view = user.window.simulate
    user.tab(view.tables, "Word by word")
    words = min(curve.points[0].counts.words for curve in curves(user))
    sent, llr = pcpa.transmit(RM35, 4, words=words)
    left, right = ((c.experiment.decoder.decode(llr) != sent).any(axis=1) for c in curves(user))
    counts = [(left & ~right).sum(), (right & ~left).sum(), (left & right).sum()]
    assert min(counts) > 0
    assert view.differences.table.text(0) == ["4", f"{words:,}", *map(str, counts)]
    user.push("Replay")
    user.settle()
    assert (
        f"{counts[0]} fail only left, {counts[1]} only right"
        in user.window.step.bar.replayed.text()
    )
    for index in np.flatnonzero(left ^ right)[:3]:
        user.press("End")
        assert (word_of(user).llr == llr[index]).all()
        assert f"Only the {'right' if left[index] else 'left'} one repairs" in sight(user)
        user.press("]")
    user.menu("Swap the Sides")
    assert f"{counts[1]} fail only left" in user.window.step.bar.replayed.text()
    assert user.window.setup.decoder.kind.currentText() == "CPA"


def test_during_a_replay_the_panel_shows_the_curve_and_varies_one_thing(user):
    panel = user.window.setup
    user.choose(panel.strategy, "Random")
    plan(user, "4")
    user.push("Start")
    user.run_to_the_end()
    (curve,) = curves(user)
    user.preset("Large")
    user.window.simulate.points.point_activated.emit(curve, curve.points[0])
    user.settle()
    failure = word_of(user)
    assert (panel.m.value(), panel.size_box.value()) == (5, 9)
    assert panel.strategy.currentText() == "Random"
    user.type(panel.decoder.parameters.fields["iterations"], "7")
    annotated = user.playback.annotated
    assert annotated.word is failure
    assert annotated.trace.collection == curve.experiment.collection
    assert annotated.decoder.iterations == 7
    assert not panel.replaying.isVisible()
    user.workspace.setup.history.undo()
    user.push("Keep This Setup")
    assert user.workspace.setup.scene.collection == curve.experiment.collection
    user.workspace.setup.history.undo()
    user.push("Leave Replay")
    assert (panel.m.value(), panel.size_box.value()) == (7, 64)
