"""All that a moment's picture needs, computed ahead so that it appears at once."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pcpa.cancel import Cancel
from pcpa.storage.scene import Scene
from pcpa.storage.workspace import Lesson, Moment, Snapshot
from pcpa_gui.models.lessons import mathematics
from pcpa_gui.models.lessons.questions import asking
from pcpa_gui.models.lessons.questions.exercise import Exercise, Subject, Unsuitable
from pcpa_gui.models.setup import with_correlation
from pcpa_gui.models.step.animation import Animation
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Timeline
from pcpa_gui.models.subspaces import overlap
from pcpa_gui.models.subspaces.overlap import Correlations, Measurement


@dataclass(frozen=True, eq=False)
class Prepared:
    state: Snapshot
    scene: Scene
    animation: Animation | None = None
    correlations: Correlations | None = None
    measurement: Measurement | None = None
    problem: str = ""
    """Why the word cannot be shown."""
    subject: Subject | None = None
    exercise: Exercise | None = None
    unasked: str = ""
    """Why the moment's question cannot be asked."""

    @property
    def timeline(self) -> Timeline | None:
        return self.animation.timeline(self.state.place) if self.animation else None

    def frame(self, position: float | None = None) -> Frame | None:
        """At the moment's own step, unless given a position."""
        return self.animation.frame(self.state.place, position) if self.animation else None


def prepare(moment: Moment, earlier: Iterable[Prepared], cancel: Cancel) -> Prepared:
    """Slow. What an earlier moment has in common with this one is not computed again."""
    made = _picture(moment, earlier, cancel)
    for text in (moment.title, moment.caption, *moment.later_captions):
        mathematics.split(text)  # It keeps what it has typeset.
    if moment.question is None:
        return made
    subject = subject_of(moment, made)
    try:
        return replace(made, subject=subject, exercise=asking.exercise(moment.question, subject))
    except Unsuitable as reason:
        return replace(made, unasked=str(reason))


def prepare_all(lesson: Lesson, ready: Sequence[Prepared], cancel: Cancel) -> list[Prepared]:
    """For an export, which refuses a lesson that it cannot show whole."""
    found: list[Prepared] = []
    for number, moment in enumerate(lesson.moments, 1):
        known = next((each for each in ready if each.state is moment.state), None)
        found.append(made := known or prepare(moment, found, cancel))
        if made.problem:
            raise ValueError(f"the word of moment {number} cannot be shown: {made.problem}")
        if made.unasked:
            raise ValueError(f"the question of moment {number} cannot be asked: {made.unasked}")
    return found


def subject_of(moment: Moment, prepared: Prepared) -> Subject:
    """A question is about the moment's bit and subspaces, at the first step that it plays."""
    scene, place, timeline = prepared.scene.adopted(), moment.state.place, prepared.timeline
    trace = prepared.animation.annotated.trace if prepared.animation else None
    collection = getattr(trace, "collection", None) or scene.collection
    code, last = scene.collection.code, len(collection) - 1
    subject = Subject(
        code,
        scene.word,
        collection,
        trace,
        place.bit if place.bit is not None and place.bit < code.n else None,
        min(place.subspace, last),
        min(place.partner, last),
        pair_errors=tuple(z for z in place.pair_errors if z < code.n),
    )
    if timeline is None:
        return subject
    step, _ = timeline.at(stops(moment, prepared)[0])
    return replace(subject, iteration=step.iteration, part=step.part)


def _picture(moment: Moment, earlier: Iterable[Prepared], cancel: Cancel) -> Prepared:
    state = moment.state
    made, earlier = Prepared(state, state.scene), list(earlier)
    for collection in (state.collection, *(curve.experiment.collection for curve in state.curves)):
        if collection is not None:
            with_correlation(collection)
    if state.place.view == "step":
        try:
            return replace(made, animation=_animation(made, earlier, cancel))
        except ValueError as error:
            return replace(made, problem=str(error))
    if state.place.view == "subspaces":
        collection = made.scene.adopted().collection
        try:
            made = replace(made, correlations=overlap.correlations(collection))
        except ValueError as error:
            return replace(made, problem=str(error))
        if moment.frequency:
            growing = overlap.measurements(collection, *moment.frequency, cancel)
            made = replace(made, measurement=deque(growing, maxlen=1)[0])
    return made


def stops(moment: Moment, prepared: Prepared | None) -> list[float]:
    """The timeline positions at which a clicker rests within a moment. With no timeline, 0."""
    if prepared is None or (timeline := prepared.timeline) is None:
        return [0.0]
    if moment.play is None:
        return [timeline.position(moment.state.place.step, moment.state.place.progress)]
    first, last = timeline.span(moment.play)
    return [float(position) for position in range(first, last + 1)]


def _animation(new: Prepared, earlier: list[Prepared], cancel: Cancel) -> Animation:
    view = new.state.place
    for each in reversed(earlier):
        alike = each.scene == new.scene and each.state.place.attempt == view.attempt
        if alike and (found := each.animation):
            return found.with_measurement(view, cancel)
    return Animation.build(new.scene, view, cancel)
