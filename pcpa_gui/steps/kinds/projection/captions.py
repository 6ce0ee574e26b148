"""Each step's sentence and formula. A formula is printed only where it is the one used."""

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.decoders import rules
from pcpa_gui.models.formatting import braces, count, factor, listing, number, term
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.page import Caption
from pcpa_gui.steps.scaling import scale_exponent

_STOPS = {
    "codeword": "The signs form a codeword, so decoding stops early.",
    "limit": "That was the last iteration allowed.",
    "settled": "The LLRs have settled, so decoding stops early.",
}


def combine_formula(frame: Frame, llr: FloatArray) -> str:
    if method := frame.method("combine"):
        return f"{method}({listing(map(number, llr))})"
    if len(llr) == 1:
        return term(llr[0])
    factors = rules.factors(llr, frame.annotated.trace.rule)
    if frame.annotated.trace.rule == "exact":
        return f"2 atanh({listing(map(factor, factors), ' · ')})"
    sign = "−" if np.count_nonzero(factors < 0) % 2 else "+"
    return f"{sign}min({listing(map(number, np.abs(factors)))})"


def coset_formula(frame: Frame, coset: int) -> str:
    formula = combine_formula(frame, frame.data.llr_in[frame.cosets[coset]])
    return f"{formula} = {number(frame.data.projected[frame.subspace, coset])}"


def vote_formula(frame: Frame, position: int) -> str:
    data, cell = frame.data, (frame.subspace, frame.coset_of(position))
    others = data.llr_in[frame.others(position)]
    if frame.soft_verdicts or frame.method("combine"):
        formula = combine_formula(frame, np.append(data.verdicts[cell], others))
    else:
        formula = f"(1 − 2·{data.decoded[cell]}) · {combine_formula(frame, others)}"
    return f"{formula} = {number(data.unweighted_votes[frame.subspace, position])}"


def butterfly_formula(frame: Frame, stage: int, entry: int) -> str:
    """How an entry of a stage, counted from 1, comes from the row above."""
    stride, above = 1 << (stage - 1), frame.butterfly[stage - 1]
    return (
        f"{number(above[entry & ~stride])} {'−' if entry & stride else '+'} "
        f"{term(above[entry | stride])} = {number(frame.butterfly[stage, entry])}"
    )


def judgement(frame: Frame) -> str:
    j, truth = frame.subspace, frame.annotated.truth(frame.subspace)
    if truth is None:
        return ""
    if (frame.data.decoded[j] != truth).any():
        harm = ", so this subspace will mislead, and the others must outvote it"
        return f"It is **wrong**{harm if frame.data.weights[j] > 0 else ''}."
    wrong = int(wrong_signs(frame.data.projected[j], truth).sum())
    mended = f", and mends the projection's {count(wrong, 'error')}" if wrong else ""
    return f"It is **right**{mended}."


def choose(frame: Frame) -> Caption:
    chosen, method = frame.data.chosen, frame.method("choose")
    names = listing(f"B_{j + 1}" for j in np.flatnonzero(~chosen)[:9]) or "none"
    return (
        f"**{method}** looks at the word, and lets {int(chosen.sum()):,} of the "
        f"{count(len(chosen), 'subspace')} work in this iteration. Those **left out** do not vote.",
        f"left out:  {names}",
    )


def cosets(frame: Frame) -> Caption:
    j, (cosets, size), z = frame.subspace, frame.cosets.shape, frame.example
    coset, span, most = frame.coset_of(z), frame.annotated.spans[j], 4 if frame.view.binary else 8
    text = f"{frame.annotated.noun.title()} **B_{j + 1}** splits the {cosets * size} positions "
    text += f"into {cosets} **cosets** of {size}: XOR a position with each vector of the subspace "
    text += "to get its coset."
    if not frame.data.chosen[j]:
        text += f" B_{j + 1} is **left out**, so its steps show only what it would have done."
    return text, (
        f"T_{coset} = {frame.name(z)} ⊕ {braces(map(frame.name, span), most)} = "
        f"{braces(map(frame.name, frame.cosets[coset]), most)}"
    )


