"""Two curves of one code and seed decode the same words, so their errors are correlated."""

from dataclasses import dataclass

from pcpa.simulation.counting.counts import Counts

# Added to the words on which two decoders differ. With few such words, or none, their number is
# too uncertain to take as it is.
_UNSEEN_DIFFERENCES = 1.0


@dataclass(frozen=True)
class Comparison:
    words: int
    """How many of the first words both decoded, with every failure on record."""
    both: tuple[int, ...]
    only_first: tuple[int, ...]
    only_second: tuple[int, ...]


def compare(first: Counts, second: Counts) -> Comparison:
    """The words on which each fails, for two points with the same code, seed and Eb/N0.

    >>> compare(Counts(9, 2, 2, failures=(1, 4)), Counts(20, 3, 3, failures=(4, 7, 15)))
    Comparison(words=9, both=(4,), only_first=(1,), only_second=(7,))
    """
    words = min(map(_words_on_record, (first, second)))
    a, b = ({index for index in counts.failures if index < words} for counts in (first, second))
    return Comparison(words, *(tuple(sorted(some)) for some in (a & b, a - b, b - a)))


def error_covariance(first: Counts, second: Counts) -> float:
    """The covariance of the two numbers of word errors."""
    found = compare(first, second)
    differing = len(found.only_first) + len(found.only_second)
    if not (failures := 2 * len(found.both) + differing):
        return 0.0
    share_differing = min((differing + _UNSEEN_DIFFERENCES) / failures, 1.0)
    both = min((first.wer + second.wer) * (1 - share_differing) / 2, first.wer, second.wer)
    return min(first.words, second.words) * max(both - first.wer * second.wer, 0.0)


def _words_on_record(counts: Counts) -> int:
    return counts.words if counts.lists_every_failure else max(counts.failures, default=-1) + 1
