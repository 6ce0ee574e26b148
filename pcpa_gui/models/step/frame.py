"""One moment of the step-through. All that is drawn or said is a function of this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.timeline import Step, Timeline


@dataclass(frozen=True)
class Frame:
    """A kind of trace subclasses it, for the values that its own steps show."""

    scene: Scene
    annotated: AnnotatedTrace
    diagnosis: Diagnosis
    sides: tuple[Diagnosis, Diagnosis] | None
    """The two setups that are compared, if there is a second."""
    subject: Any
    """The `Topic` that is open, or else the trace's `Kind`."""
    measured: Any
    """What that topic's `measure` gave, once it has."""
    timeline: Timeline
    step: Step
    t: float
    """How much of the step is done, from 0 to 1."""
    view: ViewState
    """For the selections and the ways of showing. Its own step is not used."""

    def progress(self, kind: str, part: int = 0) -> float:
        """How much of this iteration's step of that kind is done."""
        if (self.step.kind, self.step.part) == (kind, part):
            return self.t
        return float(self.timeline.is_after(self.step, kind, part))

    @property
    def title(self) -> str:
        if self.timeline.topic:
            return str(self.subject.title(self))
        step = self.step
        return f"{step.stage}, iteration {step.iteration + 1}" if step.looped else step.stage

    @property
    def caption(self) -> tuple[str, str]:
        """The step's sentence and its formula, in the markup of `rich_text.typeset`."""
        caption: tuple[str, str] = self.subject.caption(self)
        return caption

    @property
    def updates_before(self) -> int:
        """How many updates the LLRs have been through before the one that is being made."""
        return self.step.iteration

    @property
    def reached(self) -> float:
        """How many updates the LLRs on show have been through. They move in `update`."""
        moved = min(self.progress("update") / 0.7, 1)
        return min(self.updates_before + moved, len(self.annotated.updates) - 1)

    @property
    def bit(self) -> int | None:
        """The position that the user has chosen."""
        bit = self.view.bit
        return bit if bit is not None and bit < self.annotated.code.n else None

    @cached_property
    def example(self) -> int:
        """The position whose numbers the formulas use: the chosen one, or a telling one."""
        if self.bit is not None:
            return self.bit
        sizes = np.abs(self.annotated.levels[self.step.iteration])
        return int(np.lexsort((sizes, -self.interest()))[0])

    def interest(self) -> FloatArray:
        """How telling each position is as this step's example. Among equals, the weakest is."""
        return self.annotated.errors(self.step.iteration).astype(float)

    def name(self, position: int) -> str:
        """A position or a vector, as the user has chosen to see them."""
        return f"{position:0{self.annotated.code.m}b}" if self.view.binary else str(position)
