"""A point's estimate from independent replicas, and the rule that says when it has enough."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Literal

import numpy as np

from pcpa.arrays import check_float, check_int
from pcpa.channels.base import MAX_SEED, checked_ebn0_db
from pcpa.simulation.counting.counts import MAX_SECONDS

MIN_REPLICAS = 10  # Fewer would too often stop on a spread that is small by chance.
MAX_REPLICAS = 2500  # Their rates still fit in a spreadsheet's cell.
MIN_PRECISION = 0.01
# A point is given up if, after so many replicas, so few of them still carry the mean.
_PATIENCE, _FEWEST_EFFECTIVE = 100, 8.0
# Of one replica's rate. Less is not believed, as a rare heavy word may be yet to come.
_LEAST_DEVIATION = 0.1
_WIDEST_SHOWN = 1.0  # The half-width beyond which a finished point is withheld.

Reason = Literal["precision", "time", "replicas", "stuck", "disagreement"]


@dataclass(frozen=True)
class FailedWord:
    sent: tuple[int, ...]
    llr: tuple[float, ...]
    """The shortest decimals of float32 values."""

    def __post_init__(self) -> None:
        if len(self.sent) != len(self.llr) or not set(self.sent) <= {0, 1}:
            raise ValueError("a failed word needs a bit, 0 or 1, for each of its LLRs")
        if not all(abs(value) < 1e38 for value in self.llr):
            raise ValueError("a failed word's LLRs must be finite")


@dataclass(frozen=True)
class Check:
    """How splitting and importance sampling bore each other out, as sums over replicas."""

    sampled: float = 0.0
    """The WER by importance sampling alone."""
    unchecked: float = 0.0
    """The part of the WER that splitting alone could measure."""

    def __post_init__(self) -> None:
        for value in (self.sampled, self.unchecked):
            check_float(value, "a sum of the replicas' rates", 0, 1e15)

    def plus(self, other: "Check") -> "Check":
        return Check.rounded(self.sampled + other.sampled, self.unchecked + other.unchecked)

    @staticmethod
    def rounded(sampled: float, unchecked: float) -> "Check":
        """To 8 digits, so that the means in a results file give back the same sums."""
        return Check(float(f"{sampled:.8g}"), float(f"{unchecked:.8g}"))


@dataclass(frozen=True)
class Replicas:
    """What consecutive replicas of one seed found at one Eb/N0. A point's begin with replica 0."""

    wers: tuple[float, ...] = ()
    decodings: int = 0
    """From the start of the ladder, so the points of a curve have most of theirs in common."""
    seconds: float = 0.0
    """Summed over threads, and likewise in common."""
    stuck: bool = False
    """Whether the next replica found no rate, as its population stopped moving."""
    failures: tuple[FailedWord, ...] = ()
    """One from each of the first replicas."""
    check: Check | None = None
    """None in files of version 2, whose rates are from splitting alone."""

    def __post_init__(self) -> None:
        if not all(0 < wer <= 1 for wer in self.wers):
            raise ValueError("a replica's WER must be above 0 and at most 1")
        check_int(self.decodings, "the number of decodings", 0)
        check_float(self.seconds, "seconds", 0, 1e15)

    def plus(self, later: "Replicas") -> "Replicas":
        ours, theirs = self.check, later.check
        return Replicas(
            self.wers + later.wers,
            self.decodings + later.decodings,
            self.seconds + later.seconds,
            self.stuck or later.stuck,
            self.failures + later.failures,
            ours.plus(theirs) if ours and theirs else ours or theirs,
        )

    @property
    def predates_check(self) -> bool:
        """Whether these are from splitting alone. They make way for new ones when resumed."""
        return self.check is None and (bool(self.wers) or self.stuck)

    @property
    def progress(self) -> tuple[bool, int, bool, float]:
        """Of two runs of one seed, the one with more progress is kept."""
        return self.check is not None, len(self.wers), self.stuck, self.seconds

    @property
    def mean_check(self) -> Check | None:
        count = len(self.wers) or 1
        return self.check and Check(self.check.sampled / count, self.check.unchecked / count)

    @cached_property
    def wer(self) -> float:
        return math.fsum(self.wers) / len(self.wers) if self.wers else math.nan

    @cached_property
    def log_margin(self) -> float:
        """Half the 95 % Student interval of ln WER, which suits rates that are skewed upward."""
        from scipy.special import stdtrit

        if (count := len(self.wers)) < 2:
            return math.nan
        deviation = float(np.std(np.divide(self.wers, self.wer), ddof=1))
        deviation = max(deviation, _LEAST_DEVIATION) if self.check else deviation
        return float(stdtrit(count - 1, 0.975)) * deviation / math.sqrt(count)

    @property
    def interval(self) -> tuple[float, float]:
        factor = math.exp(self.log_margin)
        return self.wer / factor, min(self.wer * factor, 1.0)

    @property
    def half_width(self) -> float:
        """Of the interval, as a share of the WER."""
        return math.sinh(self.log_margin)

    @cached_property
    def effective(self) -> float:
        """How many replicas carry the mean: all if they agree, and 1 if one dwarfs the others."""
        return len(self.wers) ** 2 / math.fsum((wer / self.wer) ** 2 for wer in self.wers)


