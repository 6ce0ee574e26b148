"""The row above the picture that chooses the word."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolButton

from pcpa.channels.base import EBN0_RANGE_DB, MAX_INDEX, MAX_SEED
from pcpa.simulation.words.examples import Behaviour
from pcpa.simulation.words.word import Address
from pcpa_gui.models.formatting import one_in
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget

_MODES = {
    "explain": "Click explains",
    "flip": "Click flips",
    "erase": "Click erases",
    "type": "Click types",
}
_GAP, _ICON_AND_FRAME = 5, 36  # In pixels.


class WordBar(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace, paste: QAction, menus: list[QToolButton]) -> None:
        super().__init__(workspace.setup.changed, workspace.words.task.busy_changed)
        self._workspace, words, act = workspace, workspace.words, controls.action
        self.ebn0 = controls.decimal(
            "Eb/N0 of the word", EBN0_RANGE_DB, 0.5, self._choose, rich_text.explain("Eb/N0")
        )
        self.ebn0.setSuffix(" dB")
        self.seed = controls.BigSpin("Seed of the word", MAX_SEED, self._choose)
        self.index = controls.BigSpin("Number of the word", MAX_INDEX, self._choose)
        self.index.setToolTip(
            "Each seed gives an endless row of words, the same as in a simulation"
        )
        for box, digits in ((self.ebn0, 7), (self.seed, 3), (self.index, 6)):
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits) + 26)
        self.commands = [
            act(self, "&Next Word", lambda: self.index.stepBy(1), ["N"]),
            act(self, "Find One Repaired in &One Iteration", lambda: self._find("quick")),
            act(self, "Find One That Needs &Several", lambda: self._find("slow")),
            act(self, "Find One That &Fails", lambda: self._find("failure")),
            act(self, "Edit This Word by &Hand", self._edit),
            act(self, "&Clean Codeword, to Edit by Hand", self._clean),
            paste,
        ]
        self.mode = controls.combo("What a click on a bit does", _MODES, lambda: None)
        self._address = controls.panel(
            controls.row(
                Label("Eb/N0", tip=rich_text.explain("Eb/N0")),
                *(self.ebn0, Label("Seed"), self.seed, Label("Word"), self.index),
                controls.menu_button("Other word", "magnify", self.commands),
            )
        )
        self._last_address = words.address
        self.replayed = Label()
        self.replayed.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.failures = [
            act(self, "Previous Failure", lambda: words.step_failure(-1), ["["], "chevron-left"),
            act(self, "Next Failure", lambda: words.step_failure(1), ["]"], "chevron-right"),
            act(self, "Leave Replay", words.leave_replay, tip="Go back to the setup's own decoder"),
        ]
        before, after, leave = (controls.button(a, a is self.failures[2]) for a in self.failures)
        self._replay = controls.panel(
            controls.row(before, after, leave, self.replayed, grow=self.replayed)
        )
        parts = (self._address, self._replay, self.mode, None, *menus)
        self.setLayout(controls.row(*parts, grow=self._replay))
        self._menus = menus
        for menu in menus:
            menu.setToolTip(menu.toolTip() or menu.text())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._fit_menus()
        return super().event(event)

    def _fit_menus(self) -> None:
        """Where room is short, the buttons on the right show only their icons."""
        metrics, style = self.fontMetrics(), Qt.ToolButtonStyle
        left = [part for part in (self._address, self._replay, self.mode) if not part.isHidden()]
        needed = sum(part.sizeHint().width() + _GAP for part in left)
        if not self._replay.isHidden():
            needed += self.replayed.sizeHint().width()
        for menu in self._menus:
            if not menu.isHidden():
                needed += metrics.horizontalAdvance(menu.text()) + _ICON_AND_FRAME + _GAP
        fitting = (
            style.ToolButtonTextBesideIcon if needed <= self.width() else style.ToolButtonIconOnly
        )
        for menu in self._menus:
            menu.setToolButtonStyle(fitting)

    def refresh(self) -> None:
        words, scene = self._workspace.words, self._workspace.setup.scene
        word, replay = scene.word, scene.replay
        own = "" if word.address or words.task.busy else "own" if word.sent is None else "edited"
        with controls.signals_blocked(self.ebn0, self.seed, self.index):
            self.ebn0.setValue(words.address.ebn0_db)
            self.seed.set_value(words.address.seed)
            self.index.set_value(words.address.index, own)
        if word.address and word.address != self._last_address:
            self._last_address = word.address
            controls.select(self.mode, "explain")
        unedited = word.address is not None or words.failure_number is not None
        self.mode.setVisible(not unedited or self.mode.currentData() != "explain")
        self._address.setVisible(not replay)
        self._replay.setVisible(bool(replay))
        for action in self.failures:
            action.setEnabled(bool(replay))
        if replay:
            number, noun = words.failure_number, "Word" if replay.tally else "Failure"
            which = (
                "Edited word"
                if number is None
                else f"{noun} {number + 1} of {len(replay.failures)}"
            )
            about = f": {rich_text.literal(replay.name)}"
            if replay.wer:
                about = f", {one_in(replay.wer)}{about}"
            if tally := replay.tally:
                about = f": {tally.only_first} fail only left, {tally.only_second} only right"
            self.replayed.setText(f"<b>{which}</b> at {replay.ebn0_db:g} dB{about}")
            self.replayed.setToolTip(rich_text.tooltip(self.replayed.text()))

    def _choose(self) -> None:
        self._workspace.words.choose(Address(self.ebn0.value(), self.seed.value, self.index.value))

    def _find(self, behaviour: Behaviour) -> None:
        if self._workspace.playback.opened is None:
            self._workspace.playback.seek(1)
        self._workspace.words.find(behaviour)

    def _clean(self) -> None:
        self._workspace.words.clean()
        self._edit()

    def _edit(self) -> None:
        self._workspace.playback.close()
        controls.select(self.mode, "flip")
        self.mode.show()
        self._workspace.status_message.emit(
            "Click bits to flip them. The word is decoded again at once."
        )
