"""The answers to a student's questions: their numbers on screen, against plain references."""

import json
import math
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox

import pcpa
from pcpa import ReedMuller
from pcpa.cancel import Cancel
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import read_workspace
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.models.step import catalogue
from pcpa_gui.models.step.animation import Animation
from pcpa_gui.steps.kinds.projection.motions import flight
from pcpa_gui.steps.topics.tree.path_tree import PathTree
from pcpa_gui.views.step.picture import page_of
from pcpa_gui.widgets import theme
from tests import reference
from tests.gui.test_step import assert_no_nan, expected, sight
from tests.gui.user import fixed
from tests.support import DATA, RM35


def click(user, rect):
    user.click(user.window.step.canvas, rect.center())
    user.watch()


def word_of(user):
    return user.workspace.setup.scene.word


def right_projections(step, bases, sent):
    truths = [[sent[list(t)].sum() % 2 for t in reference.cosets(b, 5)] for b in bases]
    return (step["decoded"] == truths).all(axis=1)


def degree(bits):
    m = len(bits).bit_length() - 1
    return next((r for r in range(m) if reference.is_codeword(bits, r, m)), m)


def test_the_first_screen_has_no_more_controls_than_release_1(user):
    bar = user.window.step.bar
    controls = [*bar.findChildren(QAbstractButton), *bar.findChildren(QComboBox)]
    assert sum(each.isVisible() for each in controls) == 4
    user.preset("Large")
    user.menu("With a Copy, to Change One Thing")
    assert user.window.step.minimumSizeHint().width() < 800


def test_message_bits_switch_rows_that_xor_into_the_codeword_and_are_read_back(user):
    user.menu("How does a message become a codeword?")
    user.watch()
    before, rows = word_of(user), reference.generator(3, 5)
    rows = rows[np.lexsort((rows.argmax(axis=1), -rows.sum(axis=1)))]
    message = np.array(sight(user).cells("message"), int)
    assert sight(user).shows("sent", message @ rows % 2)
    click(user, user.grid("message").cell(9))
    message[9] ^= 1
    assert sight(user).shows("message", message)
    assert sight(user).shows("sent", message @ rows % 2)
    after = word_of(user)
    assert ((after.llr < 0) ^ after.sent == (before.llr < 0) ^ before.sent).all()
    user.go_to("noise")
    assert "At Eb/N0 = 3 dB" in sight(user)
    user.press("End")
    assert "".join(map(str, message)) in sight(user)


def test_send_describes_the_channel_in_use(user):
    variance = 1 / (2 * 26 / 32 * 10**0.3)
    p = math.erfc(1 / math.sqrt(2 * variance)) / 2
    user.workspace.selection.move(bit=5)
    user.go_to("noise")
    for name, words in (
        ("awgn", f"noise with σ = {math.sqrt(variance):.2f}"),
        ("awgn:bits=3", "rounded to 3 bits"),
        ("rayleigh", "fades by a factor h"),
        ("bsc", f"flips each bit with probability p = {p:.3g}"),
    ):
        user.workspace.setup.set_channel(user.workspace.setup.scene.channel.parse(name))
        user.settle()
        llr = pcpa.transmit(RM35, 3, words=1, start=21377, channel=name)[1][0, 5]
        seen = sight(user)
        assert words in seen
        assert seen.texts[-1].endswith(f"= {fixed(llr)}")
        if name != "bsc":
            assert fixed(llr * variance / 2) in seen.texts[-1]
    assert abs(llr) == pytest.approx(math.log((1 - p) / p))


def test_a_coset_is_shown_as_the_subspace_shifted_in_binary(user):
    user.menu("What are a subspace and a coset?")
    user.press("End")
    click(user, user.grid("tiling").cell(21))
    span = reference.span(user.workspace.setup.collection.bases[0])
    for grid, vectors in (("span", span), ("coset", [21 ^ b for b in span])):
        digits = np.reshape(sight(user).cells(grid), (4, 5))
        assert {int("".join(row), 2) for row in digits} == set(vectors)
    user.press("Backspace", "B")
    user.go_to("cosets")
    assert "= 10101 ⊕ {00000, " in sight(user)


def test_a_click_on_project_folds_the_codeword_down_to_first_order(user):
    user.click(user.window.step.canvas, user.cell("stage", 2))
    user.press("End")
    seen, sent = sight(user), word_of(user).sent
    folds = [np.array(seen.cells(f"fold-{k}"), int) for k in range(3)]
    assert (folds[0] == sent).all()
    assert [degree(bits) for bits in folds] == [3, 2, 1]
    cosets = reference.cosets(user.workspace.setup.collection.bases[0], 5)
    assert folds[2].tolist() == [sent[list(coset)].sum() % 2 for coset in cosets]
    assert seen.shows("projection", expected(user)[0]["projected"][0])


