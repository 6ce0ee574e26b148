"""The questions that a student may have, each leading to the picture that answers it."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from pcpa.storage.view_state import Topic
from pcpa_gui.models.step.questions import QUESTIONS
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls


class WhyMenu(QObject):
    bit_explained = Signal()

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self._playback = workspace, workspace.playback
        questions: dict[str, Callable[[], object]] = {
            "How does a message become a codeword?": self._send,
            QUESTIONS["cosets"]: partial(self.open, "cosets"),
            QUESTIONS["fold"]: partial(self.open, "fold"),
            QUESTIONS["spectrum"]: partial(self.open, "spectrum"),
            "Why did this bit flip?": self._flip,
            QUESTIONS["cause"]: self._failure,
            "How does low overlap succeed where high fails?": self._overlap,
            QUESTIONS["tree"]: partial(self.open, "tree"),
            QUESTIONS["enough"]: partial(self.open, "enough"),
            QUESTIONS["iterate"]: partial(self.open, "iterate"),
        }
        self.actions = [controls.action(self, text, call) for text, call in questions.items()]

    def open(self, topic: Topic, origin: str | None = None) -> None:
        if animation := self._playback.animation:
            if obstacle := animation.obstacle(topic):
                self._workspace.failed.emit(obstacle)
            else:
                self._playback.open(topic, origin)

    def _send(self) -> None:
        annotated = self._playback.annotated
        if annotated and not annotated.known:
            self._workspace.failed.emit("The message is unknown for your own LLRs.")
            return
        self._playback.close()
        self._playback.play_part("encode", "encode")

    def _flip(self) -> None:
        """Go to where the chosen bit flips, or if it never does, the first bit that does."""
        playback, selection = self._playback, self._workspace.selection
        if (animation := playback.animation) is None:
            return
        annotated = animation.annotated
        flips = np.argwhere([annotated.flipped(k) for k in range(annotated.iterations)]).tolist()
        if not flips:
            self._workspace.failed.emit("No bit of this word is seen to flip. Try another word.")
            return
        iteration, bit = next((each for each in flips if each[1] == selection.state.bit), flips[0])
        playback.close()
        step = annotated.trace.iterations[iteration]
        strongest = np.argmax(step.votes[:, bit] * np.sign(step.llr_out[bit]))
        selection.move(bit=bit, subspace=int(strongest))
        playback.seek(animation.decoding.end_of("update", iteration))
        self.bit_explained.emit()
        self._workspace.status_message.emit(
            f"The list on the right has the votes on bit {bit}; the picture has the strongest."
        )

    def _overlap(self) -> None:
        news = "Moving on to a word where overlap makes the difference. Undo goes back."
        self._workspace.comparing.contrast_overlap(
            partial(self._workspace.status_message.emit, news)
        )

    def _failure(self) -> None:
        """If this word does not fail, find one that does."""
        if animation := self._playback.animation:
            self.open("cause", "decide")
            if animation.annotated.known and not animation.diagnosis.failed:
                self._workspace.status_message.emit(
                    "That word was repaired, so here is the next one that fails. Undo goes back."
                )
                self._workspace.words.find("failure")
