"""Which batch runs next, and how results merge into counts. Not thread-safe; see `Runner`."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from pcpa.cancel import Cancel
from pcpa.simulation.counting.batch import Batch
from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.scheduling.replica_queue import ReplicaQueue
from pcpa.simulation.scheduling.waterfall import grown
from pcpa.simulation.splitting.climb import Climb, Climbed

SMALLEST_BATCH = 16  # One vector of words.
_GROWTH = 8  # A batch has at most so many times the words of the largest that has been timed.
_SPARE_WORDS = 256  # Added to the estimate of what a point needs, so that it ends in few batches.


@dataclass(frozen=True, eq=False)
class Ticket:
    key: int
    job: Batch | Climb
    cancel: Cancel
    charged: float
    """The seconds that its curve was charged in advance."""


@dataclass
class _Queue:
    """The work on one point that its counts do not hold yet."""

    next_word: int
    largest: int = 0
    words_per_second: float = 0.0
    seconds: float = 0.0
    in_flight: int = 0
    early: dict[int, tuple[Batch, Counts]] = field(default_factory=dict)
    """Arrived before their turn."""
    again: Batch | None = None
    """The point may end within this batch, which must run again to find the very word."""
    cancel: Cancel = field(default_factory=Cancel)

    def wants_batch(self, point: Point) -> bool:
        ahead = self.next_word - point.counts.words
        worthwhile = ahead <= 2 * point.stop.words_left(point.counts) + _SPARE_WORDS
        return bool(self.again) or (self.next_word < point.stop.words and worthwhile)

    def next_batch(self, curve: Curve, point: Point, seconds: float) -> Batch:
        batch, self.again = self.again, None
        if batch is None:
            needed = point.stop.words_left(point.counts) + _SPARE_WORDS
            size = int(min(self.words_per_second * seconds, _GROWTH * self.largest, needed))
            size = max(size // SMALLEST_BATCH, 1) * SMALLEST_BATCH
            words = min(size, point.stop.words - self.next_word)
            batch = Batch(curve.experiment, point.ebn0_db, self.next_word, words)
            self.next_word += words
        if batch.start == point.counts.words:
            return replace(batch, head=(point.counts, point.stop))
        return batch

    def merge(self, point: Point, batch: Batch, counts: Counts) -> Point:
        """Add results in index order, so that counts never depend on batch sizes."""
        if counts.words >= self.largest / 2:  # A late small batch would misjudge the speed.
            self.words_per_second = counts.words / max(counts.seconds, 1e-6)
        self.largest = max(self.largest, counts.words)
        self.early[batch.start] = batch, counts
        while not point.reason and (ready := self.early.pop(point.counts.words, None)):
            batch, counts = ready
            if not batch.head and point.stop.may_end_within(point.counts, counts):
                self.again = batch
                break
            point = replace(point, counts=point.counts.plus(counts))
        return point


class Schedule:
    """Shares time equally between curves, and within a curve between its unfinished points.

    A curve's estimates share their replicas, and together get as much as all its counted points.
    """

    def __init__(self) -> None:
        self.curves: dict[int, Curve] = {}
        self._queues: dict[int, dict[float, _Queue]] = {}
        self._replicas: dict[int, ReplicaQueue] = {}
        self._seconds: dict[int, float] = {}
        self._warm: set[int] = set()

    def put(self, key: int, curve: Curve | None) -> None:
        """Add, change or remove a curve."""
        self.drop_work(key)
        if curve is None:
            del self.curves[key], self._replicas[key]
            self._warm.discard(key)
        else:
            if key not in self.curves or self.curves[key].experiment != curve.experiment:
                self._replicas[key] = ReplicaQueue(curve.experiment)
            self.curves[key] = grown(curve)
        # A newcomer gets an equal share from now on, not all the time that the others have had.
        self._seconds = dict.fromkeys(self.curves, 0.0)

    def drop_work(self, key: int | None = None) -> None:
        """Cancel the batches under way, for one curve or all. They will simply be run again."""
        for each in self.curves.keys() if key is None else self.curves.keys() & {key}:
            self._replicas[each].drop_work()
            for queue in self._queues.pop(each, {}).values():
                queue.cancel.set()

    @property
    def unfinished(self) -> bool:
        return any(curve.wants_work for curve in self.curves.values())

    @property
    def in_flight(self) -> int:
        return sum(map(self._in_flight, self.curves))

    @property
    def warming_up(self) -> bool:
        """Whether the first batch of some curve, which may have to compile, is under way."""
        return any(self._in_flight(key) for key in self.curves.keys() - self._warm)

    def claim(self, batch_seconds: float) -> Ticket | None:
        # Curves with fewer batches under way go first, so one that hangs cannot take every thread.
        for key in sorted(self.curves, key=lambda key: (self._in_flight(key), self._seconds[key])):
            curve = self.curves[key]
            if not curve.wants_work or (self._in_flight(key) and key not in self._warm):
                continue
            waiting = [
                (queue, point)
                for point in curve.points
                if not point.reason and (queue := self._queue(key, point)).wants_batch(point)
            ]
            replicas = self._replicas[key]
            counted = sum(queue.seconds for queue, _ in waiting) if waiting else math.inf
            if replicas.seconds <= counted and replicas.wants_climb(curve):
                replicas.seconds += batch_seconds
                self._seconds[key] += batch_seconds
                climb = replicas.next_climb(curve, batch_seconds)
                return Ticket(key, climb, replicas.cancel, batch_seconds)
            if not waiting:
                continue
            queue, point = min(waiting, key=lambda pair: (not pair[0].again, pair[0].seconds))
            queue.in_flight += 1
            queue.seconds += batch_seconds
            self._seconds[key] += batch_seconds
            batch = queue.next_batch(curve, point, batch_seconds)
            return Ticket(key, batch, queue.cancel, batch_seconds)
        return None

    def deliver(self, ticket: Ticket, result: Any) -> None:
        if ticket.cancel.is_set():
            return
        self._warm.add(ticket.key)
        extra_seconds = result.seconds - ticket.charged
        self._seconds[ticket.key] += extra_seconds
        if isinstance(ticket.job, Climb):
            self._take_climb(ticket.key, ticket.job, result, extra_seconds)
        else:
            self._take_batch(ticket.key, ticket.job, result, extra_seconds)

    def _take_climb(self, key: int, climb: Climb, climbed: Climbed, extra_seconds: float) -> None:
        replicas = self._replicas[key]
        replicas.seconds += extra_seconds
        self.curves[key] = curve = replicas.merge(self.curves[key], climb, climbed)
        if all(estimate.reason for estimate in curve.estimates):
            replicas.drop_work()

    def _take_batch(self, key: int, batch: Batch, counts: Counts, extra_seconds: float) -> None:
        curve, queue = self.curves[key], self._queues[key][batch.ebn0_db]
        point = curve.point(batch.ebn0_db)
        assert point is not None
        queue.in_flight -= 1
        queue.seconds += extra_seconds
        point = queue.merge(point, batch, counts)
        self.curves[key] = grown(curve.with_points([point]))
        if point.reason:
            self._queues[key].pop(batch.ebn0_db).cancel.set()

    def _in_flight(self, key: int) -> int:
        batches = sum(queue.in_flight for queue in self._queues.get(key, {}).values())
        return batches + self._replicas[key].in_flight

    def _queue(self, key: int, point: Point) -> _Queue:
        queues = self._queues.setdefault(key, {})
        if point.ebn0_db not in queues:
            queues[point.ebn0_db] = _Queue(point.counts.words)
        return queues[point.ebn0_db]