def test_each_term_has_an_arrow_to_what_the_fold_makes_of_it(user):
    user.playback.open("fold")
    user.go_to("fold")
    user.workspace.selection.move(focus="terms")
    seen = sight(user)
    start = seen.texts.index("Each term, folded along 00011")
    rows = dict(zip(seen.texts[start + 1 :: 2], seen.texts[start + 2 :: 2], strict=False))
    assert rows["z₁z₂z₃"] == "z₁z₃ ⊕ z₃"  # With z₂ = 0: 0 ⊕ (z₁ ⊕ 1) · 1 · z₃.
    assert "where z₂ = 0" in seen


def test_a_click_on_a_bar_adds_up_its_words_agreement(user):
    user.go_to("peak")
    click(user, user.grid("spectrum").cell(2))
    projected, matrix = expected(user)[0]["projected"][0], reference.hadamard_matrix(8)
    terms = projected * matrix[2] * np.sign(projected @ matrix[2])
    assert sight(user).shows("terms", terms)
    assert f"score:  {fixed(terms.sum())}" in sight(user)
    assert "opposite of 2" in sight(user)
    user.press("End")
    chances = np.prod(1 / (1 + np.exp(-np.vstack([matrix, -matrix]) * projected)), axis=1)
    assert f"{100 * chances.max() / chances.sum():.1f} %" in sight(user)


def test_why_a_bit_flips_lists_all_its_votes(user):
    user.menu("Why did this bit flip?")
    text = user.window.step.bit.browser.toPlainText()
    assert "the bit flips" in text
    votes = expected(user)[0]["votes"][:, user.workspace.selection.state.bit]
    assert all(fixed(vote) in text for vote in votes)
    assert user.playback.frame().subspace == np.argmax(votes * np.sign(votes.sum()))


def cause_by_reference(word, bases):
    """From twelve iterations of the plain decoder, of which the real one makes up to three."""
    passes = reference.pcpa(word.llr, bases, 5, iterations=12)
    signs = [(step["llr_out"] < 0).astype(int) for step in passes]
    codewords = [k for k, bits in enumerate(signs) if reference.is_codeword(bits, 3, 5)]
    if codewords and (signs[codewords[0]] == word.sent).all():
        return "slow" if codewords[0] > 2 else None
    if codewords and word.llr @ (word.sent - signs[codewords[0]]) > 0:
        return "ml"
    periods = [p for p in range(1, 7) if np.array_equal(signs[-p:], signs[-2 * p : -p])]
    if not codewords and periods and periods[0] > 1:
        return "oscillates"
    return "misled" if right_projections(passes[0], bases, word.sent).sum() < 5 else "votes"


def test_each_cause_is_the_one_that_the_reference_shows(prepared):
    collection, seen = pcpa.Collection.nearest_correlation(RM35, 9, 31), set()
    sent, llr = pcpa.transmit(RM35, 4, words=7000, seed=7)
    failing = (pcpa.PCPA(RM35, collection).decode(llr) != sent).any(axis=1)
    oscillating = 6979  # About 1 failure in 250 does.
    for index in [*np.flatnonzero(failing[:400]), oscillating]:
        word = Word(llr[index].astype(float), sent[index])
        scene = Scene(collection, DecoderSettings(), word)
        cause = Animation.build(scene, ViewState(), Cancel()).diagnosis.cause
        plain = cause_by_reference(word, collection.bases)
        assert cause in (("misled", "shielded") if plain == "votes" else (plain,)), index
        seen.add(cause)
    assert seen == {"ml", "slow", "oscillates", "misled", "shielded"}


def test_a_failure_is_found_and_its_bits_are_followed(user):
    user.menu("Why did this word fail?")
    user.press("End")
    seen, shown, word, passes = (
        sight(user),
        page_of(user.playback.frame()),
        word_of(user),
        expected(user),
    )
    signs, bits, traced = 1 - 2.0 * word.sent, shown.bits, user.playback.annotated.iterations
    assert set(bits) <= set(np.flatnonzero((passes[traced - 1]["llr_out"] < 0) != word.sent))
    history = np.array([word.llr, *(step["llr_out"] for step in passes)])[: len(shown.levels)]
    assert seen.shows("history", (history * signs).T[bits])
    assert seen.shows("blame", (passes[0]["votes"] * signs).T[bits])
    assert "ML fails too" in seen
    user.press("Home")
    assert sight(user).texts[-1].endswith(f"= {fixed((word.llr * signs)[bits].sum())}")


