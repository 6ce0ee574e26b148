"""Small things that many tests use."""

import textwrap
import time
from dataclasses import replace
from pathlib import Path

from pcpa import Collection, ReedMuller
from pcpa import transmit as transmit
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.scheduling.runner import Runner
from pcpa.simulation.splitting.estimate import Goal

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]
ALL_CODES = [ReedMuller(r, m) for r in range(2, 6) for m in range(r + 1, 11)]
RM35, RM37 = ReedMuller(3, 5), ReedMuller(3, 7)


def small_curve(name="curve", kind="pcpa", ebn0_db=(3.0, 4.0), parameters="", **stop):
    settings = DecoderSettings(kind, parameters)
    experiment = Experiment(RM35, settings, Collection.lowest_correlation(RM35, 9))
    return Curve(name, experiment).extended(ebn0_db, StopRule(**stop))


def deep_curve(ebn0_db=(5.0, 6.0), **goal):
    return small_curve(ebn0_db=()).extended(ebn0_db, Goal(**goal))


def replica_rates(curves):
    """All that splitting found but the time."""
    return [
        [(each.ebn0_db, each.replicas.wers, each.replicas.failures) for each in curve.estimates]
        for curve in curves
    ]


def simulate(*curves, backend=None):
    runner = Runner(backend or Threads(2))
    for curve in curves:
        runner.add(curve)
    runner.start()
    assert runner.wait(120)
    runner.close()
    assert not runner.problem
    return list(runner.curves().values())


def tallies(curves):
    """All counts but the time."""
    return [[(p.ebn0_db, replace(p.counts, seconds=0)) for p in curve.points] for curve in curves]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)


SIGNS = """
from dataclasses import dataclass

@dataclass
class Signs:
    code: object
    bias: float = 0.0

    def decode(self, llr):
        return llr < self.bias
"""


def write_decoder(path, source=SIGNS):
    Path(path).write_text(textwrap.dedent(source))
    return Path(path)
