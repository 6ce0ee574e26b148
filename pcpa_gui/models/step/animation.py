"""All that must be computed before a scene's frames can be drawn. It needs no window."""

from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from pcpa.cancel import Cancel
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import Topic, ViewState
from pcpa.subspaces.collection import Collection, count_subspaces, usual_size
from pcpa_gui.models.step import tracing
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.models.step.diagnosis import Diagnosis, diagnose
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step, Timeline, decoding_timeline, once, repeated
from pcpa_gui.steps.topics.enough import size_sweep
from pcpa_gui.steps.topics.enough.size_sweep import SizeSweep


@dataclass(frozen=True, eq=False)
class Animation:
    diagnosis: Diagnosis
    pruned: Collection
    """What the tree of RPA is pruned to."""
    sides: tuple[Diagnosis, Diagnosis] | None = None
    """The two setups that are compared, if there is a second. Of attempts, each is the winner."""
    sizes: SizeSweep | None = None

    @classmethod
    def build(
        cls, scene: Scene, view: ViewState, cancel: Cancel, decoding: Decoding | None = None
    ) -> Self:
        """Slow: keep it off the GUI thread. Raises ValueError if the word cannot be shown."""
        if decoding is None:
            with closing(Decoding()) as own:
                return cls.build(scene, view, cancel, own)
        annotated = tracing.trace_first(scene, view.attempt, decoding, cancel)
        made = cls(diagnose(annotated, cancel), _pruned(scene, annotated))
        if second := tracing.trace_second(scene, decoding, cancel):
            winner = tracing.winning_attempt(annotated, cancel)
            first = made.diagnosis if winner is annotated else diagnose(winner, cancel)
            made = replace(made, sides=(first, diagnose(second, cancel)))
        return made.with_sizes(cancel) if made.lacks_sizes(view) else made

    def lacks_sizes(self, view: ViewState) -> bool:
        return view.opened == "enough" and self.sizes is None and not self.obstacle("enough")

    def with_sizes(self, cancel: Cancel) -> Self:
        return replace(self, sizes=size_sweep.measure(self.annotated, cancel))

    @property
    def annotated(self) -> AnnotatedTrace:
        return self.diagnosis.annotated

    @cached_property
    def decoding(self) -> Timeline:
        return decoding_timeline(self.annotated)

    def obstacle(self, topic: Topic) -> str:
        """Why a topic cannot be opened for this word, if it cannot."""
        annotated = self.annotated
        if topic == "compare":
            return "" if self.sides else "There is no second setup to compare with."
        if topic in ("cause", "enough", "iterate") and not annotated.known:
            return "That needs the codeword sent, which is unknown for your own LLRs."
        if topic not in ("cause", "tree") and not annotated.iterations:
            return "That needs a decoder that shows its steps, such as PCPA."
        if topic == "enough" and annotated.recursive:
            return "RPA always uses every line. Choose PCPA to see how few subspaces will do."
        return ""

    def timeline(self, view: ViewState) -> Timeline:
        """That of the opened topic, or else the decoder's."""
        if view.opened is None or self.obstacle(view.opened):
            return self.decoding
        iteration = self.decoding.at(self.decoding.position(view.opened_from))[0].iteration
        return Timeline(self._steps(view.opened, iteration), 0, view.opened)

    def frame(self, view: ViewState, position: float | None = None) -> Frame:
        """At the view's own position, unless given another."""
        timeline, annotated = self.timeline(view), self.annotated
        if position is None:
            position = timeline.position(view.step, view.progress)
        step, t = timeline.at(position)
        return Frame(
            annotated,
            step,
            t,
            min(view.subspace, max(annotated.size - 1, 0)),
            view.bit if view.bit is not None and view.bit < annotated.code.n else None,
            replace(view, opened=timeline.topic),
            self.diagnosis,
            self.sides,
            self.pruned,
            self.sizes,
        )

    def _steps(self, topic: Topic, k: int) -> list[Step]:
        annotated, diagnosis = self.annotated, self.diagnosis
        match topic:
            case "cosets":
                return once(k, "span", "shift", "tile")
            case "fold":
                return repeated(k, ("clean", 1), ("fold", annotated.code.r - 1), ("linear", 1))
            case "spectrum":
                return once(k, "lay", "add", "rank")
            case "cause":
                blamed = bool(annotated.iterations and len(diagnosis.bits))
                return repeated(diagnosis.iteration, ("history", 1), ("blame", int(blamed)))
            case "tree":
                return once(0, "recursive", "collapsed", "pruned")
            case "enough":
                return once(0, "word", "words")
            case "iterate":
                rounds = len(diagnosis.history) - 1
                return repeated(0, ("round", rounds), ("shrink", int(diagnosis.shrinks)))
            case "compare":
                assert self.sides is not None
                longer = max(side.annotated.iterations for side in self.sides)
                steps = [Step("both", 0)]
                for iteration in range(longer):
                    steps += once(iteration, "pairs", "judge", "tally")
                return [*steps, Step("outcome", max(longer - 1, 0))]


def _pruned(scene: Scene, annotated: AnnotatedTrace) -> Collection:
    """The collection in use, or else the setup's, or else one of the usual size."""
    code = annotated.code
    for collection in (annotated.trace.collection, scene.adopted().collection):
        if collection.code == code and 0 < len(collection) < count_subspaces(code):
            return collection
    return Collection.random(code, usual_size(code))
