"""Which replica of a curve climbs next, and how the results merge into its estimates."""

import math
from dataclasses import replace

from pcpa.cancel import Cancel
from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.climb import Climb, Climbed, Position
from pcpa.simulation.splitting.estimate import Estimate, Replicas

_SPARE_REPLICAS = 2  # Beyond what a point seems to need, so that no thread idles near its end.


class ReplicaQueue:
    """The work on one curve that its estimates do not hold yet. It outlasts a pause."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.cancel = Cancel()
        self.seconds = 0.0
        self._busy: set[int] = set()
        self._positions: dict[int, Position] = {}
        self._first_rung: float | None = None
        self._early: dict[tuple[float, int], Replicas] = {}
        """By Eb/N0 and replica, what arrived before its turn."""

    @property
    def in_flight(self) -> int:
        return len(self._busy)

    def drop_work(self) -> None:
        self.cancel.set()
        self.cancel, self._busy, self.seconds = Cancel(), set(), 0.0

    def wants_climb(self, curve: Curve) -> bool:
        return self._next_replica(curve) is not None

    def next_climb(self, curve: Curve, seconds: float) -> Climb:
        replica = self._next_replica(curve)
        assert replica is not None
        self._busy.add(replica)
        waiting = [e for e in curve.estimates if not e.reason and self._lacks(e, replica)]
        return Climb(
            self.experiment,
            replica,
            tuple(estimate.ebn0_db for estimate in waiting),
            self._positions.get(replica, Position(self._first_rung)),
            seconds,
            max((e.goal.seconds or math.inf) - e.replicas.seconds for e in waiting),
        )

    def merge(self, curve: Curve, climb: Climb, climbed: Climbed) -> Curve:
        """Add replicas in index order, so that estimates never depend on who finished first."""
        self._busy.remove(climb.replica)
        self._positions[climb.replica] = climbed.position
        if climbed.position.first_rung is not None:
            self._first_rung = climbed.position.first_rung
        if climb.targets[-1] in climbed.reached:
            del self._positions[climb.replica]
        changed = []
        for estimate in curve.estimates:
            if estimate.reason or estimate.ebn0_db not in climb.targets:
                continue
            reading = climbed.reached.get(estimate.ebn0_db)
            if reading:
                self._early[estimate.ebn0_db, climb.replica] = replace(reading, seconds=0.0)
            changed.append(self._caught_up(estimate, (reading or climbed).seconds))
        return curve.with_estimates(changed)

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

    def _next_replica(self, curve: Curve) -> int | None:
        """The lowest that some point waits for."""
        firsts = []
        for estimate in curve.estimates:
            if left := estimate.goal.replicas_left(estimate.replicas):
                done = len(estimate.replicas.wers)
                for replica in range(done, done + left + _SPARE_REPLICAS):
                    if replica not in self._busy and self._lacks(estimate, replica):
                        firsts.append(replica)
                        break
        return min(firsts, default=None)
