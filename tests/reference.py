"""Plain float64 decoders, written from the definitions and sharing no code with the product."""

import math
from functools import cache
from itertools import combinations

import numpy as np


def span(basis):
    vectors = {0}
    for b in basis:
        vectors |= {v ^ b for v in vectors}
    return sorted(vectors)


def cosets(basis, m):
    """Ordered by least member. These members form a complement, so the numbering is linear."""
    members = span(basis)
    return sorted({tuple(sorted(z ^ b for b in members)) for z in range(2**m)})


@cache
def hadamard_matrix(length):
    return np.array([[(-1) ** (u & t).bit_count() for t in range(length)] for u in range(length)])


def generator(r, m):
    masks = [sum(1 << i for i in c) for k in range(r + 1) for c in combinations(range(m), k)]
    return np.array([[int(z & mask == mask) for z in range(2**m)] for mask in masks])


def is_codeword(bits, r, m):
    """Orthogonal to the dual code."""
    return not (generator(m - r - 1, m) @ np.asarray(bits, int) % 2).any()


def box_plus(values, rule="exact"):
    if rule == "min-sum":
        return math.prod(np.sign(values)) * min(abs(v) for v in values)
    return 2 * math.atanh(math.prod(math.tanh(max(-15, min(15, v)) / 2) for v in values))


def first_order(projected):
    matrix = hadamard_matrix(len(projected))
    spectrum = matrix @ projected
    peak = int(np.argmax(np.abs(spectrum)))
    signs = matrix[peak] * (-1 if spectrum[peak] < 0 else 1)
    return spectrum, peak, (signs < 0).astype(int)


def pcpa(llr, bases, m, iterations=3, scale=2.0, rule="exact"):
    """One dictionary of intermediate values for each iteration."""
    passes, llr = [], np.array(llr, float)
    for _ in range(iterations):
        step = {"projected": [], "spectrum": [], "peak": [], "decoded": [], "votes": []}
        for basis in bases:
            groups = cosets(basis, m)
            projected = np.array([box_plus([llr[z] for z in group], rule) for group in groups])
            spectrum, peak, decoded = first_order(projected)
            votes = np.zeros(2**m)
            for group, bit in zip(groups, decoded, strict=True):
                for z in group:
                    votes[z] = (1 - 2 * bit) * box_plus([llr[y] for y in group if y != z], rule)
            for key, value in zip(step, (projected, spectrum, peak, decoded, votes), strict=True):
                step[key].append(value)
        llr = scale / len(bases) * np.sum(step["votes"], axis=0)
        passes.append({key: np.array(value) for key, value in step.items()} | {"llr_out": llr})
    return passes


def rpa(llr, r, m, iterations=3):
    llr = np.array(llr, float)
    if r == 1:
        return first_order(llr)[2]
    for _ in range(iterations):
        llr = np.clip(llr, -15, 15)
        total = np.zeros(2**m)
        for b in range(1, 2**m):
            low = np.array([z for z in range(2**m) if z < z ^ b])
            projected = 2 * np.arctanh(np.tanh(llr[low] / 2) * np.tanh(llr[low ^ b] / 2))
            signs = 1 - 2 * rpa(projected, r - 1, m - 1, iterations)
            total[low] += signs * llr[low ^ b]
            total[low ^ b] += signs * llr[low]
        previous, llr = llr, total / (2**m - 1)
        if (np.abs(llr - previous) <= 0.05 * np.abs(previous)).all():
            break
    return (llr < 0).astype(int)


def all_codewords(r, m):
    rows = generator(r, m)
    messages = np.arange(2 ** len(rows))[:, None] >> np.arange(len(rows)) & 1
    return messages @ rows % 2