def gather(frame: Frame) -> Caption:
    coset = frame.coset_of(frame.example)
    llr = frame.data.llr_in[frame.cosets[coset]]
    text = "Each coset's LLRs gather in one column, ready to be combined into a single value."
    if frame.annotated.trace.clip and not frame.annotated.trace.word_length:
        text += f" They are first **clipped** at ±{frame.annotated.trace.clip:g}."
    if frame.data.lifted:
        text += " They were tiny, and are scaled up alike, which changes no decision."
    formula = f"T_{coset}:  L = {listing(map(number, llr), most=4)}"
    if frame.annotated.trace.rule == "exact" and not frame.method("combine"):
        factors = rules.factors(llr, "exact")
        formula += f",  so tanh(L/2) = {listing(map(factor, factors), most=4)}"
    return text, formula


def merge(frame: Frame) -> Caption:
    coset = frame.coset_of(frame.example)
    errors, size = int(frame.coset_errors[coset]), frame.cosets.shape[1]
    text = f"Each column merges into the LLR of the XOR of its {size} bits: the **projection**. "
    if method := frame.method("combine"):
        text += f"Here **{method}** works it out."
    elif frame.cancelling[coset]:
        text += f"The {errors} errors in T_{coset} **cancel**, so this subspace cannot see them."
    elif errors:
        text += f"T_{coset} holds {count(errors, 'error')}, so its XOR comes out wrong."
    else:
        text += "It is never surer than the column's weakest bit."
    return text, f"L(T_{coset}) = {coset_formula(frame, coset)}"


def butterfly(frame: Frame) -> Caption:
    stage, stages = frame.step.part + 1, len(frame.butterfly) - 1
    low, high = frame.example_pair
    text = (
        f"The projection is a noisy word of the simple code RM(1,{stages}), and the **fast "
        "Hadamard transform** (FHT) scores all its codewords at once. "
        if stage == 1
        else ""
    )
    pairs = f"entries {high - low} apart" if stage > 1 else "neighbours"
    text += f"Stage {stage} of {stages} replaces each pair of {pairs} by their sum and difference."
    return text, (
        f"entry {low}:  {butterfly_formula(frame, stage, low)}      "
        f"entry {high}:  {butterfly_formula(frame, stage, high)}"
    )


def peak(frame: Frame) -> Caption:
    spectrum, peak, second = frame.butterfly[-1], frame.peak, frame.runner_up
    outcome = "and the margin says how clearly it wins"
    if not frame.margin:
        outcome = f"although entry {second} is as large to all the digits that are kept"
    return (
        "Each entry of the **spectrum** says how well one codeword, or its complement, fits the "
        f"projection. Entry {peak} is the **peak**, {outcome}.",
        f"margin = |entry {peak}| − |entry {second}| = {number(abs(spectrum[peak]))} − "
        f"{number(abs(spectrum[second]))} = {number(frame.margin)}",
    )


def decode(frame: Frame) -> Caption:
    decoded, verdicts = frame.data.decoded[frame.subspace], frame.data.verdicts[frame.subspace]
    if method := frame.method("decode_projections"):
        text = f"**{method}** gives each coset a **verdict**: an LLR of the XOR of its bits. Their "
        text += f"signs are the decoded projection. {judgement(frame)}"
        return text, f"verdicts = {listing(map(number, verdicts))}"
    text = "The peak's index and sign name the most likely first-order codeword, v̂. "
    return text + judgement(frame), (
        f"v̂(T_t) = parity(t AND {frame.peak}) ⊕ {decoded[0]}, as the peak is "
        f"{'negative' if decoded[0] else 'positive'}:  v̂ = {listing(decoded, '', 32)}"
    )


def vote(frame: Frame) -> Caption:
    z, j, data = frame.example, frame.subspace, frame.data
    coset, vote = frame.coset_of(z), data.unweighted_votes[j, z]
    known = f"adds up to {data.decoded[j, coset]}"
    if frame.soft_verdicts:
        known = f"has the verdict {number(data.verdicts[j, coset])}"
    view = f"should be {int(vote < 0)}" if vote else "could be either"
    return (
        "Knowing a coset's XOR and its **other** bits gives an opinion on the remaining bit: a "
        f"**vote**. T_{coset} {known}, so its other bits say that bit {z} {view}.",
        f"vote({z}) = {vote_formula(frame, z)}",
    )


