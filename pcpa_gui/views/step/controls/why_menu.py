"""The questions that topics answer, in a few groups."""

from functools import partial
from operator import attrgetter

from PySide6.QtWidgets import QMenu, QWidget

from pcpa_gui.models.step import catalogue
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.page import Question
from pcpa_gui.widgets import controls

_GROUPS = {
    0: "The Code and the C&hannel",
    20: "The &Decoder's Steps",
    50: "This &Word",
    70: "The &Subspaces",
}
"""By the least rank in each."""


class WhyMenu(QMenu):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        groups = {least: self.addMenu(title) for least, title in _GROUPS.items()}
        listed = [each for each in catalogue.classes("topics", Question) if each.rank is not None]
        self.questions = []
        for each in sorted(listed, key=attrgetter("rank")):
            action = controls.action(parent, each.question, partial(each.ask, workspace))
            groups[max(least for least in groups if least <= (each.rank or 0))].addAction(action)
            self.questions.append(action)
