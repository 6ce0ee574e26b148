"""The captions of the steps that every decoder shares."""

import numpy as np

from pcpa.code import monomials
from pcpa_gui.models.formatting import count, listing, number
from pcpa_gui.models.step.annotated_trace import Verdict
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.common.channel_output import channel_output
from pcpa_gui.steps.page import Caption
from pcpa_gui.steps.polynomials import Polynomial, message_of, polynomial_text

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


def encode(frame: Frame) -> Caption:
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


def modulate(frame: Frame) -> Caption:
    z, signs = frame.example, frame.annotated.sent_signs
    return (
        "**BPSK** sends each 0 of the codeword as +1, and each 1 as −1.",
        f"x({z}) = 1 − 2 · {int(signs[z] < 0)} = {number(signs[z], 0)}",
    )


def noise(frame: Frame) -> Caption:
    annotated = frame.annotated
    output = channel_output(annotated.code, annotated.word, frame.example)
    text = f"{output.sentence} A value that crosses 0 is an **error**. The decoder gets each as an "
    return f"{text}**LLR**, {output.certainty}.", output.formula


def received(frame: Frame) -> Caption:
    annotated, z = frame.annotated, frame.example
    llr = annotated.levels[0][z]
    text = "Each cell is one bit's log-likelihood ratio (LLR): positive says 0, negative says 1, "
    text += "and its size says how sure. "
    if annotated.known:
        text += f"This word has **{count(int(annotated.errors(0).sum()), 'error')}**."
    else:
        text += "The codeword sent is unknown, so nothing is marked right or wrong."
    if llr != annotated.word.llr[z] and annotated.attempt:
        moved = f"{number(annotated.word.llr[z])} became {number(llr)}"
        return text, f"A retry first adds a little dither: L({z}) = {moved}"
    return text, channel_output(annotated.code, annotated.word, z).formula


def decide(frame: Frame) -> Caption:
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
        return text, frame.diagnosis.evidence
    if verdict == "no codeword":
        degree = Polynomial.of(bits).degree
        return text, f"Its polynomial has degree {degree}, above r = {annotated.code.r}"
    message = listing(message_of(annotated.code, bits), "", 32)
    return text, f"Its polynomial's coefficients are the message:  {message}"
