"""The pictures of where a formula comes from: their numbers, against plain computations."""

import math
from itertools import product

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from scipy.linalg import hadamard
from scipy.stats import norm

from pcpa import ReedMuller
from pcpa.cancel import Cancel
from pcpa.simulation.words.word import Address, Word
from pcpa_gui.models import resources
from pcpa_gui.models.lessons.prepared import prepare
from pcpa_gui.models.lessons.presses import presses_of
from pcpa_gui.shell.lessons import slide
from pcpa_gui.steps.topics.ml import search
from pcpa_gui.widgets.painting.painter import Painter
from tests import reference
from tests.gui.test_step import expected, sight
from tests.gui.user import Sight, fixed


def ask(user, question, step):
    user.menu(question)
    user.settle()
    user.go_to(step)
    return user.workspace.setup.scene.word


def values(user, name):
    return sight(user).targets[name].values


def test_the_why_menu_has_a_few_groups(user):
    groups = [action.menu().actions() for action in user.window.step.why.actions()]
    assert len(groups) == 4
    assert all(1 < len(group) <= 10 for group in groups)


def test_an_llr_is_the_gap_between_the_logarithms_of_two_bells(user):
    user.workspace.selection.move(bit=12)
    word = ask(user, "Where does an LLR's 2y/σ² come from?", "heights")
    sigma = (2 * 26 / 32 * 10**0.3) ** -0.5
    densities = norm.pdf(word.llr[12] * sigma**2 / 2, [1, -1], sigma)
    assert values(user, "density") == pytest.approx(densities)
    user.go_to("logarithm")
    assert f"= {fixed(math.log(densities[0] / densities[1]))}" in sight(user)
    user.go_to("line")
    user.click(user.window.step.canvas, user.cell("dot", int(word.llr.argmin())))
    assert user.workspace.selection.state.bit == word.llr.argmin()
    user.workspace.words.set_llr(1, 3.0)
    user.settle()
    assert "noise level" in user.playback.animation.obstacle("llr")


def test_the_square_of_chances_gives_the_tanh_rule_and_min_sum_overstates_it(user):
    user.workspace.selection.move(bit=7)
    first, second = ask(user, "Where does the tanh rule come from?", "square").llr[[7, 12]]
    p, q = (np.array([math.exp(x), 1]) / (1 + math.exp(x)) for x in (first, second))
    assert values(user, "square") == pytest.approx(np.outer(q, p).ravel())
    user.go_to("curve")
    assert values(user, "lead")[2] == pytest.approx(2 * p @ q - 1)
    ask(user, "What does min-sum change?", "corners")
    exact = math.log(p @ q / (1 - p @ q))
    assert values(user, "rule") == pytest.approx([exact, min(abs(first), abs(second))])
    user.go_to("projections")
    assert sight(user).shows("exact-projection", expected(user)[0]["projected"][0])
    user.go_to("decisions")
    assert "the decisions are the same" in sight(user)


def test_each_stage_holds_the_signs_that_it_shows_and_the_last_has_every_pattern(user):
    ask(user, "Why does the butterfly give every correlation?", "scores")
    projected, table = expected(user)[0]["projected"][0], hadamard(8)
    assert (values(user, "opposites") == -table.ravel()).all()
    assert sight(user).shows("patterns-scores", table @ projected)
    assert sight(user).shows("opposites-scores", -table @ projected)
    for part in range(3):
        user.go_to("grow", part=part)
        signs = values(user, "stages").reshape(8, 8)
        assert (signs == np.kron(np.eye(4 >> part), hadamard(2 << part))).all()
        assert sight(user).shows("entries", signs @ projected)


def test_the_echo_of_a_bits_own_llr_keeps_its_error(user):
    user.workspace.selection.move(bit=12)
    word = ask(user, "Why is a bit left out of its own vote?", "echo")
    votes = expected(user)[0]["votes"]
    assert values(user, "staircase") == pytest.approx(votes[:, 12])
    assert fixed(votes[:, 12].sum() + len(votes) * word.llr[12]) in sight(user)
    user.go_to("words")
    assert sight(user).shows("counted", votes.mean(axis=0) + word.llr < 0)


def test_ml_says_when_it_is_exact(user):
    word = ask(user, "What does maximum likelihood make of this word?", "rivals")
    assert "This is exact" in sight(user)
    overruled = abs(word.llr[(word.llr < 0) != word.sent])
    assert values(user, "rival-0") == pytest.approx(sorted(overruled, reverse=True))
    user.preset("Large")
    ask(user, "What does maximum likelihood make of this word?", "rivals")
    assert "only the best known" in sight(user)
    assert "exact" not in sight(user)


@pytest.mark.parametrize(("r", "m"), [(2, 3), (2, 4), (3, 4), (2, 5)])
def test_the_likeliest_codewords_are_those_of_a_full_search(r, m):
    code = ReedMuller(r, m)
    every = np.array(list(product((0, 1), repeat=code.k))) @ reference.generator(r, m) % 2
    for index in range(3):
        llr = Word.simulated(code, Address(0.0, 5, index)).llr
        found = search.rank(code, llr, [], Cancel())
        assert found.exact
        assert (found.codewords == every[np.argsort(every @ llr)[: search.LISTED]]).all()


def test_a_choice_keeps_the_step_before_on_show_and_not_its_own(desktop):
    lesson = resources.lesson_document("reed-muller-codes").lesson
    moment = next(each for each in lesson.moments if each.state.place.focus == "terms")
    assert moment.question.pictured
    seen = []
    for press in presses_of(moment, prepare(moment, [], Cancel())):
        slide.draw(painter := Painter(25), QRectF(0, 0, 1024, 768), press)
        seen.append(set(Sight(painter.recording()).targets) & {"term-0", "folded-term-0"})
    assert seen == [{"term-0"}, {"term-0"}, {"term-0", "folded-term-0"}]
