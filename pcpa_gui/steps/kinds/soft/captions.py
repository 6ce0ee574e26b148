"""The captions of the steps in which soft PCPA differs from PCPA."""

import numpy as np

from pcpa_gui.models.formatting import count, listing, number, percent, term
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.steps.kinds.projection import captions
from pcpa_gui.steps.kinds.soft.frame import SoftFrame as Frame
from pcpa_gui.steps.page import Caption

CREDIT = (
    "Soft PCPA is our extension, and no part of the paper. Its ideas come from belief-propagation "
    "CPA (Lian, Häger and Pfister, 2020) and from layered decoding (Hocevar, 2004)."
)
_LEAST_CHANCE = 1e-300


def layer_names(frame: Frame) -> str:
    first, last = (f"B_{frame.layer.subspaces[i] + 1}" for i in (0, -1))
    return first if first == last else f"{first} to {last}"


def verdict_formula(frame: Frame, coset: int) -> str:
    """The working is left out where LLRs are so large that its numbers are lost in rounding."""
    trace, k, j = frame.annotated.trace, frame.step.iteration, frame.subspace
    verdict = frame.data.verdicts[j, coset]
    zero, one = trace.candidates(k, j, without=coset).sides(coset, trace.rule)
    if trace.rule == "exact":
        worked = np.log(max(zero, _LEAST_CHANCE) / max(one, _LEAST_CHANCE))
        ratio = (number(x, 3 if x >= 0.01 else 2) for x in (zero, one))
        formula = "ln({} / {})".format(*ratio)
    else:
        worked, formula = (zero - one) / 2, f"({number(zero)} − {term(one)}) / 2"
    holds = np.isclose(worked, verdict, atol=1e-3)
    return f"{formula} = {number(verdict)}" if holds else number(verdict)


def cosets(frame: Frame) -> Caption:
    text, formula = captions.cosets(frame)
    if frame.detailed < min(frame.view.subspace, frame.annotated.size - 1):
        text += " It is the last to work: decoding stops before the one that you chose."
    elif frame.layer_number:
        text += f" It is in layer {frame.layer_number + 1}, and gets what the layers before left."
    return text, formula


def likelihoods(frame: Frame) -> Caption:
    found = frame.annotated.trace.candidates(frame.step.iteration, frame.subspace)
    best = found.ranking[:2]
    chances, scores = found.likelihoods[best], found.scores[best]
    text = f"The FHT has scored all {len(found.scores)} **candidates** for the projection. PCPA "
    text += f"takes the best as certain, though its **likelihood** is {percent(chances[0])}. "
    text += "Soft PCPA, our extension, keeps them all."
    unit = frame.annotated.trace.unit
    factor = "" if unit == 1 else f"{number(unit)} · "
    odds = chances[0] / max(chances[1], _LEAST_CHANCE)
    return text, (
        f"best : second = exp({factor}({number(scores[0])} − {term(scores[1])}) / 2)"
        + f" = {number(odds, 1)} : 1" * bool(chances[1] > _LEAST_CHANCE)
    )


def verdict(frame: Frame) -> Caption:
    coset = frame.coset_of(frame.example)
    text = f"T_{coset} is **left out** of its own **verdict**, so only the other cosets score the "
    text += "candidates. "
    if frame.annotated.trace.rule == "exact":
        text += "The likelihoods of those that say 0 there are summed, and of those that say 1."
    else:
        text += "Min-sum compares the best score that says 0 there with the best that says 1."
    return text, f"verdict(T_{coset}) = {verdict_formula(frame, coset)}"


def decode(frame: Frame) -> Caption:
    if frame.method("decode_projections"):
        return captions.decode(frame)
    verdicts, truth = frame.data.verdicts[frame.subspace], frame.annotated.truth(frame.subspace)
    text = "Every coset gets its verdict in that way. It is an LLR, so a subspace that is in "
    text += "**doubt** speaks softly."
    if truth is not None:
        wrong = int(wrong_signs(verdicts, truth).sum())
        text += f" Here {wrong or 'none'} of the {len(truth)} {'are' if wrong > 1 else 'is'} wrong."
    return text, f"verdicts = {listing(map(number, verdicts))}"


def vote(frame: Frame) -> Caption:
    z, coset = frame.example, frame.coset_of(frame.example)
    text = f"Bit {z}'s **vote** combines the verdict on T_{coset} with the coset's **other** bits."
    if not frame.method("combine"):
        text += " It is never surer than the weakest of them, so a doubtful verdict does little."
    return text, f"vote({z}) = {captions.vote_formula(frame, z)}"


def sweep(frame: Frame) -> Caption:
    working = int(frame.data.chosen.sum())
    text = f"**Layer {frame.layer_number + 1}** is {layer_names(frame)}. "
    text += f"It has {count(working, 'vote')} for each bit, and they **add up**."
    if frame.layer_number:
        text += " It works on the LLRs that the layer before has just left."
    return text + " Click any subspace to see it in detail.", captions.sum_formula(frame)


def update(frame: Frame) -> Caption:
    text = "The layer's sums, scaled by ω, are **added** to the LLRs, which PCPA would throw away. "
    text = captions.own_update(frame) or text
    following = "layer" if frame.layer_number + 1 < len(frame.iteration.layers) else "iteration"
    return text + captions.update_outcome(frame, following), captions.update_formula(frame)


def growth(frame: Frame) -> Caption:
    annotated, z, done = frame.annotated, frame.example, frame.updates_before + 1
    updates = annotated.updates[: done + 1]
    before, after = (np.minimum(np.abs(updates[i]), 1e300).mean() for i in (0, -1))
    text = "Each line is one bit's LLR, **layer by layer**. Their mean size has gone from "
    text += f"{number(before)} to {number(after)}."
    if not frame.method("update"):
        text += " Nothing is forgotten, so small steps in one direction add up."
    path = [number(llr[z] * annotated.sent_signs[z]) for llr in updates]
    name = f"bit {z}" + ", + if right" * annotated.known
    return text, f"{name}:  {'  →  '.join(path if done < 7 else [path[0], '…', *path[-5:]])}"
