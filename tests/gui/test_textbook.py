"""First-order codes, and the FHT's, Reed's and Plotkin's steps, in the window."""

import numpy as np
import pytest

from pcpa import ReedMuller
from pcpa.cancel import Cancel
from pcpa.storage.question import Question
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Lesson, Moment, read_workspace, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.models.lessons import homework
from pcpa_gui.shell.lessons import worksheet
from pcpa_gui.views.step import picture
from pcpa_gui.widgets.painting.painter import Painter
from scripts.course.builder import Example, pencil_word
from tests import reference
from tests.gui.user import Sight


def first_order(user, m):
    user.type(user.window.setup.order, "1")
    user.type(user.window.setup.m, str(m))
    assert user.workspace.setup.code == ReedMuller(1, m)


def test_choosing_order_1_gives_a_setup_that_works_and_the_rest_says_why(user, tmp_path):
    setup = user.window.setup
    user.view("Subspaces")
    first_order(user, 4)
    assert setup.decoder.kind.currentText() == "FHT"
    assert not setup.size_box.isVisible()
    assert user.window.subspaces.note.isVisible()
    user.choose(setup.decoder.kind, "RPA")
    assert "one FHT already decodes it" in setup.decoder.problem.text()
    assert setup.decoder.kind.currentText() == "FHT"

    user.view("Step through")
    assert not user.window.step.chart.isVisible()
    user.go_to("peak")
    llr = user.workspace.setup.scene.word.llr
    assert Sight(user.window.step.canvas).shows("spectrum", reference.first_order(llr)[0])
    write_workspace(tmp_path / "w.pcpa", user.workspace.document())
    assert (
        read_workspace(tmp_path / "w.pcpa").experiment() == user.workspace.snapshot().experiment()
    )

    user.type(setup.order, "2")
    assert setup.decoder.kind.currentText() == "PCPA"
    assert setup.size_box.isVisible()
    assert len(user.workspace.setup.collection) == 9
    user.choose(setup.decoder.kind, "Reed")
    assert not setup.size_box.isVisible()


def test_a_word_of_bits_shows_what_was_changed(user):
    first_order(user, 4)
    user.workspace.words.take(np.array([3 - 6.0 * int(bit) for bit in "0101101001011011"]))
    user.settle()
    user.go_to("decide")
    sight = Sight(user.window.step.canvas)
    assert "".join(sight.cells("decision")) == "0101101001011010"
    assert "1 changed (framed)" in sight


def frames(example, **place):
    view = ViewState(**place)
    timeline = example.animation.timeline(view)
    return {
        s.name: example.animation.frame(view, timeline.position(s.name)) for s in timeline.steps
    }


def drawn(frame):
    return picture.record(frame, 1024, 700, Painter(1))


def test_a_tied_vote_is_shown_as_a_tie_and_named_as_the_cause(desktop):
    word = pencil_word("01010101", [-3, 3, -3, 3, 3, 3, 3, 3])
    steps = frames(Example(ReedMuller(1, 3), "reed", word=word), focus="auto")
    ballot = Sight(drawn(steps["ballot"]))
    assert ballot.cells("votes") == list("0011")
    assert "2 say 0, 2 say 1:  a tie" in ballot
    assert "2 ties (dashed)" in Sight(drawn(steps["tally"]))
    assert steps["decide"].diagnosis.title in ("A vote tied", "ML could only guess")


def test_plotkins_tree_goes_down_and_comes_up(desktop):
    word = pencil_word("01101001", [4, 6, 2, 5, 7, 3, -3, 4])
    steps = frames(Example(ReedMuller(1, 3), "plotkin", word=word), focus="auto")
    assert list(steps)[4:-1] == ["combine", "leaf:0:1", "add", "leaf:0:2", "join"]
    assert Sight(drawn(steps["combine"])).shows("v", [-4, -3, 2, -4])
    assert Sight(drawn(steps["add"])).shows("u", [11, -9, 1, 9])
    assert Sight(drawn(steps["join"])).cells("joined") == list("01101001")


@pytest.mark.parametrize(
    ("decoder", "r", "m", "topic"),
    [
        *(("fht", 1, m, None) for m in (2, 8)),
        *((decoder, r, m, None) for decoder in ("reed", "plotkin") for r, m in ((1, 2), (3, 6))),
        *(("reed", 3, 6, topic) for topic in ("checks", "halves", "cause", "compare")),
        ("plotkin", 3, 6, "compare"),
    ],
)
def test_every_step_in_focus_has_few_numbers_even_with_erased_and_certain_bits(
    desktop, decoder, r, m, topic
):
    code = ReedMuller(r, m)
    word = Example(code, decoder, 0.0).word
    word = word.with_llr(1, 0).with_llr(2, np.inf * (1 - 2.0 * word.sent[2]))
    example = Example(code, decoder, word=word, second="pcpa:8:random" * (topic == "compare"))
    for name, frame in frames(example, focus="auto", opened=topic).items():
        assert "nan" not in " ".join(frame.caption), name
        recording = drawn(frame)
        if frame.step.stage not in ("Send", "Received") and topic != "cause":
            assert recording.legibility().decimals <= 48, name


def by_pencil(exercise):
    """A whole word's answer from the printed rows alone, by the plain decoders."""
    printed = [cell.text for row in exercise.rows for cell in row.cells if not cell.hidden]
    values = np.array([float(text.replace("−", "-")) for text in printed])
    if exercise.rows[0].label == "LLR":
        return set(np.flatnonzero(reference.u_and_v(values, 1, 0)))
    margins = reference.reed(1 - 2 * values, 1, 3)[1]
    assert all(margins.values())
    return {i for i, mask in enumerate((0, 1, 2, 4)) if margins[mask] < 0}


@pytest.mark.parametrize("name", ["plotkin-construction", "reeds-decoder"])
def test_the_lessons_worksheets_suit_a_pencil(desktop, name):
    lesson, words = resources.lesson_document(name).lesson, set()
    for sheet in homework.sheets(lesson, [], 5, 3, Cancel()):
        (whole,) = [each for each in sheet.exercises if each.prompt.startswith("Decode")]
        assert by_pencil(whole) == whole.answer
        assert "tie" not in " ".join(each.result for each in sheet.exercises)
        pages = worksheet.sheet_pages(name, 1, sheet)
        assert not any(page.legibility().decimals for page in pages)
        words.add(tuple(whole.rows))
    assert len(words) == 5


def test_a_question_on_a_long_code_gets_a_short_one_that_still_splits(desktop):
    state = Example(ReedMuller(3, 6), "plotkin").state
    lesson = Lesson("Ours", (Moment("", "", state, question=Question("plotkin-v")),))
    (sheet,) = homework.sheets(lesson, [], 1, 1, Cancel())
    assert sheet.exercises[0].answer in range(-9, 10)


def test_a_check_folded_once_less_is_what_pcpa_projects_and_votes_with(desktop):
    code = ReedMuller(2, 4)
    data = Example(code, "pcpa:bases=1:rule=min-sum", 1.0).iteration()
    steps = frames(Example(code, "reed", 1.0), focus="auto", opened="checks", bit=5)
    assert Sight(drawn(steps["project"])).shows("projection", data.projected[0])
    assert Sight(drawn(steps["vote"])).shows("vote", data.votes[0, 1::2])
