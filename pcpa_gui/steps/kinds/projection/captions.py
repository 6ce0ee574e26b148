"""Each step's plain sentence, and its formula with this word's numbers.

`x_y` stands for a subscript and `**…**` for stress; `widgets.rich_text` sets them.
"""

from collections.abc import Callable

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.code import monomials
from pcpa.decoders import rules
from pcpa_gui.models.formatting import braces, count, factor, listing, number, term
from pcpa_gui.models.step import cause_texts
from pcpa_gui.models.step.annotated_trace import Verdict
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Kind
from pcpa_gui.steps.common.channel_output import channel_output
from pcpa_gui.steps.polynomials import Polynomial, message_of, polynomial_text
from pcpa_gui.steps.scaling import scale_exponent

Caption = tuple[str, str]

HEADLINES: dict[Verdict, str] = {
    "correct": "Correct",
    "codeword": "A codeword",
    "no codeword": "No codeword",
    "more likely": "Wrong codeword",
    "as likely": "Wrong codeword",
    "less likely": "Wrong codeword",
}
_WRONG, _ML = "It is **a wrong codeword**, {wrong} off,", "a maximum-likelihood (ML) decoder"
_VERDICTS: dict[Verdict, str] = {
    "correct": "It is **the codeword that was sent**.",
    "codeword": "It is **a codeword**; whether it was the one sent cannot be known.",
    "no codeword": "It is **no codeword**, so the decoder can tell that it failed.",
    "more likely": f"{_WRONG} but more likely than the one sent: {_ML} would have failed too.",
    "as likely": f"{_WRONG} and exactly as likely as the one sent: {_ML} could at best guess.",
    "less likely": f"{_WRONG} and less likely than the one sent: {_ML} would not have made this "
    "mistake.",
}


def caption(frame: Frame) -> Caption:
    return _CAPTIONS[frame.step.kind](frame)


def box_plus_formula(llr: FloatArray, rule: rules.Rule) -> str:
    if len(llr) == 1:
        return term(llr[0])
    factors = rules.factors(llr, rule)
    if rule == "exact":
        return f"2 atanh({listing(map(factor, factors), ' · ')})"
    sign = "−" if np.count_nonzero(factors < 0) % 2 else "+"
    return f"{sign}min({listing(map(number, np.abs(factors)))})"


def coset_formula(frame: Frame, coset: int) -> str:
    members = frame.cosets[coset]
    formula = box_plus_formula(frame.data.llr_in[members], frame.annotated.trace.rule)
    return f"{formula} = {number(frame.data.projected[frame.subspace, coset])}"


def vote_formula(frame: Frame, position: int) -> str:
    coset, place = frame.coset_of(position)
    others = frame.data.llr_in[np.delete(frame.cosets[coset], place)]
    bit = frame.data.decoded[frame.subspace, coset]
    return (
        f"(1 − 2·{bit}) · {box_plus_formula(others, frame.annotated.trace.rule)} = "
        f"{number(frame.data.votes[frame.subspace, position])}"
    )


def butterfly_formula(frame: Frame, stage: int, entry: int) -> str:
    """How an entry of a stage, counted from 1, comes from the row above."""
    stride, above = 1 << (stage - 1), frame.butterfly[stage - 1]
    return (
        f"{number(above[entry & ~stride])} {'−' if entry & stride else '+'} "
        f"{term(above[entry | stride])} = {number(frame.butterfly[stage, entry])}"
    )


def _encode(frame: Frame) -> Caption:
    code, sent, z = frame.annotated.code, frame.annotated.word.sent, frame.example
    assert sent is not None
    terms = monomials(code.m)[: code.k][message_of(code, sent) == 1]
    ones = int(np.count_nonzero(terms & z == terms))
    return (
        f"Each of the {code.k} message bits switches one **monomial** of degree up to {code.r}, "
        "whose row is 1 where all its variables are. The rows switched on **XOR** into the "
        "codeword. Click a message bit to switch it.",
        f"f = {polynomial_text(terms, 5)}      position {z} = {z:0{code.m}b} has "
        f"{count(ones, 'one')} in its column, so its bit is {sent[z]}",
    )


