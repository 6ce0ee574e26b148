"""Changing the lesson, with undo."""

from dataclasses import replace
from functools import partial

from pcpa.storage.workspace import Lesson, Moment
from pcpa_gui.models.lessons.player import Player
from pcpa_gui.models.setup import Change
from pcpa_gui.models.step.questions import question
from pcpa_gui.models.workspace import Workspace

_PANEL_TITLES = {
    "pair": "A pair of subspaces",
    "theorem": "Theorem 1",
    "frequency": "The frequency matrix",
}


class Editor:
    def __init__(self, workspace: Workspace, player: Player) -> None:
        self._workspace, self._player = workspace, player

    def add(self) -> int:
        """Capture what is on show, after the moment that is being visited or else at the end."""
        moments, visited = list(self._workspace.lesson.moments), self._player.index
        index = len(moments) if visited is None else visited + 1
        moments.insert(index, capture(self._workspace))
        self._commit("add moment", moments)
        self._player.settle_on(index)
        return index

    def update(self, index: int) -> None:
        """Give a moment what is on show. It keeps its texts, and on the same timeline its steps."""
        old, new = self._workspace.lesson.moments[index], capture(self._workspace)
        before, after = old.state.place, new.state.place
        play = old.play if (before.view, before.opened) == (after.view, after.opened) else None
        updated = replace(new, title=old.title, caption=old.caption, play=play)
        self._put(index, updated, "update moment")
        self._player.settle_on(index)

    def edit(self, index: int, moment: Moment) -> None:
        """Take other texts or steps for a moment."""
        replayed = moment.play != self._workspace.lesson.moments[index].play
        on_show = self._player.index == index and not self._player.exploring
        self._put(index, moment, "edit moment")
        if replayed and on_show:
            self._player.go(index)

    def move(self, index: int, to: int) -> None:
        moments = list(self._workspace.lesson.moments)
        moments.insert(to, moments.pop(index))
        self._commit("move moment", moments)

    def remove(self, index: int) -> None:
        moments = list(self._workspace.lesson.moments)
        del moments[index]
        self._commit("delete moment", moments)

    def clear(self) -> None:
        self._player.leave()
        self._push("new lesson", Lesson())

    def rename(self, title: str) -> None:
        self._push("rename lesson", replace(self._workspace.lesson, title=title.strip()))

    def _put(self, index: int, moment: Moment, text: str) -> None:
        moments = list(self._workspace.lesson.moments)
        moments[index] = moment
        self._commit(text, moments)

    def _commit(self, text: str, moments: list[Moment]) -> None:
        self._push(text, replace(self._workspace.lesson, moments=tuple(moments)))

    def _push(self, text: str, lesson: Lesson) -> None:
        show, before = self._workspace.set_lesson, self._workspace.lesson
        if lesson != before:
            self._workspace.setup.history.push(
                Change(text, partial(show, lesson), partial(show, before))
            )


def capture(workspace: Workspace) -> Moment:
    """What is on show, under a title that says what it is. A step under way counts as done."""
    workspace.simulation.poll()
    state, playback, overlap = workspace.snapshot(), workspace.playback, workspace.overlap
    if playback.playing:
        state = replace(state, place=replace(state.place, progress=1.0))
    frequency = None
    if state.place.view == "subspaces" and overlap.measuring.busy:
        frequency = overlap.request
    elif state.place.view == "subspaces" and (found := overlap.measurement):
        frequency = found.ebn0_db, found.frequencies.words
    return Moment(_title(workspace), "", state, frequency=frequency)


def _title(workspace: Workspace) -> str:
    place, playback = workspace.selection.state, workspace.playback
    if place.view == "subspaces":
        return _PANEL_TITLES[place.panel]
    if place.view == "simulate":
        return "The cost of decoding" if place.plot == "cost" else "Error rates"
    if (frame := playback.frame()) is None:
        return f"A word of {workspace.setup.scene.word_code}"
    if frame.view.opened:
        return question(frame)
    stage = frame.step.stage
    return f"{stage}, iteration {frame.step.iteration + 1}" if frame.in_iteration else stage
