"""Questions about PCPA's steps, and an iteration's whole working for an answer key."""

from functools import partial

import numpy as np

from pcpa.arrays import FloatArray, IntArray
from pcpa.decoders import rules
from pcpa.decoders.trace import Iteration, Trace
from pcpa_gui.models.formatting import bit_list, braces, coset_name, factor, listing
from pcpa_gui.models.lessons.questions.exercise import (
    SIGNS,
    Cell,
    Exercise,
    Kind,
    Row,
    Subject,
    Unsuitable,
    bit_cell,
    llr_cell,
    llr_row,
    one,
    plain,
    sum_text,
    wrapped,
)
from pcpa_gui.models.lessons.questions.words import subspace_name, vectors_of

_MOST_ENTRIES, _MOST_PATTERNS, _CANDIDATES = 16, 8, 8  # What a slide has room for.
_RULES = {
    "exact": "the tanh rule, 2 atanh of the product of their tanh(L/2)",
    "min-sum": "min-sum, the product of their signs times their least size",
}
METHOD = (
    "Cosets. XOR a position with each vector of a subspace to get its coset. The cosets T₀, T₁, … "
    "are numbered in the order of their least positions.\n"
    "Projection. Each coset gets one LLR by min-sum: the product of its LLRs' signs, times their "
    "least size.\n"
    "FHT. Stage 1 replaces each pair of neighbours a, b by a + b, a − b. Stage 2 does so for "
    "entries 2 apart (0 and 2, 1 and 3, 4 and 6, …), and stage 3 for entries 4 apart. The result "
    "is the spectrum, and its entry of largest size is the peak. Entries are counted from 0.\n"
    "Decoding. If the peak is entry p, coset number t decodes to the parity of the 1s that t and "
    "p have in common in binary. If the peak is negative, all these bits are inverted.\n"
    "Votes. A subspace's vote on a bit is the min-sum of the other bits in its coset (of one bit: "
    "its LLR), negated if the coset decodes to 1. The sign of the votes' sum is the bit's new sign."
)
"""All that a student needs to know for an iteration by pencil."""


def iteration_of(subject: Subject) -> Iteration:
    trace = subject.trace
    if not isinstance(trace, Trace) or trace.kind == "rpa" or not trace.iterations:
        raise Unsuitable("it needs a decoder with PCPA's steps")
    if subject.iteration >= len(trace.iterations):
        raise Unsuitable("this word is decoded in fewer iterations")
    data = trace.iterations[subject.iteration]
    if data.layer_of(subject.subspace) is None:
        raise Unsuitable("decoding stops before this subspace's layer")
    if not data.chosen[subject.subspace]:
        raise Unsuitable("the decoder leaves this subspace out")
    return data


def coset_of(subject: Subject) -> tuple[int, IntArray, FloatArray]:
    """The number of the bit's coset, its positions, and their LLRs."""
    layer = iteration_of(subject).layer_of(subject.subspace)
    assert layer is not None
    vectors_of(subject, subject.subspace)
    cosets = subject.trace.cosets[subject.subspace]
    number = int(np.argwhere(cosets == subject.position)[0, 0])
    members = np.sort(cosets[number])
    return number, members, layer.llr_in[members]


def require_formula(worked: FloatArray | float, traced: FloatArray | float) -> None:
    """The working must never print a formula that the decoder did not use."""
    if not np.allclose(worked, traced, rtol=1e-6, atol=1e-9):
        raise Unsuitable("this decoder does that step in its own way")


def _combined(llr: FloatArray, rule: rules.Rule) -> tuple[float, str]:
    """The LLR of the XOR of these bits, and how it is worked out."""
    value = float(rules.box_plus(llr, rule))
    if len(llr) == 1:
        return value, plain(value)
    if rule == "exact":
        return value, f"2 atanh({listing(map(factor, np.tanh(llr / 2)), ' · ')})"
    return value, f"{'−' if value < 0 else '+'}min({listing(map(plain, np.abs(llr)))})"


def _signs_text(llr: FloatArray) -> str:
    signs = listing(("(−)" if x < 0 else "(+)" for x in llr), "")
    return f"{signs} = {'−' if np.count_nonzero(llr < 0) % 2 else '+'}"