def _modulate(frame: Frame) -> Caption:
    z, signs = frame.example, frame.annotated.sent_signs
    return (
        "**BPSK** sends each 0 of the codeword as +1, and each 1 as −1.",
        f"x({z}) = 1 − 2 · {int(signs[z] < 0)} = {number(signs[z], 0)}",
    )


def _noise(frame: Frame) -> Caption:
    annotated = frame.annotated
    output = channel_output(annotated.code, annotated.word, frame.example)
    text = f"{output.sentence} A value that crosses 0 is an **error**. The decoder gets each as an "
    return f"{text}**LLR**, {output.certainty}.", output.formula


def _descend(frame: Frame) -> Caption:
    code, level = frame.annotated.code, frame.step.part + 1
    above, below = frame.descent.projections[level - 1 : level + 1]
    text = f"The projection is a noisy word of RM({code.r - level},{code.m - level}), too hard for "
    text += "one FHT. So RPA **descends**: it decodes that word the same way, along all its "
    text += f"{len(above) - 1} lines. Here is the first, which pairs neighbours."
    return text, f"entry 0:  {box_plus_formula(above[:2], 'exact')} = {number(below[0])}"


def _leaf(frame: Frame) -> Caption:
    stages, spectrum = len(frame.butterfly) - 1, frame.butterfly[-1]
    return (
        f"Now it is a noisy word of the first-order code RM(1,{stages}), which one **FHT** "
        "decodes: the peak of its spectrum names the likeliest codeword.",
        f"entry {frame.peak} = {number(spectrum[frame.peak])}, with a margin of "
        f"{number(frame.margin)} over entry {frame.runner_up}",
    )


def _ascend(frame: Frame) -> Caption:
    descent = frame.descent
    level = len(descent.results) - 1 - frame.step.part
    before, after = descent.projections[level], descent.results[level]
    lines, entry = len(before) - 1, int(np.argmin(np.sign(before) * np.sign(after)))
    return (
        f"RPA **returns** one level up. That line and the other {lines - 1} vote, and the votes' "
        f"mean replaces the {len(before)} LLRs. Here that took "
        f"{count(descent.rounds[level], 'iteration')} over all {lines} lines.",
        f"entry {entry}:  {number(before[entry])} became {number(after[entry])}",
    )


def _signs(frame: Frame) -> Caption:
    j = frame.subspace
    text = f"Their signs are the decoded projection of B_{j + 1}, v̂. " + _judgement(frame)
    return text, f"v̂ = {listing(frame.data.decoded[j], '', 48)}"


def _judgement(frame: Frame) -> str:
    j, right = frame.subspace, frame.annotated.right(frame.step.iteration)
    if right is None:
        return ""
    if not right[j]:
        return "It is **wrong**, so this subspace will mislead, and the others must outvote it."
    wrong = int(frame.annotated.projection_errors(frame.step.iteration, j).sum())
    mended = f", and mends the projection's {count(wrong, 'error')}" if wrong else ""
    return f"It is **right**{mended}."


def _received(frame: Frame) -> Caption:
    annotated, z = frame.annotated, frame.example
    llr = annotated.trace.llr[z]
    text = "Each cell is one bit's log-likelihood ratio (LLR): positive says 0, negative says 1, "
    text += "and its size says how sure. "
    if annotated.known:
        text += f"This word has **{count(int(frame.errors.sum()), 'error')}**."
    else:
        text += "The codeword sent is unknown, so nothing is marked right or wrong."
    if llr != annotated.word.llr[z] and annotated.attempt:
        moved = f"{number(annotated.word.llr[z])} became {number(llr)}"
        return text, f"A retry first adds a little dither: L({z}) = {moved}"
    return text, channel_output(annotated.code, annotated.word, z).formula


