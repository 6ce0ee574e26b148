"""The node on show, what each node should decode to, and which leaf is to blame for a failure."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa.arrays import BitArray
from pcpa.decoders.textbook.plotkin import Node
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace, wrong_signs
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame

WALKING = ("combine", "leaf", "add", "join")
"""The kinds of Plotkin's own steps. Their part is the node's index in `nodes`."""
LEAVES = {
    "repetition": "a repetition code",
    "parity": "a parity check",
    "first-order": "a first-order code",
}


def code_name(node: Node) -> str:
    return f"RM({node.r},{node.m})"


class AnnotatedTree(AnnotatedTrace):
    @cached_property
    def nodes(self) -> list[Node]:
        return list(self.trace.root.walk())

    @cached_property
    def indices(self) -> dict[Node, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def sent_at(self, node: Node) -> BitArray | None:
        """The part of the codeword sent that a node stands for."""
        if (bits := self.word.sent) is not None:
            for turn in node.path:
                left, right = np.split(bits, 2)
                bits = left ^ right if turn == "v" else left
        return bits

    def is_wrong(self, node: Node) -> bool:
        return self.known and bool((node.bits != self.sent_at(node)).any())


class PlotkinFrame(Frame):
    annotated: AnnotatedTree

    @property
    def node(self) -> Node:
        return self.annotated.nodes[self.step.part]

    @cached_property
    def column(self) -> int:
        """Which place of the node's halves, or of a leaf, the formula is about."""
        node = self.node
        length = len(node.llr) // (2 if node.children else 1)
        if self.bit is not None:
            return self.bit % length
        wrong = wrong_signs(node.llr, self.annotated.sent_at(node))
        return int(np.lexsort((np.abs(node.llr), ~wrong))[0]) % length


class PlotkinDiagnosis(Diagnosis):
    annotated: AnnotatedTree

    CAUSES: ClassVar = {
        **Diagnosis.CAUSES,
        "leaf": (
            "A leaf decided wrongly",
            "Combining makes LLRs less sure, so the first leaves see the most noise. One of them "
            "took the **wrong word**, and all later steps trust it: the tree never goes back.",
        ),
    }

    def own_cause(self) -> str:
        return "leaf"

    @property
    def evidence(self) -> str:
        if self.cause != "leaf":
            return super().evidence
        tree = self.annotated
        node = next(each for each in tree.nodes if not each.children and tree.is_wrong(each))
        return f"The first wrong leaf is {code_name(node)}, reached by {listing(node.path)}."
