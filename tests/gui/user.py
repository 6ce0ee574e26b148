"""Drives a window by real clicks and keys, and reads what it shows."""

import html
import re

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
)

from pcpa_gui.models.tasks import Task
from pcpa_gui.widgets.painting.marks import Labels, Target, Text
from pcpa_gui.widgets.painting.recording import Recording

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.workspace = qtbot, window, window.workspace
        self.playback, self.simulation = self.workspace.playback, self.workspace.simulation
        window.showNormal()
        window.resize(1280, 720)
        self.activate()
        self.settle()

    def activate(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def settle(self):
        QApplication.processEvents()
        self.until(lambda: not any(task.busy for task in self.window.findChildren(Task)))
        QApplication.processEvents()

    def press(self, *keys):
        self.activate()
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))
            self.settle()

    def watch(self):
        """Let the animation run to where it is heading, without the wait."""
        while self.playback.playing:
            self.playback.advance(0.5)

    def clicker(self, key):
        """Press, and watch the animation to its end."""
        QTest.keyClick(QApplication.focusWidget() or self.window, key)
        self.watch()

    def place_on_show(self):
        """The view, and in the step-through the topic and the step's kind, iteration and part."""
        view = self.workspace.snapshot().place.view
        if view != "step":
            return [view]
        if self.playback.timeline is None:
            self.settle()
        step, _ = self.playback.timeline.at(self.playback.position)
        return [view, self.playback.timeline.topic, step.kind, step.iteration, step.part]

    def click(self, widget, where=None):
        assert widget.isVisible()
        point = widget.rect().center() if where is None else QPointF(where).toPoint()
        QTest.mouseClick(widget, LEFT, pos=point)
        self.settle()

    def drag(self, widget, start, offset):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, pos=start.toPoint())
        QTest.mouseMove(widget, start.toPoint() + offset)
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=start.toPoint() + offset)
        self.settle()

    def hover(self, widget, where):
        point = QPointF(where).toPoint()
        QTest.mouseMove(self.window.windowHandle(), widget.mapTo(self.window, point))
        QApplication.processEvents()

    def push(self, text, within=None):
        """Click the one visible button with this text."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        (button,) = [b for b in buttons if b.isVisible() and b.text().replace("&", "") == text]
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT, pos=QPointF(9, button.height() / 2).toPoint())
        QApplication.processEvents()

    def menu(self, text):
        menus = self.window.findChildren(QMenu)
        (action,) = {a for m in menus for a in m.actions() if a.iconText().rstrip("…") == text}
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def type(self, field, text, enter=True):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        if enter:
            QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def choose(self, box, text):
        """Pick the item of a drop-down list whose text holds these words."""
        index = box.findText(text, Qt.MatchFlag.MatchContains)
        assert index >= 0
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(index, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.activate()
        self.settle()

    def preset(self, text):
        self.choose(self.window.setup.preset, text)

    def tab(self, tabs, text):
        index = [tabs.tabText(i) for i in range(tabs.count())].index(text)
        self.click(tabs.tabBar(), tabs.tabBar().tabRect(index).center())

    def view(self, text):
        self.tab(self.window.tabs, text)

    def dialogs(self, kind=QDialog):
        return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

    def dialog(self, kind):
        self.until(lambda: self.dialogs(kind))
        return self.dialogs(kind)[-1]

    def answer(self, button="OK"):
        """Press a button of the message on show, and return the message."""
        box = self.dialog(QMessageBox)
        text = box.text()
        self.push(button, box)
        return text

    def name_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        QApplication.processEvents()

    def go_to(self, kind, iteration=0, part=0, share=1.0):
        self.settle()  # A new word is traced in the background.
        self.playback.seek(self.playback.timeline.start_of(kind, iteration) + part + share)

    def grid(self, name):
        """Where the step-through draws the cells of this name."""
        return Sight(self.window.step.canvas).grid(name)

    def cell(self, name, number=0):
        """The middle of one of them."""
        box = self.window.step.canvas.recording().boxes([(name, number)])[0]
        return QRectF(*box).center()

    def run_to_the_end(self):
        self.settle()
        self.until(lambda: not self.simulation.running)
        self.settle()


class Sight:
    """The texts of a canvas or a recording, with `x_y` for a subscript and `x^{y}` for a power."""

    def __init__(self, shown):
        recording = shown if isinstance(shown, Recording) else shown.recording()
        marks = [each.mark for each in recording.shown]
        self.texts = [_plain(mark.markup) for mark in marks if isinstance(mark, Text)]
        self._labels = [
            pair
            for mark in marks
            if isinstance(mark, Labels)
            for pair in zip(mark.centres, mark.texts, strict=True)
        ]
        self.targets = {mark.name: mark for mark in reversed(marks) if isinstance(mark, Target)}

    def grid(self, name):
        return self.targets[name].place

    @property
    def labels(self):
        return [text for _, text in self._labels]

    def __contains__(self, words):
        return any(words in text for text in self.texts)

    def cells(self, name):
        grid = self.grid(name)
        found = {grid.index_at(QPointF(*centre)): text for centre, text in self._labels}
        return [found[index] for index in range(grid.rows * grid.columns)]

    def shows(self, name, values):
        """Whether the grid's numbers are these values, to the digits shown."""
        for text, value in zip(self.cells(name), np.ravel(values), strict=True):
            half_digit = 0.5 * 10 ** -len(text.partition(".")[2])
            if abs(float(text.replace("−", "-")) - value) > half_digit + 1e-9:
                return False
        return True


def _plain(markup):
    for tag, text in (("<sub>", "_"), ("<sup>", "^{"), ("</sup>", "}"), ("<br>", "\n")):
        markup = markup.replace(tag, text)
    text = html.unescape(re.sub("<.*?>", "", markup)).replace("E_b/N_0", "Eb/N0")
    return text.replace("\u00a0", " ").replace("\u2060", "")


def fixed(value):
    return f"{value:.2f}".replace("-", "−")
