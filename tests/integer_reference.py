"""Bit-true PCPA and soft PCPA in integers and fractions, sharing no code with the product."""

import math
from fractions import Fraction

import numpy as np

from tests.reference import cosets, hadamard_matrix, is_codeword


def rounded(value):
    size = math.floor(abs(Fraction(value)) + Fraction(1, 2))
    return -size if value < 0 else size


def quantised(llr, bits, clip=8.0):
    top = 2 ** (bits - 1) - 1
    return np.array([rounded(max(-top, min(top, float(value) * top / clip))) for value in llr])


def min_sum(values):
    """Along the first axis."""
    return np.sign(values).prod(axis=0) * np.abs(values).min(axis=0)


def subspace(llr, basis, m, soft):
    members = np.array(cosets(tuple(basis), m)).T
    projected = min_sum(llr[members])
    matrix = hadamard_matrix(len(projected))
    spectrum = matrix @ projected
    peak = int(np.argmax(abs(spectrum)))
    if soft:
        codewords = np.vstack([matrix, -matrix])
        scores = (codewords @ projected)[:, None]
        zero, one = (np.where(codewords == sign, scores, -(10**9)).max(axis=0) for sign in (1, -1))
        verdicts = (zero - one) // 2 - projected
    else:
        verdicts = 10**9 * matrix[peak] * (-1 if spectrum[peak] < 0 else 1)
    votes = np.zeros(2**m, int)
    for i, positions in enumerate(members):
        votes[positions] = min_sum(np.vstack([verdicts, llr[np.delete(members, i, 0)]]))
    return {
        "projected": projected,
        "spectrum": spectrum,
        "peak": peak,
        "verdicts": verdicts,
        "votes": votes,
    }


def decode(llr, bases, r, m, bits, clip=8.0, scale=2.0, iterations=3, layers=0, early_stop=True):
    """One dictionary of values for each layer that ran. With no `layers`, this is hard PCPA."""
    top, llr, done = 2 ** (bits - 1) - 1, quantised(llr, bits, clip), []
    weight = Fraction(2) ** round(math.log2(scale / len(bases)))
    for group in np.array_split(np.array(bases), min(layers or 1, len(bases))) * iterations:
        each = [subspace(llr, basis.tolist(), m, soft=layers > 0) for basis in group]
        values = {key: np.array([one[key] for one in each]) for key in each[0]}
        change = np.array([rounded(weight * int(total)) for total in values["votes"].sum(axis=0)])
        unlimited = llr + change if layers else change
        llr = np.clip(unlimited, -top, top)
        done.append(values | {"unlimited": unlimited, "llr_out": llr})
        if early_stop and is_codeword(llr < 0, r, m):
            break
    return done