def test_the_tree_counts_what_enumeration_does(user):
    for code in (ReedMuller(3, 5), ReedMuller(4, 5)):
        tree = PathTree(code)
        lines = tree.lines(np.arange(tree.paths))
        reached = [tuple(reference.span(basis)) for basis in tree.basis(lines).tolist()]
        spans = (tuple(reference.span(b)) for b in combinations(range(1, 32), code.r - 1))
        everything = {span for span in spans if len(span) == 2 ** (code.r - 1)}
        assert sorted(reached) == sorted([*everything] * tree.repeats)
        kept = [span for span, keep in zip(reached, tree.is_kept(lines), strict=True) if keep]
        assert sorted(kept) == sorted(everything)
    user.preset("Large")
    user.menu("What do recursive, collapsed and pruned mean?")
    for kind, words in (
        ("recursive", "127 × 63 = 8,001 FHTs"),
        ("collapsed", "8,001 / 3 = 2,667 FHTs"),
        ("pruned", "64 FHTs"),
    ):
        user.go_to(kind)
        assert words in sight(user)


def test_the_failures_of_each_size_are_those_of_the_library(user):
    user.menu("How many subspaces are enough?")
    user.press("End")
    seen, bases = sight(user), user.workspace.setup.collection.bases
    assert "Failures in 20,000 words at 3 dB" in seen
    sent, llr = pcpa.transmit(RM35, 3, words=20_000)
    few = pcpa.PCPA(RM35, pcpa.Collection.from_bases(RM35, bases[:4]))
    for decoder in (few, pcpa.CPA(RM35)):
        assert f"{(decoder.decode(llr) != sent).any(axis=1).sum():,}" in seen.texts


def test_iterating_shows_fewer_errors_and_cleaner_projections(user):
    user.menu("Why iterate?")
    user.press("End")
    word, passes, bases = word_of(user), expected(user), user.workspace.setup.collection.bases
    seen, cosets = sight(user), np.array([reference.cosets(basis, 5) for basis in bases])
    for level, llr in enumerate((word.llr, passes[0]["llr_out"])):
        assert seen.shows(f"level-{level}", llr * (1 - 2.0 * word.sent))
        spoilt = ((llr < 0) != word.sent)[cosets].sum(axis=2) % 2
        assert f"{100 * spoilt.mean():.0f} %" in seen.texts
        assert f"{right_projections(passes[level], bases, word.sent).sum()} of 9" in seen.texts


def test_rpa_projects_descends_decodes_and_returns(user):
    user.window.resize(1920, 1080)
    user.choose(user.window.setup.decoder.kind, "RPA")
    user.go_to("update")
    seen, llr = sight(user), word_of(user).llr
    projected = reference.box_plus_pair(llr[::2], llr[1::2])
    below = reference.box_plus_pair(projected[::2], projected[1::2])
    assert "RM(3,5) · RPA" in seen
    assert seen.shows("projection", projected)
    assert seen.shows("down-1", below)
    assert seen.shows("up-1", reference.first_order(below)[2])
    assert seen.shows("decoded", reference.rpa(projected, 2, 4))
    assert user.window.step.canvas.describe(user.cell("down-1", 3)).endswith(fixed(below[3]))


def test_aed_lists_its_passes_and_shows_the_winner(user):
    user.choose(user.window.setup.decoder.kind, "AED")
    decoder = pcpa.AED(RM35)
    words = (Address(3, 1, index) for index in range(500))
    address = next(a for a in words if decoder.attempts(Word.simulated(RM35, a).llr).winner)
    user.type(user.window.step.bar.index, str(address.index))
    made, table = decoder.attempts(word_of(user).llr), user.window.step.attempts.table
    assert table.rows.count == len(made.attempts)
    assert table.text(made.winner)[3].startswith("wins")
    assert (user.playback.annotated.decided == decoder.decode(word_of(user).llr)).all()
    user.click(table.viewport(), table.visualRect(table.model().index(0, 1)).center())
    user.watch()
    assert f"Attempt {made.winner + 1} wins" in sight(user)
    assert (user.playback.annotated.decided == made.attempts[0].codeword).all()


