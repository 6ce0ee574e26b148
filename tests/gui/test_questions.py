"""Questions on a slide and on paper."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtTest import QTest

from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.storage.question import Question
from pcpa.storage.workspace import Lesson, Moment, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.models.lessons import homework
from pcpa_gui.models.lessons.prepared import prepare
from pcpa_gui.models.lessons.presses import presses_of
from pcpa_gui.models.lessons.questions import pcpa_steps, soft_steps, textbook
from pcpa_gui.models.lessons.questions.asking import KINDS
from pcpa_gui.shell.lessons import export, handout, slide, worksheet
from pcpa_gui.shell.lessons.moment_dialog import MomentDialog
from scripts.course.builder import Example
from tests.gui.test_exports import page_sizes, text_of
from tests.gui.test_lessons import DOWN, UP, click_moment, on_show, open_lesson, slide_texts


def asking(kind, state=None, **place):
    """By default of the opening word, in which bits 7, 12 and 14 are wrong."""
    state = state or resources.opening_document()
    state = replace(state, place=replace(state.place, **place))
    return Moment("Secret", "Told later", state, ("merge", "merge"), question=Question(kind))


def click_choice(user, choice):
    canvas = user.window.lessons.slide.canvas
    user.click(canvas, QRectF(*canvas.recording().boxes([("choice", choice)])[0]).center())


@pytest.mark.parametrize(
    ("kind", "bit", "answer"),
    [
        ("coset", 7, {4, 12, 15}),
        ("errors", 14, {12, 14}),
        ("weakest", 14, {12}),
        ("llr", 7, -1.45),
        ("projection", 7, -0.53),
        ("projection-sign", 14, {0}),
        ("butterfly", 7, -1.47),
        ("peak", 7, {6}),
        ("vote", 14, -4.12),
        ("vote-sign", 7, {1}),
        ("sum", 14, {1}),
        ("flips", 7, {12, 14}),
        ("xor", 14, {1}),
        ("shared", 7, 1.0),
    ],
)
def test_the_answer_is_the_traces_and_is_not_on_the_slide(desktop, kind, bit, answer):
    moment = asking(kind, bit=bit)
    ask, told, shown = presses_of(moment, prepare(moment, [], Cancel()))
    assert ask.exercise.is_right(answer if isinstance(answer, float) else frozenset(answer))
    assert not ask.exercise.is_right(99.0 if isinstance(answer, float) else frozenset([99]))
    assert (told.narration, shown.narration) == (ask.exercise.working, "Told later")

    def picture(exercise):
        slide.draw(painter := handout.paper_painter(26), page, replace(ask, exercise=exercise))
        return repr(painter.recording().marks)

    def emptied(row):
        blank = {"text": "0", "llr": 0.0}
        cells = (replace(c, **blank, bar=c.bar and 0.5) if c.hidden else c for c in row.cells)
        return replace(row, cells=tuple(cells))

    page, rows = QRectF(0, 0, 1280, 720), list(map(emptied, ask.exercise.rows))
    other = 99.0 if isinstance(answer, float) else frozenset([0, 1])
    unknown = replace(ask.exercise, rows=rows, answer=other, result="", working="")
    assert picture(ask.exercise) == picture(unknown)
    assert "Secret" not in picture(ask.exercise)


def test_a_formula_that_the_decoder_does_not_use_is_never_the_working(desktop):
    soft = Example(ReedMuller(3, 5), "soft:9", 3.0, 21377).state
    assert "adds its votes" in prepare(asking("flips", soft), [], Cancel()).unasked
    subject = prepare(asking("vote", soft, bit=14), [], Cancel()).subject
    step = subject.trace.iterations[0]
    assert KINDS["vote"].ask(subject).answer == pytest.approx(step.votes[0, 14])
    weighted = replace(subject.trace, iterations=(replace(step, weights=step.weights / 2),))
    with pytest.raises(ValueError, match="its own way"):
        KINDS["vote"].ask(replace(subject, trace=weighted))
    assert "knows no question" in prepare(asking("newer"), [], Cancel()).unasked


def test_a_student_answers_rightly_wrongly_and_on_another_word(user, tmp_path):
    open_lesson(user, tmp_path, asking("coset", bit=7), asking("vote", bit=14))
    canvas = user.window.lessons.slide.canvas
    user.clicker(DOWN)
    cells = user.window.lessons.player.press.exercise.rows[0].cells
    wrong = next(cell.choice for cell in cells if cell.choice not in (None, 4))
    for choice in (4, wrong, 12, wrong, 15):
        click_choice(user, choice)
    assert {
        canvas.describe(QRectF(*box).center())
        for box in canvas.recording().boxes([("choice", 4), ("choice", wrong)])
    } == {""}
    user.push("Check")
    assert on_show(user)[0] == "Right. The coset is {4, 7, 12, 15}"
    user.clicker(DOWN)
    assert on_show(user) == ("Secret", (1, 3), ["step", None, "merge"])

    user.clicker(DOWN)
    QTest.keyClicks(canvas, "4.1")
    user.press("N", "Return")  # No letter reaches the word's menu.
    assert on_show(user)[0] == "Not 4.1. It is −4.12"
    assert "2 atanh" in " ".join(slide_texts(user))
    user.clicker(UP)
    before = slide_texts(user)
    user.push("Another Word")
    user.settle()
    assert (on_show(user)[0], slide_texts(user) != before) == ("Predict", True)
    others = [float(t.replace("−", "-")) for t in slide_texts(user) if re.fullmatch(r"−?[\d.]+", t)]
    vote = (1 - 2 * others[0]) * 2 * np.arctanh(np.prod(np.tanh(np.array(others[1:]) / 2)))
    QTest.keyClicks(canvas, f"{vote:.1f}")
    user.press("Return")
    assert on_show(user)[0].startswith("Right.")
    assert not user.workspace.modified


def test_a_lecturer_adds_questions_and_the_clicker_reveals_them(user):
    for row, kind in enumerate(("the bar that will peak", "my own options")):
        user.menu("Add This Moment")
        click_moment(user, row, twice=True)
        dialog = user.dialog(MomentDialog)
        user.tab(dialog.pages, "Question")
        user.choose(dialog.question.kind, "two errors cancel")
        user.push("OK", dialog)
        assert "cannot be asked here: it needs two errors" in dialog.problem.plain
        user.choose(dialog.question.kind, kind)
        if row:
            dialog.question.prompt.setPlainText("Which?")
            dialog.question.options.setPlainText("This\nThat")
            dialog.question.answer.setValue(2)
        user.push("OK", dialog)
        user.settle()
    click_moment(user, 0)
    user.activate()
    seen = []
    for _ in range(4):
        seen.append(on_show(user)[0])
        user.clicker(DOWN)
    assert seen == ["Predict", "Entry 6 is the peak", "Received", "Predict"]
    user.clicker(UP)
    click_choice(user, 0)
    assert on_show(user)[0] == "Not quite. That"


def solved(texts):
    """The sheet's tasks, worked out from its printed texts alone, in plain Python."""
    page = " ".join(texts)
    llr = [int(text.replace("−", "-")) for text in texts[texts.index("LLR") + 2 :: 2][:16]]
    cosets, projections, stages, votes = [], [], [], []
    for vector in (int(bits, 2) for bits in re.findall(r"the basis \{([01]+)\}", page)):
        cosets.append(pairs := [(z, z ^ vector) for z in range(16) if z < z ^ vector])
        row = [np.sign(llr[a] * llr[b]) * min(abs(llr[a]), abs(llr[b])) for a, b in pairs]
        projections.append({z: x for pair, x in zip(pairs, row, strict=True) for z in pair})
        stages.append([])
        for d in (1, 2, 4):
            row = [row[i - d] - row[i] if i & d else row[i] + row[i + d] for i in range(8)]
            stages[-1].append(row)
        peak = max(range(8), key=lambda i, row=row: abs(row[i]))
        assert sorted(map(abs, row))[-2] < abs(row[peak])
        signs = [np.sign(row[peak]) * (-1) ** (t & peak).bit_count() for t in range(8)]
        votes.append({z: s * llr[z ^ vector] for p, s in zip(pairs, signs, strict=True) for z in p})
    sums = [sum(each[z] for each in votes) for z in range(16)]
    assert all(sums)

    def asked(pattern):
        found = re.search(pattern.replace("B", "B(.)"), page).groups()
        return ["₁₂₃".index(x) if x in "₁₂₃" else int(x) for x in found]

    j, z = asked(r"coset of B that holds position (\d+)")
    yield frozenset(next(set(pair) for pair in cosets[j] if z in pair) - {z})
    for word in ("sign", "value"):
        j, z = asked(rf"{word} of B's projection at the coset that holds position (\d+)")
        yield frozenset([int(projections[j][z] < 0)]) if word == "sign" else projections[j][z]
    entry, stage, j = asked(r"entry (\d) after stage (\d) of the FHT of B")
    yield stages[j][stage - 1][entry]
    yield frozenset([int(np.abs(stages[asked("peak of B")[0]][-1]).argmax())])
    for word in ("sign", "value"):
        j, z = asked(rf"{word} of B's vote on bit (\d+)")
        yield frozenset([int(votes[j][z] < 0)]) if word == "sign" else votes[j][z]
    yield frozenset([int(sums[asked(r"all votes on bit (\d+)")[0]] < 0)])
    yield frozenset(z for z in range(16) if sums[z] * llr[z] < 0)


