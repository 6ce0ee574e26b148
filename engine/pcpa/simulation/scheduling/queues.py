"""The work that a curve's results do not hold yet: which job is next, and how its result joins."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

from pcpa.cancel import Cancel
from pcpa.simulation.counting.batch import Batch
from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.climb import Climb, Climbed, Pilot, Piloted, Plan
from pcpa.simulation.splitting.estimate import MIN_REPLICAS, Check, Estimate, Replicas
from pcpa.simulation.splitting.ladder import Population

SMALLEST_BATCH = 16  # The kernels decode so many words at once.
_GROWTH = 8  # A batch has at most so many times the words of the largest that has been timed.
_SPARE_WORDS = 256  # Added to the estimate of what a point needs, so that it ends in few batches.
_SPARE_REPLICAS = 2  # Beyond what a point seems to need, so that no thread idles near its end.

AnyJob = Batch | Pilot | Climb


class Queue(ABC):
    """Jobs may finish in any order. Their results wait here, and are added in index order, so that
    a curve never depends on threads or batch sizes.
    """

    def __init__(self) -> None:
        self.cancel = Cancel()
        self.seconds = 0.0
        """The time that its jobs have taken, and that those under way are expected to take."""
        self.in_flight: set[AnyJob] = set()

    def drop_work(self) -> None:
        """Cancel the jobs under way. They will simply be run again."""
        self.cancel.set()
        self.cancel, self.seconds, self.in_flight = Cancel(), 0.0, set()

    @abstractmethod
    def next_job(self, curve: Curve, seconds: float) -> AnyJob | None:
        """A job of about so many seconds, if one is worth starting."""

    @abstractmethod
    def merge(self, curve: Curve, job: Any, result: Any) -> Curve:
        """The curve with every result whose turn has come."""

    @abstractmethod
    def is_done(self, curve: Curve) -> bool: ...


class WordQueue(Queue):
    """The batches of one counted point."""

    def __init__(self, ebn0_db: float) -> None:
        super().__init__()
        self._ebn0_db = ebn0_db
        self._next_word = self._largest = 0
        self._words_per_second = 0.0
        self._early: dict[int, tuple[Batch, Counts]] = {}
        self.rerun: Batch | None = None
        """The point may end within this batch, which must run again to find the last word."""

    def next_job(self, curve: Curve, seconds: float) -> Batch | None:
        point = self._point(curve)
        batch, self.rerun = self.rerun or self._new_batch(curve, point, seconds), None
        if batch and batch.start == point.counts.words:
            return replace(batch, head=(point.counts, point.stop))
        return batch

    def merge(self, curve: Curve, job: Batch, result: Counts) -> Curve:
        if result.words >= self._largest / 2:  # A late small batch would misjudge the speed.
            self._words_per_second = result.words / max(result.seconds, 1e-6)
        self._largest = max(self._largest, result.words)
        self._early[job.start], point = (job, result), self._point(curve)
        while not point.reason and (ready := self._early.pop(point.counts.words, None)):
            batch, counts = ready
            if not batch.head and point.stop.may_end_within(point.counts, counts):
                self.rerun = batch
                break
            point = replace(point, counts=point.counts.plus(counts))
        return curve.with_points([point])

    def is_done(self, curve: Curve) -> bool:
        return bool(self._point(curve).reason)

    def _point(self, curve: Curve) -> Point:
        point = curve.point(self._ebn0_db)
        assert point is not None
        return point

    def _new_batch(self, curve: Curve, point: Point, seconds: float) -> Batch | None:
        start, left = max(self._next_word, point.counts.words), point.stop.words_left(point.counts)
        if start >= point.stop.words or start - point.counts.words > 2 * left + _SPARE_WORDS:
            return None
        size = min(self._words_per_second * seconds, _GROWTH * self._largest, left + _SPARE_WORDS)
        words = min(max(int(size) // SMALLEST_BATCH, 1) * SMALLEST_BATCH, point.stop.words - start)
        self._next_word = start + words
        limit = point.stop.seconds or math.inf
        return Batch(curve.experiment, point.ebn0_db, start, words, most_seconds=limit)


class ReplicaQueue(Queue):
    """The pilots and replicas of a curve's estimates. What they have reached outlasts a pause."""

    def __init__(self) -> None:
        super().__init__()
        self._plans: dict[float, Plan] = {}
        self._populations: dict[int, Population | None] = {}
        self._early: dict[tuple[float, int], Replicas] = {}
        self._successors: dict[float, Replicas] = {}
        """For an unchecked estimate, the new replicas, until there are enough to replace it."""

    def next_job(self, curve: Curve, seconds: float) -> Pilot | Climb | None:
        unfinished = self._unfinished(curve)
        if unplanned := [each for each in unfinished if each.ebn0_db not in self._plans]:
            piloted = {job.ebn0_db for job in self.in_flight if isinstance(job, Pilot)}
            first = next((plan.first_rung for plan in self._plans.values()), None)
            due = (each for each in unplanned if each.ebn0_db not in piloted)
            pilots = (Pilot(curve.experiment, e.ebn0_db, first, _time_allowed(e)) for e in due)
            return next(pilots, None)
        if (replica := self._next_replica(unfinished)) is None:
            return None
        waiting = [each for each in unfinished if self._lacks(each, replica)]
        return Climb(
            curve.experiment,
            replica,
            {each.ebn0_db: self._plans[each.ebn0_db] for each in waiting},
            self._populations.get(replica),
            seconds,
            max(map(_time_allowed, waiting)),
        )

    def merge(self, curve: Curve, job: Pilot | Climb, result: Any) -> Curve:
        seconds = (
            self._take_plan(job, result) if isinstance(job, Pilot) else self._take(job, result)
        )
        changed = []
        for estimate in self._unfinished(curve):
            if (place := estimate.ebn0_db) not in seconds:
                continue
            estimate = self._caught_up(estimate, seconds[place])
            stored = curve.estimate(place)
            too_few = len(estimate.replicas.wers) < MIN_REPLICAS and not estimate.reason
            if stored and stored.replicas.predates_check and too_few:
                self._successors[place] = estimate.replicas
            else:
                changed.append(estimate)
        return curve.with_estimates(changed)

    def is_done(self, curve: Curve) -> bool:
        return all(estimate.reason for estimate in curve.estimates)

    def _unfinished(self, curve: Curve) -> list[Estimate]:
        return [
            replace(each, replicas=self._successors.get(each.ebn0_db, Replicas(check=Check())))
            if each.replicas.predates_check
            else each
            for each in curve.estimates
            if not each.reason
        ]

    def _take_plan(self, pilot: Pilot, piloted: Piloted) -> dict[float, float]:
        if piloted.plan:
            self._plans[pilot.ebn0_db] = piloted.plan
        return {pilot.ebn0_db: piloted.seconds}

    def _take(self, climb: Climb, climbed: Climbed) -> dict[float, float]:
        """Keep what the replica found, and return the seconds that it spent toward each point."""
        self._populations[climb.replica] = climbed.population
        if max(climb.targets) in climbed.reached:
            del self._populations[climb.replica]
        for place, reading in climbed.reached.items():
            self._early[place, climb.replica] = replace(reading, seconds=0.0)
        return {place: climbed.reached.get(place, climbed).seconds for place in climb.targets}

    def _caught_up(self, estimate: Estimate, seconds: float) -> Estimate:
        replicas = estimate.replicas
        while not estimate.goal.reason(replicas):
            if not (ready := self._early.pop((estimate.ebn0_db, len(replicas.wers)), None)):
                break
            replicas = replicas.plus(ready)
        return replace(estimate, replicas=replicas.plus(Replicas(seconds=seconds)))

    def _lacks(self, estimate: Estimate, replica: int) -> bool:
        """The replica whose turn it is always counts as lacking, so that a merge takes it in."""
        turn, arrived = len(estimate.replicas.wers), (estimate.ebn0_db, replica) in self._early
        return replica == turn or (replica > turn and not arrived)

    def _next_replica(self, unfinished: list[Estimate]) -> int | None:
        """The lowest replica that some point needs and no job is running."""
        busy, firsts = {job.replica for job in self.in_flight if isinstance(job, Climb)}, []
        for estimate in unfinished:
            done, left = len(estimate.replicas.wers), estimate.goal.replicas_left(estimate.replicas)
            for replica in range(done, done + left + _SPARE_REPLICAS):
                if replica not in busy and self._lacks(estimate, replica):
                    firsts.append(replica)
                    break
        return min(firsts, default=None)


def _time_allowed(estimate: Estimate) -> float:
    return (estimate.goal.seconds or math.inf) - estimate.replicas.seconds
