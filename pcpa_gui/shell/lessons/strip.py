"""The lesson's moments as a strip of thumbnails, and editing them."""

import html
from collections.abc import Sequence
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QEvent, QModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QPixmap, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from pcpa.storage.workspace import Moment
from pcpa_gui.models.lessons.editor import Editor
from pcpa_gui.models.lessons.player import Player
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.models.lessons.presses import presses_of
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell.lessons import slide
from pcpa_gui.shell.lessons.borrow_dialog import BorrowDialog
from pcpa_gui.shell.lessons.moment_dialog import MomentDialog
from pcpa_gui.widgets import controls, dialogs, rich_text, theme

_THUMBNAIL = QSize(80, 55)


class Strip(QWidget):
    used = Signal()
    """The user has added a moment, or picked one."""

    def __init__(self, workspace: Workspace, player: Player) -> None:
        super().__init__()
        self._workspace, self._player = workspace, player
        self._editor, act = Editor(workspace, player), controls.action
        self._thumbnails = WeakKeyDictionary[Prepared, tuple[object, QIcon]]()
        self.title = controls.Label(wrap=True)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.rename = act(self, "Re&name the Lesson…", self._rename, [], "pencil-outline")
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setIconSize(_THUMBNAIL)
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName("Moments")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.list.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.list.model().rowsMoved.connect(self._dropped)
        for signal in (self.list.clicked, self.list.activated):
            signal.connect(lambda index: self._visit(index.row()))
        self.list.doubleClicked.connect(self._edit)
        self.list.currentRowChanged.connect(self._enable)

        tip = "Add what is on show to the lesson"
        self.add = act(self, "&Add This Moment", self._add, ["Ctrl+D"], "plus-box-outline", tip)
        others = [
            act(self, "Add Te&xt Alone…", self._add_text),
            act(self, "Add &from Another Lesson…", self._borrow),
        ]
        self.additions = [self.add, *others]
        self.clear = act(self, "Start a Ne&w Lesson", self._clear)
        tip = "Change the moment's text, the steps that it plays, and its question"
        self.edit = act(self, "&Edit…", self._edit, [], "", tip)
        tip = "Replace the moment's picture with what is on show"
        self.update_moment = act(self, "&Update", self._update, [], "", tip)
        self.duplicate = act(self, "Du&plicate", self._duplicate, [], "content-copy")
        self.earlier = act(self, "Move Ea&rlier", partial(self._shift, -1), [], "arrow-up")
        self.later = act(self, "Move La&ter", partial(self._shift, 1), [], "arrow-down")
        self.remove = act(self, "&Delete", self._remove, ["Del"], "delete-outline")
        self.remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.commands = [self.edit, self.update_moment, self.duplicate]
        self.commands += [self.earlier, self.later, self.remove]
        self.list.addActions(self.commands)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        buttons = [controls.button(each, text=each.icon().isNull()) for each in self.commands]
        heading = controls.row(
            self.title, controls.button(self.rename, text=False), grow=self.title
        )
        adding = controls.menu_button("Add", "plus", self.additions)
        rows = controls.row(adding, *buttons[:2], None), controls.row(*buttons[2:], None)
        self.setLayout(controls.column(heading, self.list, *rows, margin=5))

        # One thumbnail at a time, so that the window goes on answering.
        self._timer = QTimer(self, singleShot=True, interval=10)
        self._timer.timeout.connect(self._draw_thumbnail)
        workspace.lesson_changed.connect(self._list_moments)
        player.preparer.progressed.connect(self._timer.start)
        player.changed.connect(self._follow_player)
        self._list_moments()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._timer.start()

    def _list_moments(self) -> None:
        lesson, row = self._workspace.lesson, self.list.currentRow()
        scrolled = self.list.verticalScrollBar().value()
        self.title.setText(f"<b>{html.escape(lesson.title or 'Untitled lesson')}</b>")
        self.list.clear()
        blank = QPixmap(_THUMBNAIL)
        blank.fill(theme.current().placeholder)
        for number, moment in enumerate(lesson.moments, 1):
            item = QListWidgetItem(f"{number}. {_name(moment)}", self.list)
            item.setSizeHint(
                QSize(0, max(_THUMBNAIL.height(), 4 * self.fontMetrics().height()) + 4)
            )
            item.setToolTip(rich_text.tooltip(html.escape(moment.caption or moment.title)))
            prepared = self._player.preparer.of(moment)
            known = self._thumbnails.get(prepared) if prepared else None
            item.setIcon(known[1] if known else QIcon(blank))
        self.list.doItemsLayout()
        self.list.verticalScrollBar().setValue(scrolled)
        visited = self._player.index
        self.list.setCurrentRow(
            min(max(row, 0) if visited is None else visited, self.list.count() - 1)
        )
        self._enable()
        self._timer.start()

    def _draw_thumbnail(self) -> None:
        if not self.isVisible():
            return
        for row, moment in enumerate(self._workspace.lesson.moments):
            if (prepared := self._player.preparer.of(moment)) is None:
                continue
            presses, ratio = presses_of(moment, prepared), self.devicePixelRatioF()
            press = presses[0 if presses[0].in_question else -1]
            subject = press.position, ratio, theme.current(), moment.picture or moment.caption
            if self._thumbnails.get(prepared, (None,))[0] != subject:
                pixmap = QPixmap(slide.thumbnail(press, _THUMBNAIL * ratio))
                pixmap.setDevicePixelRatio(ratio)
                icon = QIcon(pixmap)
                icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Qt would tint it.
                self._thumbnails[prepared] = subject, icon
                self.list.item(row).setIcon(icon)
                self._timer.start()
                return

    def _follow_player(self) -> None:
        if (index := self._player.index) is not None and not self._player.exploring:
            self.list.setCurrentRow(index)

    def _enable(self) -> None:
        row = self.list.currentRow()
        for action in self.commands:
            action.setEnabled(row >= 0)
        self.clear.setEnabled(self.list.count() > 0)
        self.earlier.setEnabled(row > 0)
        self.later.setEnabled(0 <= row < self.list.count() - 1)

    def _visit(self, row: int) -> None:
        self.used.emit()
        self._player.go(row)

    def _rename(self) -> None:
        title = self._workspace.lesson.title
        dialogs.ask_text(self, "The lesson's title:", title, self._editor.rename)

    def _add_text(self) -> None:
        blank = self._editor.blank()
        dialogs.present(MomentDialog(self, blank, None, lambda moment: self._insert([moment])))

    def _borrow(self) -> None:
        dialogs.present(BorrowDialog(self, self._insert))

    def _duplicate(self) -> None:
        self._insert([self._workspace.lesson.moments[self.list.currentRow()]])

    def _insert(self, moments: Sequence[Moment]) -> None:
        row = self.list.currentRow()
        self._visit(self._editor.insert(moments, row if row >= 0 else None))

    def _add(self) -> None:
        self.used.emit()
        self.list.setCurrentRow(index := self._editor.add())
        self._workspace.status_message.emit(
            f"Added moment {index + 1}. Double-click it to give it a caption, or steps to play."
        )

    def _edit(self) -> None:
        moment = self._workspace.lesson.moments[row := self.list.currentRow()]
        prepared = self._player.preparer.of(moment)
        dialogs.present(MomentDialog(self, moment, prepared, partial(self._editor.edit, row)))

    def _update(self) -> None:
        self._editor.update(row := self.list.currentRow())
        self.list.setCurrentRow(row)

    def _remove(self) -> None:
        self._editor.remove(row := self.list.currentRow())
        self._workspace.status_message.emit(f"Deleted moment {row + 1}. Undo brings it back.")

    def _clear(self) -> None:
        self._editor.clear()
        self._workspace.status_message.emit(
            "Add This Moment begins the new lesson. Undo brings back the old one."
        )

    def _shift(self, by: int) -> None:
        self._move(self.list.currentRow(), self.list.currentRow() + by)

    def _move(self, row: int, to: int) -> None:
        self._editor.move(row, to)
        self.list.setCurrentRow(to)

    def _dropped(self, _: QModelIndex, row: int, __: int, ___: QModelIndex, before: int) -> None:
        """The list is made anew only once Qt has finished with the drop."""
        QTimer.singleShot(0, self, partial(self._move, row, before - (before > row)))


def _name(moment: Moment) -> str:
    asks = " (asks first)" if moment.question else ""
    return (moment.title or moment.caption[:40]) + asks