def _cosets(frame: Frame) -> Caption:
    j, (cosets, size), z = frame.subspace, frame.cosets.shape, frame.example
    coset = frame.coset_of(z)[0]
    span, most = frame.annotated.spans[j], 4 if frame.view.binary else 8
    kind = "RPA's line" if frame.annotated.recursive else "Subspace"
    return (
        f"{kind} **B_{j + 1}** splits the {cosets * size} positions into {cosets} **cosets** of "
        f"{size}: XOR a position with each vector of the subspace to get its coset.",
        f"T_{coset} = {frame.name(z)} ⊕ {braces(map(frame.name, span), most)} = "
        f"{braces(map(frame.name, frame.cosets[coset]), most)}",
    )


def _gather(frame: Frame) -> Caption:
    coset = frame.coset_of(frame.example)[0]
    llr = frame.data.llr_in[frame.cosets[coset]]
    text = "Each coset's LLRs gather in one column, ready to be combined into a single value."
    if frame.annotated.trace.clip:
        text += f" They are first **clipped** at ±{frame.annotated.trace.clip:g}."
    if frame.data.lifted:
        text += " They were tiny, and are scaled up alike, which changes no decision."
    formula = f"T_{coset}:  L = {listing(map(number, llr), most=4)}"
    if frame.annotated.trace.rule == "exact":
        factors = rules.factors(llr, "exact")
        formula += f",  so tanh(L/2) = {listing(map(factor, factors), most=4)}"
    return text, formula


def _merge(frame: Frame) -> Caption:
    coset = frame.coset_of(frame.example)[0]
    errors, size = int(frame.coset_errors[coset]), frame.cosets.shape[1]
    text = f"Each column merges into the LLR of the XOR of its {size} bits: the **projection**. "
    if frame.cancelling[coset]:
        text += f"The {errors} errors in T_{coset} **cancel**, so this subspace cannot see them."
    elif errors:
        text += f"T_{coset} holds {count(errors, 'error')}, so its XOR comes out wrong."
    else:
        text += "It is never surer than the column's weakest bit."
    return text, f"L(T_{coset}) = {coset_formula(frame, coset)}"


def _butterfly(frame: Frame) -> Caption:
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


def _peak(frame: Frame) -> Caption:
    spectrum, peak, second = frame.butterfly[-1], frame.peak, frame.runner_up
    return (
        "Each entry of the **spectrum** says how well one codeword, or its complement, fits the "
        f"projection. Entry {peak} is the **peak**, and the margin says how clearly it wins.",
        f"margin = |entry {peak}| − |entry {second}| = {number(abs(spectrum[peak]))} − "
        f"{number(abs(spectrum[second]))} = {number(frame.margin)}",
    )


def _decode(frame: Frame) -> Caption:
    negative = int(frame.butterfly[-1][frame.peak] < 0)
    text = "The peak's index and sign name the most likely first-order codeword, v̂. "
    text += _judgement(frame)
    bits = listing(frame.data.decoded[frame.subspace], "", 32)
    return text, (
        f"v̂(T_t) = parity(t AND {frame.peak}) ⊕ {negative}, as the peak is "
        f"{'negative' if negative else 'positive'}:  v̂ = {bits}"
    )


def _vote(frame: Frame) -> Caption:
    z = frame.example
    coset = frame.coset_of(z)[0]
    vote = frame.data.votes[frame.subspace, z]
    view = f"should be {int(vote < 0)}" if vote else "could be either"
    return (
        "Knowing a coset's XOR and its **other** bits gives an opinion on the remaining bit: a "
        f"**vote**. T_{coset} adds up to {frame.data.decoded[frame.subspace, coset]}, so its "
        f"other bits say that bit {z} {view}.",
        f"vote({z}) = {vote_formula(frame, z)}",
    )


def _return(frame: Frame) -> Caption:
    z, j = frame.example, frame.subspace
    return (
        f"The votes of B_{j + 1} go back to their positions. They start the sum, and fill one row "
        "of the vote matrix.",
        f"sum({z}) = 0 + {term(frame.data.votes[j, z])}",
    )


