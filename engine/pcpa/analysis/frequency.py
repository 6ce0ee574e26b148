"""The paper's frequency matrix (Fig. 3): how often two subspaces are right or wrong together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcpa.arrays import Float32Array
from pcpa.cancel import Cancel
from pcpa.channels.awgn import AWGN
from pcpa.decoders import rules
from pcpa.subspaces import correlation, geometry
from pcpa.subspaces.collection import Collection

_CHUNK_LLRS = 1 << 20


@dataclass(frozen=True, eq=False)
class Frequencies:
    words: int
    matrix: Float32Array
    """p_ij, for the first iteration."""
    means: dict[float, float]
    """The mean p_ij for each value of r_ij."""


def measure(
    collection: Collection, ebn0_db: float, words: int, seed: int, cancel: Cancel
) -> Iterator[Frequencies]:
    """Yield the estimate as it grows, until so many words are in."""
    code, size = collection.code, len(collection)
    cosets = geometry.cosets(collection.array, code.m)
    dimensions = correlation.dimension_matrix(collection.array, code.m).ravel()
    pairs = np.bincount(dimensions)
    step = max(1, _CHUNK_LLRS // cosets.size)
    balance = np.zeros((size, size), np.float32)  # Agreements less disagreements.
    done = 0
    while done < words:
        count = min(words - done, max(16, min(done // 2, words // 40)), 4096)
        sent, llr = AWGN(code).transmit(ebn0_db, seed, done, count)
        right = np.empty((count, size), np.float32)
        for first in range(0, count, step):
            cancel.check()
            some = slice(first, first + step)
            # With the codeword's signs removed, a verdict is right if entry 0 is a positive peak.
            turned = llr[some].astype(np.float64) * (1 - 2.0 * sent[some])
            spectrum = rules.butterfly(rules.box_plus(turned, "exact", cosets))[-1]
            right[some] = np.where(spectrum[..., 0] >= np.abs(spectrum).max(axis=-1), 1, -1)
        balance += right.T @ right
        done += count
        matrix = (balance / np.float32(2 * done) + 0.5).astype(np.float32, copy=False)
        sums = np.bincount(dimensions, matrix.ravel())
        means = {k / (code.r - 1): sums[k] / pairs[k] for k in np.flatnonzero(pairs).tolist()}
        yield Frequencies(done, matrix, means)
