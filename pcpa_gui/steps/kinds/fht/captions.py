"""What each step of the FHT says."""

import numpy as np

from pcpa.decoders.textbook.fht import FhtTrace
from pcpa_gui.models.formatting import bit_list, listing
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.common import scores
from pcpa_gui.steps.common.one_pass import bracketed
from pcpa_gui.steps.page import Caption


def example_pair(frame: Frame) -> tuple[int, int]:
    """The two entries that this stage of the butterfly mixes, one of which is the example's."""
    stride = 1 << frame.step.part
    return frame.example & ~stride, frame.example | stride


def entry_formula(trace: FhtTrace, stage: int, entry: int) -> str:
    stride, above = 1 << stage - 1, trace.butterfly[stage - 1]
    return (
        f"{plain(above[entry & ~stride])} {'−' if entry & stride else '+'} "
        f"{bracketed(above[entry | stride])} = {plain(trace.butterfly[stage, entry])}"
    )


def butterfly(frame: Frame) -> Caption:
    code, stage, (low, high) = frame.annotated.code, frame.step.part + 1, example_pair(frame)
    text = ""
    if stage == 1:
        text = (
            f"The **fast Hadamard transform** (FHT) scores all {2 * code.n:,} codewords at once. "
        )
    pairs = f"entries {high - low} apart" if stage > 1 else "neighbours"
    text += f"Stage {stage} of {code.m} replaces each pair of {pairs} by their sum and difference."
    formulas = (
        f"entry {i}:  {entry_formula(frame.annotated.trace, stage, i)}" for i in (low, high)
    )
    return text, "      ".join(formulas)


def peak(frame: Frame) -> Caption:
    trace = frame.annotated.trace
    signs = 1 - 2.0 * (trace.bits ^ trace.bits[0])
    llr = trace.butterfly[0]
    terms = (
        f"{'−' if s < 0 else '+'} {bracketed(x)}" for s, x in zip(signs, llr[:9], strict=False)
    )
    return (
        "The last stage holds each **pattern's** score: the sum of the LLRs, with the sign turned "
        f"where the pattern has a 1. {scores.outcome(trace)}",
        f"score {trace.peak} = {listing(terms, ' ').removeprefix('+ ')} = "
        f"{plain(trace.spectrum[trace.peak])}",
    )


def decode(frame: Frame) -> Caption:
    trace, llr = frame.annotated.trace, frame.annotated.word.llr
    changed = np.flatnonzero(llr * (1 - 2.0 * trace.bits) < 0)
    effect = f"It overrules {bit_list(changed)}." if len(changed) else "It agrees with every sign."
    pattern = scores.pattern_text(trace.peak, len(llr))
    return (
        "No codeword is likelier than the winner, so this is **maximum-likelihood** (ML) "
        f"decoding. {effect}",
        f"pattern {trace.peak} = {pattern}" + ", with every bit flipped" * int(trace.bits[0]),
    )
