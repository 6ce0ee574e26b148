"""Error rates from formulas, to set beside simulated ones."""

import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from pcpa import gf2
from pcpa.arrays import FloatArray
from pcpa.code import ReedMuller


def minimum_weight_words(code: ReedMuller) -> int:
    """A_d. These words are the affine subspaces of dimension m − r.

    >>> minimum_weight_words(ReedMuller(3, 7))
    94488
    """
    return gf2.gaussian_binomial(code.m, code.m - code.r) << code.r


def union_term(code: ReedMuller, ebn0_db: FloatArray) -> FloatArray:
    """A_d · Q(√(2 d R Eb/N0)): an estimate of ML's WER at high SNR, and no bound."""
    return minimum_weight_words(code) * uncoded_ber(ebn0_db + 10 * np.log10(code.d * code.rate))


def bsc_union_term(code: ReedMuller, ebn0_db: float) -> float:
    """A_d · C(d, d/2) · p^(d/2) / 2: the same estimate on the BSC, where ML guesses at a tie."""
    crossover = math.erfc(math.sqrt(code.rate * 10 ** (ebn0_db / 10))) / 2
    patterns = minimum_weight_words(code) * math.comb(code.d, code.d // 2)
    return float(patterns / 2 * crossover ** (code.d // 2))


@lru_cache(maxsize=4096)
def ml_floor(code: ReedMuller, ebn0_db: float) -> float:
    """A true lower bound on every decoder's WER over AWGN, which meets the union term at high SNR.

    It is de Caen's bound, P(∪ Eᵢ) ≥ Σᵢ P(Eᵢ)² / Σⱼ P(Eᵢ ∩ Eⱼ), where Eᵢ says that the i-th
    codeword of minimum weight is likelier than the one sent.

    >>> [f"{ml_floor(ReedMuller(2, 4), ebn0_db):.2e}" for ebn0_db in (4.0, 12.0)]
    ['7.05e-03', '6.97e-19']
    """
    t, words = code.m - code.r, minimum_weight_words(code)
    # By their correlation, how many affine subspaces of dimension t meet one of them in 2^j points.
    meeting = {
        2.0 ** (j - t): gf2.gaussian_binomial(t, j) * gf2.gaussian_binomial(code.r, t - j)
        << (t - j) * (t - j + 1)
        for j in range(max(t - code.r, 0), t + 1)
    }
    meeting[0.0] = words - sum(meeting.values())
    half_square = code.d * code.rate * 10 ** (ebn0_db / 10)
    if not (single := math.erfc(math.sqrt(half_square)) / 2):
        return 0.0
    pairs = sum(count * _both_exceed(half_square, rho) for rho, count in meeting.items())
    return words * single * (single / max(pairs, single))


def _both_exceed(half_square: float, correlation: float) -> float:
    """P(X > x, Y > x) for standard normal X and Y, from x²/2, by Craig's form of the integral."""
    top, steps = math.acos(-correlation) / 2, 2000
    angles = (np.arange(steps) + 0.5) * top / steps
    return float(np.exp(-half_square / np.sin(angles) ** 2).mean()) * top / math.pi


def waterfall_start_db(code: ReedMuller) -> float:
    """An Eb/N0, in half dB, at which even ML decoding still fails often.

    >>> waterfall_start_db(ReedMuller(3, 7))
    1.0
    """
    grid = np.arange(-2, 15, 0.5)
    return float(grid[np.argmax(union_term(code, grid) < 0.5)])


def uncoded_ber(ebn0_db: FloatArray) -> FloatArray:
    """Q(√(2 Eb/N0))."""
    rate: FloatArray = np.vectorize(math.erfc)(10 ** (ebn0_db / 20)) / 2
    return rate


def uncoded_wer(bits: int, ebn0_db: FloatArray) -> FloatArray:
    rate: FloatArray = -np.expm1(bits * np.log1p(-uncoded_ber(ebn0_db)))
    return rate


def uncoded_ebn0_db(bits: int, wer: float) -> float | None:
    """Where `uncoded_wer` has this value. None if mere guessing does as well.

    >>> round(uncoded_ebn0_db(1, 1e-5), 2)
    9.59
    """
    if wer >= 1 - 0.5**bits:
        return None
    ber = -math.expm1(math.log1p(-wer) / bits)
    return 10 * math.log10(NormalDist().inv_cdf(ber) ** 2 / 2)
