"""The main window."""

from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFont, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QMainWindow, QScrollArea

from pcpa_gui.models.tasks import stop_tasks
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell import menus, type_size
from pcpa_gui.shell.activity import Activity
from pcpa_gui.shell.documents import Documents
from pcpa_gui.shell.keys import KeyGuard
from pcpa_gui.shell.lessons.commands import Lessons
from pcpa_gui.views.setup.view import SetupPanel
from pcpa_gui.views.simulate.view import SimulateView
from pcpa_gui.views.step.view import StepView
from pcpa_gui.views.subspaces.view import SubspacesView
from pcpa_gui.widgets import controls, dialogs

# A presentation's type size divides the screen's width and height into so many parts at least,
# which leaves each view the room that it needs.
_SCREEN_UNITS = 56, 40
_SMALLEST_SCREEN = QSize(640, 480)


class Window(QMainWindow):
    VIEWS: ClassVar = {"subspaces": "Subspaces", "step": "Step through", "simulate": "Simulate"}

    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        self.documents = Documents(self, workspace)
        self.presenting = self._closing = False
        self._state_before = Qt.WindowState.WindowNoState
        act = controls.action
        self.present = act(
            self,
            "&Present",
            self._toggle_presenting,
            ["F5", "F11"],
            "fullscreen",
            "Full screen, with large type",
        )
        self.stop_presenting = act(self, "&Leave Full Screen", self._toggle_presenting, ["Esc"])
        self.stop_presenting.setEnabled(False)
        self.lessons = lessons = Lessons(
            self, workspace, self.documents, [self.present, self.stop_presenting]
        )
        self.import_curves = act(self, "&Import Curves…", self.documents.choose_curves, ["Ctrl+I"])

        self.setup, self.subspaces = SetupPanel(workspace), SubspacesView(workspace)
        self.step = StepView(workspace, self.present, lessons.export_word)
        self.simulate = SimulateView(workspace, self.import_curves)
        self._views = views = (self.subspaces, self.step, self.simulate)
        self.tabs = controls.tabs("Views", dict(zip(self.VIEWS.values(), views, strict=True)))
        self.tabs.setDocumentMode(True)
        self._leave_button = controls.button(self.stop_presenting)
        self._add_button = controls.button(lessons.strip.add)
        self._add_button.setAutoRaise(True)
        self.tabs.setCornerWidget(
            controls.panel(controls.row(self._add_button, self._leave_button))
        )
        self._leave_button.hide()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(self.setup)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.side = controls.tabs("Side panel", {"Setup": scroller, "Lesson": lessons.strip})
        self.side.setDocumentMode(True)
        stage = controls.column(lessons.bar, self.tabs, lessons.slide)
        body = controls.row(self.side, stage, grow=stage)
        for layout in (stage, body):
            layout.setSpacing(0)
        self.setCentralWidget(controls.panel(controls.column(lessons.offer_bar, body, grow=body)))
        self.activity = Activity(workspace, self.documents.task, lessons.player.preparer.task)
        self.statusBar().addPermanentWidget(self.activity)
        menus.build(
            self,
            menus.Sources(
                workspace,
                self.documents,
                *(self.setup, self.subspaces, self.step, self.simulate),
                view_names=self.VIEWS,
                import_curves=self.import_curves,
                presenting=[self.present, self.stop_presenting],
                lessons=lessons,
            ),
        )
        KeyGuard(self)
        self.setAcceptDrops(True)

        self._show_view()
        self._offer_strip()
        self._show_parts()
        lessons.mode_changed.connect(self._show_parts)
        lessons.left.connect(self._leave_lesson)
        workspace.lesson_changed.connect(self._offer_strip)
        workspace.loaded.connect(self._show_strip)
        self.tabs.currentChanged.connect(
            lambda i: workspace.selection.move(view=list(self.VIEWS)[i])
        )
        workspace.selection.changed.connect(self._show_view)
        workspace.status_message.connect(lambda news: self.statusBar().showMessage(news, 12_000))
        workspace.failed.connect(lambda message: dialogs.show_error(self, message))
        workspace.failed.connect(self.statusBar().clearMessage)
        self.documents.words_found.connect(self.step.import_word)
        # When a focused button is hidden, Qt focuses another, which would take Space.
        for signal in (self.setup.preset_chosen, lessons.offer_bar.closed):
            signal.connect(self._focus_view)
        for signal in (
            workspace.setup.changed,
            workspace.simulation.changed,
            workspace.simulation.plan_changed,
            workspace.lesson_changed,
            workspace.saved,
            lessons.player.changed,
            self.documents.renamed,
        ):
            signal.connect(self._retitle)
        self._retitle()
        self._restore_geometry()
        self._arrange()
        self._focus_view()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace.modified and not self._closing:
            event.ignore()
            self.documents.when_safe(self.close_for_good)
            return
        if not self.presenting:
            QSettings().setValue("geometry", self.saveGeometry())
        self.workspace.playback.pause()
        self.workspace.results_watcher.clear()
        self.workspace.simulation.close()
        self.workspace.decoding.close()
        stop_tasks(self)
        self.documents.autosave.close()

    def close_for_good(self) -> None:
        self._closing = True
        self.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            QTimer.singleShot(0, self, self._arrange)  # Once the panels have the new type too.
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.documents.open(Path(url.toLocalFile()))

    def _restore_geometry(self) -> None:
        saved = QSettings().value("geometry")
        if isinstance(saved, QByteArray) and self.restoreGeometry(saved):
            return
        size = (self.screen().availableSize() * 0.88).boundedTo(QSize(1680, 980))
        self.resize(size)
        if size.width() < 1280 or size.height() < 720:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _retitle(self) -> None:
        name = self.documents.path.name if self.documents.path else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*]")
        self.setWindowModified(self.workspace.modified)

    def _show_view(self) -> None:
        view = self.workspace.selection.state.view
        if (index := list(self.VIEWS).index(view)) != self.tabs.currentIndex():
            self.tabs.setCurrentIndex(index)
            self._focus_view()
        self.step.set_active(view == "step")

    def _focus_view(self) -> None:
        lessons = self.lessons
        view = lessons.slide if lessons.player.on_slide else self._views[self.tabs.currentIndex()]
        view.first_focus.setFocus()

    def _show_parts(self) -> None:
        """A lesson's slide stands alone, until the user explores or edits."""
        on_slide, editing = self.lessons.player.on_slide, self.lessons.edit.isChecked()
        self.tabs.setVisible(not on_slide)
        self.lessons.slide.setVisible(on_slide)
        for part in (self.side, self.statusBar()):
            part.setVisible(not self.presenting and (editing or not on_slide))
        if self.lessons.player.active:
            self.side.setCurrentIndex(int(editing))
        self._arrange()
        self._focus_view()

    def _leave_lesson(self) -> None:
        self.side.setCurrentIndex(int(self.lessons.edit.isChecked()))
        if self.presenting:
            self._toggle_presenting()

    def _offer_strip(self) -> None:
        """The strip has a tab only while there is a lesson, and comes forward as that begins."""
        moments, tabs = len(self.workspace.lesson.moments), self.side.tabBar()
        self.side.setTabText(1, f"Lesson ({moments})")
        if tabs.isHidden() or not moments:
            self._show_strip()
        tabs.setVisible(bool(moments))
        # Or else Tab would stop for good before the hidden bar.
        self.side.setFocusPolicy(Qt.FocusPolicy.TabFocus if moments else Qt.FocusPolicy.NoFocus)

    def _show_strip(self) -> None:
        if (index := int(bool(self.workspace.lesson.moments))) != self.side.currentIndex():
            self.side.setCurrentIndex(index)
            self._focus_view()

    def _toggle_presenting(self) -> None:
        self.presenting = presenting = not self.presenting
        for part in (self.menuBar(), self._add_button):
            part.setVisible(not presenting)
        self._leave_button.setVisible(presenting)
        # The layout's own minimum is that of the last size's type, and could exceed a projector.
        self.setMinimumSize(_SMALLEST_SCREEN if presenting else QSize(0, 0))
        self.stop_presenting.setEnabled(presenting)
        for view in (*self._views, self.lessons.slide):
            view.set_presenting(presenting)
        if presenting:
            self._state_before = self.windowState()
            self.lessons.offer_bar.hide()
            if not self.lessons.player.active:
                self.lessons.player.forward()
        self.setWindowState(Qt.WindowState.WindowFullScreen if presenting else self._state_before)
        self._show_parts()

    def _arrange(self) -> None:
        """Size the views' type, and the side panel to its own."""
        font, pixels = QFont(QApplication.font()), self.fontInfo().pixelSize()
        if self.presenting:
            fitting = min(self.width() / _SCREEN_UNITS[0], self.height() / _SCREEN_UNITS[1])
            font.setPixelSize(round(max(fitting * type_size.remembered(), pixels)))
        for view in self._views:
            view.setFont(font)
        wider = 6 * pixels if self.lessons.player.on_slide else 0  # For the moments' titles.
        self.side.setFixedWidth(self.setup.minimumSizeHint().width() + 14 + wider)
