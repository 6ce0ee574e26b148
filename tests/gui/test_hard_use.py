"""Random actions at speed. PCPA_ACTIONS=5000 makes a long run, and PCPA_SEED another one."""

import os
import random

import numpy as np
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QKeySequence, QPixmapCache
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from pcpa.cancel import Cancel
from pcpa.subspaces.correlation import dimension_matrix
from pcpa_gui.models.presets import presets
from pcpa_gui.models.step.animation import Animation
from pcpa_gui.shell import application
from pcpa_gui.widgets import theme
from tests.gui.user import LEFT, User

_KEYS = "Space Right Left PgDown PgUp Home End Up Down Shift+Right + - N F E [ ] Del Esc F5"
_KEYS += " Ctrl+Z Ctrl+Z Ctrl+Shift+Z Ctrl+1 Ctrl+2 Ctrl+2 Ctrl+3 Ctrl+K Ctrl+R Ctrl+. Ctrl+E"
_KEYS += " A B Backspace Ctrl+= Ctrl+0"


def actions(user, rng, path):
    window, workspace = user.window, user.workspace
    setup, step, subspaces, simulate = window.setup, window.step, window.subspaces, window.simulate

    def key():
        QTest.keySequence(
            QApplication.focusWidget() or window, QKeySequence(rng.choice(_KEYS.split()))
        )

    def point():
        targets = [
            step.canvas,
            step.canvas,
            step.chart,
            step.playback_controls.slider,
            subspaces.pair.canvas,
            subspaces.coverage,
            subspaces.matrix,
            subspaces.frequency.plot,
            simulate.rates.plot,
        ]
        scrolled = (
            subspaces.listing.table,
            step.attempts.table,
        )
        scrolled += (simulate.curves.list, simulate.points.table)
        widgets = (*targets, *(s.viewport() for s in scrolled))
        if shown := [w for w in widgets if w.isVisible() and not w.size().isEmpty()]:
            widget = rng.choice(shown)
            where = QPoint(rng.randrange(widget.width()), rng.randrange(widget.height()))
            user.hover(widget, where)
            QTest.mouseClick(widget, LEFT, pos=where)

    def spin():
        box, values = rng.choice(
            [
                (setup.order, range(2, 6)),
                (setup.m, (3, 4, 5, 5, 6, 7, 8)),
                (setup.size_box, (1, 2, 9, 40, 200)),
                (setup.target, (5, 31, 300)),
                (setup.decoder.parameters.fields.get("iterations", setup.size_box), (1, 3, 6)),
                (step.bar.ebn0, (-5, 2, 4, 20)),
                (step.bit.chooser, (-1, 3, 100)),
            ]
        )
        box.setValue(rng.choice(values))

    def choose():
        box = rng.choice(
            [
                setup.strategy,
                setup.decoder.kind,
                setup.decoder.parameters.fields.get("rule", setup.decoder.channel),
                setup.decoder.channel,
                step.bar.mode,
                simulate.show_form.measure,
            ]
        )
        box.setCurrentIndex(rng.randrange(box.count()))
        box.activated.emit(box.currentIndex())

    def command():
        listing, pair = subspaces.listing, subspaces.pair
        others = [listing.add, listing.replace, listing.remove, listing.worst, pair.both, pair.one]
        others += [subspaces.frequency.run, *step.bar.commands[:5], *step.bar.failures]
        rng.choice([*others, *simulate.additions[:4], *simulate.curves.commands[1:]]).trigger()

    def why():
        rng.choice(
            [*step.why.questions, *step.compare.actions(), simulate.differences.replay]
        ).trigger()

    def lesson():
        strip, player = window.lessons.strip, window.lessons.player
        if player.moments and rng.random() < 0.3:
            player.go(rng.randrange(len(player.moments)))
        else:
            rng.choice(
                [strip.add] * 3 + [*strip.commands, strip.clear, window.lessons.leave]
            ).trigger()

    def tab():
        tabs = rng.choice(
            [
                step.pages,
                subspaces.pages,
                simulate.plots,
                simulate.tables,
                simulate.forms,
                window.side,
            ]
        )
        tabs.setCurrentIndex(rng.randrange(tabs.count()))

    def replay():
        points = [(c, p) for c in user.simulation.curves.values() for p in c.all_points]
        if points:
            simulate.points.point_activated.emit(*rng.choice(points))

    rare = [
        lambda: workspace.apply(rng.choice(presets())),
        lambda: window.documents.write(path),
        lambda: path.exists() and window.documents.open(path),
        window.documents.new,
        lambda: theme.apply(rng.choice(["light", "dark"])),
        lambda: window.resize(rng.randrange(900, 1600), rng.randrange(500, 1000)),
        lambda: rng.choice(window.lessons.built_in).trigger(),
        simulate.deeper.trigger,
        replay,
        replay,
    ]
    return (
        [key] * 6
        + [point] * 4
        + [spin, choose, command, why, lesson] * 2
        + [tab, lambda: rng.choice(rare)()] * 2
    )


def dismiss_dialogs(user, rng):
    while dialogs := user.dialogs():
        if isinstance(dialogs[-1], QMessageBox):
            rng.choice([b for b in dialogs[-1].buttons() if b.text() != "Save"]).click()
        else:
            dialogs[-1].reject()
    user.window.activateWindow()


def assert_nothing_is_stale(user, rng):
    workspace, window = user.workspace, user.window
    for task in (workspace.words.task, workspace.overlap.measuring):  # These may take minutes.
        task.cancel()
    user.settle()
    dismiss_dialogs(user, rng)
    user.settle()
    user.playback.pause()
    scene, found = workspace.setup.shown, workspace.overlap.correlations
    assert found.collection is scene.collection
    assert (found.dimensions == dimension_matrix(found.shown.array, found.shown.code.m)).all()
    assert (window.setup.order.value(), window.setup.m.value()) == (
        scene.collection.code.r,
        scene.collection.code.m,
    ) or not window.setup.isVisible()
    if window.subspaces.isVisible():
        assert np.array_equal(window.subspaces.matrix.panel().found.dimensions, found.dimensions)
        listing = window.subspaces.listing
        assert listing.isVisible() != window.presenting
        assert window.presenting or listing.table.rows.count == len(scene.collection)
    if user.playback.annotated is None:
        assert "limit" in user.playback.problem
        return
    fresh = Animation.build(workspace.setup.scene, workspace.selection.state, Cancel())
    assert user.playback.annotated.word is scene.word
    assert np.array_equal(user.playback.animation.diagnosis.history, fresh.diagnosis.history)
    assert (user.playback.animation.sides is None) == (scene.compared is None)
    if window.step.isVisible():
        cached = window.step.canvas.grab().toImage()
        QPixmapCache.clear()
        assert window.step.canvas.grab().toImage() == cached


def test_random_actions_leave_no_exception_stale_picture_or_thread(desktop, qtbot, tmp_path):
    rng = random.Random(int(os.environ.get("PCPA_SEED", 1)))
    count, path = int(os.environ.get("PCPA_ACTIONS", 300)), tmp_path / "work.pcpa"
    for first in range(0, count, 150):
        user = User(qtbot, application.new_window())
        moves = actions(user, rng, path)
        for number in range(1, min(150, count - first) + 1):
            rng.choice(moves)()
            qtbot.wait(rng.choice([0, 0, 1, 15]))
            dismiss_dialogs(user, rng)
            if number % 20 == 0:
                assert_nothing_is_stale(user, rng)
        user.window.close_for_good()  # In the middle of whatever is going on.
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
