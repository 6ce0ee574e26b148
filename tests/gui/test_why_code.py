"""The picture that is sent with and without a code, the distance, and their questions."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from scipy.stats import binom, norm

from pcpa import ReedMuller
from pcpa.cancel import Cancel
from pcpa.channels.registry import ChannelSettings
from pcpa.storage.command import parse_decoder
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Moment
from pcpa_gui.models import resources
from pcpa_gui.models.lessons import homework
from pcpa_gui.steps.topics.distance import Pair
from pcpa_gui.steps.topics.why_code.sending import LEVELS_DB, Sending
from pcpa_gui.views.step import picture
from pcpa_gui.widgets.painting.painter import Painter
from scripts.course.builder import Example
from tests import reference
from tests.gui.plots import centre
from tests.gui.test_lessons import DOWN, open_lesson
from tests.gui.user import Sight
from tests.support import RM35

LEFT = Qt.MouseButton.LeftButton


def drag_slider(user, canvas, start, end):
    start, end = (centre(canvas, "slider", stop).toPoint() for stop in (start, end))
    canvas.repaint()
    QTest.mouseMove(canvas, start)
    QTest.mousePress(canvas, LEFT, pos=start)
    QTest.mouseMove(canvas, end - QPoint(0, 90))
    QTest.mouseRelease(canvas, LEFT, pos=end - QPoint(0, 90))
    assert user.workspace.selection.state.picture_ebn0_db == 2


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_uncoded_bits_flip_as_often_as_the_formula_says(channel):
    experiment = replace(parse_decoder("pcpa:9", RM35), channel=ChannelSettings(channel))
    (sending := Sending(experiment)).run(Cancel())
    for ebn0_db, copy in zip(LEVELS_DB, sending.uncoded, strict=True):
        x = 10 ** (ebn0_db / 10)
        ber = norm.sf((2 * x) ** 0.5) if channel == "awgn" else (1 - (x / (1 + x)) ** 0.5) / 2
        low, high = binom.interval(0.9999, copy.errors.size, ber)
        assert low <= copy.errors.sum() <= high


def test_the_slider_sets_the_noise_and_a_damaged_block_opens_its_word(user):
    user.menu("Why code at all?")
    user.settle()
    user.go_to("coded")
    canvas, sending = user.window.step.canvas, user.playback.frame().measured
    drag_slider(user, canvas, 7, 2)
    exported = picture.record(user.playback.frame(), 928, 600, Painter(1))
    assert ("more noise" in Sight(canvas), "more noise" in Sight(exported)) == (True, False)
    copy = sending.coded[2]
    assert f"{len(copy.damaged)} damaged" in Sight(canvas)
    block = int(copy.damaged[5])
    user.click(canvas, centre(canvas, "coded", block))
    user.settle()
    shown = user.playback.annotated
    assert (user.playback.opened, user.playback.place().step) == (None, "received")
    assert (RM35.message(shown.word.sent) == sending.messages[block]).all()
    assert ((RM35.message(shown.final) != sending.messages[block]) == copy.errors[block]).all()


def test_the_slider_works_on_a_slide(user, tmp_path):
    state = replace(resources.opening_document(), place=ViewState(opened="why-code", step="coded"))
    open_lesson(user, tmp_path, Moment("Why", "Because", state))
    user.clicker(DOWN)
    user.settle()
    slide = user.window.lessons.slide.canvas
    drag_slider(user, slide, 4, 2)
    assert user.window.lessons.player.on_slide
    assert "2 dB" in Sight(slide)


@pytest.mark.parametrize(("r", "m"), [(1, 2), (1, 6), (2, 3), (3, 7), (5, 8)])
def test_each_group_holds_a_difference_and_the_nearest_codeword_no_more(desktop, r, m):
    code = ReedMuller(r, m)
    frame = Example(code, "reed").animation.frame(ViewState())
    for nearest in (False, True):
        pair = Pair(frame, nearest)
        assert reference.is_codeword(pair.second, r, m)
        assert ((pair.first != pair.second).reshape(code.d, -1).sum(axis=1) % 2).all()
    assert len(pair.apart) == code.d


def numbers(row):
    signs = {"+": "1", "−": "-1"}
    return np.array([int(signs.get(c.text, c.text.replace("−", "-"))) for c in row.cells[:8]])


def test_first_order_worksheets_are_solved_from_what_they_print(desktop):
    first, second = (resources.lesson_document(name).lesson for name in list(resources.LESSONS)[:2])
    lesson = replace(first, moments=first.moments + second.moments)
    kinds = [moment.question.kind for moment in lesson.moments if moment.question]
    for sheet in homework.sheets(lesson, [], 8, 3, Cancel()):
        asked = dict(zip(kinds, sheet.exercises, strict=True))
        a, b = map(numbers, asked["distance"].rows[:2])
        assert asked["distance"].answer == (a != b).sum()
        received, *words = map(numbers, asked["nearest"].rows)
        assert asked["nearest"].answer == {(received != words).sum(axis=1).argmin()}
        llr, signs = map(numbers, asked["score"].rows[:2])
        assert asked["score"].answer == llr @ signs
        llr, *patterns = map(numbers, asked["peak"].rows)
        assert asked["peak"].answer == {abs(patterns @ llr).argmax()}
        before, after = asked["butterfly"].rows
        (entry,) = (i for i, cell in enumerate(after.cells) if cell.hidden)
        assert asked["butterfly"].answer == numbers(before)[entry - 2] - numbers(before)[entry]
