"""The bar above the views while a lesson waits, which leads back to it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from pcpa_gui.models.lessons.player import Player
from pcpa_gui.widgets import controls


class ExploringBar(QWidget):
    def __init__(self, player: Player, leave: QAction) -> None:
        super().__init__()
        self._player, self.text = player, controls.Label()
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        tip = "Show the lesson's slide again, as Page Down does"
        resume = controls.action(self, "Return to the Lesson", player.resume, [], "play", tip)
        buttons = controls.button(resume), controls.button(leave)
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(controls.row(self.text, *buttons, margin=6, grow=self.text))
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        player.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        player = self._player
        self.setVisible(player.active and not player.on_slide)
        place = "" if player.index is None else f" moment {player.index + 1}"
        self.text.set_text(f"**Exploring{place}.** Change anything: your own work is set aside.")
