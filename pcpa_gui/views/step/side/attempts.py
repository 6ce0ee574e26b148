"""The attempts of a decoder that tries a word several times, and the winner."""

from PySide6.QtCore import QModelIndex

from pcpa.decoders.attempts import Attempts
from pcpa_gui.models.formatting import count, number
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.table import Table


class AttemptsPage(ModelWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.playback.trace_changed)
        self._workspace = workspace
        self.summary = controls.Label(wrap=True, tip=rich_text.explain("Doubt", "Retry", "AED"))
        self.table = Table("Attempts", ("#", "ln p", "Doubt", "Result"), rich_text.typeset)
        self.table.clicked.connect(self._play)
        self.table.activated.connect(self._play)
        self.setLayout(controls.column(self.summary, self.table, margin=3))

    def refresh(self) -> None:
        annotated = self._workspace.playback.annotated
        if annotated is None or annotated.attempts is None:
            return
        attempts, winner = annotated.attempts.attempts, annotated.attempts.winner
        first_finder: dict[bytes, int] = {}
        for i, attempt in enumerate(attempts):
            first_finder.setdefault(attempt.codeword.tobytes(), i)
        self.summary.set_text(_summary(annotated.attempts, len(first_finder)))

        def cells(i: int) -> tuple[str, ...]:
            attempt, words = attempts[i], ["wins"] if i == winner else []
            if (first := first_finder[attempt.codeword.tobytes()]) != i:
                words.append(f"as {first + 1}")
            if annotated.known:
                words.append("wrong" if annotated.mistakes(attempt.codeword).any() else "right")
            scores = (number(attempt.log_likelihood, 1), number(attempt.doubt, 1))
            return (f"**{i + 1}**" if i == winner else str(i + 1), *scores, ", ".join(words))

        tip = "ln p: the codeword's log-likelihood, less that of the received signs<br>"
        tip += "as 2: the same codeword as attempt 2 found"
        self.table.show_rows(
            len(attempts),
            cells,
            ("0" * max(len(str(len(attempts))), 2), "−00.0", "−00.0"),
            lambda _: tip,
        )
        self.table.selectRow(annotated.attempt)

    def _play(self, index: QModelIndex) -> None:
        playback = self._workspace.playback
        self._workspace.selection.move(attempt=index.row())
        playback.play(0, playback.end)


def _summary(made: Attempts, codewords: int) -> str:
    attempts, doubt = made.attempts, made.attempts[0].doubt
    if attempts[0].decoder is None:
        passes = "1 pass finds" if len(attempts) == 1 else f"{len(attempts):,} passes find"
        return (
            f"Each pass decodes the word in another order. {passes} "
            f"{count(codewords, 'codeword')}, and the most likely wins. Click one to see it."
        )
    grade = "strong" if doubt > made.threshold else "mild"
    text = f"The first pass leaves a **doubt** of {number(doubt, 1)}"
    text += f" ({grade}), and gets " if doubt > 0 else ", so it is provably ML and gets "
    text += count(len(attempts) - 1, "more attempt")
    return f"{text}. The most likely codeword wins. Click one to play it."
