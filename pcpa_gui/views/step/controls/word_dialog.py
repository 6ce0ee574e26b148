"""Taking a word from pasted text or from a file."""

from pathlib import Path

import numpy as np
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QWidget,
)

from pcpa.arrays import FloatArray
from pcpa.importers.llr import reader
from pcpa.importers.llr.bits import BitsError
from pcpa.importers.llr.variables import RAW_TYPES, AmbiguousVariableError
from pcpa.llr_check import suspicion
from pcpa_gui.models.formatting import count, listing, number, sentence
from pcpa_gui.models.tasks import Task, TaskContext
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, dialogs

_PASTE_SHOWN = 200_000  # A longer clipboard is not pasted unasked.
_MEANINGS = {
    "llr": "LLRs",
    "bits": "Hard bits, with ? for an erasure",
    "probabilities": "Probabilities of a 1",
    **{f"0:{top}": f"Levels from 0, a sure 0, to {top}, a sure 1" for top in (255, 15, 7)},
}
_ADVICE = "; say so under “The values are”"
_FILTER = "LLRs (*.txt *.csv *.npy *.npz *.mat *.xlsx *.ods *.f32 *.bin *.raw)"


class WordDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, path: Path | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your own LLRs")
        self._workspace, self._path = workspace, path
        self._word: FloatArray | None = None
        self._reading = Task(self)
        self._reading.failed.connect(self._show_problem)
        self.finished.connect(self._reading.cancel)

        code = workspace.setup.code
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("LLRs")
        if path is None and len(pasted := QApplication.clipboard().text()) < _PASTE_SHOWN:
            self.text.setPlainText(pasted)
        self.text.textChanged.connect(lambda: self._use_file(None))
        self.flip = QCheckBox("In my data a positive LLR means 1")
        self.flip.toggled.connect(self._read)
        self.number = controls.spin("Which word", 1, 10**9, self._read)
        self.meaning = controls.combo("The values are", _MEANINGS, self._read)
        self.variable = controls.combo("Variable or sheet", {}, self._read)
        self.dtype = controls.combo("Type of the file's numbers", {}, self._read)
        rows = {"The values are": self.meaning, "Word number": self.number}
        self._form = controls.form(rows | {"Variable": self.variable, "Number type": self.dtype})
        self.preview, self.problem = (controls.Label(tone=t, wrap=True) for t in ("muted", "wrong"))
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self._take)
        self.buttons.rejected.connect(self.reject)
        self.buttons.addButton(
            "From a File…", QDialogButtonBox.ButtonRole.ActionRole
        ).clicked.connect(lambda: dialogs.choose_file(self, "LLRs", _FILTER, self._use_file))
        intro = (
            f"Paste the {code.n} LLRs or bits of a word of {code}: a row, a column, or a MATLAB or "
        )
        intro += "Python list. Several rows are several words."
        parts = (self.text, self.flip, self._form, self.preview, self.problem, self.buttons)
        self.setLayout(controls.column(controls.Label(intro, wrap=True), *parts, margin=10))
        self.resize(520, 380)
        self._read()

    def _use_file(self, path: Path | None) -> None:
        self._path = path
        self.variable.clear()
        self.dtype.clear()
        self._read()

    def _read(self) -> None:
        path, text, n = self._path, self.text.toPlainText(), self._workspace.setup.code.n
        flip, wanted = self.flip.isChecked(), self.number.value()
        variable, meaning = self.variable.currentData(), self.meaning.currentData()
        dtype = self.dtype.currentData()
        self._form.setRowVisible(self.variable, variable is not None)
        self._form.setRowVisible(self.dtype, dtype is not None)
        hint = (
            f"Reading {path.name}. Paste here to use text instead." if path else "1.8, −0.4, 3.2, …"
        )
        self.text.setPlaceholderText(hint)
        self.flip.setEnabled(meaning == "llr")
        self._reading.cancel()
        self._show(None, "")

        def work(job: TaskContext) -> FloatArray | ValueError:
            """The wanted word, or a refusal that one of the form's choices answers."""
            seen = 0
            try:
                for chunk in (
                    reader.read_words(path, n, variable=variable, meaning=meaning, dtype=dtype)
                    if path
                    else [reader.parse_words(text, n, meaning=meaning)]
                ):
                    job.check()
                    if wanted <= seen + len(chunk):
                        return np.array(chunk[wanted - seen - 1], float)
                    seen += len(chunk)
            except (AmbiguousVariableError, BitsError, reader.RawFileError) as error:
                return error
            raise ValueError(f"there is no word {wanted:,}: the data holds {count(seen, 'word')}")

        def done(found: FloatArray | ValueError) -> None:
            if isinstance(found, ValueError):
                self._offer(found)
            elif meaning == "llr":
                doubt = suspicion(found)
                self._show(0.0 - found if flip else found, doubt and sentence(doubt + _ADVICE))
            else:
                self._show(found, "")

        if path or text.strip():
            self._reading.start(work, done)

    def _offer(self, refusal: ValueError) -> None:
        """Make the likeliest choice, in a list where the user sees it and can change it."""
        if isinstance(refusal, AmbiguousVariableError):
            for name in refusal.names:
                self.variable.addItem(name, name)
        elif isinstance(refusal, BitsError):
            controls.select(self.meaning, "bits")
        else:
            for name in RAW_TYPES:
                self.dtype.addItem(name, name)
        self._read()

    def _show(self, word: FloatArray | None, problem: str) -> None:
        self._word = word
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(word is not None)
        self.problem.set_plain_text(problem)
        source = f"From {self._path.name}: " if self._path else "Read as: "
        self.preview.set_plain_text("" if word is None else source + listing(map(number, word)))

    def _show_problem(self, problem: str) -> None:
        if "a word of this code has n" in problem:
            problem += "; for another code, first set r and m in the window"
        self._show(None, sentence(problem))

    def _take(self) -> None:
        if self._word is not None:
            self._workspace.words.take(self._word)
            self._workspace.selection.move(view="step")
            self._workspace.playback.seek(1)
            self.accept()
