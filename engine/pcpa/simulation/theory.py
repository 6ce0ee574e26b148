"""Error rates from formulas, to set beside simulated ones."""

import numpy as np

from pcpa import gf2
from pcpa.arrays import Floats
from pcpa.code import ReedMuller


def minimum_weight_words(code: ReedMuller) -> int:
    """A_d. These words are the affine subspaces of dimension m − r.

    >>> minimum_weight_words(ReedMuller(3, 7))
    94488
    """
    return gf2.gaussian_binomial(code.m, code.m - code.r) << code.r


def union_term(code: ReedMuller, ebn0_db: Floats) -> Floats:
    """A_d · Q(√(2 d R Eb/N0)): an estimate of ML's WER at high SNR, and no bound."""
    return minimum_weight_words(code) * uncoded_ber(ebn0_db + 10 * np.log10(code.d * code.rate))


def uncoded_ber(ebn0_db: Floats) -> Floats:
    """Q(√(2 Eb/N0))."""
    from scipy.special import erfc

    rate: Floats = erfc(10 ** (ebn0_db / 20)) / 2
    return rate


def uncoded_wer(bits: int, ebn0_db: Floats) -> Floats:
    rate: Floats = -np.expm1(bits * np.log1p(-uncoded_ber(ebn0_db)))
    return rate
