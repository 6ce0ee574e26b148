"""The Lesson menu's actions, and the parts of the window that belong to a lesson."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from pcpa_gui.models import resources
from pcpa_gui.models.lessons.player import Player
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell.documents import Documents
from pcpa_gui.shell.lessons import export
from pcpa_gui.shell.lessons.exploring_bar import ExploringBar
from pcpa_gui.shell.lessons.handout import Paper
from pcpa_gui.shell.lessons.offer_bar import OfferBar
from pcpa_gui.shell.lessons.slide_view import SlideView
from pcpa_gui.shell.lessons.strip import Strip
from pcpa_gui.widgets import controls, dialogs


class Lessons(QObject):
    mode_changed = Signal()
    """The slide has come or gone, or editing has begun or ended."""
    left = Signal()

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        documents: Documents,
        presenting: Sequence[QAction],
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._documents = window, workspace, documents
        self.player = player = Player(workspace)
        self._on_slide = False
        act = partial(controls.action, self)
        self.back = act("&Previous", partial(self._press, -1), ["PgUp"], "chevron-left")
        self.forward = act("&Next", partial(self._press, 1), ["PgDown"], "chevron-right")
        tip = "Ask the same question on fresh numbers"
        self.another_word = act("An&other Word", self._renew, [], "dice-multiple-outline", tip)
        tip = "Open this picture with all its controls. The lesson waits."
        self.explore = act("Exp&lore", player.explore, [], "compass-outline", tip)
        tip = "Show the list of moments, to go to one or to change the lesson"
        self.edit = act("&Edit Lesson", lambda: None, [], "pencil-outline", tip)
        self.edit.setCheckable(True)
        self.edit.toggled.connect(self.mode_changed)
        self.leave = act("Lea&ve", self._leave, [], "close", "Leave the lesson, for your own work")
        self.built_in = [
            act(f"&{number}. {title}", partial(self._open, name))
            for number, (name, title) in enumerate(resources.LESSONS.items(), 1)
        ]
        self.worksheets = act("The &Questions as Worksheets…", self._export_worksheets)
        self.exports = [
            act("The Lesson as &Slides…", partial(self._export, "slides")),
            act("The Lesson as a &Handout…", partial(self._export, "a4")),
            self.worksheets,
        ]
        self.web_page = act("The Lesson as a &Web Page…", self._export_web_page)
        self.export_word = act(
            "The &Word's Steps as PDF…", partial(export.export_word, window, workspace)
        )
        self.strip, self.offer_bar = Strip(workspace, player), OfferBar(self.built_in[0])
        self.bar = ExploringBar(player, self.leave)
        self.slide = SlideView(
            workspace,
            player,
            (self.another_word, self.back, self.forward),
            (self.leave, self.explore, self.edit, *presenting),
        )
        self.strip.used.connect(lambda: self.edit.setChecked(True))
        player.changed.connect(self._follow)
        player.passed_end.connect(self._go_on)
        workspace.selection.changed.connect(self._follow)
        self._follow()

    def _open(self, name: str) -> None:
        def begin() -> None:
            self.offer_bar.hide()
            self.edit.setChecked(False)
            self.player.go(0)

        self._documents.open_lesson(name, begin)

    def _go_on(self) -> None:
        if following := resources.lesson_after(self._workspace.lesson.title):
            self._open(following)
        else:
            self._leave()

    def _leave(self) -> None:
        self.player.leave()
        self.left.emit()

    def _press(self, direction: int) -> None:
        """With no lesson, a clicker steps through the word."""
        leader = self.player if self.player.moments else self._workspace.playback
        if not self.player.active:
            self.edit.setChecked(False)
        if direction > 0:
            leader.forward()
        else:
            leader.back()

    def _renew(self) -> None:
        if press := self.player.press:
            self.player.quiz.renew(press)

    def _follow(self) -> None:
        player, stepping = self.player, self._workspace.selection.state.view == "step"
        for action in (self.back, self.forward):
            action.setEnabled(bool(player.moments) or stepping)
        for action in (self.leave, self.edit):
            action.setEnabled(player.active)
        press = player.press if player.on_slide and not player.finished else None
        self.explore.setEnabled(press is not None and press.kind != "ask")
        self.another_word.setEnabled(press is not None and player.quiz.can_renew(press))
        for action in self.exports:
            action.setEnabled(bool(player.moments))
        self.worksheets.setEnabled(any(moment.question for moment in player.moments))
        if player.on_slide != self._on_slide:
            self._on_slide = player.on_slide
            self.mode_changed.emit()

    def _ready(self) -> list[Prepared]:
        return list(filter(None, map(self.player.preparer.of, self.player.moments)))

    def _export(self, paper: Paper) -> None:
        lesson = self._workspace.lesson
        export.export_lesson(self._window, self._workspace, lesson, paper, self._ready())

    def _export_web_page(self) -> None:
        export.export_web_page(self._window, self._workspace, self._ready())

    def _export_worksheets(self) -> None:
        dialogs.present(export.WorksheetDialog(self._window, self._workspace, self._ready()))
