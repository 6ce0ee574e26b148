"""Questions that set a codeword beside another word: distance, the nearest one, and scores."""

import numpy as np

from pcpa.arrays import BitArray
from pcpa.rng import StableRng
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.lessons.questions.exercise import (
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
)

_LONGEST, _NAMES = 16, "PQR"
_GAP = Row("", ())
"""It parts an answer from the columns, as it belongs to none of them."""


def _others(subject: Subject, wanted: int) -> list[BitArray]:
    """Different codewords, none the one sent. The chosen bit decides which."""
    code, rng = subject.code, StableRng(subject.position)
    if code.n > _LONGEST:
        raise Unsuitable(f"a slide has room for words of {_LONGEST} bits at most")
    messages = 1 + np.argsort(rng.uniform(min(2**code.k, 64) - 1), kind="stable")[:wanted]
    return list(subject.sent ^ code.encode(messages[:, None] >> np.arange(code.k) & 1))


def _bits(label: str, bits: BitArray, headed: bool = False, choice: int | None = None) -> Row:
    cells = (bit_cell(bit, z if headed else "", choice=choice) for z, bit in enumerate(bits))
    return Row(label, tuple(cells))


def _distance(subject: Subject) -> Exercise:
    (other,) = _others(subject, 1)
    apart = np.flatnonzero(other != subject.sent)
    asked = Row("distance", (Cell(str(len(apart)), hidden=True),))
    return Exercise(
        "The distance of two words is the number of positions in which they differ. What is it "
        "for these two codewords?",
        [_bits("A", subject.sent, headed=True), _bits("B", other), _GAP, asked],
        float(len(apart)),
        f"It is {len(apart)}",
        f"They differ at positions {listing(apart, most=_LONGEST)}. It would take {len(apart)} "
        "errors to turn one into the other.",
    )


def _nearest(subject: Subject) -> Exercise:
    received, words = (subject.word.llr < 0).astype(np.uint8), _others(subject, len(_NAMES) - 1)
    if not 0 < np.count_nonzero(received != subject.sent) < subject.code.d / 2:
        raise Unsuitable("it needs a word with some errors, but fewer than d/2")
    words.insert(right := subject.position % len(_NAMES), subject.sent)
    rows = (_bits(_NAMES[i], word, choice=i) for i, word in enumerate(words))
    distances = [np.count_nonzero(word != received) for word in words]
    return Exercise(
        "The top row was received, and one of the codewords below was sent. Which is the best "
        "guess?",
        [_bits("received", received, headed=True), *rows],
        one(right),
        f"Codeword {_NAMES[right]}",
        f"It would have taken {listing(map('{} errors for {}'.format, distances, _NAMES))}. Few "
        "errors are likelier than many, so choose the nearest.".replace(" 1 errors", " 1 error"),
    )


def _score(subject: Subject) -> Exercise:
    # The opposite of the codeword sent would give the best score away.
    other = next(word for word in _others(subject, 2) if (word == subject.sent).any())
    llr, signs = subject.word.llr, 1 - 2.0 * other
    if not np.isfinite(llr).all():
        raise Unsuitable("it needs finite LLRs")
    score = float(llr @ signs)
    cells = (Cell("+" if sign > 0 else "−", llr=3 * sign) for sign in signs)
    return Exercise(
        "A codeword is written with + for 0 and − for 1. Multiply each LLR by the sign below it, "
        "and add up. What is this codeword's score?",
        [
            llr_row("LLR", llr, range(len(llr))),
            Row("codeword", tuple(cells)),
            _GAP,
            Row("score", (llr_cell(score, hidden=True),)),
        ],
        score,
        f"It is {plain(score)}",
        f"{sum_text(llr * signs, score)}. It gains where it agrees with an LLR's sign, "
        "and loses where it does not.",
        tolerance=0.06 + 0.005 * len(llr),  # The LLRs are shown rounded.
    )


KINDS = {
    "distance": Kind("Give a number: the distance of two codewords", _distance),
    "nearest": Kind("Click: the nearest codeword", _nearest),
    "score": Kind("Give a number: a codeword's score", _score),
}
