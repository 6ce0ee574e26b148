import csv
import json
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from pcpa import Collection, ReedMuller, transmit
from pcpa.analysis import frequency, theory
from pcpa.analysis.crossing import crossing
from pcpa.analysis.intervals import interval
from pcpa.analysis.readout import readouts
from pcpa.cancel import Cancel
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.point_ranges import format_ebn0, parse_ebn0
from pcpa.simulation.scheduling.runner import Runner
from pcpa.simulation.scheduling.schedule import Schedule
from pcpa.simulation.words import examples
from pcpa.simulation.words.word import Address, Word
from tests import reference
from tests.support import DATA, RM35, simulate, small_curve, tallies, wait_until

with (DATA / "wer_reference.csv").open() as stream:
    PROTOTYPE = list(csv.DictReader(stream))


@pytest.mark.parametrize("row", PROTOTYPE, ids=lambda row: "-".join(list(row.values())[1:6]))
def test_rates_match_the_prototype(row):
    code, bases = ReedMuller(3, int(row["m"])), json.loads((DATA / "collections.json").read_text())
    name = row["collection"]
    collection = Collection.from_bases(code, bases[name]) if name in bases else Collection.all(code)
    assert collection.correlation == int(row["r_s"])
    stop = StopRule(errors=300, words=2 * 10**9 // (len(collection) * code.n))
    experiment = Experiment(code, DecoderSettings(), collection)
    (curve,) = simulate(Curve("", experiment).extended([float(row["ebn0_db"])], stop))
    counts = curve.points[0].counts
    expected = counts.words * float(row["wer"])
    spread = math.sqrt(expected + expected**2 / int(row["word_errors"]))
    assert abs(counts.word_errors - expected) < 3.3 * spread


def test_counts_are_those_of_the_words_themselves():
    (curve,) = simulate(small_curve(ebn0_db=[3], errors=50))
    counts = curve.points[0].counts
    sent, llr = transmit(RM35, 3, seed=1, words=counts.words)
    bits = curve.experiment.decoder.decode(llr)
    failed = np.flatnonzero((bits != sent).any(axis=1))
    assert counts.failures == tuple(failed)
    assert (counts.word_errors, failed[-1]) == (50, counts.words - 1)
    assert counts.bit_errors == (bits != sent).sum()
    assert counts.ml_errors == sum(
        reference.is_codeword(bits[i], 3, 5) and llr[i] @ bits[i] <= llr[i] @ sent[i]
        for i in failed
    )
    assert counts.fhts == 9 * counts.iterations


class OddBatches(Threads):
    def __init__(self, count):
        super().__init__(count)
        self.batch_seconds = 1e-3


@pytest.mark.parametrize(
    ("stop", "reasons"),
    [
        ({"errors": 150}, ["errors", "errors"]),
        ({"errors": 150, "words": 7777}, ["errors", "words"]),
        ({"errors": 150, "wer_floor": 0.006}, ["errors", "floor"]),
    ],
)
def test_counts_depend_on_neither_threads_nor_batch_sizes(stop, reasons):
    curves = [small_curve(kind=kind, ebn0_db=[3, 5], **stop) for kind in ("pcpa", "retry")]
    alone = simulate(*curves, backend=Threads(1))
    assert [point.reason for point in alone[0].points] == reasons
    for backend in (Threads(3), OddBatches(2)):
        assert tallies(simulate(*curves, backend=backend)) == tallies(alone)


def test_a_time_limit_stops_a_point():
    (curve,) = simulate(small_curve(ebn0_db=[20], words=10**15, seconds=0.01))
    assert curve.points[0].reason == "time"


def test_pausing_and_extending_give_the_counts_of_an_unbroken_run():
    runner = Runner(OddBatches(2))
    key = runner.add(small_curve(errors=200))
    while not runner.curves()[key].finished:
        runner.start()
        runner.wait(0.003)
        runner.pause()
    runner.change(key, Curve.with_more_errors)
    runner.start()
    assert runner.wait(60)
    runner.close()
    assert tallies(runner.curves().values()) == tallies(simulate(small_curve(errors=400)))
    assert not [thread for thread in threading.enumerate() if thread.name == "pcpa-simulation"]


def test_a_failing_worker_halts_only_its_curve():
    class Faulty(Threads):
        def run(self, job, cancel):
            if job.experiment.settings.kind == "cpa" and job.start > 0:
                raise MemoryError("no room")
            return super().run(job, cancel)

    good, bad = simulate(small_curve(), small_curve(kind="cpa"), backend=Faulty(1))
    assert good.finished
    assert bad.halted == "failed: MemoryError: no room"
    assert bad.points[0].counts.words == 16


def test_a_curve_added_during_a_run_is_served():
    runner = Runner(Threads(1))
    runner.add(small_curve(ebn0_db=[20], words=10**15))
    runner.start()
    key = runner.add(small_curve())
    wait_until(lambda: runner.curves()[key].finished)
    assert runner.running
    runner.close()


def test_time_is_shared_equally_between_a_fast_and_a_slow_curve():
    schedule, spent = Schedule(), [0.0, 0.0]
    schedule.put(0, small_curve(ebn0_db=[1], words=10**12))
    schedule.put(1, small_curve(ebn0_db=[1, 2, 3], words=10**12))
    for _ in range(300):
        ticket = schedule.claim(0.1)
        seconds = ticket.job.words * (1e-5, 0.05)[ticket.key]
        schedule.deliver(ticket, Counts(ticket.job.words, seconds=seconds))
        spent[ticket.key] += seconds
    assert abs(spent[0] - spent[1]) < 1
    assert all(point.counts.words for point in schedule.curves[1].points)


def test_the_frequency_matrix_matches_the_prototype():
    *_, last = frequency.measure(Collection.all(RM35), 2.0, 10_000, 1, Cancel())
    assert last.words == 10_000
    assert last.means == pytest.approx({0: 0.805, 0.5: 0.847, 1: 1}, abs=0.006)


@pytest.mark.parametrize("behaviour", ["quick", "slow", "failure"])
def test_example_words_behave_as_asked(behaviour):
    decoder = small_curve().experiment.decoder
    word = Word.simulated(RM35, examples.find(decoder, behaviour, Address(4, 1, 0), Cancel()))
    trace = decoder.trace(word.llr)
    assert (trace.bits == word.sent).all() == (behaviour != "failure")
    assert behaviour == "failure" or (len(trace.iterations) == 1) == (behaviour == "quick")


def measured(*points):
    made = [Point(x, StopRule(errors=1), Counts(n, e, e, fhts=9 * n)) for x, e, n in points]
    return replace(small_curve(), points=tuple(made))


def test_the_readout_interpolates_and_never_extrapolates():
    curve = measured((2, 100, 10**4), (3, 100, 10**6))
    found = crossing(curve, 1e-3)
    assert (found.ebn0_db, found.fhts) == pytest.approx((2.5, 9))
    assert found.margin_db == pytest.approx(1.96 * math.sqrt(0.005) / math.log(100), rel=0.01)
    shifted = measured((2.2, 100, 10**4), (3.2, 100, 10**6))
    assert [r.gap for r in readouts([curve, shifted], 1e-3, 0)] == ["", "+0.20 ± 0.04 dB"]
    assert readouts([curve], 1e-5, 0)[0].ebn0 == "needs higher Eb/N0"
    assert readouts([curve], 0.5, 0)[0].ebn0 == "needs lower Eb/N0"


def test_intervals_and_formulas():
    assert interval(0, 1000) == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))
    assert interval(5, 5)[1] == 1
    assert theory.uncoded_ber(np.array([9.6])) == pytest.approx(1e-5, rel=0.03)
    q = math.erfc(math.sqrt(4 * 26 / 32 * 10**0.6)) / 2
    assert theory.union_term(RM35, np.array([6.0])) == pytest.approx(1240 * q)


@pytest.mark.parametrize("text", ["2:0.5:4", "0:0.1:0.3", "-1,2.25,7", "3"])
def test_ebn0_text_round_trips(text):
    assert format_ebn0(parse_ebn0(text)) == text


@pytest.mark.parametrize("text", ["", "2:4", "4:1:2", "1:0:2", "nan", "0:1e-9:9", "99", "a"])
def test_bad_ebn0_says_so(text):
    with pytest.raises(ValueError, match="Eb/N0"):
        parse_ebn0(text)
