"""Questions about the steps in which soft PCPA differs from PCPA."""

import numpy as np

from pcpa.decoders.trace import Iteration
from pcpa_gui.models.formatting import coset_name, percent
from pcpa_gui.models.lessons.questions import pcpa_steps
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
    one,
    plain,
    sum_text,
)

_MOST_COSETS = 8  # What a slide has room for.


def _iteration(subject: Subject) -> Iteration:
    data = pcpa_steps.iteration_of(subject)
    if subject.trace.kind != "soft":
        raise Unsuitable("it needs soft PCPA")
    return data


def _verdict(subject: Subject) -> Exercise:
    data, j, coset = _iteration(subject), subject.subspace, pcpa_steps.coset_of(subject)[0]
    projected, verdict, name = data.projected[j], data.verdicts[j, coset], coset_name(coset)
    if "decode_projections" in subject.trace.overridden:
        raise Unsuitable("this decoder does that step in its own way")
    found = subject.trace.candidates(subject.iteration, j, without=coset)
    says = found.bits(found.ranking, coset)
    best = [found.ranking[says == bit][0] for bit in (0, 1)]
    if np.sign(found.scores[best[0]] - found.scores[best[1]]) * verdict <= 0:
        raise Unsuitable("the two best patterns do not decide this verdict")
    patterns = found.bits(np.array(best)[:, None], np.arange(len(projected)))
    differing = np.flatnonzero(patterns[0] != patterns[1]).tolist()
    if len(differing) > _MOST_COSETS:
        raise Unsuitable(f"a slide has room for patterns that differ in {_MOST_COSETS} cosets")
    given = (
        Cell("out", name, marked=True) if t == coset else llr_cell(projected[t], coset_name(t))
        for t in differing
    )
    rows = [Row("projection", tuple(given))]
    rows += [
        Row(f"best with {bit}", tuple(map(bit_cell, patterns[bit, differing]))) for bit in (0, 1)
    ]
    terms = (projected * (1 - 2.0 * patterns[0]))[[t for t in differing if t != coset]]
    working = f"Here the upper pattern scores {sum_text(terms, terms.sum())}, and the "
    working += "lower one the opposite. "
    if subject.trace.rule == "exact":
        chance = percent(max(found.sides(coset, "exact")))
        working += f"All patterns that say {int(verdict < 0)} there have a likelihood of {chance}. "
    return Exercise(
        f"Under the projection are the best pattern with a 0 at {name} and the best with a 1, "
        f"where they differ. The one that fits better gives the verdict on {name} its sign. Which?",
        rows,
        one(verdict < 0),
        f"It is {'negative' if verdict < 0 else 'positive'}",
        f"{working}The verdict is {plain(verdict)}.",
        SIGNS,
    )


def _new_llr(subject: Subject) -> Exercise:
    data, z, omega = _iteration(subject), subject.position, subject.trace.weight
    layer = data.layer_of(subject.subspace)
    assert layer is not None
    old, total, new = (float(each[z]) for each in (layer.llr_in, layer.total, layer.llr_out))
    pcpa_steps.require_formula(old + omega * total, new)
    cells = llr_cell(old, "old LLR"), llr_cell(total, "sum"), llr_cell(new, "new LLR", hidden=True)
    return Exercise(
        f"Soft PCPA keeps the LLR of bit {z}, and adds ω = {plain(omega)} times the sum of a "
        "layer's votes. What is the new LLR?",
        [Row("", cells)],
        new,
        f"It is {plain(new)}",
        f"{plain(omega)} times {plain(total)} is about {plain(omega * total)}, and "
        f"{sum_text([old, omega * total], new)}.",
        tolerance=0.06 + 0.005 * abs(total),
    )


KINDS = {
    "verdict-sign": Kind("Give a sign: a soft verdict", _verdict),
    "new-llr": Kind("Give a number: an LLR after a layer of soft PCPA", _new_llr),
}