def test_every_sheet_is_solved_from_its_page_as_its_key_says(desktop):
    lesson, words = (
        Lesson("Ours", tuple(asking(kind, bit=14) for kind in ["coset", *pcpa_steps.KINDS])),
        set(),
    )
    for sheet in homework.sheets(lesson, [], 12, 5, Cancel()):
        pages = worksheet.sheet_pages("Ours", 1, sheet)
        texts = [text for page in pages for text, _ in page.texts()]
        assert list(solved(texts)) == [task.answer for task in sheet.tasks]
        assert not re.findall(r"\d\.\d", " ".join(texts))
        words.add(sheet.givens[0][1][0])
    assert len(words) == 12


def test_worksheets_are_written_with_their_key_and_repeat_with_their_seed(user, tmp_path):
    small = Example(ReedMuller(2, 4), "cpa", 3.0, 25637).state
    kinds = [kind for kind in KINDS if kind not in textbook.KINDS | soft_steps.KINDS]
    moments = [asking(kind, small, pair_errors=(0, 1)) for kind in kinds]
    open_lesson(user, tmp_path, *moments)
    user.menu("The Questions as Worksheets")
    dialog = user.dialog(export.WorksheetDialog)
    dialog.copies.setValue(2)
    user.push("Export…", dialog)
    user.name_file(tmp_path / "a.pdf")
    user.settle()
    assert set(page_sizes(tmp_path / "a-key.pdf")) == {(595, 842)}
    for name, seed in (("b", 1), ("c", 2)):
        export.write_worksheets(tmp_path / "lesson.pcpa", tmp_path / f"{name}.pdf", 2, seed)
    a, b, c = (text_of(tmp_path / f"{name}.pdf") for name in "abc")
    assert a == b != c
    assert a.count("Answer: _") == 2 * len(kinds)
    assert text_of(tmp_path / "a-key.pdf").count("The whole working") == 2


@pytest.mark.parametrize(("copies", "cause"), [(0, "number of copies"), (1, "asks no questions")])
def test_worksheets_that_cannot_be_made_name_the_cause(desktop, tmp_path, copies, cause):
    write_workspace(tmp_path / "in.pcpa", resources.opening_document())
    with pytest.raises(ValueError, match=cause):
        export.write_worksheets(tmp_path / "in.pcpa", tmp_path / "out.pdf", copies, 1)
    assert not list(tmp_path.glob("*.pdf"))
