"""Confidence intervals of counted error rates."""

import math
from functools import lru_cache

INTERVAL_NAME = "95 % Clopper–Pearson"
Z_95 = 1.96


@lru_cache(maxsize=1 << 14)
def interval(errors: int, words: int) -> tuple[float, float]:
    """The two-sided 95 % Clopper–Pearson interval of an error rate.

    >>> [f"{end:.3e}" for end in interval(100, 10**6)]
    ['8.136e-05', '1.216e-04']
    """
    low = _beta_quantile(errors, words - errors + 1, 0.025) if errors else 0.0
    high = _beta_quantile(errors + 1, words - errors, 0.975) if errors < words else 1.0
    return low, high


def _beta_quantile(a: int, b: int, level: float) -> float:
    """SciPy's inverse is far off for some arguments, such as a = 1000, so its answer is checked."""
    from scipy.special import betainc, betaincinv

    quantile = float(betaincinv(a, b, level))
    if abs(float(betainc(a, b, quantile)) - level) < 1e-7:
        return quantile
    from scipy.optimize import brentq

    return math.exp(brentq(lambda log_p: betainc(a, b, math.exp(log_p)) - level, -100, 0))
