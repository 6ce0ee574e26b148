"""The steps of a projection decoder, and which panels and cells each is about."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray
from pcpa.cancel import Cancel
from pcpa.decoders.trace import Trace
from pcpa_gui.models.formatting import braces, coset_name
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.actions import Action, BitClick
from pcpa_gui.steps.common import algorithm
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.kinds.projection import (
    bit_votes,
    captions,
    close_ups,
    faults,
    motions,
    subspace_panels,
    vote_panels,
)
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame
from pcpa_gui.steps.page import Panel, StepType
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import Painter

looped = partial(StepType, looped=True)

# For each stage, the pseudocode around a user's method.
_OVERRIDDEN = {
    "choose": "{}(L)",
    "combine": "{}",
    "decode_projections": "{}",
    "weigh": "{}(FHT(P_j)) · ",
    "update": "{}(L, channel, ω · sum of votes)",
}


class ProjectionPage(KindPage):
    frame: ProjectionFrame
    annotated_type: ClassVar[type[ProjectionTrace]] = ProjectionTrace
    frame_type: ClassVar[type[ProjectionFrame]] = ProjectionFrame

    STEPS: ClassVar[Mapping[str, StepType]] = {
        **KindPage.STEPS,
        "choose": looped("Project", 1.2, captions.choose, ["strip"], changing=[]),
        "cosets": looped(
            "Project", 2.4, captions.cosets, ["word"], link="cosets", changing=["word", "stack"]
        ),
        "gather": looped(
            "Project", 3.4, captions.gather, ["word", "stack"], ["word"],
            link="cosets", motion=motions.gather, changing=[],
        ),
        "merge": looped(
            "Project", 1.8, captions.merge, [("stack", "projection"), "close-up"],
            narrowed=["stack"], link="fold", motion=motions.merge, changing=["close-up"],
        ),
        "butterfly": looped(
            "FHT", 1.0, captions.butterfly, [("projection", "butterfly"), "close-up"],
            link="fold", motion=motions.butterfly, changing=["close-up"],
        ),
        "peak": looped(
            "FHT", 1.4, captions.peak, [("butterfly", "spectrum")],
            link="spectrum", changing=["spectrum"],
        ),
        "decode": looped(
            "FHT", 1.3, captions.decode, [("projection", "decoded")],
            link="spectrum", motion=motions.decode, changing=[],
        ),
        "vote": looped(
            "Aggregate", 1.6, captions.vote, [("stack", "decoded", "votes"), "close-up"],
            ["stack", "decoded", "votes"], motion=motions.vote, changing=["close-up"],
        ),
        "weigh": looped(
            "Aggregate", 1.6, captions.weigh, [("weights", "votes")],
            narrowed=["votes"], changing=["votes"],
        ),
        "return": looped(
            "Aggregate", 3.2, captions.go_back, ["votes", "sum"], ["votes"],
            motion=motions.go_back, changing=[],
        ),
        "sweep": looped(
            "Aggregate", 5.5, captions.sweep, ["vote-matrix", "sum", "close-up"],
            ["vote-matrix", "sum"], link="enough", motion=motions.sweep, changing=[],
        ),
        "update": looped(
            "Aggregate", 1.8, captions.update, ["sum", "word", "close-up"], ["sum"],
            link="iterate", motion=motions.update, changing=["word", "close-up"],
        ),
    }  # fmt: skip
    STAGE_TOPICS: ClassVar = {"Project": "fold"}
    ALGORITHM: ClassVar[tuple[tuple[int, str, str], ...]] = (
        (0, "L ← {input}", "noise received"),
        (0, "**repeat** up to T_max times", ""),
        (1, "**for** each B_j in {choose}", "choose sweep"),
        (2, "P_j ← {combine}(L, B_j)", "cosets gather merge"),
        (2, "v̂ ← {decode_projections}(P_j)", "butterfly peak decode"),
        (2, "vote_j(z) ← {weigh}{vote}", "vote weigh return"),
        (1, "L(z) ← {update}", "update"),
        (0, "bit z ← 1 if L(z) < 0, else 0", "decide"),
    )
    """Each line's depth, text and steps. `stage_texts` fills in the braces."""

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, Trace) and trace.kind == "pcpa"

    @classmethod
    def diagnose(cls, annotated: Any, cancel: Cancel) -> Diagnosis:
        return faults.diagnose(annotated, cancel)

    @classmethod
    def own_steps(cls, annotated: ProjectionTrace) -> list[Step]:
        choose, weigh = (
            (stage, stage in annotated.trace.overridden) for stage in ("choose", "weigh")
        )
        kinds = [choose, "cosets", "gather", "merge", *cls.decoding_steps(annotated), "vote", weigh]
        return [
            step
            for k in range(annotated.iterations)
            for step in (*cls.listed(k, *kinds, "return"), *cls.updating_steps(annotated, k))
        ]

    @classmethod
    def updating_steps(cls, annotated: ProjectionTrace, iteration: int) -> list[Step]:
        """Those from one subspace's votes to the end of an iteration."""
        return cls.listed(iteration, ("sweep", annotated.size > 1), "update")

    @classmethod
    def decoding_steps(cls, annotated: ProjectionTrace) -> list[str | tuple[str, int]]:
        """Those from a projection to its decoded word."""
        if "decode_projections" in annotated.trace.overridden:
            return ["decode"]
        return [("butterfly", annotated.code.m - annotated.code.r + 1), "peak", "decode"]

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        frame, right = self.frame, []
        if frame.step.looped:
            right = [
                subspace_panels.title(frame),
                subspace_panels.stack(self, frame),
                subspace_panels.projection(self, frame),
                *self.decoding_panels(),
                *([vote_panels.weights(self, frame)] if frame.method("weigh") else []),
                subspace_panels.votes(self, frame),
                *(close_ups.of_step(frame) if self.focused else []),
            ]
        left = [vote_panels.total(self, frame), vote_panels.matrix(self, frame)]
        return [vote_panels.strip(self, frame)], left, right

    def decoding_panels(self) -> list[Panel]:
        """Those from a projection to its decoded word."""
        decoded = subspace_panels.decoded(self, self.frame)
        if self.frame.method("decode_projections"):
            return [decoded]
        spectrum = subspace_panels.spectrum(self, self.frame, self.frame.progress("peak"))
        return [subspace_panels.butterfly(self, self.frame), spectrum, decoded]

    def context(self) -> list[str]:
        earlier = self.frame.step.kind == "butterfly" and self.frame.step.part > 0
        return ["projection"] if earlier else list(self.type.context)

    def phase(self) -> Hashable:
        return super().phase(), self.frame.subspace

    def about(self) -> Mapping[str, ArrayLike]:
        frame, z = self.frame, self.frame.example
        coset = frame.coset_of(z)
        match frame.step.kind:
            case "cosets" | "gather" | "merge":
                members = frame.cosets[coset]
                return {"word": members, "stack": members, "projection": [coset]}
            case "butterfly":
                stages = (frame.step.part, frame.step.part + 1)
                return dict.fromkeys(map(subspace_panels.stage_name, stages), frame.example_pair)
            case "decode":
                contradicted = frame.data.decoded[frame.subspace] != (
                    frame.data.projected[frame.subspace] < 0
                )
                return dict.fromkeys(("projection", "decoded"), np.flatnonzero(contradicted))
            case "vote":
                return {"stack": frame.others(z), "decoded": [coset], "votes": [z]}
            case "weigh":
                return {"weights": [frame.subspace], "votes": [z]}
            case "return":
                return {"votes": [z], "sum": [z]}
            case "sweep" | "update":
                return {"sum": [z]}
        return super().about()

    def link(self) -> str:
        if self.frame.method("decode_projections") and self.frame.step.kind == "decode":
            return ""
        return super().link()

    def subspaces(self) -> int:
        return self.frame.annotated.size

    def describe_bit(self, llr: FloatArray, z: int) -> str:
        frame, text = self.frame, super().describe_bit(llr, z)
        if not frame.step.looped:
            return text
        members = braces(map(frame.name, frame.cosets[coset := frame.coset_of(z)]))
        return f"{text}\nIn coset T_{coset} = {members} of B_{frame.subspace + 1}"

    def cells_with(self, z: int) -> list[Cell]:
        frame, cells = self.frame, [*super().cells_with(z), ("sum", z), ("votes", z)]
        if frame.step.looped:
            coset = frame.coset_of(z)
            cells += [(name, coset) for name in ("projection", "decoded")]
            cells += [(name, y) for name in ("word", "stack") for y in frame.cosets[coset].tolist()]
        return cells

    def draw_word(self, painter: Painter, rect: QRectF) -> None:
        """While the cosets are found, one after another takes its colour and shows its name."""
        frame, theme, cosets = self.frame, painter.theme, self.frame.cosets
        if frame.step.kind != "cosets":
            super().draw_word(painter, rect)
            return
        grid = self.word_grid(painter, rect, f"**The cosets of B_{frame.subspace + 1}**")
        found = min(int(frame.t * len(cosets)) + 1, len(cosets))
        owners = np.argsort(cosets.ravel()) // cosets.shape[1]

        def draw(_: Painter) -> None:
            tints = np.where(owners < found, theme.coset_tints[owners], theme.placeholder.rgb())
            painter.image(grid, tints.astype(np.uint32))
            upper, lower = grid.boxes(), grid.boxes(cosets[:found])
            name_width = 0.66 * len(str(len(cosets) - 1)) + 0.6
            size = painter.type_size(grid.cell_width, grid.cell_height, name_width)
            if self.focused and grid.cell_height > 36:  # There is room for the position as well.
                upper[:, 3] *= 0.66
                lower[:, 1] += 0.3 * grid.cell_height
                width, size = 0.7 * len(frame.name(cosets.size - 1)), 0.5 * size
                large = min(0.5 * grid.cell_height, grid.cell_width / width)
                painter.labels(upper, map(frame.name, range(cosets.size)), large)
            painter.labels(lower, (coset_name(t) for t in range(found) for _ in cosets[t]), size)

        subject = (cosets.tobytes(), found, self.focused, frame.view.binary)
        painter.layer(subject, grid.rect, draw, opaque=True)
        painter.errors(grid.boxes(np.flatnonzero(frame.errors)))
        tip = partial(self.describe_bit, frame.data.llr_in)
        painter.target("word", grid, tip, BitClick, owners, sources=self.cells_with)
        if frame.t < 1:
            painter.outlines(grid.boxes(cosets[found - 1]), theme.accent, 1.3)

    def algorithm(self) -> str:
        frame, texts = self.frame, self.stage_texts()
        for stage, method in frame.annotated.trace.overridden.items():
            texts[stage] = _OVERRIDDEN[stage].format(method)
        if method := frame.method("combine"):
            texts["vote"] = texts["vote"].replace("combine", method)
        lines = [(depth, text.format(**texts), kinds) for depth, text, kinds in self.ALGORITHM]
        return algorithm.table(lines, frame.step.kind, self.algorithm_key())

    def stage_texts(self) -> dict[str, str]:
        """The pseudocode of the built-in stages."""
        soft = self.frame.method("combine") or self.frame.method("decode_projections")
        return {
            "input": "the received LLRs",
            "choose": "S",
            "combine": "project",
            "decode_projections": "FHT-decode",
            "weigh": "",
            "vote": "combine(v̂(T), the LLRs of T − {z})" if soft else "(1 − 2v̂(T)) · L(T − {z})",
            "update": "ω · sum of z's votes",
        }

    def algorithm_key(self) -> str:
        key = "The paper's Algorithms 1 and 2"
        key += ", with your stages." if self.frame.annotated.trace.overridden else "."
        key += " T is the coset that holds position z, and L(T\u00a0−\u00a0{z}) is the LLR of the "
        return key + "XOR of its other bits."

    def explain_bit(self, z: int) -> tuple[str, list[Action]]:
        return bit_votes.explain(self.frame, z)
