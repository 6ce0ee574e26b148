"""All that must be computed before a scene's frames can be drawn. It needs no window."""

from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from pcpa.cancel import Cancel
from pcpa.storage.recorded import Recorded, key_of
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa_gui.models.step import catalogue, tracing
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.catalogue import Kind, Topic
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Animation:
    scene: Scene
    kind: type[Kind]
    diagnosis: Diagnosis
    decoding: Timeline
    """The decoder's own steps."""
    sides: tuple[Diagnosis, Diagnosis] | None = None
    """The two setups that are compared, if there is a second. Of attempts, each is the winner."""
    measured: dict[str | None, object] = field(default_factory=dict)
    """By topic."""
    _timelines: dict[tuple[str | None, str], Timeline] = field(default_factory=dict)

    @classmethod
    def build(
        cls, scene: Scene, view: ViewState, cancel: Cancel, decoding: Decoding | None = None
    ) -> Self:
        """Slow: keep it off the GUI thread. Raises ValueError if the word cannot be shown."""
        if decoding is None:
            with closing(Decoding()) as own:
                return cls.build(scene, view, cancel, own)

        def diagnose(annotated: AnnotatedTrace) -> Diagnosis:
            return tracing.kind_of(annotated.trace).diagnose(annotated, cancel)

        annotated = tracing.trace_first(scene, view.attempt, decoding, cancel)
        kind = tracing.kind_of(annotated.trace)
        made = cls(scene, kind, diagnose(annotated), Timeline(kind.steps(annotated)))
        if second := tracing.trace_second(scene, decoding, cancel):
            winner = tracing.winning_attempt(annotated, cancel)
            first = made.diagnosis if winner is annotated else diagnose(winner)
            made = replace(made, sides=(first, diagnose(second)))
        return made.with_measurement(view, cancel)

    @property
    def annotated(self) -> AnnotatedTrace:
        return self.diagnosis.annotated

    @cached_property
    def recorded(self) -> tuple[Recorded, ...]:
        """What a file must hold to show this without running a user's code."""
        shown = (each.annotated for each in (self.diagnosis, *(self.sides or ())[1:]))
        return tuple(
            Recorded(
                key_of(each.experiment, each.experiment.collection, each.word.llr),
                (each.name, each.title),
                each.decided,
                each.trace,
            )
            for each in shown
            if each.experiment.settings.source
        )

    @property
    def lacks_decoder(self) -> bool:
        """Whether a decoder of the scene was not at hand."""
        stand_in = self.annotated.experiment.settings != self.scene.experiment().settings
        return stand_in or (self.scene.compared is not None and self.sides is None)

    def unmeasured(self, view: ViewState) -> type[Topic] | None:
        """The topic that is open, if its slow work has yet to be done."""
        topic = catalogue.topic(self.timeline(view).topic)
        return topic if topic and topic.measures and topic.name not in self.measured else None

    def with_measurement(self, view: ViewState, cancel: Cancel) -> Self:
        if (topic := self.unmeasured(view)) is None:
            return self
        found = topic.measure(self.annotated, cancel)
        return replace(self, measured=self.measured | {topic.name: found})

    def obstacle(self, name: str | None) -> str:
        """Why a topic cannot be opened for this word, if it cannot."""
        if (topic := catalogue.topic(name)) is None:
            return "That topic needs a later release."
        return topic.obstacle(self.frame(ViewState()))

    def timeline(self, view: ViewState) -> Timeline:
        """That of the opened topic, or else the decoder's."""
        if (topic := catalogue.topic(view.opened)) is None:
            return self.decoding
        if (key := (view.opened, view.opened_from)) not in self._timelines:
            origin = self.frame(ViewState(step=view.opened_from))
            self._timelines[key] = (
                self.decoding if topic.obstacle(origin) else Timeline(topic.steps(origin), key[0])
            )
        return self._timelines[key]

    def frame(self, view: ViewState, position: float | None = None) -> Frame:
        """At the view's own step, unless given a position."""
        timeline = self.timeline(view)
        if position is None:
            position = timeline.position(view.step, view.progress)
        return self.kind.frame_type(
            self.scene,
            self.annotated,
            self.diagnosis,
            self.sides,
            catalogue.topic(timeline.topic) or self.kind,
            self.measured.get(timeline.topic),
            timeline,
            *timeline.at(position),
            view,
        )