def _sweep(frame: Frame) -> Caption:
    z, size, right = (
        frame.example,
        frame.annotated.size,
        frame.annotated.right(frame.step.iteration),
    )
    text = f"The other {count(size - 1, frame.annotated.noun)} "
    text += "do the same, each with its own cosets, and the votes **add up**. "
    if right is not None and frame.t == 1:
        text += f"{int(right.sum()):,} of all {size:,} decoded rightly. "
    votes = frame.data.votes[frame.counted, z]
    sides = (
        f"{number(abs(some.sum()))} ({count(len(some), 'vote')} for {bit})"
        for bit, some in enumerate((votes[votes > 0], votes[votes < 0]))
    )
    text += f"Click any {frame.annotated.noun} to see it in detail."
    return text, f"sum({z}) = {' − '.join(sides)} = {number(frame.total[z])}"


def _update(frame: Frame) -> Caption:
    annotated, z, iteration = frame.annotated, frame.example, frame.step.iteration
    flipped = int(annotated.flipped(iteration).sum())
    text = "The sums, scaled by ω, **replace** the LLRs. "
    text += f"This flips **{count(flipped, 'bit')}**"
    if annotated.known:
        text += f" and leaves {count(int(annotated.errors(iteration + 1).sum()), 'error')}"
    if iteration + 1 < annotated.iterations:
        text += ". The next iteration starts from these."
    elif annotated.decoder and iteration + 1 == annotated.decoder.iterations:
        text += ". That was the last iteration allowed."
    elif annotated.code.contains(annotated.trace.bits):
        text += ". The signs form a codeword, so decoding stops early."
    else:
        text += ". The LLRs have settled, so decoding stops early."
    if scale_exponent(frame.data.llr_out):
        others = frame.cosets.shape[1] - 1
        why = f"a vote is weaker than the weakest of {others} bits"
        text += f" They **shrink**, as {why if others > 1 else 'opposed votes cancel'}, "
        text += "and are shown rescaled."
    scale = annotated.trace.weight * annotated.size
    return text, (
        f"L({z}) = ω · sum({z}) = {scale:g}/{annotated.size} · "
        f"{term(frame.total[z])} = {number(frame.data.llr_out[z])}      "
        f"(it was {number(annotated.llr(iteration)[z])})"
    )


def _decide(frame: Frame) -> Caption:
    annotated = frame.annotated
    bits, attempts = annotated.decided, annotated.attempts
    verdict, wrong = annotated.verdict(bits), count(int(annotated.mistakes(bits).sum()), "bit")
    if not annotated.iterations:
        text = f"This is {'this attempt' if attempts else 'the decoder'}'s decision. "
    elif attempts:
        text = "The signs of the last LLRs, rounded to a codeword, are this attempt's decision. "
    else:
        text = "The signs of the last LLRs are the decision. "
    text += _VERDICTS[verdict].format(wrong=wrong)
    if attempts:
        winner = attempts.winner
        which = "This attempt" if winner == annotated.attempt else f"Attempt {winner + 1}"
        text += f" {which} wins."
    if frame.diagnosis.cause:
        return text, cause_texts.evidence(frame.diagnosis)
    if verdict == "no codeword":
        degree = Polynomial.of(bits).degree
        return text, f"Its polynomial has degree {degree}, above r = {annotated.code.r}"
    message = listing(message_of(annotated.code, bits), "", 32)
    return text, f"Its polynomial's coefficients are the message:  {message}"


_CAPTIONS: dict[Kind, Callable[[Frame], Caption]] = {
    "encode": _encode,
    "modulate": _modulate,
    "noise": _noise,
    "received": _received,
    "descend": _descend,
    "leaf": _leaf,
    "ascend": _ascend,
    "signs": _signs,
    "cosets": _cosets,
    "gather": _gather,
    "merge": _merge,
    "butterfly": _butterfly,
    "peak": _peak,
    "decode": _decode,
    "vote": _vote,
    "return": _return,
    "sweep": _sweep,
    "update": _update,
    "decide": _decide,
}
