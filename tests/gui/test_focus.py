"""Focus in the step-through, and the kinds and topics that it shows."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPixmapCache
from PySide6.QtTest import QTest

import pcpa
from pcpa.cancel import Cancel
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.command import parse_decoder
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa_gui.models import resources
from pcpa_gui.models.step import catalogue
from pcpa_gui.models.step.animation import Animation
from pcpa_gui.shell import application
from pcpa_gui.views.step import picture, still
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.render import to_image
from tests.gui.test_step import expected, sight
from tests.gui.user import LEFT, Sight, User, fixed
from tests.support import RM35


def panels(user):
    return set(user.window.step.canvas.recording().panels)


def bare(frame, size=(1024, 560)):
    picture.draw(painter := Painter(24), QRectF(0, 0, *size), frame, chrome=False)
    return painter.recording()


def test_a_newcomers_first_play_focuses_and_one_key_is_remembered(user, qtbot):
    assert {"word", "sum", "sent"} <= panels(user)
    user.press("Space", "Space")
    assert "Press W" in user.window.statusBar().currentMessage()
    user.go_to("merge")
    assert panels(user) == {"stack", "projection"}
    assert sight(user).shows("projection", expected(user)[0]["projected"][0])
    assert len([text for text in sight(user).labels if re.match(r"−?\d", text)]) == 8 + 4
    assert application.new_window().workspace.selection.state.focus == "auto"
    user.press("W", "Space", "Space")
    assert {"word", "stack", "votes"} <= panels(user)
    assert panels(User(qtbot, application.new_window())) > {"word", "sent"}


def test_a_double_click_shows_a_panel_alone_and_goes_nowhere_else(user):
    canvas = user.window.step.canvas
    user.go_to("update")
    for name, shown in (("projection", {"projection"}), ("projection", panels(user))):
        point = user.cell(name, 3).toPoint()
        QTest.mouseClick(canvas, LEFT, pos=point)  # This alone opens a topic.
        QTest.mouseDClick(canvas, LEFT, pos=point)
        assert panels(user) == shown
        assert (user.playback.opened, user.playback.place().step) == (None, "update")


def test_the_sweep_enlarges_the_votes_of_one_bit_and_panels_glide_there(user):
    user.workspace.selection.move(focus="auto", bit=20)
    widths = []
    for kind, share in (("return", 1), ("sweep", 0.05), ("sweep", 1)):
        user.go_to(kind, share=share)
        widths.append(user.window.step.canvas.recording().panels["sum"].width())
    assert widths[0] > widths[1] > widths[2]
    votes = expected(user)[0]["votes"][:, 20]
    assert sight(user).labels == [*map(fixed, votes), f"{votes.sum():.1f}"]


def test_in_focus_the_steps_have_few_numbers_and_large_ones(prepared):
    animation = Animation.build(resources.opening_document().scene, ViewState(), Cancel())
    steps = [step.name for step in animation.decoding.steps if step.stage != "Send"]
    found = [bare(animation.frame(ViewState(step=x, focus="auto"))).legibility() for x in steps]
    assert max(each.decimals for each in found) <= 48
    assert np.mean([each.digit_height >= 0.04 * 768 for each in found]) >= 0.9


@pytest.mark.parametrize(("r", "m", "decoder"), [(2, 3, "rpa"), (4, 6, "rpa"), (3, 6, "pcpa:17")])
def test_every_step_and_topic_draws_in_focus_and_each_panel_alone(prepared, r, m, decoder):
    code = pcpa.ReedMuller(r, m)
    first, word = parse_decoder(decoder, code), Word.simulated(code, Address(1, 1, 0))
    collection = first.collection or pcpa.Collection.random(code, 2)
    scene = Scene(collection, first.settings, word, second=parse_decoder("pcpa:3", code))
    animation, drawn = Animation.build(scene, ViewState(), Cancel()), set()
    for topic in (None, *(each.name for each in catalogue.classes("topics", catalogue.Topic))):
        timeline = animation.timeline(view := ViewState(opened=topic, focus="auto"))
        if timeline.topic != topic or animation.unmeasured(view):
            continue
        for step in (step for step in timeline.steps if not step.looped or not step.iteration):
            for share in (0.1, 0.8, 1):
                frame = animation.frame(view, timeline.position(step.name, share))
                assert "nan" not in Sight(recording := bare(frame, (352, 430)))
            assert recording.panels
            whole = animation.frame(ViewState(opened=topic, step=step.name))
            for name in {*bare(whole).panels} - drawn:
                alone = animation.frame(ViewState(opened=topic, step=step.name, focus=name))
                assert set(bare(alone).panels) == {name}
                drawn.add(name)


@pytest.mark.parametrize("focus", ["", "auto"])
def test_a_panel_that_is_drawn_once_does_not_change_while_its_step_plays(prepared, focus):
    scene = resources.opening_document().scene
    animation = Animation.build(replace(scene, second=scene.experiment()), ViewState(), Cancel())
    for topic in (None, "compare", "cause"):
        timeline = animation.timeline(view := ViewState(opened=topic, focus=focus))
        for step in (step for step in timeline.steps if not step.looped or not step.iteration):
            early, late = (
                animation.frame(view, timeline.position(step.name, t)) for t in (0.5, 0.9)
            )
            bare(early)
            remembered = to_image(bare(late), 1024, 560)
            still._kept.clear()
            QPixmapCache.clear()
            assert to_image(bare(late), 1024, 560) == remembered, step


def test_the_decision_on_ones_own_word_frames_what_it_changed(prepared):
    scene = resources.opening_document().scene
    llr = 4 - 8.0 * scene.word.sent
    llr[6], llr[9] = -llr[6] / 4, 0  # An erasure does not count.
    animation = Animation.build(replace(scene, word=Word(llr)), ViewState(), Cancel())
    assert "1 changed (framed)" in Sight(bare(animation.frame(ViewState(step="decide")))).texts


def test_the_peak_on_show_is_the_decoders_among_infinite_llrs(prepared):
    scene, generator, ties = resources.opening_document().scene, np.random.default_rng(1), 0
    for _ in range(4):
        llr, certain = scene.word.llr.copy(), generator.choice(32, 20, replace=False)
        llr[certain] = np.inf * (1 - 2.0 * scene.word.sent[certain])
        scene = Scene(scene.collection, scene.settings, Word(llr, scene.word.sent))
        animation = Animation.build(scene, ViewState(), Cancel())
        first = pcpa.PCPA(RM35, scene.collection).trace(llr).iterations[0]
        for j, (peak, bits) in enumerate(zip(first.peak, first.decoded, strict=True)):
            frame = animation.frame(ViewState(step="decode", subspace=j))
            assert f"parity(t AND {peak}) ⊕ {bits[0]}" in frame.caption[1]
            assert ((np.bitwise_count(peak & np.arange(8)) + bits[0]) % 2 == bits).all()
            assert f"peak at entry {peak}," in Sight(bare(frame))
            ties += peak != abs(first.spectrum[j]).argmax()
        scene = resources.opening_document().scene
    assert ties
