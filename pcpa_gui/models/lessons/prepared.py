"""All that a moment's picture needs, computed ahead so that it appears at once."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pcpa.cancel import Cancel
from pcpa.storage.scene import Scene
from pcpa.storage.workspace import Moment, Snapshot
from pcpa_gui.models.setup import with_correlation
from pcpa_gui.models.step.animation import Animation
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

    @property
    def timeline(self) -> Timeline | None:
        return self.animation.timeline(self.state.place) if self.animation else None


def prepare(moment: Moment, earlier: Iterable[Prepared], cancel: Cancel) -> Prepared:
    """Slow. What an earlier moment has in common with this one is not computed again."""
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
        made = replace(made, correlations=overlap.correlations(collection))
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
            return found.with_sizes(cancel) if found.lacks_sizes(view) else found
    return Animation.build(new.scene, view, cancel)
