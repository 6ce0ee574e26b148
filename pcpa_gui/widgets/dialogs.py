"""Messages, questions and file choosers. None of them blocks: each calls back."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QGridLayout,
    QInputDialog,
    QMessageBox,
    QPlainTextEdit,
    QToolButton,
    QWidget,
)

from pcpa_gui.models.formatting import sentence
from pcpa_gui.widgets import theme

FIGURES = {"PDF": "pdf", "SVG": "svg", "PNG": "png"}


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def show_error(parent: QWidget, message: str) -> None:
    """A traceback of the user's own code keeps its layout."""
    summary, _, details = message.partition("\nTraceback")
    box = _box(parent, QMessageBox.Icon.Warning, sentence(summary))
    if details and (layout := box.layout()) and isinstance(layout, QGridLayout):
        text = QPlainTextEdit(f"Traceback{details}", readOnly=True)
        text.setAccessibleName("Traceback")
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        text.setMinimumWidth(72 * text.fontMetrics().averageCharWidth())
        layout.addWidget(text, 1, layout.columnCount() - 1)
    box.addButton(QMessageBox.StandardButton.Ok)
    present(box)


def ask(parent: QWidget, question: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """The first of three answers is the default, the second destroys, and the last is Escape."""
    box, role = _box(parent, QMessageBox.Icon.Question, question), QMessageBox.ButtonRole
    roles = (role.AcceptRole, role.DestructiveRole, role.RejectRole)
    buttons = {box.addButton(text, roles[i]): answers[text] for i, text in enumerate(answers)}
    box.setDefaultButton(next(iter(buttons)))
    box.buttonClicked.connect(lambda clicked: buttons[clicked]())
    present(box)


def ask_text(parent: QWidget, prompt: str, text: str, take: Callable[[str], object]) -> None:
    """Ask until `take` accepts the answer, showing its ValueError each time."""
    dialog = _ValidatingInputDialog(parent, prompt, take)
    dialog.setTextValue(text)
    present(dialog)


class _ValidatingInputDialog(QInputDialog):
    def __init__(self, parent: QWidget, prompt: str, take: Callable[[str], object]) -> None:
        super().__init__(parent)
        self._prompt, self._take = prompt, take
        self.setLabelText(prompt)

    def done(self, result: int) -> None:
        try:
            if result:
                self._take(self.textValue())
        except ValueError as error:
            self.setLabelText(f"{self._prompt}\n\n{sentence(str(error))}")
        else:
            super().done(result)


def choose_file(parent: QWidget, title: str, filters: str, take: Callable[[Path], object]) -> None:
    dialog = _chooser(parent, title, take)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilter(f"{filters};;All files (*)")
    present(dialog)


def choose_folder(parent: QWidget, title: str, take: Callable[[Path], object]) -> None:
    dialog = _chooser(parent, title, take)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    present(dialog)


def choose_target(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], take: Callable[[Path], object]
) -> None:
    """`kinds` gives each format's suffix, which is added to a name that has none."""
    suffixes = {f"{kind} (*.{suffix})": suffix for kind, suffix in kinds.items()}
    dialog = _chooser(parent, title, take)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(next(iter(suffixes.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(f"{name}.{dialog.defaultSuffix()}")
    present(dialog)


def _chooser(parent: QWidget, title: str, take: Callable[[Path], object]) -> QFileDialog:
    def chosen(name: str) -> None:
        QSettings().setValue("folder", str(Path(name).parent))
        take(Path(name))

    dialog = QFileDialog(parent, title, str(QSettings().value("folder", "")))
    for name, arrow in {
        "backButton": "left",
        "forwardButton": "right",
        "toParentButton": "up",
    }.items():
        if button := dialog.findChild(QToolButton, name):  # Qt's own are black in any theme.
            theme.set_icon(button, f"arrow-{arrow}")
    dialog.fileSelected.connect(chosen)
    return dialog


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box
