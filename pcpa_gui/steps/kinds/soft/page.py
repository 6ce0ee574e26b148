"""Soft PCPA's steps: likelihoods and verdicts in place of the peak, and one update for each layer.

The chosen subspace plays in detail first, on the LLRs that its own layer gets.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from pcpa.decoders.trace import Trace
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection import motions, subspace_panels
from pcpa_gui.steps.kinds.projection.page import ProjectionPage, looped
from pcpa_gui.steps.kinds.soft import captions, panels
from pcpa_gui.steps.kinds.soft.frame import SoftFrame, SoftTrace
from pcpa_gui.steps.page import Page, Panel, StepType
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.widgets.painting.painter import Painter

_PCPA = ProjectionPage.STEPS


def _decode(page: Page, painter: Painter, frame: SoftFrame) -> None:
    """The verdicts come down from the projection."""
    start, end = (page.grids[name].boxes() for name in ("projection", "decoded"))
    with painter.faded(ease(frame.t, 0, 0.15)):
        verdicts = rescaled(frame.data.verdicts[frame.subspace])
        colours = page.pixels(painter.theme, verdicts, frame.annotated.truth(frame.subspace))
        painter.loose_cells(between(start, end, ease(frame.t, 0, 0.9)), verdicts, False, colours)


def _update(page: Page, painter: Painter, frame: SoftFrame) -> None:
    if "sum" in page.grids:
        motions.update(page, painter, frame)


class SoftPage(ProjectionPage):
    frame: SoftFrame
    annotated_type: ClassVar[Any] = SoftTrace
    frame_type = SoftFrame

    STEPS: ClassVar[Mapping[str, StepType]] = {
        **_PCPA,
        "cosets": replace(_PCPA["cosets"], caption=captions.cosets),
        "likelihoods": looped(
            "FHT", 1.8, captions.likelihoods, ["candidates"],
            link="spectrum", changing=["candidates"],
        ),
        "verdict": looped(
            "FHT", 2.4, captions.verdict, [("candidates", "balance")],
            changing=["candidates", "balance"],
        ),
        "decode": looped(
            "FHT", 1.3, captions.decode, [("projection", "decoded")], motion=_decode, changing=[]
        ),
        "vote": replace(_PCPA["vote"], caption=captions.vote),
        "sweep": replace(
            _PCPA["sweep"], seconds=2.4, caption=captions.sweep,
            focus=[("strip", "close-up")], context=(), link="",
        ),
        "update": replace(
            _PCPA["update"], caption=captions.update, focus=["word", "close-up"], context=(),
            narrowed=["word"], link="", motion=_update,
        ),
        "growth": looped(
            "Aggregate", 2.4, captions.growth, ["growth"], link="iterate", changing=["growth"]
        ),
    }  # fmt: skip
    ALGORITHM: ClassVar = (
        (0, "L ← {input}", "noise received"),
        (0, "**repeat** up to T_max times, **for** each layer", "growth"),
        (1, "**for** each of its B_j in {choose}", "choose sweep"),
        (2, "P_j ← {combine}(L, B_j)", "cosets gather merge"),
        (2, "e ← {decode_projections}(P_j)", "butterfly likelihoods verdict decode"),
        (2, "vote_j(z) ← {weigh}{vote}", "vote weigh return"),
        (1, "L(z) ← {update}", "update"),
        (0, "bit z ← 1 if L(z) < 0, else 0", "decide"),
    )

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, Trace) and trace.kind == "soft"

    @classmethod
    def decoding_steps(cls, annotated: Any) -> list[str | tuple[str, int]]:
        *scoring, _ = super().decoding_steps(annotated)
        return [scoring[0], "likelihoods", "verdict", "decode"] if scoring else ["decode"]

    @classmethod
    def updating_steps(cls, annotated: Any, iteration: int) -> list[Step]:
        steps, layers = cls.listed(iteration, "sweep", "update"), annotated.trace.iterations
        parts = range(len(layers[iteration].layers))
        by_layer = [replace(step, part=part) for part in parts for step in steps]
        return by_layer + cls.listed(iteration, "growth")

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        (_, *above), left, right = super().own_panels()
        if self.frame.step.kind == "growth":
            right = [panels.growth(self, self.frame)]
        return [panels.strip(self, self.frame), *above], left, right

    def decoding_panels(self) -> list[Panel]:
        frame = self.frame
        if frame.method("decode_projections"):
            return super().decoding_panels()
        found = [subspace_panels.butterfly(self, frame), panels.candidates(self, frame)]
        if self.guided and frame.step.kind == "verdict":
            found.append(panels.balance(frame))
        return [*found, panels.verdicts(self, frame)]

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind == "decode":
            return {"decoded": [self.frame.coset_of(self.frame.example)]}
        if self.frame.step.kind == "update":
            return {"sum": [self.frame.example], "word": [self.frame.example]}
        return super().about()

    def word_size_of(self, name: str) -> tuple[float, float]:
        """With the digits of one cell only, the word needs little room."""
        narrowed = self.guided and name in self.type.narrowed
        return (20, 7.4) if narrowed else super().word_size_of(name)

    def subtitle(self) -> str:
        frame, step = self.frame, self.frame.step
        if not step.looped:
            return f"{super().subtitle()}, our extension"
        now = f"iteration {step.iteration + 1}, layer {frame.layer_number + 1}"
        return f"{frame.annotated.name} (ours) · **{now}**"

    def stage_texts(self) -> dict[str, str]:
        return super().stage_texts() | {
            "decode_projections": "soft-decode",
            "vote": "combine(e(T), the LLRs of T − {z})",
            "update": "L(z) + ω · sum of z's votes",
        }

    def algorithm_key(self) -> str:
        return (
            f"{captions.CREDIT} T is the coset that holds position z. Its verdict e(T) is the LLR "
            "that the other cosets give it."
        )
