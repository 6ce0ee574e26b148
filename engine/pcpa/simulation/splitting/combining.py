"""One replica's rate at one point, from splitting and importance sampling together.

The sampler's weights are capped, so that no single word can swamp the rate. Splitting supplies what
the cap cuts off: the failures that the sampler draws too seldom. Every failure is counted once.
"""

import math
from dataclasses import dataclass

import numpy as np

from pcpa.simulation.splitting.importance import Sampler
from pcpa.simulation.splitting.ladder import Population
from pcpa.simulation.splitting.trials import Trials

# Changing any of these changes every stored estimate.
_CAP = 0.125  # On one word's weight, as a share of the WER.
_MISSED = 1.5  # A pilot's rate so many times splitting's shows that splitting misses failures.
# The sampler sends enough words for this relative variance, or for that where failures are missed.
_VARIANCE, _VARIANCE_IF_MISSED = 0.04, 0.01
_FEWEST_WORDS, _MOST_WORDS, _MOST_WORDS_LONG = 1 << 11, 1 << 17, 1 << 13
# The sampler runs if it can check this share of splitting's rate, or seems to add that share.
_LEAST_CHECKED, _LEAST_ADDED = 0.4, 0.2
_MOST_VARIANCE_ALONE = 0.25  # For a replica's rate with no help from splitting.


@dataclass(frozen=True, eq=False)
class Combined:
    population: Population
    """With the combined rate. Its first word is a failure, drawn by its share of that rate."""
    sampled: float
    """The rate by importance sampling alone, with no cap."""
    unchecked: float
    """The part of the combined rate that rests on splitting alone."""


def combine(trials: Trials, replica: int, split: Population, sampler: Sampler) -> Combined:
    """Where splitting is stuck, a sampler that is precise enough goes on alone, unchecked."""
    mixture, words = sampler.mixture, _words(trials.code.n, split.wer, sampler)
    if split.is_stuck:
        log_cap, unchecked, worthwhile = (
            math.inf,
            0.0,
            sampler.variance < _MOST_VARIANCE_ALONE * words,
        )
    else:
        log_cap = math.log(_CAP * max(split.wer, sampler.wer) * words)
        cut_off = -np.expm1(np.minimum(log_cap + mixture.log_ratio(split.noise), 0))
        unchecked = split.wer * float(cut_off.mean())
        checked, added = 1 - unchecked / split.wer, (sampler.wer + unchecked) / split.wer - 1
        worthwhile = checked >= _LEAST_CHECKED or added >= _LEAST_ADDED
    if not worthwhile:
        return Combined(split, 0.0, split.wer)
    rng, before = trials.rng(split.ebn0_db, f"example {replica}"), trials.decodings
    wer, sampled, example = unchecked, 0.0, (split.sent[:1], split.noise[:1])
    for failures in mixture.failures(trials, f"sample {replica}", words):
        log_weights = -mixture.log_ratio(failures.noise)
        sampled += float(np.exp(log_weights).sum()) / words
        capped = np.cumsum(np.exp(np.minimum(log_weights, log_cap))) / words
        if len(capped) and capped[-1]:
            wer += float(capped[-1])
            if (row := int(np.searchsorted(capped, rng.uniform(1)[0] * wer))) < len(capped):
                example = failures.sent[row : row + 1], failures.noise[row : row + 1]
    decodings = split.decodings + trials.decodings - before
    population = Population(split.ebn0_db, min(wer, 1.0), *example, decodings=decodings)
    return Combined(population, sampled, population.wer if split.is_stuck else unchecked)


def _words(n: int, split_wer: float, sampler: Sampler) -> int:
    """Long words decode slowly, so they get many only where splitting misses failures."""
    if sampler.wer > _MISSED * split_wer:
        wanted = min(sampler.variance / _VARIANCE_IF_MISSED, _MOST_WORDS)
    else:
        wanted = min(sampler.variance / _VARIANCE, _MOST_WORDS if n <= 64 else _MOST_WORDS_LONG)
    return math.ceil(wanted / _FEWEST_WORDS) * _FEWEST_WORDS