def _sign_or_number(
    sign: bool, value: float, rule: str, prompt: str, rows: list[Row], working: str, task: str
) -> Exercise:
    if not value:
        raise Unsuitable("the answer is a tie")
    if sign:
        result = f"It is {'negative' if value < 0 else 'positive'}"
        return Exercise(prompt, rows, one(value < 0), result, working, SIGNS, task=task)
    tolerance = 0.06 + (0.03 * abs(value) if rule == "exact" else 0)
    result = f"It is {plain(value)}"
    return Exercise(prompt, rows, value, result, working, tolerance=tolerance, task=task)


def _projection(subject: Subject, sign: bool) -> Exercise:
    (number, members, llr), rule = coset_of(subject), subject.trace.rule
    value, formula = _combined(llr, rule)
    require_formula(value, iteration_of(subject).projected[subject.subspace, number])
    asked = "Which sign does it have?" if sign else f"What is it, by {_RULES[rule]}?"
    looks = f"They look like {listing((int(x < 0) for x in llr), ' ⊕ ')} = {int(value < 0)}"
    size = f"The LLR is {plain(value)}, as an XOR is never surer than its least sure bit."
    cells = map(llr_cell, llr, (f"bit {z}" for z in members))
    return _sign_or_number(
        sign,
        value,
        rule,
        f"These {len(llr)} LLRs combine into one, the LLR of the XOR of their bits. {asked}",
        wrapped([Row("", (*cells, llr_cell(value, "their XOR", hidden=True)))], 5),
        f"{looks}. So signs multiply: {_signs_text(llr)}. {size}"
        if sign
        else f"{formula} = {plain(value)}.",
        f"What is the {'sign' if sign else 'value'} of {subspace_name(subject.subspace)}'s "
        f"projection at the coset that holds position {subject.position}?",
    )


def _stages(subject: Subject, most: int) -> FloatArray:
    """The FHT of the chosen projection, or of the word itself if the code is first order."""
    llr = rules.clipped(subject.word.llr, None)
    if subject.code.r > 1:
        llr = iteration_of(subject).projected[subject.subspace]
    if len(llr) > most:
        raise Unsuitable(f"a slide has room for an FHT of {most} entries at most")
    return np.stack(rules.butterfly(llr))


def _butterfly(subject: Subject) -> Exercise:
    stages = _stages(subject, _MOST_ENTRIES)
    stage = min(subject.part, len(stages) - 2)
    stride, before, after = 1 << stage, stages[stage], stages[stage + 1]
    projects = subject.code.r > 1
    high = (coset_of(subject)[0] if projects else subject.position) | stride
    low, value = high - stride, float(after[high])
    results = (llr_cell(value, hidden=True) if i == high else Cell("") for i in range(len(after)))
    pairs = f"entries {stride} apart" if stage else "neighbours"
    return Exercise(
        f"Stage {stage + 1} of the FHT replaces each pair of {pairs}, a and b, by a + b and "
        f"a − b. What does entry {high} become?",
        [llr_row("before", before, range(len(before))), Row("after", tuple(results))],
        value,
        f"It is {plain(value)}",
        f"Entry {high} is the second of the pair {low} and {high}, so it gets the difference: "
        f"{sum_text([before[low], -before[high]], value)}.",
        task=f"What is entry {high} after stage {stage + 1} of the FHT of "
        f"{subspace_name(subject.subspace)}'s projection?"
        if projects
        else "",
    )


def _peak(subject: Subject) -> Exercise:
    stages = _stages(subject, _MOST_PATTERNS)
    projected, spectrum, sizes = stages[0], stages[-1], np.abs(stages[-1])
    peak, second = np.argsort(-sizes, kind="stable")[:2].tolist()
    if plain(sizes[peak]) == plain(sizes[second]):
        raise Unsuitable("two entries tie for the peak")
    entries = np.arange(len(spectrum))
    patterns = 1 - 2 * (np.bitwise_count(entries[:, None] & entries) & 1).astype(int)
    rows, source = [llr_row("", projected)], "projection" if subject.code.r > 1 else "word"
    task = f"Which entry is the peak of {subspace_name(subject.subspace)}'s spectrum?"
    for i, pattern in enumerate(patterns):
        signs = (Cell("+" if x > 0 else "−", llr=3.0 * x, choice=i) for x in pattern)
        bar = llr_cell(spectrum[i], choice=i, hidden=True, bar=sizes[i] / sizes[peak])
        rows.append(Row(f"{i}", (*signs, bar)))
    return Exercise(
        f"The top row is the {source}. Each pattern below gets a bar: how well it, or its "
        "opposite, agrees with those signs. Large LLRs count most. Which bar will be the longest?",
        rows,
        one(peak),
        f"Entry {peak} is the peak" if source == "projection" else f"Row {peak} scores best",
        f"Multiply the {source} by the pattern, and add up: "
        f"{sum_text(projected * patterns[peak], spectrum[peak])}."
        + (" It is negative, so the opposite pattern fits." if spectrum[peak] < 0 else ""),
        task=task if source == "projection" else "",
    )


