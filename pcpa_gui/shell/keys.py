"""Keeping the step-through's plain keys away from controls that need them."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QTabBar,
    QWidget,
)

_UP_DOWN = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_NEEDS = {
    QAbstractButton: (Qt.Key.Key_Space,),
    QAbstractSpinBox: _UP_DOWN,
    QAbstractItemView: _UP_DOWN,
    QComboBox: (Qt.Key.Key_Space, *_UP_DOWN),
    QTabBar: (Qt.Key.Key_Left, Qt.Key.Key_Right),
}


class KeyGuard(QObject):
    """Watches only the focused widget: a filter on the whole application would slow every event."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        needed = any(isinstance(watched, k) and event.key() in keys for k, keys in _NEEDS.items())
        if needed:
            event.accept()
        return needed

    def _watch(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None:
            old.removeEventFilter(self)
        if new is not None and isinstance(new, tuple(_NEEDS)):
            new.installEventFilter(self)
