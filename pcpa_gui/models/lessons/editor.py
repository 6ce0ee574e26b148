"""Changing the lesson, with undo."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Lesson, Moment, Snapshot
from pcpa_gui.models.lessons.player import Player
from pcpa_gui.models.setup import Change
from pcpa_gui.models.step.frame import Frame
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
        index = self.insert([capture(self._workspace)])
        self._player.settle_on(index)
        return index

    def insert(self, new: Sequence[Moment], after: int | None = None) -> int:
        """Returns where the first went. A moment is known by its state, so each gets a copy."""
        moments = list(self._workspace.lesson.moments)
        after = self._player.index if after is None else after
        index = len(moments) if after is None else after + 1
        moments[index:index] = (replace(each, state=replace(each.state)) for each in new)
        self._commit("add moment", moments)
        return index

    def blank(self) -> Moment:
        """A moment of text alone, with none yet."""
        state = replace(self._workspace.snapshot(), curves=(), overlays=(), place=ViewState())
        return Moment("", "", state, picture=False)

    def update(self, index: int) -> None:
        """Give a moment what is on show. It keeps its texts, and on the same timeline its steps."""
        old, new = self._workspace.lesson.moments[index], capture(self._workspace)
        before, after = old.state.place, new.state.place
        play = old.play if (before.view, before.opened) == (after.view, after.opened) else None
        prepared = self._player.preparer.of(old)
        frame = prepared.frame() if prepared else None
        title = new.title if old.title == _title(old.state, frame) else old.title
        updated = replace(
            old, title=title, state=new.state, play=play, frequency=new.frequency, runs=new.runs
        )
        self._put(index, replace(updated, picture=True), "update moment")
        if self._player.active:
            self._player.go(index)

    def edit(self, index: int, moment: Moment) -> None:
        old = self._workspace.lesson.moments[index]
        if (moment.play, moment.question) != (old.play, old.question):  # It is prepared anew.
            moment = replace(moment, state=replace(moment.state))
        self._put(index, moment, "edit moment")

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
    title = _title(state, playback.frame())
    if not state.place.focus and not workspace.set_aside.scene:
        state = replace(state, place=replace(state.place, focus="auto"))
    runs = state.place.view == "simulate" and any(curve.wants_work for curve in state.curves)
    return Moment(title, "", state, frequency=frequency, runs=runs)


def _title(state: Snapshot, frame: Frame | None) -> str:
    place = state.place
    if place.view == "subspaces":
        return _PANEL_TITLES[place.panel]
    if place.view == "simulate":
        return "The cost of decoding" if place.plot == "cost" else "Error rates"
    if frame is None:
        return f"A word of {state.word_code}"
    return frame.title
