"""The tree, and beside it the rows that one node works on."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pcpa.cancel import Cancel
from pcpa.decoders.textbook.fht import FhtTrace
from pcpa.decoders.textbook.plotkin import Node, PlotkinTrace
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.close_up import Term, close_up
from pcpa_gui.steps.common.one_pass import LEGIBLE, OnePassPage, Row, rows_panel
from pcpa_gui.steps.common.scores import scores_panel
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.plotkin import captions
from pcpa_gui.steps.kinds.plotkin.frame import (
    LEAVES,
    WALKING,
    AnnotatedTree,
    PlotkinDiagnosis,
    PlotkinFrame,
    code_name,
)
from pcpa_gui.steps.kinds.plotkin.tree import tree_panel
from pcpa_gui.steps.page import Panel, StepType

_FOCUS = ["tree", "close-up", "node"]
_UNHURRIED = 16  # A tree with more steps than this plays each of them faster.


class PlotkinPage(OnePassPage):
    frame: PlotkinFrame
    annotated_type, frame_type = AnnotatedTree, PlotkinFrame

    STEPS: ClassVar = {
        **OnePassPage.STEPS,
        "combine": StepType("Down", 2.0, captions.combine, _FOCUS, link="halves"),
        "leaf": StepType("Leaf", 1.6, captions.leaf, _FOCUS),
        "add": StepType("Down", 2.0, captions.add, _FOCUS),
        "join": StepType("Up", 1.6, captions.join, _FOCUS),
    }
    LINES = (
        (0, "**decode**(L):", "received"),
        (1, "**if** a leaf: **return** its best word", "leaf"),
        (1, "v ← **decode**(left ⊞ right)", "combine"),
        (1, "u ← **decode**(left + (−1)^v right)", "add"),
        (1, "**return** (u | u ⊕ v)", "join decide"),
    )
    KEY = (
        "Left and right are L's halves, and ⊞ is min-sum. The leaves are parity checks and "
        "first-order codes, or within a first-order code, repetition codes."
    )

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, PlotkinTrace)

    @classmethod
    def own_steps(cls, annotated: Any) -> list[Step]:
        def walk(node: Node) -> list[tuple[str, Node]]:
            if not node.children:
                return [("leaf", node)]
            v, u = map(walk, node.children)
            return [("combine", node), *v, ("add", node), *u, ("join", node)]

        found = walk(annotated.trace.root)
        pace = np.clip(_UNHURRIED / len(found), 0.3, 1)
        return [
            replace(step, part=annotated.indices[node], seconds=float(pace * step.seconds))
            for kind, node in found
            for step in cls.listed(0, kind)
        ]

    @classmethod
    def diagnose(cls, annotated: Any, cancel: Cancel) -> Diagnosis:
        return PlotkinDiagnosis(annotated, np.stack(annotated.levels))

    @property
    def crowded(self) -> bool:
        node = self.frame.node
        walking = self.frame.step.kind in WALKING
        return walking and len(node.llr) > LEGIBLE * (2 if node.children else 1)

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind not in ("combine", "add"):
            return super().about()
        return {name: [self.frame.column] for name in ("left", "right", "v", "u")}

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        frame, kind = self.frame, self.frame.step.kind
        if kind not in WALKING:
            return [], [], []
        node, name = frame.node, code_name(frame.node)
        title, rows = {
            "combine": (f"Combine the halves of {name}", self._split),
            "add": (f"Add the halves of {name}", self._split),
            "join": (f"Join u and v to {name}", self._joined),
            "leaf": (f"{name}, {LEAVES.get(node.kind)}", self._leaf),
        }[kind]
        right = [tree_panel(self, frame), rows_panel(self, "node", title, rows(), frame.t)]
        if node.kind == "first-order" and not self.guided:
            return [], [scores_panel(self, FhtTrace.of(node.llr), frame.t)], right
        if self.guided and self.crowded and kind in ("combine", "add"):
            right.append(self._close_up(rows()))
        return [], [], right

    def _row(self, name: str, label: str, node: Node, bits: bool, **rest: Any) -> Row:
        values = node.bits if bits else node.llr
        rest.setdefault("tip", lambda z: f"**{label}**, column {z}:  {plain(float(values[z]))}")
        return Row(name, label, values, truth=self.frame.annotated.sent_at(node), **rest)

    def _split(self) -> list[Row]:
        node, adding = self.frame.node, self.frame.step.kind == "add"
        (v, u), sent, half = node.children, self.frame.annotated.sent_at(node), len(node.llr) // 2

        def tip(first: int, z: int) -> str:
            return f"**Position {first + z}** of {code_name(node)}:  {plain(node.llr[first + z])}"

        rows = [
            Row(
                name,
                name,
                node.llr[first : first + half],
                partial(tip, first),
                None if sent is None else sent[first : first + half],
            )
            for name, first in (("left", 0), ("right", half))
        ]
        if adding:
            rows.append(self._row("v", "v, bits", v, bits=True))
        name, formula = ("u", captions.u_formula) if adding else ("v", captions.v_formula)
        given = [row.name for row in rows]
        result = self._row(
            name, name, u if adding else v, bits=False, tip=partial(formula, node),
            sources=lambda z: [(each, z) for each in given],
        )  # fmt: skip
        return [*rows, result]

    def _joined(self) -> list[Row]:
        node = self.frame.node
        (v, u), half = node.children, len(node.llr) // 2
        twice = replace(u, bits=np.tile(u.bits, 2))
        return [
            replace(self._row("u", "u | u", twice, bits=True), truth=None),
            self._row("v", "⊕ v", v, bits=True, start=half),
            self._row("joined", "word", node, bits=True),
        ]

    def _leaf(self) -> list[Row]:
        node = self.frame.node
        return [self._row("leaf", "LLRs", node, False), self._row("decided", "bits", node, True)]

    def _close_up(self, rows: list[Row]) -> Panel:
        z = self.frame.column
        *terms, result = (
            Term(row.label, row.values[z], (row.name, z), is_bit=row.values.dtype == np.uint8)
            for row in rows
        )
        return close_up(f"Column {z}", terms, result, ease(self.frame.t, 0.7))
