"""Questions whose answers are pictures that exist: each only leads to the right place."""

from functools import partial

import numpy as np

from pcpa.storage import step_names
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps import actions
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.page import Question


class Encoding(Question):
    question, rank = "How does a message become a codeword?", 10

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        if (annotated := workspace.playback.annotated) and not annotated.known:
            workspace.failed.emit("The message is unknown for your own LLRs.")
        else:
            actions.play("encode", "encode")(workspace)


class Flip(Question):
    question, rank = "Why did this bit flip?", 50

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        """Go to where the chosen bit flips, or if it never does, the first bit that does."""
        playback, selection = workspace.playback, workspace.selection
        if (annotated := playback.annotated) is None:
            return
        if not isinstance(annotated, ProjectionTrace):
            workspace.failed.emit("That needs a decoder that projects, such as PCPA.")
            return
        flips = np.argwhere([annotated.flipped(k) for k in range(annotated.iterations)]).tolist()
        if not flips:
            workspace.failed.emit("No bit of this word is seen to flip. Try another word.")
            return
        k, bit = next((each for each in flips if each[1] == selection.state.bit), flips[0])
        playback.close()
        step = annotated.trace.iterations[k]
        strongest = np.argmax(step.votes[:, bit] * np.sign(step.llr_out[bit]))
        selection.move(bit=bit, subspace=int(strongest), explanation="bit")
        playback.go_to(step_names.name("update", k))
        workspace.status_message.emit(f"The list on the right has the votes on bit {bit}.")


class Overlap(Question):
    question, rank = "How does low overlap succeed where high fails?", 70

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        news = "Moving on to a word where overlap makes the difference. Undo goes back."
        workspace.comparing.contrast_overlap(partial(workspace.status_message.emit, news))