def test_shrunken_llrs_are_rescaled_and_a_large_word_can_be_zoomed_and_recoloured(user):
    user.workspace.setup.build(ReedMuller(4, 8), Recipe("random", 16))
    user.settle()
    user.go_to("update", 1)
    llr = reference.pcpa(word_of(user).llr, user.workspace.setup.collection.bases, 8, 2)[1][
        "llr_out"
    ]
    exponent = math.floor(math.log10(abs(llr).mean()))
    assert f"LLRs after iteration 2 ×10^{{−{-exponent}}}" in sight(user)
    assert "They shrink" in sight(user)
    canvas, corner = user.window.step.canvas, user.cell("word", 17)
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = (QPoint(), QPoint(0, 720), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(canvas, QWheelEvent(corner, corner, *turn))
    assert user.workspace.selection.state.zoom == 4
    assert user.grid("word").index_at(corner) == 17
    start = user.cell("word", 17)
    user.drag(canvas, start, QPoint(-20, -10))
    assert (user.cell("word", 17) - start).toTuple() == pytest.approx((-20, -10), abs=1)
    assert user.workspace.selection.state.bit is None  # A drag is no click.
    assert sight(user).shows("word", llr / 10.0**exponent)
    user.press("A")
    assert "surely wrong" in sight(user)
    image, toward = canvas.grab().toImage(), llr * (1 - 2.0 * word_of(user).sent)
    for z in (18, 19, 34, 35):
        colour = image.pixelColor((user.grid("word").cell(z).topLeft() + QPointF(7, 7)).toPoint())
        assert (colour.green() > colour.red()) == (toward[z] > 0)


@pytest.mark.parametrize(("ebn0_db", "framed"), [(2.0, False), (11.0, True)])
def test_flipped_bits_are_framed_unless_the_frames_would_hide_the_word(user, ebn0_db, framed):
    user.workspace.setup.build(ReedMuller(2, 9), Recipe("random", 32))
    user.settle()
    user.workspace.words.choose(Address(ebn0_db, 1, 0))
    user.settle()
    user.go_to("update")
    image = user.window.step.canvas.grab(user.grid("word").rect.toRect()).toImage()
    pixels = np.frombuffer(image.constBits(), np.uint32)
    assert (pixels == theme.current().accent.rgb()).any() == framed


def test_the_sweep_counts_up_to_the_subspace_on_show(user):
    user.preset("Large")
    user.go_to("sweep", share=0.6)
    seen = sight(user)
    assert "Subspace B_40" in seen
    assert " of 40 right" in seen
    assert "from 39, adding B_40" in seen


def test_cells_in_flight_keep_clear_of_one_another(user):
    user.go_to("gather")
    word, stack = user.grid("word"), user.grid("stack")
    for subspace in range(9):
        user.workspace.selection.move(subspace=subspace)
        for share in np.linspace(0.01, 0.99, 60):
            user.go_to("gather", share=share)
            boxes, done = flight(user.playback.frame(), word, stack, True)
            rects = [QRectF(*box).adjusted(3, 3, -3, -3) for box in boxes[done > 0]]
            assert not any(a.intersects(b) for a, b in combinations(rects, 2)), (subspace, share)


@pytest.mark.parametrize(("r", "m", "size"), [(2, 3, 1), (5, 6, 3)])
def test_every_topic_draws_and_can_be_pointed_at_for_odd_codes_and_words(user, r, m, size):
    user.workspace.setup.build(ReedMuller(r, m), Recipe("random", size))
    user.settle()
    user.menu("With the Other Rule")
    canvas, generator, words = (
        user.window.step.canvas,
        np.random.default_rng(m),
        user.workspace.words,
    )
    for change in (
        lambda: None,
        lambda: words.set_llr(1, -np.inf),
        lambda: words.take(np.zeros(2**m)),
    ):
        change()
        user.settle()
        for topic in (each.name for each in catalogue.classes("topics", catalogue.Topic)):
            if topic == "enough" or user.playback.animation.obstacle(topic):
                continue
            user.playback.open(topic)
            user.settle()
            for position in (0.5, user.playback.end / 2 + 0.3, user.playback.end):
                user.playback.seek(position)
                user.workspace.selection.toggle_focus()
                assert_no_nan(canvas, generator)


@pytest.mark.parametrize(
    ("kind", "position", "step", "iteration", "done"),
    [
        ("pcpa", 0, "received", 0, 0),
        ("pcpa", 4.5, "butterfly", 0, 0.5),
        ("pcpa", 13, "update", 0, 1),
        ("rpa", 4, "merge", 0, 1),
        ("rpa", 8, "leaf", 0, 1),
        ("rpa", 9.25, "vote", 0, 0.25),
        ("rpa", 25, "update", 1, 1),
        ("rpa", 38, "decide", 2, 1),
    ],
)
def test_a_version_1_workspace_opens_at_its_step(tmp_path, kind, position, step, iteration, done):
    """For RM(3,5), release 1.0 had the received word, 12 steps an iteration, and the verdict."""
    stored = json.loads((DATA / "workspace-v1.pcpa").read_text())
    stored["word"]["llr"][:2] = 1.0, -1.0
    stored["replay"]["experiment"]["settings"] |= {"kind": kind, "early_stop": False}
    stored["place"]["position"] = position
    (tmp_path / "old.pcpa").write_text(json.dumps(stored))
    document = read_workspace(tmp_path / "old.pcpa")
    frame = Animation.build(document.scene, document.place, Cancel()).frame(document.place)
    assert (frame.step.kind, frame.step.iteration, round(frame.t, 3)) == (step, iteration, done)
