"""The lesson in the window: the slide, which can be touched, and a quiet row of buttons."""

from collections.abc import Container, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QKeyEvent, QMouseEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QWidget

from pcpa_gui.models import resources
from pcpa_gui.models.lessons.player import Player
from pcpa_gui.models.lessons.presses import Press
from pcpa_gui.models.lessons.questions.exercise import SIGNS, Exercise
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell import type_size
from pcpa_gui.shell.lessons import slide
from pcpa_gui.shell.lessons.question_picture import CHOICES, Response
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.painting.canvas import Canvas
from pcpa_gui.widgets.painting.marks import SLIDER
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.theme import current

Key = Qt.Key
_FORWARD = Key.Key_Right, Key.Key_Down, Key.Key_Space, Key.Key_Return, Key.Key_Enter
_BACK = Key.Key_Left, Key.Key_Up
_COMMANDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
_BUTTONS_MS = 2500  # In full screen, the buttons stay so long after the mouse has moved.


class SlideCanvas(Canvas):
    def __init__(self, workspace: Workspace, player: Player) -> None:
        playback, simulation = workspace.playback, workspace.simulation
        super().__init__("Slide", player.changed, playback.moved, simulation.changed)
        self._workspace, self._player = workspace, player
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.clicked.connect(self._choose)
        self.panel_double_clicked.connect(self._focus)
        player.turning.connect(self.glide)
        player.changed.connect(lambda: self.setAccessibleDescription(". ".join(self.words)))

    @property
    def unit(self) -> float:
        return slide.type_size(QRectF(self.rect()), type_size.remembered())

    @property
    def words(self) -> tuple[str, str]:
        """The title and the narration."""
        if self._player.finished:
            return _closing_words(self._workspace.lesson.title)
        if (press := self._player.press) is None:
            return "", ""
        return self._verdict(press)[0], press.narration or press.sentence

    def draw(self, painter: Painter) -> None:
        player, page = self._player, QRectF(self.rect())
        painter.interactive = False  # A slide has no buttons, and no invitations to click.
        if (press := player.press) is None or player.index is None:
            return
        number, count = player.progress
        share = (player.index + (number + 1) / count) / len(player.moments)
        if player.finished:
            slide.draw_words(painter, page, *self.words)
        else:
            response = Response(player.quiz.chosen, player.quiz.typed, press.kind == "answer")
            slide.draw(painter, page, self._live(press), response, self._verdict(press))
        slide.draw_foot(painter, page, self._hint(press, painter.recording().panels), "", share)

    def _live(self, press: Press) -> Press:
        """The press as the workspace has it now: in mid-step, refocused, or with more counts."""
        if press.prepared is None:
            return press
        prepared = replace(press.prepared, state=self._workspace.snapshot())
        return replace(press, prepared=prepared, position=self._workspace.playback.position)

    def _verdict(self, press: Press) -> tuple[str, QColor | None]:
        given, theme = self._player.quiz.given, current()
        if press.kind != "answer" or press.exercise is None or given is None:
            return press.title, None
        if press.exercise.is_right(given):
            return f"Right. {press.title}", theme.right
        yours = f"Not {self._player.quiz.typed}" if isinstance(given, float) else "Not quite"
        return f"{yours}. {press.title}", theme.wrong

    def _hint(self, press: Press, panels: Container[str]) -> str:
        if self._player.finished:
            return ""
        if press.kind == "ask" and press.exercise:
            return _how_to_answer(press.exercise)
        if press.kind == "show" and press.moment.runs:
            return "The next press starts the curves."
        if press.kind == "show" and SLIDER in panels:
            return "Drag the slider. A click on a spoilt pixel shows how its message is decoded."
        return ""

    def click(self, point: QPointF) -> None:
        """A slide takes answers. Other clicks count only in a picture that has a slider."""
        if self._asked() or SLIDER in self.recording().panels:
            super().click(point)

    def _choose(self, asked: object) -> None:
        if isinstance(asked, int):
            self._player.choose(asked)
        elif callable(asked) and not self._asked():
            asked(self._workspace)

    def _focus(self, panel: str) -> None:
        selection, moment = self._workspace.selection, self._player.moment
        if moment:
            self.glide()
            own = moment.state.place.focus
            back = own if own != panel else ""
            selection.move(focus=back if selection.state.focus == panel else panel)

    def _asked(self) -> Exercise | None:
        press = self._player.press
        return press.exercise if press and press.kind == "ask" else None

    def event(self, event: QEvent) -> bool:
        """The slide's keys go before the menus'. While a question is open, all letters do."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            typing = self._asked() and (event.text().isprintable() and event.text())
            editing = self._asked() and event.key() == Key.Key_Backspace
            taken = typing or editing or event.key() in (*_FORWARD, *_BACK)
            if taken and not event.modifiers() & _COMMANDING:
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        player, asked, text = self._player, self._asked(), event.text()
        if event.key() in _FORWARD:
            player.forward()
        elif event.key() in _BACK:
            player.back()
        elif asked and asked.form == "number":
            if event.key() == Key.Key_Backspace:
                player.quiz.type(player.quiz.typed[:-1])
            elif text and text in "0123456789.,+-−":
                player.quiz.type(player.quiz.typed + text)
        elif asked and text in (keys := _option_keys(asked)):
            player.choose(keys.index(text))
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        hit = self._asked() and self.recording().hit(event.position())
        pointing = hit and hit.cell[0] == CHOICES
        self.setCursor(
            Qt.CursorShape.PointingHandCursor if pointing else Qt.CursorShape.ArrowCursor
        )
        event.ignore()  # The view shows its buttons.


class SlideView(QWidget):
    def __init__(
        self,
        workspace: Workspace,
        player: Player,
        leading: Sequence[QAction],
        others: Sequence[QAction],
    ) -> None:
        """`leading` is Another Word, Previous and Next.

        `others` ends with two actions for the window alone, and one for full screen alone.
        """
        super().__init__()
        self._workspace, self._player, self._presenting = workspace, player, False
        self.canvas = self.first_focus = SlideCanvas(workspace, player)
        self.progress = controls.Label(tone="muted")
        self._another, back, self._forward = map(controls.button, leading)
        rest = [controls.button(each) for each in others]
        *self._windowed, self._full_screen = rest[-3:]
        self._forward.setMinimumWidth(8 * self.fontInfo().pixelSize())
        for button in (*rest, self._another, back, self._forward):
            button.setAutoRaise(button not in (self._forward, self._another))
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        parts = *rest, None, self._another, back, self.progress, self._forward
        self.bar = controls.panel(controls.row(*parts, margin=4))
        self.bar.setAutoFillBackground(True)
        self.bar.setBackgroundRole(QPalette.ColorRole.Base)
        self._column = controls.column(self.canvas, self.bar, grow=self.canvas)
        self._column.setSpacing(0)
        self.setLayout(self._column)
        self.setMouseTracking(True)
        self._hiding = QTimer(self, singleShot=True, interval=_BUTTONS_MS)
        self._hiding.timeout.connect(self._hide_buttons)
        player.changed.connect(self._refresh)
        self.set_presenting(False)

    def set_presenting(self, presenting: bool) -> None:
        """In full screen the slide has every pixel, and the buttons float over it on demand."""
        self._presenting = presenting
        self._column.removeWidget(self.bar)
        if not presenting:
            self._column.addWidget(self.bar)
        self.bar.setVisible(not presenting)
        self._full_screen.setVisible(presenting)
        for button in self._windowed:
            button.setVisible(not presenting)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._presenting:
            self.bar.show()
            self._float_buttons()
            self._hiding.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._float_buttons()

    def _float_buttons(self) -> None:
        if self._presenting:
            height = self.bar.sizeHint().height()
            self.bar.setGeometry(0, self.height() - height, self.width(), height)

    def _hide_buttons(self) -> None:
        if self.bar.underMouse():
            self._hiding.start()
        elif self._presenting:
            self.bar.hide()

    def _refresh(self) -> None:
        player, press = self._player, self._player.press
        if press is None or player.index is None:
            return
        self.progress.set_text(f"{player.index + 1} of {len(player.moments)}")
        self._another.setVisible(not player.finished and player.quiz.can_renew(press))
        if player.finished:
            following = resources.lesson_after(self._workspace.lesson.title)
            self._forward.setText("Next Lesson" if following else "Finish")
        elif press.kind == "ask":
            self._forward.setText("Show the Answer" if player.quiz.given is None else "Check")
        else:
            self._forward.setText("Next")


def _closing_words(title: str) -> tuple[str, str]:
    ended = f"That was “{title}”." if title else ""
    if following := resources.lesson_after(title):
        return f"Next: {resources.LESSONS[following]}", ended
    return "The end", ended


def _how_to_answer(exercise: Exercise) -> str:
    if exercise.form == "number":
        return "Type the number, to one decimal if it has any, and press Enter."
    if exercise.several:
        return "Click each one, and then press Enter."
    return "Click your answer."


def _option_keys(exercise: Exercise) -> Sequence[str]:
    """The key for each option: its sign, its own digit, or else its number from 1."""
    if exercise.options == SIGNS:
        return "+", "-"
    if all(len(option) == 1 for option in exercise.options):
        return exercise.options
    return [str(number + 1) for number in range(len(exercise.options))]
