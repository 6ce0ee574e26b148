"""A failure's cause in words, with this word's numbers."""

import numpy as np

from pcpa_gui.models.formatting import bit_list, count, number, signed_sum
from pcpa_gui.models.step.diagnosis import SHIELDED, Cause, Diagnosis, vote_faults

_TITLES: dict[Cause, str] = {
    "ml": "ML fails too",
    "tie": "ML could only guess",
    "slow": "More iterations would repair it",
    "oscillates": "It oscillates",
    "misled": "Most projections misled",
    "shielded": "Errors shielded one another",
    "silent": "The votes say nothing",
    "untraced": "No steps to blame",
}


def title(diagnosis: Diagnosis) -> str:
    if diagnosis.cause is None:
        return "Repaired" if len(diagnosis.bits) else "Nothing to repair"
    if diagnosis.cause == "misled" and not _most_misled(diagnosis):
        return "Wrong projections outvoted the rest"
    return _TITLES[diagnosis.cause]


def evidence(diagnosis: Diagnosis) -> str:
    """One line that backs the title."""
    annotated, k, bits = diagnosis.annotated, diagnosis.iteration, bit_list(diagnosis.bits)
    match diagnosis.cause:
        case None:
            return f"The decoder mended {bits}." if len(diagnosis.bits) else "No bit was in error."
        case "ml" | "tie":
            terms = (annotated.word.llr * annotated.sent_signs)[diagnosis.rival]
            return (
                f"LLRs received for {bit_list(diagnosis.rival)}, + where right:  "
                f"{signed_sum(terms, 7)} = {number(-diagnosis.gain)}"
            )
        case "slow":
            needed = len(diagnosis.history) - 1
            return f"Stopped after {annotated.iterations}, it needs {needed} iterations for {bits}."
        case "oscillates":
            return f"The signs repeat every {diagnosis.period} iterations, wrong on {bits}."
        case "misled":
            wrong = annotated.size - diagnosis.right[k]
            return (
                f"In iteration {k + 1}, {wrong:,} of {annotated.size:,} projections decoded "
                f"wrongly. It ends wrong on {bits}."
            )
        case "shielded":
            faults = vote_faults(annotated, k, diagnosis.bits)[1]
            votes = count(int(np.count_nonzero(faults == SHIELDED)), "vote")
            return f"In iteration {k + 1}, {votes} on {bits} relied on another error in the coset."
        case "silent":
            return f"No subspace has anything to say of {bits}: their cosets hold erasures."
        case "untraced":
            return f"It is wrong on {bits}."


def _most_misled(diagnosis: Diagnosis) -> bool:
    return 2 * diagnosis.right[diagnosis.iteration] < diagnosis.annotated.size


def explanation(diagnosis: Diagnosis) -> str:
    return _EXPLANATIONS[diagnosis.cause]


_EXPLANATIONS: dict[Cause | None, str] = {
    None: "This word is decoded **correctly**: the votes outweigh every error. To see a failure, "
    "choose **Other word → Find One That Fails**.",
    "ml": "Flipping these bits together gives **another codeword**, and their received LLRs add up "
    "against the one sent. The noise made the wrong codeword likelier, so even the best "
    "decoder, **maximum likelihood** (ML), fails.",
    "tie": "Flipping these bits together gives **another codeword**, and their received LLRs add "
    "up to exactly 0. Even the best decoder, **maximum likelihood** (ML), could only guess.",
    "slow": "The decoder was on its way, and ran out of iterations. Left to go on, it brings every "
    "bit to the right side: raise T_max to see it.",
    "oscillates": "Each wrong bit is mended by votes that put another bit wrong, which then undoes "
    "the repair. The signs go round in a **cycle**, so a few more iterations do not help.",
    "misled": "The errors spoil so many cosets that projections decode to **wrong first-order "
    "words**. Their votes pull these bits the wrong way, and later iterations build on that.",
    "shielded": "These errors **share cosets**, where they cancel: the projection looks clean, and "
    "each error votes for the other to stay. Subspaces that overlap less give fewer such votes.",
    "silent": "A vote is never surer than the weakest bit that it relies on, so a coset with an "
    "**erasure** gives votes of 0.",
    "untraced": "This decoder gives only its decision, so no step of it can be blamed. That "
    "decision is no likelier than the codeword sent, so a better decoder might repair this word.",
}
