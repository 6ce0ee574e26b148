"""How the threads' time is shared between curves and points. Not thread-safe; see `Runner`."""

from dataclasses import dataclass
from typing import Any

from pcpa.cancel import Cancel
from pcpa.simulation.curve import Curve
from pcpa.simulation.scheduling.queues import AnyJob, Queue, ReplicaQueue, WordQueue
from pcpa.simulation.scheduling.waterfall import grown


@dataclass(frozen=True, eq=False)
class Ticket:
    """A job under way, for the curve of this key."""

    key: int
    queue: Queue
    job: AnyJob
    cancel: Cancel
    charged: float
    """The seconds that its curve was charged in advance."""


class Schedule:
    """Shares time equally between curves, and within a curve between its unfinished points.

    A curve's estimates share their replicas, and together get as much as all its counted points.
    """

    def __init__(self) -> None:
        self.curves: dict[int, Curve] = {}
        self._words: dict[int, dict[float, WordQueue]] = {}
        self._replicas: dict[int, ReplicaQueue] = {}
        self._seconds: dict[int, float] = {}
        self._compiled: set[int] = set()

    def put(self, key: int, curve: Curve | None) -> None:
        """Add, change or remove a curve."""
        self.drop_work(key)
        if curve is None:
            del self.curves[key], self._replicas[key]
            self._compiled.discard(key)
        else:
            if key not in self.curves or self.curves[key].experiment != curve.experiment:
                self._replicas[key] = ReplicaQueue()
            self.curves[key] = grown(curve)
        # A new curve gets an equal share from now on, not all the time that the others have had.
        self._seconds = dict.fromkeys(self.curves, 0.0)

    def drop_work(self, key: int | None = None) -> None:
        """Cancel the jobs under way, for one curve or all."""
        for each in self.curves.keys() if key is None else self.curves.keys() & {key}:
            for queue in (self._replicas[each], *self._words.pop(each, {}).values()):
                queue.drop_work()

    @property
    def unfinished(self) -> bool:
        return any(curve.wants_work for curve in self.curves.values())

    @property
    def in_flight(self) -> int:
        return sum(map(self._in_flight, self.curves))

    @property
    def warming_up(self) -> bool:
        """Whether the first job of some curve, which may have to compile, is under way."""
        return any(self._in_flight(key) for key in self.curves.keys() - self._compiled)

    def claim(self, job_seconds: float) -> Ticket | None:
        # Curves with fewer jobs under way go first, so one that hangs cannot take every thread.
        for key in sorted(self.curves, key=lambda key: (self._in_flight(key), self._seconds[key])):
            curve = self.curves[key]
            if not curve.wants_work or (self._in_flight(key) and key not in self._compiled):
                continue
            for queue in self._queues_in_turn(key):
                if job := queue.next_job(curve, job_seconds):
                    queue.in_flight.add(job)
                    queue.seconds += job_seconds
                    self._seconds[key] += job_seconds
                    return Ticket(key, queue, job, queue.cancel, job_seconds)
        return None

    def deliver(self, ticket: Ticket, result: Any) -> None:
        if ticket.cancel.is_set():
            return
        key, queue, extra_seconds = ticket.key, ticket.queue, result.seconds - ticket.charged
        self._compiled.add(key)
        self._seconds[key] += extra_seconds
        queue.seconds += extra_seconds
        queue.in_flight.remove(ticket.job)
        self.curves[key] = curve = grown(queue.merge(self.curves[key], ticket.job, result))
        if queue.is_done(curve):
            queue.drop_work()

    def _queues_in_turn(self, key: int) -> list[Queue]:
        known, replicas = self._words.setdefault(key, {}), self._replicas[key]
        places = [point.ebn0_db for point in self.curves[key].points if not point.reason]
        known |= {place: WordQueue(place) for place in places if place not in known}
        counting = sorted((known[x] for x in places), key=lambda q: (not q.rerun, q.seconds))
        if replicas.seconds <= sum(queue.seconds for queue in counting):
            return [replicas, *counting]
        return [*counting, replicas]

    def _in_flight(self, key: int) -> int:
        queues = self._replicas[key], *self._words.get(key, {}).values()
        return sum(len(queue.in_flight) for queue in queues)