def _vote(subject: Subject, sign: bool) -> Exercise:
    (number, members, llr), rule = coset_of(subject), subject.trace.rule
    data, j, z = iteration_of(subject), subject.subspace, subject.position
    if subject.trace.kind == "soft":
        return _soft_vote(subject, sign)
    others, bit = members != z, int(data.decoded[j, number])
    combined, formula = _combined(llr[others], rule)
    value = (1 - 2 * bit) * combined
    require_formula(value, data.votes[j, z])
    cells = bit_cell(bit, "XOR"), *map(llr_cell, llr[others], (f"bit {p}" for p in members[others]))
    asked = f"Which sign does their vote on bit {z} have?"
    if not sign:
        asked = f"What is their vote on bit {z}?"
        asked += f" Use {_RULES[rule]}." if len(members) > 2 else ""
    rest = f"The other bit says {int(combined < 0)}"
    if len(members) > 2:
        how = _signs_text(llr[others]) if sign else f"{formula} = {plain(combined)}"
        rest = f"The XOR of the others looks like {int(combined < 0)}, since {how}"
    return _sign_or_number(
        sign,
        value,
        rule,
        f"The decoded projection says that the XOR of {bit_list(members.tolist(), 8)} is {bit}. "
        f"Here is what is known of the others. {asked}",
        wrapped([Row("", (*cells, llr_cell(value, "vote", hidden=True)))], 5),
        f"{rest}. With bit {z} the XOR is {bit}, so bit {z} should be {int(value < 0)}: the vote "
        f"is {plain(value)}.",
        f"What is the {'sign' if sign else 'value'} of {subspace_name(j)}'s vote on bit {z}?",
    )


def _soft_vote(subject: Subject, sign: bool) -> Exercise:
    (number, members, llr), rule = coset_of(subject), subject.trace.rule
    data, j, z = iteration_of(subject), subject.subspace, subject.position
    terms = np.append(data.verdicts[j, number], llr[members != z])
    value, formula = _combined(terms, rule)
    require_formula(value, data.votes[j, z])
    cells = map(llr_cell, terms, ("verdict", *(f"bit {p}" for p in members[members != z])))
    asked = "Which sign does it have?" if sign else f"What is it, by {_RULES[rule]}?"
    size = f"The size is at most the least of theirs, and here the vote is {plain(value)}."
    return _sign_or_number(
        sign,
        value,
        rule,
        f"The vote on bit {z} combines its coset's verdict with the coset's other bits. {asked}",
        wrapped([Row("", (*cells, llr_cell(value, "vote", hidden=True)))], 5),
        f"The signs multiply: {_signs_text(terms)}. {size}"
        if sign
        else f"{formula} = {plain(value)}.",
        "",
    )


def _replaces(subject: Subject) -> Iteration:
    """The iteration, if its sums take the place of the LLRs."""
    data = iteration_of(subject)
    if subject.trace.kind == "soft":
        raise Unsuitable("soft PCPA adds its votes to the LLRs, layer by layer")
    return data


def _sum(subject: Subject) -> Exercise:
    z = subject.position
    votes = _replaces(subject).votes[:, z]
    if not 2 <= len(votes) <= _MOST_ENTRIES:
        raise Unsuitable(f"it needs 2 to {_MOST_ENTRIES} subspaces")
    total = float(votes.sum())
    if not total:
        raise Unsuitable("the votes tie")
    if subject.trace.word_length and not _replaces(subject).llr_out[z]:
        raise Unsuitable("the sum is rounded to 0")
    names = map(subspace_name, range(len(votes)))
    cells = *map(llr_cell, votes, names), llr_cell(total, "sum", hidden=True)
    return Exercise(
        f"These are the votes on bit {z}. They are added up, so a sure vote counts for more. "
        "Which side wins?",
        wrapped([Row("", cells)], 5 if len(cells) <= 10 else 6),
        one(total < 0),
        f"The sum is {plain(total)}, so bit {z} becomes {int(total < 0)}",
        f"{sum_text(votes, total)}.",
        SIGNS,
        task=f"What is the sum of all votes on bit {z}, and does it say 0 or 1?",
    )


