"""The few numbers that a step's formula uses, enlarged. A small code's grids show most of them."""

from functools import partial

from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import coset_name, number
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.steps.close_up import Term
from pcpa_gui.steps.close_up import close_up as unscaled_close_up
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.subspace_panels import stage_name
from pcpa_gui.steps.kinds.projection.vote_panels import ballots
from pcpa_gui.steps.page import Panel

_LEGIBLE_COLUMNS = 8  # The cells of a wider grid have small digits, or none.


def of_step(frame: Frame) -> list[Panel]:
    data, z, j, kind = frame.data, frame.example, frame.subspace, frame.step.kind
    coset, shown = frame.coset_of(z), ease(frame.t, 0.6)
    crowded = len(frame.cosets) > _LEGIBLE_COLUMNS or frame.cosets.shape[1] > _LEGIBLE_COLUMNS

    close_up = partial(unscaled_close_up, unit=frame.annotated.unit)

    def bits(positions: IntArray) -> list[Term]:
        return [
            Term(f"bit {y}", data.llr_in[y], ("stack", y), bool(frame.errors[y]))
            for y in positions.tolist()
        ]

    if kind == "merge" and crowded:
        result = Term("projection", data.projected[j, coset], ("projection", coset))
        return [close_up(f"Coset {coset_name(coset)}", bits(frame.cosets[coset]), result, shown)]
    if kind == "butterfly" and crowded:
        stage, pair = frame.step.part, frame.example_pair
        terms = [
            Term(f"entry {i}", frame.butterfly[stage, i], (stage_name(stage), i)) for i in pair
        ]
        name, entry = "sum" if frame.peak == pair[0] else "difference", frame.peak
        result = Term(name, frame.butterfly[stage + 1, entry], (stage_name(stage + 1), entry))
        return [close_up(f"The new entry {entry}", terms, result, shown)]
    if kind == "vote":
        soft = frame.soft_verdicts
        value = (data.verdicts if soft else data.decoded)[j, coset]
        name = "verdict" if soft else f"XOR of {coset_name(coset)}"
        terms = [Term(name, value, ("decoded", coset), is_bit=not soft), *bits(frame.others(z))]
        result = Term("vote", data.unweighted_votes[j, z], ("votes", z))
        title = f"The vote for bit {z}**, whose own LLR is **{number(data.llr_in[z])}"
        return [close_up(title, terms, result, shown)]
    if kind == "sweep":
        terms = ballots(data.votes, data.chosen, frame.counted, z)
        result = Term("sum", frame.total[z], ("sum", z))
        return [close_up(f"The votes for bit {z}", terms, result, 1)] if terms else []
    if kind != "update":
        return []
    is_wrong = bool(wrong_signs(data.llr_out, frame.annotated.word.sent)[z])
    result = Term("new LLR", data.llr_out[z], ("word", z), is_wrong)
    if frame.annotated.trace.kind == "soft":
        terms = [Term("old LLR", data.llr_in[z], ("old", z), bool(frame.errors[z]))]
        terms.append(Term("ω · sum", data.layers[0].scaled[z], ("scaled", z)))
        return [close_up(f"Bit {z}", terms, result, shown)]
    if frame.annotated.code.n > _LEGIBLE_COLUMNS**2 / 2:
        return [close_up(f"Bit {z}", [Term("sum", frame.total[z], ("sum", z))], result, shown)]
    return []
