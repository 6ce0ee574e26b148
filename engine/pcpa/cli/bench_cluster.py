"""How many cores one coordinator and one Dask scheduler could keep busy.

A real scheduler and real workers run on loopback. The workers answer each batch at once, with the
counts that a core would have returned, so that all the time goes to passing batches around.
"""

import time
from functools import partial
from typing import Any, cast

from pcpa.code import ReedMuller
from pcpa.simulation.backends.base import Job
from pcpa.simulation.backends.cluster import Cluster
from pcpa.simulation.backends.user_jobs import Reply
from pcpa.simulation.counting.batch import Batch
from pcpa.simulation.counting.counts import FAILURES_KEPT, Counts, StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.scheduling.runner import Runner
from pcpa.storage.command import parse_decoder

CORES = 1000
_WORDS_PER_SECOND = 500_000
_WER = 1e-3


class _MockCluster(Cluster):
    """Sizes and submits batches as for CORES cores."""

    def _count_threads(self) -> int:
        super()._count_threads()
        return CORES

    def _task(self, job: Job) -> partial[Any]:
        return partial(answer_at_once, super()._task(job), cast(Batch, job).words)


def answer_at_once(task: partial[Any], words: int) -> Reply:
    """The real task travels too, for its size, but is not run."""
    errors = int(words * _WER)
    failures = tuple(round(k / _WER) for k in range(min(errors, FAILURES_KEPT)))
    seconds = words / _WORDS_PER_SECOND
    return Reply(Counts(words, errors, errors, seconds=seconds, failures=failures))


def measure(seconds: float) -> None:
    try:
        from distributed import LocalCluster
    except ImportError:
        print('The cluster\'s benchmark needs the extra "cluster".')
        return
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        runner = Runner(backend := _MockCluster(cluster.scheduler_address))
        curve = Curve("", parse_decoder("pcpa:64", ReedMuller(3, 7)))
        runner.add(curve.extended([2, 2.5, 3, 3.5], StopRule(2**62, 2**62)))

        def simulated_seconds() -> float:
            return sum(p.counts.seconds for c in runner.curves().values() for p in c.points)

        runner.start()
        while runner.running and simulated_seconds() < 10 * seconds * CORES:
            runner.wait(0.05)  # Batches grow to their full size meanwhile.
        began, before = time.perf_counter(), simulated_seconds()
        runner.wait(15 * seconds)
        cores = (simulated_seconds() - before) / (time.perf_counter() - began)
        batch_seconds = backend.batch_seconds
        runner.close()
    if runner.problem:
        raise ValueError(runner.problem)
    print(
        f"With mock workers on loopback and batches of {batch_seconds:g} s, as for {CORES:,} "
        f"cores: {cores / batch_seconds:,.0f} batches/s, enough to keep {cores:,.0f} cores busy."
    )