def _flips(subject: Subject) -> Exercise:
    data = _replaces(subject)
    before, sums = data.llr_in, data.votes.sum(axis=0)
    require_formula(np.sign(sums), np.sign(data.llr_out))
    flipping = (before < 0) != (sums < 0)
    flipped = np.flatnonzero(flipping).tolist()
    if not 0 < len(flipped) < _CANDIDATES:
        raise Unsuitable(f"it needs an iteration that flips 1 to {_CANDIDATES - 1} bits")
    shown = np.sort(np.lexsort((np.abs(before), ~flipping))[:_CANDIDATES]).tolist()
    reasons = (f"bit {z} had {plain(before[z])}, and its sum is {plain(sums[z])}" for z in flipped)
    rows = (
        Row("LLR", tuple(llr_cell(before[z], f"bit {z}", choice=z) for z in shown)),
        Row("sum", tuple(llr_cell(sums[z], choice=z) for z in shown)),
    )
    return Exercise(
        "Each LLR is now replaced by a multiple of the sum of its votes. Which of these bits "
        "will flip?",
        wrapped(rows, 4),
        frozenset(flipped),
        bit_list(flipped, _CANDIDATES).capitalize(),
        f"A bit flips if the two signs differ: {listing(reasons, '; ')}.",
        several=True,
        task="Which bits does one iteration flip?",
    )


def givens(subject: Subject) -> list[tuple[str, list[Row]]]:
    """What a worksheet prints before its tasks: tables, each under a sentence."""
    code, word = subject.code, subject.word
    bases = (
        f"{subspace_name(j)} has the basis {braces(f'{v:0{code.m}b}' for v in basis)}, "
        f"so it is {braces(vectors_of(subject, j))}."
        for j, basis in enumerate(subject.collection.array)
    )
    text = f"These LLRs of a word of {code} were received. A positive one says 0, a negative one 1."
    return [(text, [llr_row("LLR", word.llr, range(code.n))]), ("\n".join(bases), [])]


def whole_working(subject: Subject) -> list[tuple[str, list[Row]]]:
    """The first iteration, for every subspace."""
    data, tables = subject.trace.iterations[0], []
    for j, cosets in enumerate(np.sort(subject.trace.cosets, axis=2)):
        stages = rules.butterfly(data.projected[j])
        names = list(map(coset_name, range(len(cosets))))
        rows = [
            *(llr_row("LLR of bit", data.llr_in[bits], bits) for bits in cosets.T),
            llr_row("projection", stages[0], names),
            *(llr_row(f"stage {k}", stage) for k, stage in enumerate(stages[1:], 1)),
            Row("decoded", tuple(map(bit_cell, data.decoded[j]))),
            *(llr_row("vote on bit", data.votes[j, bits], bits) for bits in cosets.T),
        ]
        peak = f"The peak is entry {data.peak[j]}, {plain(stages[-1][data.peak[j]])}."
        tables.append((f"Subspace {subspace_name(j)}, with one coset in each column. {peak}", rows))
    total = data.votes.sum(axis=0)
    rows = [
        llr_row("received", data.llr_in, range(len(total))),
        *(llr_row(subspace_name(j), votes) for j, votes in enumerate(data.votes)),
        llr_row("sum", total),
        Row("new bit", tuple(bit_cell(int(x < 0)) for x in total)),
    ]
    return [*tables, ("The votes, by position, and their sums.", rows)]


def has_ties(subject: Subject) -> bool:
    """Whether a pencil would meet a zero, or two peaks, anywhere in the first iteration."""
    data = subject.trace.iterations[0]
    sizes = np.sort(np.abs(data.spectrum))
    return bool((sizes[:, -1] == sizes[:, -2]).any() or not data.votes.sum(axis=0).all())


KINDS = {
    "projection-sign": Kind("Give a sign: a coset's projection", partial(_projection, sign=True)),
    "projection": Kind("Give a number: a coset's projection", partial(_projection, sign=False)),
    "butterfly": Kind("Give a number: an entry of the butterfly", _butterfly),
    "peak": Kind("Click: the bar that will peak", _peak),
    "vote-sign": Kind("Give a sign: a vote", partial(_vote, sign=True)),
    "vote": Kind("Give a number: a vote", partial(_vote, sign=False)),
    "sum": Kind("Give a sign: the sum of a bit's votes", _sum),
    "flips": Kind("Click: the bits that will flip", _flips),
}
