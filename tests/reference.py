"""Plain float64 decoders, written from the definitions and sharing no code with the product."""

from functools import cache, reduce
from itertools import combinations

import numpy as np


def span(basis):
    vectors = {0}
    for b in basis:
        vectors |= {v ^ b for v in vectors}
    return sorted(vectors)


@cache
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


def box_plus_pair(a, b):
    """ln((1 + e^(a+b))/(e^a + e^b)), written for sizes so that no digits are lost at any size."""
    low, high = np.minimum(np.abs(a), np.abs(b)), np.maximum(np.abs(a), np.abs(b))
    weak = np.minimum(low, 1)
    small = np.log1p(np.expm1(weak) * -np.expm1(-high) / (1 + np.exp(weak - high)))
    large = low + np.log1p(np.exp(-low - high)) - np.log1p(np.exp(low - high))
    return np.sign(a) * np.sign(b) * np.where(low < 1, small, large)


def box_plus(values, rule="exact"):
    """Along the first axis."""
    if rule == "min-sum":
        return np.sign(values).prod(axis=0) * np.abs(values).min(axis=0)
    return reduce(box_plus_pair, values)


def clipped(llr, clip):
    """A certain bit counts as 1e304."""
    return np.clip(np.array(llr, float), -(clip or 1e304), clip or 1e304)


def first_order(projected):
    """The likeliest codeword contradicts the least. Unlike the spectrum, that sum never cancels."""
    matrix = hadamard_matrix(len(projected))
    codewords = np.stack([matrix, -matrix], axis=1).reshape(-1, len(projected))
    costs = np.maximum(-codewords * projected, 0).sum(axis=1)
    best = int(np.argmax(costs <= costs.min() * (1 + 1e-12)))
    return matrix @ projected, best // 2, (codewords[best] < 0).astype(int)


def pcpa(llr, bases, m, iterations=3, scale=2.0, rule="exact", clip=None):
    """One dictionary of intermediate values for each iteration."""
    passes, llr = [], np.array(llr, float)
    for _ in range(iterations):
        step = {"projected": [], "spectrum": [], "peak": [], "decoded": [], "votes": []}
        llr = clipped(llr, clip)
        for basis in bases:
            members = np.array(cosets(tuple(basis), m)).T
            projected = box_plus(llr[members], rule)
            spectrum, peak, decoded = first_order(projected)
            votes = np.zeros(2**m)
            for i, positions in enumerate(members):
                votes[positions] = (1 - 2 * decoded) * box_plus(llr[np.delete(members, i, 0)], rule)
            for key, value in zip(step, (projected, spectrum, peak, decoded, votes), strict=True):
                step[key].append(value)
        llr = clipped(scale / len(bases) * np.sum(step["votes"], axis=0), None)
        passes.append({key: np.array(value) for key, value in step.items()} | {"llr_out": llr})
    return passes


def rpa(llr, r, m, iterations=3, clip=None):
    llr = np.array(llr, float)
    if r == 1:
        return first_order(llr)[2]
    for _ in range(iterations):
        llr = clipped(llr, clip)
        total = np.zeros(2**m)
        for b in range(1, 2**m):
            low = np.array([z for z in range(2**m) if z < z ^ b])
            projected = box_plus_pair(llr[low], llr[low ^ b])
            signs = 1 - 2 * rpa(projected, r - 1, m - 1, iterations, clip)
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


def plotkin(llr, r):
    """The (u + v | u) recursion with min-sum, as ±1. Ties go as the product's do."""
    n = len(llr)
    if r == 1:
        rows = hadamard_matrix(n // 2)
        even, odd = rows @ llr[::2], rows @ llr[1::2]
        u = np.argmax(abs(even) + abs(odd))
        return np.outer(rows[u], [-1 if even[u] < 0 else 1, -1 if odd[u] < 0 else 1]).ravel()
    if n == 2 ** (r + 1):
        word = np.where(llr < 0, -1, 1)
        word[np.argmin(abs(llr))] *= word.prod()
        return word
    a, b = llr[: n // 2], llr[n // 2 :]
    v = plotkin(box_plus(np.array([a, b]), "min-sum"), r - 1)
    u = plotkin(a * v + b, r)
    return np.concatenate([u * v, u])


def aed(llr, r, maps, finds_needed):
    """The best codeword as ±1, and what each pass found."""
    best, found = None, []
    for places in maps:
        word = np.empty(len(llr), int)
        word[places] = plotkin(llr[places], r)
        found.append(word)
        if best is None or word @ llr > best @ llr:
            best, missing = word, finds_needed(word * llr)
        missing -= (word == best).all()
        if not missing:
            break
    return best, found


def soft_verdicts(projected, rule="exact"):
    """By trying every first-order codeword, with each coset left out of its own verdict."""
    matrix = hadamard_matrix(len(projected))
    codewords = np.concatenate([matrix, -matrix])
    best = np.logaddexp.reduce if rule == "exact" else np.max
    contradicted, verdicts = np.maximum(-codewords * projected, 0), []
    for coset, signs in enumerate(codewords.T):
        scores = -np.delete(contradicted, coset, axis=1).sum(axis=1)
        verdicts.append(best(scores[signs > 0]) - best(scores[signs < 0]))
    return np.array(verdicts)


def soft_pcpa(llr, bases, m, iterations, scale, rule, layers, clip=None):
    """The LLRs after each layer, with no early stop."""
    levels, llr = [], np.array(llr, float)
    for _ in range(iterations):
        for layer in filter(len, np.array_split(np.array(bases), layers)):
            llr, total = clipped(llr, clip), np.zeros(2**m)
            for basis in layer.tolist():
                members = np.array(cosets(tuple(basis), m)).T
                verdicts = soft_verdicts(box_plus(llr[members], rule), rule)
                for i, positions in enumerate(members):
                    others = llr[np.delete(members, i, 0)]
                    total[positions] += box_plus(np.vstack([verdicts, others]), rule)
            llr = clipped(llr + scale / len(bases) * total, None)
            levels.append(llr)
    return levels


def reed(llr, r, m):
    """The codeword by majority logic, and for each monomial its votes for 0 less those for 1."""
    word, codeword, margins = (np.array(llr) < 0).astype(int), np.zeros(2**m, int), {}
    for degree in range(r, -1, -1):
        found = np.zeros(2**m, int)
        for variables in combinations(range(m), degree):
            basis = tuple(1 << i for i in variables)
            checks = [list(c) for c in cosets(basis, m) if all(llr[z] != 0 for z in c)]
            margins[sum(basis)] = sum(1 - 2 * (word[check].sum() % 2) for check in checks)
            if margins[sum(basis)] < 0:
                found ^= [int(z & sum(basis) == sum(basis)) for z in range(2**m)]
        word, codeword = word ^ found, codeword ^ found
    return codeword, margins


def u_and_v(llr, r, lowest):
    """(u | u + v) with min-sum, down to parity checks and to codes of the lowest order."""
    llr, half = clipped(llr, None), len(llr) // 2
    if half == 2**r:
        bits = (llr < 0).astype(int)
        bits[np.argmin(np.abs(llr))] ^= bits.sum() % 2
        return bits
    if r == lowest:
        return first_order(llr)[2] if r else np.full(len(llr), int(sum(llr) < 0))
    v = u_and_v(box_plus(np.array([llr[:half], llr[half:]]), "min-sum"), r - 1, lowest)
    u = u_and_v(llr[:half] + (-1) ** v * llr[half:], r, lowest)
    return np.concatenate([u, u ^ v])
