"""What each step of Plotkin's recursion says."""

import numpy as np

from pcpa.decoders.textbook.fht import FhtTrace
from pcpa.decoders.textbook.plotkin import Node
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.steps.common import scores
from pcpa_gui.steps.common.one_pass import bracketed
from pcpa_gui.steps.kinds.plotkin.frame import PlotkinFrame, code_name
from pcpa_gui.steps.page import Caption


def v_formula(node: Node, z: int) -> str:
    (left, right), result = node.llr.reshape(2, -1)[:, z], node.children[0].llr[z]
    return (
        f"{plain(left)} and {plain(right)} give  {'−' if result < 0 else '+'}"
        f"min({plain(abs(left))}, {plain(abs(right))}) = {plain(result)}"
    )


def u_formula(node: Node, z: int) -> str:
    (left, right), (v, u) = node.llr.reshape(2, -1)[:, z], node.children
    sign = "−" if v.bits[z] else "+"
    return f"v is {v.bits[z]}, so  {plain(left)} {sign} {bracketed(right)} = {plain(u.llr[z])}"


def combine(frame: PlotkinFrame) -> Caption:
    node, z = frame.node, frame.column
    return (
        f"A word of {code_name(node)} is (u | u ⊕ v), so its halves XOR to **v**, a word of "
        f"{code_name(node.children[0])}. **Min-sum** combines their LLRs: the product of the "
        "signs, and the lesser size.",
        f"column {z}:  {v_formula(node, z)}",
    )


def add(frame: PlotkinFrame) -> Caption:
    node, z = frame.node, frame.column
    return (
        f"Now that v is decided, both halves show **u**, a word of {code_name(node.children[1])}. "
        "Their LLRs **add**, once the right one's sign is turned wherever v is 1.",
        f"column {z}:  {u_formula(node, z)}",
    )


def join(frame: PlotkinFrame) -> Caption:
    node = frame.node
    v, u = (listing(child.bits, "", 17) for child in node.children)
    right = listing(node.bits[len(node.bits) // 2 :], "", 17)
    goes = "It goes up the tree." if node.path else "That is the whole word."
    return (
        f"u and v are **joined** to (u | u ⊕ v), a codeword of {code_name(node)}. {goes}",
        f"u = {u}      v = {v}      u ⊕ v = {right}",
    )


def leaf(frame: PlotkinFrame) -> Caption:
    node, name = frame.node, code_name(frame.node)
    judgement = ""
    if frame.annotated.is_wrong(node):
        judgement = " The result is **wrong**, and no later step can undo that."
    if node.kind == "repetition":
        total = node.llr.cumsum()[-1]
        tie = "" if total else " It is 0, a **tie**, so the decoder guesses 0."
        terms = listing(map(bracketed, node.llr[:9]), " + ")
        return (
            f"{name} is a **repetition** code: all its bits are equal. So the sign of the LLRs' "
            f"sum decides.{tie}{judgement}",
            f"{terms} = {plain(total)}",
        )
    if node.kind == "parity":
        ones, weakest = int((node.llr < 0).sum()), int(np.abs(node.llr).argmin())
        tied = (np.abs(node.llr) == abs(node.llr[weakest])).sum() > 1
        action = "the least sure bit is **flipped**" + ", the first of several that **tie**" * int(
            tied
        )
        return (
            f"{name} is a **parity check**: a codeword has an even number of ones. The signs give "
            f"{ones}, so {action if ones % 2 else 'they stay'}.{judgement}",
            f"the least sure is column {weakest}, with {plain(node.llr[weakest])}" * (ones % 2),
        )
    trace = FhtTrace.of(node.llr)
    return (
        f"{name} is of first order, so one **FHT** decodes it. {scores.outcome(trace)}{judgement}",
        f"score {trace.peak} = {plain(trace.spectrum[trace.peak])}",
    )
