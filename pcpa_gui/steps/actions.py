"""What a click on a cell can ask for. A target's `click` gives an `Action`, or a `BitClick`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pcpa_gui.models.workspace import Workspace

Action = Callable[[Workspace], object]


@dataclass(frozen=True)
class BitClick:
    """Does what the user has set a click on a bit to do: explain, flip, erase or type it."""

    position: int


def select(**selections: Any) -> Action:
    return lambda workspace: workspace.selection.move(**selections)


def choose_bit(position: int) -> Action:
    return select(bit=position)


def open_topic(name: str, origin: str | None = None) -> Action:
    def act(workspace: Workspace) -> None:
        if animation := workspace.playback.animation:
            if obstacle := animation.obstacle(name):
                workspace.failed.emit(obstacle)
            else:
                workspace.playback.open(name, origin)

    return act


def play(first: str, last: str, topic: str | None = None, **selections: Any) -> Action:
    """Select, and play from one kind of step to another: a topic's, or else the decoder's."""

    def act(workspace: Workspace) -> None:
        if topic is None:
            workspace.playback.close()
        workspace.selection.move(**selections)
        if topic and workspace.playback.opened != topic:
            open_topic(topic)(workspace)
        workspace.playback.play_part(first, last)

    return act