@dataclass(frozen=True)
class Goal:
    """A point stops at the very replica that first meets it. Only `seconds` is not repeatable."""

    precision: float = 0.2
    """Half the 95 % interval, as a share of the WER."""
    seconds: float | None = None

    def __post_init__(self) -> None:
        check_float(self.precision, "the precision, a share of the WER,", MIN_PRECISION, 1)
        if self.seconds is not None:
            check_float(self.seconds, "the time limit in seconds", 1e-3, MAX_SECONDS)

    def reason(self, replicas: Replicas) -> Reason | None:
        count = len(replicas.wers)
        if replicas.stuck:
            return "stuck"
        if count >= MIN_REPLICAS and replicas.half_width <= self.precision:
            return "precision"
        if count >= _PATIENCE and replicas.effective < _FEWEST_EFFECTIVE:
            return "disagreement"
        if count >= MAX_REPLICAS:
            return "replicas"
        return "time" if self.seconds and replicas.seconds >= self.seconds else None

    def replicas_left(self, replicas: Replicas) -> int:
        """An estimate, from the spread so far."""
        if self.reason(replicas):
            return 0
        count, needed = len(replicas.wers), MIN_REPLICAS
        if count >= MIN_REPLICAS // 2:
            ratio = replicas.log_margin / math.asinh(self.precision)
            needed = min(max(needed, math.ceil(count * ratio**2)), MAX_REPLICAS)
        return max(needed - count, 1)


@dataclass(frozen=True)
class SeedReplicas:
    """The replicas of one seed at one point."""

    seed: int
    goal: Goal
    replicas: Replicas

    def __post_init__(self) -> None:
        check_int(self.seed, "the seed", 0, MAX_SEED)


@dataclass(frozen=True)
class Estimate:
    """One point of a deep curve: its replicas so far, and its goal."""

    ebn0_db: float
    goal: Goal
    replicas: Replicas = field(default_factory=Replicas)
    """For the curve's own seed, which is the one that runs on."""
    pooled: tuple[SeedReplicas, ...] = ()
    """What other seeds add, where files were joined."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "ebn0_db", checked_ebn0_db(self.ebn0_db))

    @property
    def reason(self) -> Reason | None:
        """Why the point needs no more work, or None while it does."""
        return None if self.replicas.predates_check else self.goal.reason(self.replicas)

    @cached_property
    def total(self) -> Replicas:
        """The replicas of all seeds. Unchecked ones count only while there are no others."""
        parts = [self.replicas, *(each.replicas for each in self.pooled)]
        return reduce(Replicas.plus, [part for part in parts if part.check] or parts)

    @property
    def total_reason(self) -> Reason | None:
        """Why it ended, for the own seed or else for a pooled one."""
        reasons = (each.goal.reason(each.replicas) for each in self.pooled)
        return self.goal.reason(self.replicas) or next(filter(None, reasons), None)

    @property
    def is_cut_short(self) -> bool:
        """Whether its time limit left too few replicas to judge by."""
        return self.total_reason == "time" and len(self.total.wers) < MIN_REPLICAS // 2

    @property
    def withheld(self) -> str:
        """Why the point has ended without a rate that can be trusted, if it has."""
        total = self.total
        if total.stuck:
            return "the population stopped moving"
        if not self.total_reason:
            return ""
        if self.is_cut_short:
            return "too few replicas in the time limit"
        few_carry_it = len(total.wers) >= _PATIENCE and total.effective < _FEWEST_EFFECTIVE
        if few_carry_it or total.half_width > _WIDEST_SHOWN:
            return "the replicas disagree too much"
        return ""

    @property
    def has_rate(self) -> bool:
        """Whether there is a rate with an interval to show, if only for now."""
        return self.total.half_width <= _WIDEST_SHOWN and not self.withheld

    def samples(self, own_seed: int) -> tuple[SeedReplicas, ...]:
        """Each seed's replicas. The own seed is left out where only others have any."""
        own = SeedReplicas(own_seed, self.goal, self.replicas)
        return (own, *self.pooled) if self.replicas.seconds or not self.pooled else self.pooled

    def with_more_replicas(self) -> "Estimate":
        """With a goal that takes about twice as many."""
        reached = self.replicas.half_width if self.reason == "precision" else self.goal.precision
        precision = max(float(f"{reached / math.sqrt(2):.2g}"), MIN_PRECISION)
        seconds = self.goal.seconds and min(2 * self.goal.seconds, MAX_SECONDS)
        return replace(self, goal=Goal(precision, seconds))

    @property
    def seconds_left(self) -> float:
        """On one thread; NaN before the first replica.

        A replica serves all points on its way, so a curve needs the longest of these times.
        """
        replicas = self.replicas
        if self.reason:
            return 0.0
        if not replicas.wers or replicas.predates_check:
            return math.nan
        left = self.goal.replicas_left(replicas) * replicas.seconds / len(replicas.wers)
        return min(left, (self.goal.seconds or math.inf) - replicas.seconds)
