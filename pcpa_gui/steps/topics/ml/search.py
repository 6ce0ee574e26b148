"""The likeliest codewords for one word: exactly if the code allows, or else as AED finds them."""

from dataclasses import dataclass

import numpy as np

from pcpa.arrays import BitArray, FloatArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.ensemble import AED

LISTED, PASSES = 4, 1024
_MOST_MESSAGE_BITS, _MOST_CHECKS = 22, 12  # Either search then takes a fraction of a second.


@dataclass(frozen=True, eq=False)
class Ranking:
    codewords: BitArray
    """The best `LISTED`, in order, and then any known ones that are not among them."""
    penalties: FloatArray
    """The sum of the sizes of the LLRs that each overrules."""
    exact: bool


def overruled(llr: FloatArray, bits: BitArray) -> FloatArray:
    """The sizes of the LLRs that go against these bits, and 0 for the others."""
    sizes: FloatArray = np.maximum(np.where(bits, llr, -llr), 0)
    return sizes


def rank(code: ReedMuller, llr: FloatArray, known: list[BitArray], cancel: Cancel) -> Ranking:
    """For finite LLRs. The `known` codewords are always listed, and first among equals."""
    exact = code.n - code.k <= _MOST_CHECKS or code.k <= _MOST_MESSAGE_BITS
    if code.n - code.k <= _MOST_CHECKS:
        found = _by_syndromes(code, llr)
    elif exact:
        found = _by_messages(code, llr)
    else:
        made = AED(code, PASSES, early_stop=False).attempts(llr, cancel=cancel).attempts
        found = np.stack([each.codeword for each in made])
    words = np.stack(list({bits.tobytes(): bits for bits in (*known, *found)}.values()))
    penalties = overruled(llr, words).sum(axis=1)
    order, kept = np.argsort(penalties, kind="stable"), len({bits.tobytes() for bits in known})
    order = order[(np.arange(len(order)) < LISTED) | (order < kept)]
    return Ranking(words[order], penalties[order], exact)


def _by_messages(code: ReedMuller, llr: FloatArray) -> BitArray:
    """Each codeword is the XOR of a word from each half of the rows. Products try all pairs."""
    first, second = (
        (np.arange(1 << len(rows))[:, None] >> np.arange(len(rows)) & 1) @ rows % 2
        for rows in np.array_split(code.generator_matrix, 2)
    )
    penalties = overruled(llr, first) @ (1.0 - second.T) + overruled(llr, 1 - first) @ (
        1.0 * second.T
    )
    i, j = np.divmod(np.argpartition(penalties, LISTED, axis=None)[:LISTED], len(second))
    best: BitArray = (first[i] ^ second[j]).astype(np.uint8)
    return best


def _by_syndromes(code: ReedMuller, llr: FloatArray) -> BitArray:
    """A list Viterbi search. A state is the syndrome of the bits so far."""
    checks = code.n - code.k
    columns, states = (1 << np.arange(checks)) @ code.parity_check_matrix, np.arange(1 << checks)
    penalties, choices = np.full((len(states), LISTED), np.inf), []
    penalties[0, 0] = 0
    for column, value in zip(columns, llr, strict=True):
        both = np.hstack([penalties + max(-value, 0), penalties[states ^ column] + max(value, 0)])
        choices.append(np.argsort(both, kind="stable")[:, :LISTED].astype(np.uint8))
        penalties = np.take_along_axis(both, choices[-1], axis=1)
    words = np.empty((LISTED, code.n), np.uint8)
    state, place = np.zeros(LISTED, int), np.arange(LISTED)
    for z in reversed(range(code.n)):
        words[:, z], place = np.divmod(choices[z][state, place], LISTED)
        state ^= columns[z] * words[:, z].astype(int)
    return words
