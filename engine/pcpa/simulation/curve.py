"""Curves and their points, as immutable snapshots."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from pcpa.arrays import check_int
from pcpa.channels.base import MAX_INDEX, MAX_SEED, checked_ebn0_db
from pcpa.simulation.counting.counts import MAX_SECONDS, Counts, Reason, StopRule
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate, Goal

FAILED = "failed: "
"""How `Curve.halted` begins after an error."""


@dataclass(frozen=True)
class Sample:
    """The counts of one seed at one point."""

    seed: int
    stop: StopRule
    counts: Counts

    def __post_init__(self) -> None:
        check_int(self.seed, "the seed", 0, MAX_SEED)


@dataclass(frozen=True)
class Point:
    ebn0_db: float
    stop: StopRule
    counts: Counts = field(default_factory=Counts)
    """For the curve's own seed, which is the one that runs on."""
    pooled: tuple[Sample, ...] = ()
    """What other seeds add, where files were joined."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "ebn0_db", checked_ebn0_db(self.ebn0_db))

    @property
    def reason(self) -> Reason | None:
        """Why the point is finished, or None while it is not."""
        return self.stop.reason(self.counts)

    @property
    def total(self) -> Counts:
        """The counts of all seeds, from which rates are worked out."""
        if not self.pooled:
            return self.counts
        summed = reduce(Counts.plus, (sample.counts for sample in self.pooled), self.counts)
        return replace(summed, failures=self.counts.failures)

    @property
    def total_reason(self) -> Reason | None:
        """Why counting ended, for the own seed or else for a pooled one."""
        reasons = (sample.stop.reason(sample.counts) for sample in self.pooled)
        return self.reason or next(filter(None, reasons), None)

    def samples(self, own_seed: int) -> tuple[Sample, ...]:
        """Each seed's counts. The own seed is left out where only others have any."""
        own = Sample(own_seed, self.stop, self.counts)
        return (own, *self.pooled) if self.counts.words or not self.pooled else self.pooled

    @property
    def seconds_left(self) -> float:
        """On one thread; NaN before the first batch."""
        return self.stop.words_left(self.counts) * self.counts.per_word(self.counts.seconds)


@dataclass(frozen=True)
class Curve:
    name: str
    experiment: Experiment
    points: tuple[Point, ...] = ()
    visible: bool = True
    halted: str = ""
    """Why the curve takes no more work: the user stopped it, or a worker failed."""
    first_version: int = 3
    """Of the format that first held it. Its command is read as that version's release read it."""
    estimates: tuple[Estimate, ...] = ()
    """The points of splitting. One Eb/N0 may have both an estimate and a counted point."""
    finds_range: bool = False
    """Whether points are added until they cover the waterfall."""

    def __post_init__(self) -> None:
        for key in ("points", "estimates"):
            points = tuple(sorted(getattr(self, key), key=lambda point: point.ebn0_db))
            object.__setattr__(self, key, points)
            if len({point.ebn0_db for point in points}) < len(points):
                raise ValueError(f"the curve {self.name!r} has two {key} at one Eb/N0")
        if self.estimates:
            check_splittable(self.experiment)
        failures = (word for each in self.estimates for word in each.replicas.failures)
        if any(len(word.llr) != self.experiment.code.n for word in failures):
            raise ValueError(f"a failed word of {self.name!r} has the wrong number of LLRs")

    @property
    def all_points(self) -> tuple[Point | Estimate, ...]:
        return *self.points, *self.estimates

    @property
    def finished(self) -> bool:
        return all(point.reason for point in self.all_points)

    @property
    def begun(self) -> bool:
        estimated = any(estimate.total.seconds for estimate in self.estimates)
        return estimated or any(point.total.words for point in self.points)

    @property
    def wants_work(self) -> bool:
        return not (self.halted or self.finished or self.experiment.obstacle)

    @property
    def standstill(self) -> str:
        """In one line, why an unfinished curve takes no work."""
        return self.experiment.obstacle or self.halted.partition("\n")[0]

    def point(self, ebn0_db: float) -> Point | None:
        return next((point for point in self.points if point.ebn0_db == ebn0_db), None)

    def with_points(self, points: Iterable[Point]) -> "Curve":
        """These points in place of the curve's own at the same Eb/N0."""
        merged = {point.ebn0_db: point for point in (*self.points, *points)}
        return replace(self, points=tuple(merged.values()))

    def estimate(self, ebn0_db: float) -> Estimate | None:
        return next((each for each in self.estimates if each.ebn0_db == ebn0_db), None)

    def with_estimates(self, estimates: Iterable[Estimate]) -> "Curve":
        merged = {estimate.ebn0_db: estimate for estimate in (*self.estimates, *estimates)}
        return replace(self, estimates=tuple(merged.values()))

    def finding_range(self, start_db: float, stop: StopRule) -> "Curve":
        """Give all points this rule, and let more follow. With none, begin at `start_db`."""
        ebn0_db = [point.ebn0_db for point in self.points] or [start_db]
        return replace(self.extended(ebn0_db, stop), finds_range=True)

    def extended(self, ebn0_db: Iterable[float], stop: StopRule | Goal) -> "Curve":
        """Add the missing points, and give all named points this rule. Counts stay.

        A `Goal` names the points of splitting.
        """
        if isinstance(stop, Goal):
            held = {each.ebn0_db: replace(each, goal=stop) for each in self.estimates}
            return self.with_estimates(held.get(x) or Estimate(x, stop) for x in ebn0_db)
        known = {point.ebn0_db: replace(point, stop=stop) for point in self.points}
        return self.with_points(known.get(x) or Point(x, stop) for x in ebn0_db)

    def with_more_errors(self) -> "Curve":
        """Every point with its limits doubled, and every estimate with twice its replicas."""
        more = self.with_points(replace(point, stop=_doubled(point.stop)) for point in self.points)
        return more.with_estimates(each.with_more_replicas() for each in self.estimates)


def can_split(experiment: Experiment) -> bool:
    return experiment.channel.kind in ("awgn", "bsc")


def check_splittable(experiment: Experiment) -> None:
    if not can_split(experiment):
        raise ValueError(f"splitting works on awgn and bsc, not on {experiment.channel.label}")


def _doubled(stop: StopRule) -> StopRule:
    errors, words = (min(2 * limit, MAX_INDEX) for limit in (stop.errors, stop.words))
    seconds = stop.seconds and min(2 * stop.seconds, MAX_SECONDS)
    return replace(stop, errors=errors, words=words, seconds=seconds)


def time_left(point: Point | Estimate, running: Sequence[Point | Estimate], threads: int) -> float:
    """Seconds until a point is done, if the running points share the threads evenly."""
    own = point.seconds_left
    return sum(min(own, other.seconds_left) for other in running) / threads
