"""The figures that are read off counts: gaps, the ML bound, and upper limits."""

from dataclasses import replace

import numpy as np
import pytest

import pcpa
from pcpa.analysis.crossing import crossing
from pcpa.analysis.ml_bound import ml_bound
from pcpa.analysis.report import HEADINGS, cells
from pcpa.channels.registry import ChannelSettings
from pcpa.plotting.plot_data import plot_data
from pcpa.simulation.counting.counts import FAILURES_KEPT, Counts, StopRule
from pcpa.simulation.curve import Point
from pcpa.storage.plot_options import PlotOptions
from tests.support import RM35, simulate, small_curve


def curve_of(*points):
    return replace(small_curve(), points=points)


def counted(failed, errors):
    indices = np.flatnonzero(failed)[:errors]
    return Counts(
        int(indices[-1]) + 1, errors, errors, failures=tuple(indices[:FAILURES_KEPT].tolist())
    )


@pytest.fixture(scope="module")
def failures():
    """At 3 and 4 dB, for three decoders, which words fail."""
    best, worst = (pcpa.Collection.nearest_correlation(RM35, 9, r_s) for r_s in (9, 31))
    decoders = [
        pcpa.PCPA(RM35, best),
        pcpa.PCPA(RM35, best, rule="min-sum"),
        pcpa.PCPA(RM35, worst),
    ]
    words = [pcpa.transmit(RM35, 3, 60_000, seed=3), pcpa.transmit(RM35, 4, 200_000, seed=3)]
    return [
        np.array([(d.decode(llr) != sent).any(axis=1) for d in decoders]) for sent, llr in words
    ]


@pytest.mark.parametrize(("other", "errors"), [(1, 50), (1, 400), (2, 100)])
def test_a_gaps_margin_covers_the_true_gap_and_is_no_wider_than_it_must_be(failures, other, errors):
    """Each trial draws its words from one large pool, whose own gap is then the true one."""

    def gap(count):
        ends = [
            crossing(curve_of(*(Point(x, StopRule(1), count(x, d)) for x in (0, 1))), 0.07)
            for d in (other, 0)
        ]
        return ends[0].gap_to(ends[1])

    true = gap(lambda x, d: counted(failures[x][d], int(failures[x][d].sum())))[0]
    rng, trials = np.random.default_rng(1), []
    for _ in range(300):
        drawn = [pool[:, rng.integers(pool.shape[1], size=80 * errors)] for pool in failures]
        trials.append(gap(lambda x, d, drawn=drawn: counted(drawn[x][d], errors)))
    gaps, margins = np.array(trials).T
    assert np.mean(abs(gaps - true) <= margins) >= 0.92
    assert margins.mean() < 1.25 * 1.96 * gaps.std()


def test_only_curves_of_one_seed_are_paired():
    first, second = (small_curve(kind=kind, ebn0_db=[4, 5], errors=150) for kind in ("pcpa", "cpa"))
    other = replace(second, experiment=replace(second.experiment, seed=2))
    a, b, c = (crossing(curve, 1e-2) for curve in simulate(first, second, other))
    assert a.gap_to(c)[1] == pytest.approx(np.hypot(a.margin_db, c.margin_db))
    assert a.gap_to(b)[1] < 0.65 * a.gap_to(c)[1]


def test_a_weaker_curve_never_lowers_the_ml_bound_and_a_short_run_never_lifts_it_too_far():
    def bound(*counts):
        (found,) = ml_bound(curve_of(Point(2.5, StopRule(), each)) for each in counts).values()
        return found.ml_errors / found.words

    strong = Counts(20_000, 100, 1600, 92)
    for weak in (Counts(200_000, 3000, 9000, 360), Counts(10**7, 10**5, 10**6, 44_000)):
        assert bound(strong, weak) == bound(weak, strong) == bound(strong) == 4.6e-3
    assert bound(strong, Counts(16, 1, 16, 1)) == bound(strong, Counts(16)) == 4.6e-3


def test_the_ml_bound_of_one_channel_is_not_mixed_with_anothers():
    plain = small_curve(errors=40)
    hard = replace(plain, experiment=replace(plain.experiment, channel=ChannelSettings("bsc")))
    curves = simulate(plain, hard)
    bounds = plot_data(curves, [], PlotOptions(ml_bound=True)).series[2:]
    for curve, series in zip(curves, bounds, strict=True):
        assert series.line[1] == [p.counts.ml_errors / p.counts.words for p in curve.points]
    assert len(plot_data(curves[1:], [], PlotOptions(union=True, uncoded=True)).series) == 1


@pytest.mark.parametrize("measure", ["wer", "ber"])
def test_a_point_that_ended_with_few_errors_never_looks_measured(measure):
    stop = StopRule(words=10**5, wer_floor=1e-4)
    counts = [Counts(1000, 100, 400), Counts(10**5, 40, 160), Counts(10**5, 4, 16)]
    counts.append(Counts(55_717, 1, 4))
    curve = curve_of(*(Point(x, stop, each) for x, each in enumerate(counts)))
    (series,) = plot_data([curve], [], PlotOptions(measure)).series
    assert [mark.state for mark in series.marks] == ["done", "done", "unfinished", "limit"]
    assert series.marks[-1].rate == pytest.approx(1e-4, rel=1e-3)
    assert series.line[0] == [0, 1, 2]
    assert crossing(curve, 2e-5) is None
    shown = dict(zip(HEADINGS, cells(curve, curve.points[-1], [], 1), strict=True))
    assert shown["WER"] == "< 1.00e-4"
    assert "Words/s a thread" in shown


def test_a_single_point_gets_an_axis_of_two_db_around_it():
    assert plot_data([small_curve(ebn0_db=[2.5])], [], PlotOptions()).x_range == (1.5, 3.5)
