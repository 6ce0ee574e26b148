"""Soft PCPA and fixed point in the step-through, checked against plain arithmetic."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QFileDialog

import pcpa
from pcpa.cancel import Cancel
from pcpa.decoders.registry import DecoderSettings
from pcpa.storage.view_state import ViewState
from pcpa_gui.models import resources
from pcpa_gui.models.lessons import homework
from pcpa_gui.models.step import catalogue
from pcpa_gui.views.step import picture
from pcpa_gui.widgets.painting.marks import Paths
from pcpa_gui.widgets.painting.painter import Painter
from scripts.course.builder import Example
from tests import reference
from tests.gui.test_files import drop
from tests.gui.user import Sight, fixed

pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")

CODE = pcpa.ReedMuller(3, 5)


def configure(user, kind, **values):
    user.workspace.setup.configure(DecoderSettings(kind).with_values(**values))
    user.settle()
    return user.playback.annotated.trace


def sight(user, *step):
    user.go_to(*step)
    return Sight(user.window.step.canvas)


def formula(user):
    return user.playback.frame().caption[1]


def integers(values):
    return [f"{value:.0f}".replace("-", "−") for value in np.ravel(values) + 0.0]


def rounded(values):
    return np.sign(values) * np.floor(np.abs(values) + 0.5)


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
def test_likelihoods_and_verdicts_are_those_of_a_search(user, rule):
    step = configure(user, "soft", rule=rule).iterations[0]
    user.workspace.selection.move(subspace=3, bit=0)
    signs = np.vstack([reference.hadamard_matrix(8), -reference.hadamard_matrix(8)])
    scores = signs @ step.projected[3]
    best, odds = np.argsort(-scores)[:4], np.exp(scores / 2)
    seen = sight(user, "likelihoods")
    assert seen.cells("candidates") == integers(signs[best] < 0)
    assert seen.targets["likelihoods"].values == pytest.approx(odds[best] / odds.sum())
    assert "(ours)" in seen
    assert "LLRs after layer 1" in seen
    assert seen.shows("word", step.layers[0].llr_out)

    others = signs[:, 1:] @ step.projected[3, 1:] / 2
    top = np.logaddexp.reduce if rule == "exact" else np.max
    verdict = top(others[signs[:, 0] > 0]) - top(others[signs[:, 0] < 0])
    user.go_to("verdict")
    assert formula(user).endswith(f"{')' if rule == 'exact' else '/ 2'} = {fixed(verdict)}")
    assert sight(user, "decode").cells("decoded")[0] == fixed(verdict)
    assert "Lian" in user.window.step.algorithm.browser.toPlainText()


def test_each_layer_adds_its_votes(user):
    trace = configure(user, "soft", early_stop=False, iterations=2)
    llr = trace.llr
    for k, step in enumerate(trace.iterations):
        for part, layer in enumerate(np.array_split(np.arange(9), 4)):
            total = step.votes[layer].sum(axis=0)
            llr = llr + 2 / 9 * total
            user.playback.go_to(f"update:{k}:{part}".removesuffix(":0").removesuffix(":0"))
            seen = Sight(user.window.step.canvas)
            assert seen.shows("sum", total)
            assert seen.shows("word", llr)
    assert sight(user, "growth", 1).targets["growth"].values[8::9] == pytest.approx(llr)


def test_a_subclass_of_soft_pcpa_plays_without_our_formulas(user, tmp_path):
    (path := tmp_path / "mine.py").write_text(
        "import pcpa\nclass Mine(pcpa.SoftPCPA):\n"
        "    def decode_projections(self, projected):\n"
        "        return super().decode_projections(projected) / 2\n"
        "    def update(self, llr, channel, votes):\n        return llr + votes / 2\n",
        encoding="utf-8",
    )
    drop(user, path)
    step = user.playback.annotated.trace.iterations[0]
    assert not user.playback.timeline.has("verdict")
    assert sight(user, "decode").shows("decoded", step.verdicts[0])
    assert sight(user, "update").shows("word", step.llr_in + step.votes[:3].sum(axis=0) / 9)
    assert "Mine.update(" in formula(user)


@pytest.mark.parametrize("kind", ["pcpa", "soft"])
def test_fixed_point_shows_integers_and_marks_what_they_lose(user, kind):
    trace = configure(user, kind, bits=3)
    wanted = rounded(trace.llr * 3 / 8)
    channel, seen = wanted.clip(-3, 3), sight(user, "received")
    assert seen.cells("word") == integers(channel)
    assert f"{(wanted != channel).sum()} saturated" in seen
    assert f"{(channel == 0).sum()} rounded to 0" in seen
    shown = user.window.step.canvas.recording().shown
    corners = max((m.points for m, *_ in shown if isinstance(m, Paths) and m.fill), key=len)
    marked = seen.grid("word").boxes(np.flatnonzero(wanted != channel))
    assert corners[:, 0] == pytest.approx(marked[:, :2] + 1)

    step, soft = trace.iterations[0], kind == "soft"
    total, seen = step.votes[: 3 if soft else 9].sum(axis=0), sight(user, "update")
    assert seen.cells("word") == integers((soft * channel + rounded(total / 4)).clip(-3, 3))
    assert seen.cells("projection") == integers(step.projected[0])
    assert "round(1/4 · " in formula(user)
    assert "spectrum 6" in seen  # Up to 8 · 3, and a sign.
    rule = user.window.setup.decoder.parameters.fields["rule"]
    assert (rule.currentText(), rule.isEnabled()) == ("Min-sum", False)
    configure(user, kind)
    assert (rule.currentText(), rule.isEnabled()) == ("Exact", True)


@pytest.mark.parametrize(
    ("entry", "left", "right"),
    [
        ("Where Soft PCPA Beats PCPA", (pcpa.SoftPCPA, {}), {}),
        ("Where 4 Bits Are Too Few", (pcpa.PCPA, {"rule": "min-sum"}), {"bits": 4}),
    ],
)
def test_one_click_finds_a_word_on_which_they_part(user, entry, left, right):
    user.menu(entry)
    user.until(lambda: user.playback.opened == "compare")
    user.settle()
    word, collection = user.workspace.setup.scene.word, user.workspace.setup.collection
    assert (left[0](CODE, collection, **left[1]).decode(word.llr) == word.sent).all()
    assert (pcpa.PCPA(CODE, collection, **right).decode(word.llr) != word.sent).any()
    assert "Only the left one repairs" in sight(user, "outcome")


def test_homework_on_soft_pcpa_is_solved_from_its_givens(desktop):
    lesson = resources.lesson_document("beyond-the-paper").lesson
    for sheet in homework.sheets(lesson, [], 8, 1, Cancel()):
        verdict, vote, update = sheet.exercises[:3]
        given, *patterns = ([cell.llr or 0 for cell in row.cells] for row in verdict.rows)
        assert verdict.answer == {np.argmax(np.sign(patterns) @ given)}
        assert vote.answer == {np.prod([cell.llr for cell in vote.rows[0].cells[:-1]]) < 0}
        old, total, _ = (cell.llr for cell in update.rows[0].cells)
        assert update.answer == old + total / 2


def test_the_word_on_show_is_exported_as_vectors(user, tmp_path):
    user.menu("The Word as Test Vectors")
    assert "need a word length" in user.answer()
    trace = configure(user, "pcpa", bits=4)
    user.menu("The Word as Test Vectors")
    (folder := tmp_path / "vectors").mkdir()
    dialog = user.dialog(QFileDialog)
    dialog.setDirectory(str(folder))
    dialog.accept()
    user.settle()
    lines = (folder / "input.hex").read_text(encoding="utf-8").splitlines()
    expected = rounded(trace.llr * 7 / 8).clip(-7, 7) % 16
    assert [int(text, 16) for text in lines[-1].split()] == expected.tolist()


@pytest.mark.parametrize("decoder", ["soft:9:iterations=1", "soft:9:bits=3:iterations=1"])
def test_every_step_is_calm_in_focus_and_every_topic_draws_or_says_why_not(desktop, decoder):
    animation = Example(CODE, decoder, 1.0, 2, second="pcpa:9:bits=4").animation
    names = [each.name for each in catalogue.classes("topics", catalogue.Topic)]
    assert "own LLR" in animation.obstacle("own-vote")
    for name in (None, *(name for name in names if not animation.obstacle(name))):
        view = ViewState(opened=name, focus="auto", subspace=8)
        timeline = animation.timeline(view)
        for position in range(timeline.start + 1, timeline.end + 1):
            frame, painter = animation.frame(view, position), Painter(24)
            picture.draw(painter, QRectF(0, 0, 1024, 540), frame, chrome=False)
            assert frame.caption[0]
            assert name or painter.recording().legibility().decimals <= 48