def weigh(frame: Frame) -> Caption:
    z, j, data = frame.example, frame.subspace, frame.data
    text = f"**{frame.method('weigh')}** looks at each subspace's spectrum, and gives it a "
    text += f"**weight**. All the votes of B_{j + 1} are multiplied by {number(data.weights[j])}"
    return text + ("." if data.chosen[j] else ", because it is left out."), (
        f"vote({z}) = {number(data.weights[j])} · {term(data.unweighted_votes[j, z])} = "
        f"{number(data.votes[j, z])}"
    )


def go_back(frame: Frame) -> Caption:
    z, j = frame.example, frame.subspace
    text = f"The votes of B_{j + 1} go back to their positions, and start each position's sum."
    if not frame.data.chosen[j]:
        text = f"B_{j + 1} is **left out**, so it adds 0 to each position's sum."
    return text, f"sum({z}) = 0 + {term(frame.data.votes[j, z])}"


def sweep(frame: Frame) -> Caption:
    noun, chosen = frame.annotated.noun, frame.data.chosen
    text = f"The other {count(int(np.delete(chosen, frame.selected).sum()), noun)} do the same, "
    text += "each with its own cosets, and the votes **add up**."
    if frame.annotated.known and frame.t == 1:
        right, working = frame.diagnosis.scores[frame.step.iteration]
        text += f" {right:,} of all {working:,} decoded rightly."
    return text + f" Click any {noun} to see it in detail.", sum_formula(frame)


def sum_formula(frame: Frame) -> str:
    z = frame.example
    votes = frame.data.votes[frame.counted, z]
    sides = (
        f"{number(abs(some.sum()))} ({count(len(some), 'vote')} for {bit})"
        for bit, some in enumerate((votes[votes > 0], votes[votes < 0]))
    )
    return f"sum({z}) = {' − '.join(sides)} = {number(frame.total[z])}"


def update(frame: Frame) -> Caption:
    text = own_update(frame) or "The sums, scaled by ω, **replace** the LLRs. "
    text += update_outcome(frame, "iteration")
    if scale_exponent(frame.data.llr_out):
        others = frame.cosets.shape[1] - 1
        why = f"a vote is weaker than the weakest of {others} bits"
        why = f" as {why if others > 1 else 'opposed votes cancel'},"
        why = "" if frame.annotated.trace.overridden else why
        text += f" They **shrink**,{why} and are shown rescaled."
    return text, update_formula(frame)


def own_update(frame: Frame) -> str:
    """What a user's `update` does, if there is one."""
    method = frame.method("update")
    text = f"**{method}** makes new LLRs of the old ones, the channel's, and the sums times ω. "
    return text if method else ""


def update_outcome(frame: Frame, following: str) -> str:
    annotated, done = frame.annotated, frame.updates_before + 1
    before, after = annotated.updates[done - 1 : done + 1]
    text = f"This flips **{count(int(((before < 0) != (after < 0)).sum()), 'bit')}**"
    if annotated.known:
        text += f" and leaves {count(int(wrong_signs(after, annotated.word.sent).sum()), 'error')}"
    if done + 1 == len(annotated.updates):
        return f"{text}. {_STOPS[annotated.trace.stop]}"
    return f"{text}. The next {following} starts from these."


def update_formula(frame: Frame) -> str:
    annotated, z, layer = frame.annotated, frame.example, frame.data.layers[-1]
    trace, old, new = annotated.trace, number(layer.llr_in[z]), number(layer.llr_out[z])
    if method := frame.method("update"):
        channel, votes = number(trace.channel[z]), number(layer.scaled[z])
        return f"L({z}) = {method}(llr {old}, channel {channel}, votes {votes}) = {new}"
    scaled = f"{trace.weight * annotated.size:g}/{annotated.size} · {term(layer.total[z])}"
    if trace.kind == "soft":
        return f"L({z}) ← L({z}) + ω · sum({z}) = {old} + {scaled} = {new}"
    was = number(annotated.levels[frame.step.iteration][z])
    return f"L({z}) = ω · sum({z}) = {scaled} = {new}      (it was {was})"
