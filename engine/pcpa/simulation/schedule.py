"""Which batch runs next, and how results merge into counts. Not thread-safe; see `Runner`."""

from dataclasses import dataclass, field, replace

from pcpa.cancel import Cancel
from pcpa.simulation.batch import SMALLEST, Batch, Job, next_size
from pcpa.simulation.curve import Curve, Point


@dataclass
class _Queue:
    """The work on one point that its counts do not hold yet."""

    next_word: int
    size: int = SMALLEST
    seconds: float = 0.0
    early: dict[int, Batch] = field(default_factory=dict)  # Arrived before their turn.
    cancel: Cancel = field(default_factory=Cancel)


@dataclass(frozen=True)
class Ticket:
    key: int
    job: Job
    cancel: Cancel
    charged: float


class Schedule:
    """Shares time equally between curves, and within a curve between its unfinished points."""

    def __init__(self) -> None:
        self.curves: dict[int, Curve] = {}
        self._queues: dict[tuple[int, float], _Queue] = {}
        self._seconds: dict[int, float] = {}
        self._warm: set[int] = set()
        self.warming: set[int] = set()
        """Curves whose first batch, which may have to compile, is under way."""

    def put(self, key: int, curve: Curve | None) -> None:
        """Add, change or remove a curve."""
        if curve is None:
            del self.curves[key]
            self._warm.discard(key)
        else:
            self.curves[key] = curve
        self.drop_work(key)
        # A newcomer gets an equal share from now on, not all the time that the others have had.
        self._seconds = dict.fromkeys(self.curves, 0.0)

    def drop_work(self, key: int | None = None) -> None:
        """Cancel the batches under way, for one curve or all. They will simply be run again."""
        for address in [a for a in self._queues if key in (None, a[0])]:
            self._queues.pop(address).cancel.set()
            self.warming.discard(address[0])

    @property
    def unfinished(self) -> bool:
        return any(curve.wants_work for curve in self.curves.values())

    def claim(self, batch_seconds: float) -> Ticket | None:
        for key in sorted(self.curves, key=self._seconds.__getitem__):
            curve = self.curves[key]
            if curve.halted or key in self.warming:
                continue
            waiting = [
                (queue, point)
                for point in curve.points
                if not point.reason
                and (queue := self._queue(key, point)).next_word < point.stop.words
            ]
            if not waiting:
                continue
            queue, point = min(waiting, key=lambda pair: pair[0].seconds)
            words = min(queue.size, point.stop.words - queue.next_word)
            job = Job(curve.experiment, point.ebn0_db, queue.next_word, words)
            queue.next_word += words
            queue.seconds += batch_seconds
            self._seconds[key] += batch_seconds
            if key not in self._warm:
                self.warming.add(key)
            return Ticket(key, job, queue.cancel, batch_seconds)
        return None

    def deliver(self, ticket: Ticket, batch: Batch) -> None:
        """Merge batches in index order, and apply the stop rule there."""
        if ticket.cancel.is_set():
            return
        key, job = ticket.key, ticket.job
        curve, queue = self.curves[key], self._queues[key, job.ebn0_db]
        point = curve.point(job.ebn0_db)
        assert point is not None
        self._warm.add(key)
        self.warming.discard(key)
        queue.seconds += batch.seconds - ticket.charged
        self._seconds[key] += batch.seconds - ticket.charged

        queue.early[job.start] = batch
        while not point.reason and (ready := queue.early.pop(point.counts.words, None)):
            take = point.stop.words_to_take(point.counts, ready)
            point = replace(point, counts=point.counts.plus(ready, take))
        self.curves[key] = curve.with_points([point])
        if point.reason:
            self._queues.pop((key, job.ebn0_db)).cancel.set()
            return
        needed = point.stop.words_left(point.counts) + 256
        queue.size = next_size(curve.experiment.code, batch, ticket.charged, needed)

    def _queue(self, key: int, point: Point) -> _Queue:
        if (key, point.ebn0_db) not in self._queues:
            self._queues[key, point.ebn0_db] = _Queue(point.counts.words)
        return self._queues[key, point.ebn0_db]
