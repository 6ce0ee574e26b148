"""Soft PCPA's trace, and one moment of it. A moment sees only the layer that is at work."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import BoolArray, FloatArray
from pcpa.decoders.trace import Iteration, Layer
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame

_BY_LAYER = ("sweep", "update")  # The steps whose part is a layer.


@dataclass(frozen=True, eq=False)
class SoftTrace(ProjectionTrace):
    update_noun: ClassVar[str] = "layer"

    @cached_property
    def updates(self) -> list[FloatArray]:
        layers = (layer for step in self.trace.iterations for layer in step.layers)
        return [self.levels[0], *(layer.llr_out for layer in layers)]

    @property
    def layers(self) -> int:
        """In each iteration but the last, which may stop early."""
        return len(self.trace.iterations[0].layers)

    def update_name(self, number: int) -> str:
        iteration, layer = divmod(number - 1, self.layers)
        return f"layer {layer + 1}" + f" of iteration {iteration + 1}" * bool(iteration)

    @property
    def title(self) -> str:
        return f"{super().title} (our extension)"


@dataclass(frozen=True)
class SoftFrame(ProjectionFrame):
    annotated: SoftTrace

    unexplained: ClassVar = {
        "own-vote": "Soft PCPA adds the votes to a bit's own LLR. Choose PCPA to see why a vote "
        "must not hold that LLR too."
    }

    @property
    def iteration(self) -> Iteration:
        """In a comparison, the other side may go on after the last."""
        return self.annotated.trace.iterations[: self.step.iteration + 1][-1]

    @property
    def detailed(self) -> int:
        """The chosen subspace, or the last that worked if decoding stopped before it."""
        return min(self.view.subspace, self.iteration.layers[-1].subspaces[-1])

    @cached_property
    def layer_number(self) -> int:
        layers, step = self.iteration.layers, self.step
        if step.kind in _BY_LAYER:
            return step.part
        if step.kind in ("growth", "decide"):
            return len(layers) - 1
        if not step.looped and not self.timeline.topic:
            return 0
        return next(i for i, layer in enumerate(layers) if self.detailed in layer.subspaces)

    @property
    def layer(self) -> Layer:
        return self.iteration.layers[self.layer_number]

    @cached_property
    def data(self) -> Iteration:
        """With this layer alone. A topic sees all of them."""
        whole = self.iteration
        if self.timeline.topic:
            return whole
        return replace(whole, layers=(self.layer,), chosen=whole.chosen & self._in_layer)

    @property
    def _in_layer(self) -> BoolArray:
        return np.isin(np.arange(self.annotated.size), self.layer.subspaces)

    @property
    def selected(self) -> int:
        return self.detailed if self.detailed in self.layer.subspaces else self.layer.subspaces[0]

    @property
    def voters(self) -> range:
        return self.layer.subspaces

    @cached_property
    def judged(self) -> BoolArray:
        earlier = np.arange(self.annotated.size) < self.layer.subspaces.start
        return super().judged | earlier

    def progress(self, kind: str, part: int = 0) -> float:
        return super().progress(kind, self.layer_number if kind in _BY_LAYER else part)

    @property
    def updates_before(self) -> int:
        return self.step.iteration * self.annotated.layers + self.layer_number

    @cached_property
    def errors(self) -> BoolArray:
        return wrong_signs(self.data.llr_in, self.annotated.word.sent)

    def interest(self) -> FloatArray:
        """One position is followed through all the layers: if possible, one that they correct."""
        if self.step.kind not in (*_BY_LAYER, "growth"):
            return super().interest()
        annotated, k = self.annotated, self.step.iteration
        return annotated.errors(k) + 2.0 * annotated.flipped(k)

    @property
    def title(self) -> str:
        by_layer = self.step.kind in _BY_LAYER and not self.timeline.topic
        return super().title + f", layer {self.layer_number + 1}" * by_layer
