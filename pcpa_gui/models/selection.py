"""What the user is looking at: the view, and the selections that all views share."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

from pcpa.storage.view_state import ViewState


def remembered_focus() -> str:
    return "auto" if QSettings().value("focus") == "auto" else ""


def has_chosen_focus() -> bool:
    return QSettings().contains("focus")


class Selection(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.state = ViewState()

    def move(self, **changes: Any) -> None:
        self.reset(replace(self.state, **changes))

    def reset(self, state: ViewState) -> None:
        if state != self.state:
            self.state = state
            self.changed.emit()

    def focus_on(self, panel: str) -> None:
        """Show one panel alone, or if it already is, go back to what the user had chosen."""
        self.move(focus=remembered_focus() if self.state.focus == panel else panel)

    def toggle_focus(self) -> None:
        """Switch between the whole picture and what the step is about, and remember which."""
        self.move(focus="" if self.state.focus else "auto")
        QSettings().setValue("focus", self.state.focus)

    def subspace(self, size: int) -> int:
        return min(self.state.subspace, size - 1)

    def pair(self, size: int) -> tuple[int, int]:
        return self.subspace(size), min(self.state.partner, size - 1)

    def bit(self, n: int) -> int | None:
        return self.state.bit if self.state.bit is not None and self.state.bit < n else None
