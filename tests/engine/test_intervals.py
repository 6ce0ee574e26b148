"""Clopper–Pearson intervals, against sums of the distribution that they invert."""

import math

import pytest

from pcpa.analysis.intervals import interval


def binomial_cdf(errors, words, p):
    log_term, total = words * math.log1p(-p), 0.0
    for k in range(errors + 1):
        total += math.exp(log_term)
        log_term += math.log((words - k) / (k + 1) * p / (1 - p))
    return total


@pytest.mark.parametrize("errors", [1, 2, 25, 100, 999, 1000, 1001])
@pytest.mark.parametrize("words", [2000, 10**6, 10**8, 10**9, 10**12, 10**16, 10**18])
def test_each_end_leaves_two_and_a_half_percent(errors, words):
    low, high = interval(errors, words)
    assert 1 - binomial_cdf(errors - 1, words, low) == pytest.approx(0.025, abs=1e-6)
    assert binomial_cdf(errors, words, high) == pytest.approx(0.025, abs=1e-6)


def test_a_thousand_errors_in_a_billion_words():
    assert [f"{end:.2e}" for end in interval(1000, 10**9)] == ["9.39e-07", "1.06e-06"]
