"""Users' variants of PCPA in the step-through, in a comparison, and in a saved lesson."""

import json

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from pcpa.cancel import Cancel
from pcpa.decoders.user import loading
from pcpa.storage.workspace import read_workspace
from pcpa_gui.models.lessons.prepared import prepare
from pcpa_gui.shell.lessons import pictures
from pcpa_gui.widgets.painting.painter import Painter
from tests import reference
from tests.gui.test_decoders import plan
from tests.gui.test_files import drop
from tests.gui.test_simulate import curves
from tests.gui.test_step import expected, sight
from tests.gui.user import Sight, fixed

pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")

VARIANT = """
import numpy as np
import pcpa

open(__file__ + ".ran", "w").close()


class Mine(pcpa.PCPA):
    def choose(self, llr, iteration):
        return np.tile(np.arange(len(self.collection)) % 3 != 1, (len(llr), 1))

    def combine(self, llr):
        return np.prod(np.sign(llr), axis=-1) * np.abs(llr).min(axis=-1) / 2

    def decode_projections(self, projected):
        return np.clip(super().decode_projections(projected), -3, 3)

    def weigh(self, spectrum):
        return np.abs(spectrum).max(axis=-1) / 10

    def update(self, llr, channel, votes):
        return channel + votes
"""


def load(user, tmp_path):
    (path := tmp_path / "mine.py").write_text(VARIANT, encoding="utf-8")
    drop(user, path)
    return path


def by_hand(llr, bases):
    """The variant's first iteration: projections, verdicts, weights and unweighted votes."""

    def combine(values):
        return np.prod(np.sign(values)) * np.abs(values).min() / 2

    for basis in bases:
        cosets, votes = reference.cosets(basis, 5), np.zeros(32)
        projected = np.array([combine(llr[list(coset)]) for coset in cosets])
        verdicts = 3.0 - 6 * np.array(reference.first_order(projected)[2])
        for coset, verdict in zip(cosets, verdicts, strict=True):
            for z in coset:
                votes[z] = combine([verdict, *(llr[y] for y in coset if y != z)])
        yield projected, verdicts, abs(reference.hadamard_matrix(8) @ projected).max() / 10, votes


def test_a_variant_plays_with_its_own_values_and_no_formula_that_it_did_not_use(user, tmp_path):
    load(user, tmp_path)
    llr, bases = user.workspace.setup.scene.word.llr, user.workspace.setup.collection.bases
    projected, verdicts, weights, votes = map(np.array, zip(*by_hand(llr, bases), strict=True))
    weights[1::3], members = 0, np.array(reference.cosets(bases[0], 5)).T
    for step, name, values, words in (
        ("choose", None, None, "left out:  B_2, B_5, B_8"),
        ("merge", "projection", projected[0], "= Mine.combine("),
        ("decode", "decoded", verdicts[0], "Mine.decode_projections gives"),
        ("vote", "votes", votes[0][members], "= Mine.combine("),
        ("weigh", "votes", weights[0] * votes[0][members], f"multiplied by {fixed(weights[0])}"),
        ("sweep", "sum", weights @ votes, "The other 5 subspaces"),
        ("update", "word", llr + 2 / 9 * weights @ votes, "= Mine.update(llr "),
    ):
        user.playback.go_to(step)
        seen = sight(user)
        assert words in seen
        assert name is None or seen.shows(name, values), step
        assert not any(false in seen for false in ("tanh", "replace", "peak", "1 − 2·"))
    assert seen.shows("weights", weights)
    assert "Mine.weigh" in user.window.step.algorithm.browser.toPlainText()

    plan(user, "3", "2")
    user.push("Start")
    user.run_to_the_end()
    (curve,) = curves(user)
    user.window.simulate.points.point_activated.emit(curve, curve.points[0])
    user.settle()
    user.playback.go_to("weigh")
    assert "Mine.weigh looks at" in sight(user)
    assert user.playback.annotated.word.address.index == curve.points[0].counts.failures[0]
    assert user.playback.animation.diagnosis.failed


def test_a_lesson_shows_a_variant_beside_pcpa_without_running_it(user, tmp_path):
    path, canvas = load(user, tmp_path), user.window.step.canvas
    user.playback.go_to("weigh")
    user.window.lessons.strip.add.trigger()
    user.menu("With PCPA")
    user.playback.go_to("tally")
    assert sight(user).shows("right-word", expected(user)[0]["llr_out"])
    user.window.lessons.strip.add.trigger()
    user.settle()
    before = sight(user).texts

    def slides():
        for moment in read_workspace(tmp_path / "w.pcpa").lesson.moments:
            prepared, painter = prepare(moment, [], Cancel()), Painter(20)
            position = prepared.timeline.position(moment.state.place.step)
            pictures.draw(painter, QRectF(0, 0, 1000, 600), prepared, position)
            yield Sight(painter.recording())

    user.window.documents.write(tmp_path / "w.pcpa")
    user.settle()
    shown = [(seen.texts, seen.labels) for seen in slides()]
    loading.LOADED.clear()
    (ran := tmp_path / "mine.py.ran").unlink()
    assert [(seen.texts, seen.labels) for seen in slides()] == shown
    assert "Weights" in shown[0][0]
    drop(user, tmp_path / "w.pcpa")
    assert Sight(canvas).texts == before
    assert not ran.exists()
    text = (tmp_path / "w.pcpa").read_text("utf-8")
    assert text.count('"overridden"') == 1  # The workspace and both moments share one trace.

    # A released lesson has no record. Its slides say so, until the file is loaded.
    stored = json.loads(text)
    for state in (stored, *(moment["state"] for moment in stored["lesson"]["moments"])):
        del state["recorded"]
    (tmp_path / "w.pcpa").write_text(json.dumps(stored), "utf-8")
    assert "needs mine.py loaded" in next(slides())
    drop(user, tmp_path / "w.pcpa")
    drop(user, path)
    user.window.documents.write(tmp_path / "w.pcpa")
    user.settle()
    loading.LOADED.clear()
    assert [(seen.texts, seen.labels) for seen in slides()] == shown
