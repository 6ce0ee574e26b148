"""The step-through: its parts put together, with their keys."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QFontInfo, QResizeEvent
from PySide6.QtWidgets import QApplication

from pcpa.storage import vectors
from pcpa_gui.models.selection import has_chosen_focus, remembered_focus
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.actions import Action, BitClick
from pcpa_gui.views.step.controls.compare_menu import CompareMenu
from pcpa_gui.views.step.controls.playback_controls import PlaybackControls
from pcpa_gui.views.step.controls.show_menu import ShowMenu
from pcpa_gui.views.step.controls.why_menu import WhyMenu
from pcpa_gui.views.step.controls.word_bar import WordBar
from pcpa_gui.views.step.controls.word_dialog import WordDialog
from pcpa_gui.views.step.export import image_export
from pcpa_gui.views.step.export.gif_export import GifDialog
from pcpa_gui.views.step.picture import HEIGHT_UNITS, WIDTH_UNITS, page_of
from pcpa_gui.views.step.side.attempts import AttemptsPage
from pcpa_gui.views.step.side.chart import Chart
from pcpa_gui.views.step.side.texts import AlgorithmPage, BitPage
from pcpa_gui.views.step.step_canvas import StepCanvas
from pcpa_gui.widgets import controls, dialogs, tab_state
from pcpa_gui.widgets.exporter import StagedExport, write_out
from pcpa_gui.widgets.model_widget import ModelWidget

_EXPLANATIONS = ("algorithm", "bit", "attempts")
_READABLE_BITS = 32  # A longer word's cells are too small for numbers, and call for zoom.


class StepView(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace, present: QAction, export_steps: QAction) -> None:
        super().__init__(workspace.playback.trace_changed)
        self._workspace, self._playback, act = workspace, workspace.playback, controls.action
        self.exports = [
            act(self, "This &Frame…", self._export_frame),
            export_steps,
            act(self, "The &Animation as GIF…", self._export_gif),
            act(self, "The Word as Test &Vectors…", self._export_vectors),
        ]
        self.paste = act(self, "&Paste or Open LLRs…", self.import_word, ["Ctrl+V"])
        self.canvas, self.chart = StepCanvas(workspace), Chart(workspace)
        self.show_menu = ShowMenu(self.canvas, workspace.selection)
        self.why = WhyMenu(self, workspace)
        self.compare = CompareMenu(self, workspace)
        self._compare_button = controls.menu_button("Compare", "compare", self.compare.actions())
        self._show_button = controls.menu_button(
            "Show", "eye-outline", [self.show_menu.whole, *self.show_menu.actions]
        )
        self.canvas.addActions([self.show_menu.whole, *self.show_menu.actions])
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        questions = [*self.why.actions(), self.compare.menuAction()]
        menus = [
            self._compare_button,
            self._show_button,
            controls.menu_button("Why?", "help-circle-outline", questions),
            controls.button(present),
            controls.menu_button("Export", "export", self.exports),
        ]
        self.bar = WordBar(workspace, self.paste, menus)
        self.playback_controls = PlaybackControls(self._playback)
        self.playback_controls.play.triggered.connect(self._focus_for_newcomer)
        self.note = controls.Label(tone="wrong", wrap=True)
        self.algorithm, self.bit = AlgorithmPage(workspace), BitPage(workspace)
        self.attempts = AttemptsPage(workspace)
        pages = {"Algorithm": self.algorithm, "One bit": self.bit, "Attempts": self.attempts}
        self.pages = controls.tabs("Explanations", pages)
        tab_state.bind(self.pages, workspace.selection, "explanation", _EXPLANATIONS)
        side = controls.column(self.chart, self.pages)
        side.setStretch(0, 2)
        side.setStretch(1, 3)
        self._side = controls.panel(side)
        middle = controls.row(self.canvas, self._side)
        parts = (self.bar, self.note, middle, self.playback_controls)
        self._column = controls.column(*parts, margin=5, grow=middle)
        self.setLayout(self._column)
        self.first_focus = self.canvas

        for box in (self.bar.mode, self.playback_controls.speed):
            box.activated.connect(lambda _: self.canvas.setFocus())
        self.canvas.clicked.connect(self._obey)
        self.commands = [
            *self.playback_controls.commands,
            act(self, "Previous S&ubspace", partial(self._step_subspace, -1), ["Up"]),
            act(self, "Next Subspa&ce", partial(self._step_subspace, 1), ["Down"]),
            act(self, "Back to the &Decoder", self._playback.close, ["Backspace"]),
            *self.show_menu.actions,
        ]
        self.word_commands = [
            *self.bar.commands,
            act(self, "F&lip the Chosen Bit", partial(self._act_on_chosen, "flip"), ["F"]),
            act(self, "&Erase the Chosen Bit", partial(self._act_on_chosen, "erase"), ["E"]),
            act(self, "&Type the Chosen Bit's LLR…", partial(self._act_on_chosen, "type"), ["T"]),
            *self.bar.failures,
            self.compare.menuAction(),
        ]
        workspace.selection.changed.connect(self._offer_menus)
        workspace.selection.changed.connect(self._offer_side)

    def refresh(self) -> None:
        annotated = self._playback.annotated
        self._side.setFixedWidth(max(round(19.5 * self.fontInfo().pixelSize()), self.width() // 5))
        font = self.font()
        font.setPixelSize(max(self.fontInfo().pixelSize(), self._side.width() // 23))
        self._side.setFont(font)
        self._offer_side()
        self._offer_menus()
        self.chart.setVisible(annotated is None or annotated.iterations > 0)
        self.note.set_text_or_hide(annotated.note if annotated else "")
        retried, index = bool(annotated and annotated.attempts), self.pages.indexOf(self.attempts)
        if annotated and retried != self.pages.isTabVisible(index):
            explaining = self.pages.currentWidget() is self.bit
            self.pages.setTabVisible(index, retried)
            if not explaining:
                self.pages.setCurrentIndex(index if retried else 0)
        for action in self.exports:
            action.setEnabled(annotated is not None)

    def _offer_side(self) -> None:
        """In a presentation it may shrink the picture only when it has been asked for."""
        view = self._workspace.selection.state
        asked = view.explanation == "bit" and view.bit is not None
        spare = self.width() - self.canvas.height() * WIDTH_UNITS / HEIGHT_UNITS
        room = spare >= self._side.width() and not view.focus
        wanted = not self.canvas.presenting or asked or room
        self._side.setVisible(wanted and self._playback.opened is None)

    def _offer_menus(self) -> None:
        """Two menus get a button only once they are of use, to keep the first screen plain."""
        scene, view = self._workspace.setup.scene, self._workspace.selection.state
        self._compare_button.setVisible(scene.compared is not None)
        changed = view.binary or view.colouring != "llr" or view.zoom > 1 or bool(view.focus)
        self._show_button.setVisible(changed or scene.word_code.n > _READABLE_BITS)

    def set_active(self, active: bool) -> None:
        """The keys work, and the animation runs, only while this view is on show."""
        for action in (*self.commands, *self.word_commands):
            if action not in self.bar.failures:
                action.setEnabled(active)
        if not active:
            self._playback.pause()

    def set_presenting(self, presenting: bool) -> None:
        self.canvas.presenting = presenting
        if not self._workspace.lesson.moments:  # Each moment has a focus of its own.
            self._workspace.selection.move(focus="auto" if presenting else remembered_focus())
        self.bar.setVisible(not presenting)
        self._column.setContentsMargins(5, 0 if presenting else 5, 5, 2 if presenting else 5)
        font = QFont(QApplication.font())  # The controls are the lecturer's, and stay small.
        font.setPixelSize(QFontInfo(font).pixelSize())
        self.playback_controls.setFont(font)
        self._offer_side()

    def import_word(self, path: Path | None = None) -> None:
        dialogs.present(WordDialog(self, self._workspace, path))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def _focus_for_newcomer(self) -> None:
        if not has_chosen_focus() and not self._workspace.selection.state.focus:
            self._workspace.selection.toggle_focus()
            self._workspace.status_message.emit(
                "Each step now shows only what it is about. Press W for the whole picture."
            )

    def _step_subspace(self, by: int) -> None:
        if frame := self._playback.frame():
            size = page_of(frame).subspaces()
            self._workspace.selection.move(
                subspace=(min(frame.view.subspace, size - 1) + by) % size
            )

    def _obey(self, asked: Action | BitClick) -> None:
        if isinstance(asked, BitClick):
            self._act_on(self.bar.mode.currentData(), asked.position)
        else:
            asked(self._workspace)

    def _act_on_chosen(self, mode: str) -> None:
        if (z := self._workspace.selection.state.bit) is None:
            self._workspace.status_message.emit(
                "Choose a bit first: click it, or use the tab “One bit”."
            )
        else:
            self._act_on(mode, z)

    def _act_on(self, mode: str, z: int) -> None:
        words, selection = self._workspace.words, self._workspace.selection
        llr = self._workspace.setup.scene.word.llr
        if z >= len(llr):  # The picture is still of the last code.
            return
        selection.move(bit=None if (mode, z) == ("explain", selection.state.bit) else z)
        if mode == "explain":
            self.pages.setCurrentWidget(self.bit)
        elif mode == "flip":
            words.flip(z)
        elif mode == "erase":
            words.set_llr(z, 0.0)
        else:
            prompt = f"The received LLR of bit {z}; positive means 0:"
            dialogs.ask_text(self, prompt, f"{llr[z]:.4g}", partial(words.type_llr, z))

    def _export_frame(self) -> None:
        if (frame := self._playback.frame()) is None:
            return

        def start(path: Path) -> None:
            StagedExport(self, self._workspace, path).run(
                partial(image_export.writing, path, frame)
            )

        dialogs.choose_target(self, "Export", "frame", dialogs.FIGURES, start)

    def _export_vectors(self) -> None:
        if (annotated := self._playback.annotated) is None:
            return
        experiment, words = annotated.experiment, [annotated.word]
        if reason := vectors.obstacle(experiment):
            self._workspace.failed.emit(f"{reason}. “Bits” is under “Channel and more”")
            return
        write = partial(vectors.write_vectors, experiment=experiment, words=words)
        start = partial(write_out, self, self._workspace, write)
        dialogs.choose_folder(self, "Folder for the Test Vectors", start)

    def _export_gif(self) -> None:
        if (frame := self._playback.frame()) and (timeline := self._playback.timeline):
            dialogs.present(GifDialog(self, self._workspace, frame, timeline))
