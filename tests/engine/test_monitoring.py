"""Ranges that find the waterfall, the whole run's forecast, and the cost plot's numbers."""

import math

import pytest

import pcpa
from pcpa.analysis.forecast import forecast
from pcpa.plotting.cost_data import cost_data
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.scheduling.waterfall import grown
from pcpa.storage.command import parse_decoder
from pcpa.storage.plot_options import PlotOptions

CODE = pcpa.ReedMuller(3, 5)


def curve_of(decoder, *rows, errors=100, **more):
    """Each row has Eb/N0, words, errors and seconds."""
    points = (
        Point(x, StopRule(errors), Counts(words, e, e, fhts=9 * words, seconds=seconds))
        for x, words, e, seconds in rows
    )
    return Curve(decoder, parse_decoder(decoder, CODE), tuple(points), **more)


def points_of(results):
    return [(row["ebn0_db"], row["words"], row["wer"]) for row in results.rows]


@pytest.mark.parametrize(
    ("r", "m", "size", "channel"), [(3, 6, 4, "bsc"), (2, 4, 9, "rayleigh"), (4, 6, 2, "awgn")]
)
def test_a_range_covers_the_waterfall_whatever_the_threads(r, m, size, channel):
    code = pcpa.ReedMuller(r, m)
    decoder = pcpa.PCPA(code, pcpa.Collection.lowest_correlation(code, size))
    limits = {"errors": 10, "max_words": 50_000, "channel": channel, "progress": False}
    one, two = (points_of(pcpa.simulate(decoder, threads=t, **limits)) for t in (1, 2))
    assert one == two
    assert one[0][2] > 0.05
    assert one[-1][2] < 1e-3


def test_a_range_grows_downward_and_ends_for_a_decoder_that_never_succeeds():
    low = grown(curve_of("cpa", (4, 10_000, 100, 1), finds_range=True))
    assert [point.ebn0_db for point in low.points] == [3.5, 4, 4.5]
    hopeless = curve_of("cpa", (30, 100, 100, 1), finds_range=True)
    assert grown(hopeless) == hopeless


def test_a_command_with_no_range_resumes_to_the_same_file(pcpa_command, tmp_path):
    line = "simulate --code 3,5 --decoder pcpa:9 --max-words 30000 --errors"
    for errors, name in ((10, "a.csv"), (10, "b.csv"), (10, "b.csv")):
        assert pcpa_command([*line.split(), str(errors), "--out", name])[0] == 0
    assert points_of(pcpa.load_results("a.csv")) == points_of(pcpa.load_results("b.csv"))


def test_the_forecast_adds_up_the_work_left_and_names_the_slowest_point():
    quick = curve_of("pcpa:9", (3, 1000, 100, 2), (4, 1000, 50, 2))
    slow = curve_of("cpa", (3, 1000, 10, 4))
    stopped = curve_of("rpa", (3, 1000, 1, 50), halted="stopped by you")
    found = forecast([quick, slow, stopped], threads=2)
    assert found.seconds_left == (2 + 36) / 2
    assert found.share == pytest.approx(8 / 46)
    assert str(found) == "1 of 4 points done, about 19 s left; slowest: cpa at 3 dB"


def test_a_point_with_no_errors_is_judged_by_the_slope_before_it():
    curve = curve_of("cpa", (3, 1000, 100, 1), (4, 10_000, 100, 10), (5, 0, 0, 0))
    assert forecast([curve], 1).seconds_left == pytest.approx(100)
    assert math.isnan(forecast([curve_of("cpa", (3, 0, 0, 0))], 1).seconds_left)


@pytest.mark.parametrize(
    ("axis", "costs", "unplaced"),
    [
        ("fhts", [9, 9, 9], {}),
        ("time", [75, 75, 75], {}),
        ("size", [9, 155], {"no collection": ["rpa"]}),
        ("correlation", [31], {"no chosen collection": ["cpa", "rpa"]}),
    ],
)
def test_the_cost_plot_places_a_curve_or_names_it(axis, costs, unplaced):
    rows = (4, 10_000, 100, 1), (6, 1_000_000, 100, 50)
    curves = [curve_of(name, *rows) for name in ("pcpa:9:rs=31", "cpa", "rpa")]
    data = cost_data([*curves, curve_of("pcpa:3", rows[0])], PlotOptions(cost_axis=axis))
    assert [point.cost for point in data.points] == pytest.approx(costs)
    assert [point.mark.rate for point in data.points] == pytest.approx([5] * len(costs))
    assert data.unplaced == unplaced | {"needs higher Eb/N0": ["pcpa:3"]}
