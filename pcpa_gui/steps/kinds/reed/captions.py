"""What each step of Reed's decoder says."""

import numpy as np

from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import bit_list, braces, count, listing, monomial_name
from pcpa_gui.steps.kinds.reed.frame import ReedFrame, score_text, term_name
from pcpa_gui.steps.page import Caption
from pcpa_gui.steps.polynomials import polynomial_text


def digits(signs: IntArray) -> list[str]:
    """
    >>> digits(np.array([1, -1, 0]))
    ['0', '1', '?']
    """
    return ["?01"[sign] for sign in signs.ravel().tolist()]


def check_formula(frame: ReedFrame, monomial: int, check: int) -> str:
    members, vote = frame.round.partitions[monomial, check], frame.round.checks[monomial, check]
    bits = listing(digits(frame.round.signs[members]), " ⊕ ")
    return f"check {braces(map(frame.name, members))}:  {bits} = {digits(vote)[0]}"


def checks(frame: ReedFrame) -> Caption:
    mask, (number, size) = int(frame.round.masks[frame.chosen]), frame.checks.shape
    variables = listing(monomial_name(1 << i) for i in range(10) if mask >> i & 1)
    return (
        f"Positions that differ only in {variables} form a **check** on the monomial "
        f"{frame.monomial}. There are {number:,} checks of {size} positions, and no two share one.",
        f"the check of position {frame.name(frame.example)} is "
        f"{braces(map(frame.name, frame.checks[frame.check]))}",
    )


def ballot(frame: ReedFrame) -> Caption:
    margin = frame.round.margins[frame.chosen]
    outcome = f"The majority says **{int(margin < 0)}**."
    if not margin:
        outcome = "This is a **tie**, so the decoder can only guess, and takes 0."
    if not frame.round.degree:
        text = "Only the constant is left, so every bit **votes** on it."
        return f"{text} {outcome}", score_text(frame.votes)
    return (
        f"The XOR of a check's bits is the coefficient of {frame.monomial}, unless an error spoils "
        f"it. So the checks **vote**. {outcome}",
        f"{check_formula(frame, frame.chosen, frame.check)}      {score_text(frame.votes)}",
    )


def tally(frame: ReedFrame) -> Caption:
    found = frame.round
    ties, closest = int((found.margins == 0).sum()), int(np.abs(found.margins).argmin())
    text = f"Each of the {len(found.masks)} monomials of degree {found.degree} has checks of its "
    text += "own, and follows their majority. "
    if ties:
        text += f"With **{count(ties, 'tie')}**, the decoder has to guess. "
    return (
        text + "Click a column to see its checks.",
        f"the closest vote is on {term_name(found.masks[closest])}:  "
        f"{score_text(found.checks[closest])}",
    )


def peel(frame: ReedFrame) -> Caption:
    found = frame.round
    terms = f"terms found:  {polynomial_text(found.masks[found.margins < 0])}"
    if found.degree:
        return (
            "XOR the terms that were found **off** the word. If they are right, what is left has "
            f"degree {found.degree - 1} at most, with the same errors.",
            terms,
        )
    left = np.flatnonzero(found.signs_out < 0)
    what = f"the decoder **changes**: {bit_list(left)}" if len(left) else "is wrong, and none is"
    return f"With every term taken off, a 1 is left only at a bit that {what}.", terms
