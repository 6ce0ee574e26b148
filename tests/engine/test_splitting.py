import math
import re
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom, multivariate_normal, norm

import pcpa
from pcpa.analysis import report
from pcpa.analysis.cautions import caution_lines, cautions
from pcpa.analysis.deeper import deeper
from pcpa.analysis.forecast import forecast
from pcpa.analysis.readout import readouts
from pcpa.analysis.theory import ml_floor, union_term
from pcpa.cancel import Cancel
from pcpa.channels.base import noise_sigma
from pcpa.channels.registry import ChannelSettings
from pcpa.decoders.registry import describe
from pcpa.importers.curves.pgfplots import ANNOTATION_STYLE
from pcpa.plotting.figures import write_rate_figure
from pcpa.plotting.plot_data import plot_data
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Point
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.scheduling.schedule import Schedule
from pcpa.simulation.splitting.estimate import Check, Estimate, Goal, Replicas
from pcpa.simulation.splitting.importance import fit_sampler
from pcpa.simulation.splitting.trials import Trials
from pcpa.storage.command import as_command, parse_decoder
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.results import read_results, write_results
from tests import reference
from tests.support import (
    DATA,
    RM35,
    deep_curve,
    replica_rates,
    simulate,
    small_curve,
    write_decoder,
)

RM24 = pcpa.ReedMuller(2, 4)
SPLIT = "simulate --code 3,5 --decoder pcpa:9 --method splitting --out r.csv"


@dataclass
class Signs:
    code: object

    def decode(self, llr):
        return llr < 0


class MaximumLikelihood:
    """For (u | u + v): every v of RM(1,3), each with its best u of even weight."""

    code = RM24

    def decode(self, llr):
        v = np.array(reference.all_codewords(1, 3), bool)
        left, right = llr.T.astype(np.float32).reshape(2, 8, 1, -1)
        sums = left + right * (1 - 2 * v.T[:, :, None].astype(np.float32))
        sizes, odd = np.abs(sums), np.logical_xor.reduce(sums < 0)
        best = (sizes.sum(axis=0) - 2 * odd * sizes.min(axis=0)).argmax(axis=0)
        words = np.arange(len(llr))
        chosen = sums[:, best, words].T
        u = chosen < 0
        u[words, np.abs(chosen).argmin(axis=1)] ^= odd[best, words]
        return np.hstack([u, u ^ v[best]])


def split(decoder, ebn0_db, **how):
    return pcpa.simulate(
        decoder, ebn0_db, method="splitting", progress=False, threads=1, **how
    ).rows


def uncoded_wer(code, ebn0_db):
    return -math.expm1(code.n * math.log1p(-norm.sf(1 / noise_sigma(code, ebn0_db))))


def estimate(ebn0_db, wer, spread=0.1, replicas=10, unchecked=0.0, sampled=1.0, **goal):
    wers = tuple(wer * (1 + spread * (-1) ** i) for i in range(replicas))
    check = Check.rounded(sampled * wer * replicas, unchecked * wer * replicas)
    return Estimate(ebn0_db, Goal(**goal), Replicas(wers, 1000, 1.0, check=check))


def states(curve):
    return [str(cautions(curve).get(each.ebn0_db, "")) for each in curve.estimates]


def with_estimates(*estimates, points=()):
    return replace(small_curve(), points=points, estimates=estimates)


def test_points_below_on_and_between_the_rungs_meet_the_exact_rate():
    rows = split(Signs(RM24), [3, 9, 12.3, 15], precision=0.15)
    for row in rows:
        assert row["wer"] == pytest.approx(uncoded_wer(RM24, row["ebn0_db"]), rel=0.2)
        assert row["wer_high"] - row["wer_low"] <= 2 * 0.15 * row["wer"]
        assert (row["method"], row["stopped_by"], row["words"]) == ("splitting", "precision", None)
    assert rows[-1]["wer"] < 1e-9


def test_intervals_cover_the_exact_rate():
    exact = uncoded_wer(RM24, 10)
    rows = [split(Signs(RM24), 10, seed=seed)[0] for seed in range(1, 11)]
    assert sum(row["wer_low"] < exact < row["wer_high"] for row in rows) >= 9
    assert np.mean([row["wer"] for row in rows]) == pytest.approx(exact, rel=0.02)


def test_maximum_likelihood_meets_the_union_term():
    words, (_, llr) = np.array(reference.all_codewords(2, 4)), pcpa.transmit(RM24, 0, 100)
    assert (MaximumLikelihood().decode(llr) == words[(llr @ words.T).argmin(axis=1)]).all()
    (row,) = split(MaximumLikelihood(), 11.25)
    assert row["wer_low"] < union_term(RM24, np.array(11.25)) < row["wer_high"] < 2e-15


def test_a_decoder_that_depends_on_the_scale_of_llrs_agrees_with_counting():
    poor = pcpa.Collection.nearest_correlation(RM35, 9, 31)
    decoder = pcpa.PCPA(RM35, poor, clip=15)
    (counted,) = pcpa.simulate(decoder, 7, errors=500, progress=False).rows
    (row,) = split(decoder, 7, precision=0.1)
    assert row["wer"] == pytest.approx(counted["wer"], rel=0.12)


@dataclass
class Stubborn:
    """Corrects one wrong sign, unless that bit's |LLR| exceeds 12."""

    code = RM24

    def decode(self, llr):
        checks = np.array(RM24.parity_check_matrix, np.int64)
        columns = (1 << np.arange(len(checks))) @ checks
        syndrome = np.bitwise_xor.reduce((llr < 0) * columns, axis=1, keepdims=True)
        return (llr < 0) ^ ((syndrome == columns) & (np.abs(llr) <= 12))


def test_a_floor_that_splitting_misses_is_counted_in():
    (row,) = split(Stubborn(), 14)
    sigma = noise_sigma(RM24, 14)
    wrong, strong = norm.sf(1 / sigma), norm.sf(1 / sigma + 6 * sigma)
    two_errors = binom.sf(1, 16, wrong)
    assert row["wer"] == pytest.approx(two_errors + 16 * strong, rel=0.08)
    assert (row["wer"] > 100 * two_errors, row["caution"]) == (True, None)
    sent, llr = (np.reshape(row[key], (8, 16)) for key in ("failed_sent", "failed_llrs"))
    assert ((llr < 0) != sent).sum(axis=1).tolist() == [1] * 8


@pytest.mark.parametrize(
    ("name", "ebn0_db", "wer"), [("pcpa:9:clip=4", 10, 4.35e-9), ("pcpa:9:clip=15", 12, 2.1e-18)]
)
def test_clipped_pcpa_meets_the_rates_of_a_separate_importance_sampler(name, ebn0_db, wer):
    experiment = parse_decoder(name, RM35)
    (row,) = split(experiment.decoder, ebn0_db)
    assert (row["wer"], row["caution"]) == (pytest.approx(wer, rel=0.15), None)


def test_the_samplers_weights_give_the_channels_own_probabilities():
    trials = Trials(Experiment(*describe(Signs(RM35))), Cancel(), math.inf)
    mixture, words = fit_sampler(trials, 9.0).mixture, 1 << 16
    noise = np.concatenate([each.noise for each in mixture.failures(trials, "test", words)])
    found = np.bincount((noise < -1).sum(axis=1), np.exp(-mixture.log_ratio(noise)) / words)
    exact = binom.pmf([1, 2, 3], 32, norm.sf(1 / mixture.sigma))
    assert found[1:4] == pytest.approx(exact, rel=0.1)


def test_the_bsc_meets_the_sum_over_all_patterns_of_few_errors():
    decoder = pcpa.PCPA(RM35, pcpa.Collection.lowest_correlation(RM35, 9))
    (row,) = split(decoder, 13, channel="bsc")
    p, wer = row["crossover"], 0.0
    for errors in (1, 2):
        flips = np.array([np.isin(range(32), places) for places in combinations(range(32), errors)])
        sent = pcpa.transmit(RM35, 0, 20 * len(flips))[0]
        llr = (1 - 2.0 * (sent ^ np.tile(flips, (20, 1)))) * math.log((1 - p) / p)
        wer += binom.pmf(errors, 32, p) * (decoder.decode(llr) != sent).any(axis=1).mean()
    assert row["wer"] == pytest.approx(wer, rel=0.03)
    assert p == pytest.approx(norm.sf(1 / noise_sigma(RM35, 13)))
    curve = small_curve()
    on_bsc = replace(curve.experiment, channel=ChannelSettings.parse("bsc"))
    assert deeper(replace(curve, experiment=on_bsc)).estimates[-1].ebn0_db > 13
    assert wer < 1e-12


def test_possibly_low_carries_to_deeper_points_and_is_said_everywhere(tmp_path):
    estimates = (estimate(7, 1e-5, unchecked=0.4), estimate(8, 1e-6, unchecked=0.6))
    curve = with_estimates(*estimates, estimate(9, 1e-7), estimate(10, 1e-8))
    carried = "possibly low: the point at 8 dB is possibly low"
    expected = ["", "possibly low: importance sampling cannot check it", carried, carried]
    assert states(curve) == expected
    assert report.cells(curve, curve.estimates[-1], [], 1)[-1] == carried
    assert [row["caution"] or "" for row in pcpa.Results([curve]).rows] == expected
    write_results(tmp_path / "r.csv", [curve])
    assert read_results(tmp_path / "r.csv")[0].estimates == curve.estimates
    first, _ = readouts([curve, with_estimates(estimate(7, 1e-7), estimate(8, 1e-8))], 5e-8, 1)
    assert first.ebn0.endswith("dB, possibly low")
    assert first.gap.endswith("dB, in doubt")
    layout = write_rate_figure(tmp_path / "f.tex", plot_data([curve], (), PlotOptions()))
    assert [mark.state for mark in layout.data.series[0].marks] == ["done", "low", "low", "low"]
    assert "possibly low" in layout.caption
    assert "at 8, 9, 10 dB is possibly low: importance sampling" in layout.omissions[0]

    counted = Point(8, StopRule(), Counts(10**8, 100, 400))
    assert not cautions(replace(curve, points=(counted,)))
    assert "alone gives more" in states(with_estimates(estimate(7, 1e-5, sampled=2)))[0]


def test_old_estimates_are_unchecked_until_enough_new_replicas_replace_them(tmp_path):
    old = read_results(DATA / "results-v2.csv")[0]
    (stored,) = old.estimates
    assert stored.has_rate
    assert states(old)[0].startswith("unchecked")
    assert plot_data([old], (), PlotOptions()).series[-1].marks[0].state == "unchecked"
    schedule, seen = Schedule(), []
    schedule.put(0, old)
    while schedule.unfinished:
        ticket = schedule.claim(0.1)
        schedule.deliver(ticket, ticket.job.run(Cancel()))
        seen.append(schedule.curves[0].estimates[0])
    assert seen[:-1] == [stored] * len(seen[1:])
    fresh = replace(old, estimates=(replace(stored, replicas=Replicas()),))
    assert replica_rates(schedule.curves.values()) == replica_rates(simulate(fresh))
    assert states(schedule.curves[0]) == [""]
    write_results(tmp_path / "new.csv", schedule.curves.values())
    joined = pcpa.load_results(DATA / "results-v2.csv", tmp_path / "new.csv").rows
    assert [row["wer"] for row in joined if row["method"] == "splitting"] == [
        pytest.approx(seen[-1].total.wer, rel=1e-5)
    ]


def test_the_time_left_is_known_before_any_replica_reaches_the_deepest_point():
    counted = Point(5, StopRule(), Counts(10**5, 100, 400, seconds=0.1))
    curve = deeper(with_estimates(points=(counted,)))
    assert 1 < forecast([curve], 1).seconds_left < 100
    begun = curve.with_estimates([estimate(5, 1e-3, replicas=2)])
    assert forecast([begun], 1).seconds_left > 10 * begun.estimates[0].seconds_left
    assert forecast([begun], 1).slowest.endswith("10.5 dB")


def test_the_ml_floor_is_de_caens_sum_over_the_lightest_codewords():
    words = np.array(reference.all_codewords(2, 4), int)
    lightest = words[words.sum(axis=1) == RM24.d]
    x = math.sqrt(RM24.d) / noise_sigma(RM24, 3.0)
    shared, numbers = np.unique(lightest @ lightest[0], return_counts=True)
    pairs = norm.sf(x) + sum(
        number * multivariate_normal(cov=[[1, k / RM24.d], [k / RM24.d, 1]]).cdf([-x, -x])
        for k, number in zip(shared[:-1], numbers[:-1], strict=True)
    )
    assert ml_floor(RM24, 3.0) == pytest.approx(len(lightest) * norm.sf(x) ** 2 / pairs, rel=1e-3)
    assert ml_floor(RM24, 12.0) == pytest.approx(union_term(RM24, np.array(12.0)), rel=1e-4)
    assert ml_floor(RM24, 40.0) == 0


def test_rates_depend_on_neither_threads_nor_order_nor_pauses_nor_other_points():
    curve = deep_curve(ebn0_db=(4.2, 5.0)).extended([2.0], Goal(0.05))
    (expected,) = replica_rates(simulate(curve, backend=Threads(1)))
    assert len({len(wers) for _, wers, _ in expected}) > 1

    schedule, turn = Schedule(), 0
    schedule.put(0, curve.extended([4.0], StopRule(errors=5)))
    while schedule.unfinished:
        tickets = [ticket for _ in range(4) if (ticket := schedule.claim(0.0))]
        for ticket in reversed(tickets):
            if (turn := turn + 1) % 23 == 0:
                schedule.drop_work()
            schedule.deliver(ticket, ticket.job.run(Cancel()))
    assert replica_rates(schedule.curves.values()) == [expected]
    assert schedule.curves[0].points[0].counts.word_errors == 5
    assert replica_rates(simulate(deep_curve(ebn0_db=[5.0]))) == [expected[2:]]


def test_the_command_resumes_extends_and_keeps_counts_beside_estimates(pcpa_command):
    assert pcpa_command(f"{SPLIT} --ebn0 4,5")[0] == 0
    first = Path("r.csv").read_text()
    assert pcpa_command(f"{SPLIT} --ebn0 4,5")[0] == 0
    assert Path("r.csv").read_text() == first
    assert pcpa_command("simulate --code 3,5 --decoder pcpa:9 --ebn0 5 --out r.csv")[0] == 0
    status, _, shown = pcpa_command(f"{SPLIT} --ebn0 5,5.5 --precision 0.08")
    assert (status, "Warning" in shown, "replicas" in shown) == (0, False, True)
    (curve,) = read_results(Path("r.csv"))
    assert [point.counts.word_errors for point in curve.points] == [100]
    fresh = deep_curve(ebn0_db=[4.0]).extended([5.0, 5.5], Goal(0.08))
    assert replica_rates([curve]) == replica_rates(simulate(fresh))
    assert as_command(curve).splitlines()[-1] == (
        "pcpa simulate --code 3,5 --decoder pcpa:9 --ebn0 5,5.5 --method splitting "
        "--precision 0.08 --seed 1 --out results.csv"
    )

    row = pcpa.load_results("r.csv").rows[-1]
    sent, llr = (np.reshape(row[key], (8, 32)) for key in ("failed_sent", "failed_llrs"))
    assert RM35.contains(sent).all()
    assert (curve.experiment.decoder.decode(llr) != sent).any(axis=1).all()


def test_seeds_pool_their_replicas_and_a_shorter_run_of_one_adds_nothing(tmp_path):
    curve = with_estimates(estimate(7, 1e-5, replicas=12))
    other = replace(with_estimates(estimate(7, 2e-5)), experiment=replace(curve.experiment, seed=2))
    for name, each in {"a": with_estimates(estimate(7, 1e-5)), "b": curve, "c": other}.items():
        write_results(tmp_path / f"{name}.csv", [each])
    joined = pcpa.load_results(sorted(tmp_path.glob("*.csv")))
    (row,) = joined.rows
    assert (row["replicas"], row["seed"]) == (22, None)
    assert row["wer"] == pytest.approx(32e-5 / 22, rel=1e-5)
    joined.save(tmp_path / "all.csv")
    assert pcpa.load_results(tmp_path / "all.csv").rows == joined.rows


def test_a_users_file_splits_in_its_own_process(pcpa_command):
    write_decoder("signs.py")
    line = "simulate --code 2,4 --decoder signs.py --ebn0 11 --method splitting --out r.csv"
    assert pcpa_command(f"{line} --threads 1")[0] == 0
    (row,) = pcpa.load_results("r.csv").rows
    assert row["replica_wers"] == split(Signs(RM24), 11)[0]["replica_wers"]


class Abrupt(Signs):
    """Fails on nearly all words while LLRs are small, and then only on wrong signs."""

    def decode(self, llr):
        return (llr < 0) & (np.abs(llr).mean(axis=1, keepdims=True) > 40)


def test_where_the_population_dies_out_importance_sampling_goes_on_unchecked():
    with pytest.warns(
        UserWarning, match="at 13, 14 dB is possibly low: importance sampling cannot"
    ):
        rows = split(Abrupt(RM24), [5, 13, 14])
    assert rows[-1]["wer"] == pytest.approx(uncoded_wer(RM24, 14), rel=0.1)


def test_a_point_that_neither_method_reaches_is_withheld(tmp_path):
    with pytest.warns(UserWarning, match="at 35 dB is withheld: the population stopped moving"):
        rows = split(Abrupt(RM24), [5, 35], out=tmp_path / "r.csv")
    assert [row["stopped_by"] for row in rows] == ["precision", "stuck"]
    assert math.isnan(rows[1]["wer"])
    assert read_results(tmp_path / "r.csv")[0].finished


def test_the_time_limit_ends_a_point_within_its_first_replica():
    with pytest.warns(UserWarning, match="withheld: too few replicas in the time limit"):
        (row,) = split(pcpa.CPA(RM35), 12, max_seconds=0.001)
    assert (row["stopped_by"], row["replicas"]) == ("time", 0)


def test_replicas_that_disagree_get_more_effort_and_are_then_withheld():
    def one_dwarfs(count):
        return Estimate(
            9, Goal(), Replicas((1e-6, *[1e-9] * (count - 1)), seconds=1.0, check=Check())
        )

    assert (one_dwarfs(20).reason, one_dwarfs(20).has_rate) == (None, False)
    assert one_dwarfs(20).seconds_left > 100
    curve = with_estimates(given_up := one_dwarfs(100))
    assert report.cells(curve, given_up, [], 1)[2:] == (
        *[""] * 4,
        "withheld: the replicas disagree too much",
    )
    data = plot_data([curve], (), PlotOptions())
    assert data.series[0].marks == ()
    assert "at 9 dB is withheld" in data.remarks[0]


def test_an_estimate_is_doubted_against_counts_and_the_ml_floor(tmp_path):
    counted = tuple(Point(x, StopRule(), Counts(10**5, 100, 400)) for x in (5.5, 6))
    floor = ml_floor(RM35, 9.0)
    estimates = (
        estimate(5.5, 1.1e-3),
        estimate(6, 5e-4),
        estimate(9, floor / 2),
        estimate(10, floor),
    )
    curve = with_estimates(*estimates, points=counted)
    assert states(curve) == [
        "",
        "in doubt: it disagrees with counting",
        "in doubt: it is below the ML floor",
        "in doubt: the point at 6 dB is in doubt",
    ]
    data = plot_data([curve], (), PlotOptions())
    assert [(s.role, s.listed) for s in data.series] == [("curve", True), ("estimate", False)]
    assert [mark.state for mark in data.series[1].marks] == ["done", *["doubted"] * 3]
    layout = write_rate_figure(tmp_path / "f.tex", data)
    assert [style.dashes for style in layout.styles] == ["-", ":"]
    assert list(layout.omissions) == caution_lines(curve)
    assert "estimates by splitting" in layout.caption
    assert "in doubt" in layout.caption
    assert (tmp_path / "f.tex").read_text().count("addlegendentry") == 1
    (band,) = (line for line in (tmp_path / "f.tex").read_text().splitlines() if "% 95" in line)
    assert ANNOTATION_STYLE in band
    assert f"(5.5,{estimates[0].total.interval[1]:.6g})" in band


@pytest.mark.parametrize(
    ("errors", "expected", "doubted"),
    [(0, 5, False), (0, 8, True), (100, 128, False), (100, 145, True), (100, 68, True)],
)
def test_only_a_difference_beyond_chance_is_a_disagreement(errors, expected, doubted):
    counted = Point(6, StopRule(), Counts(10**4, errors, errors))
    curve = with_estimates(estimate(6, expected / 10**4, 0.01, replicas=700), points=(counted,))
    assert ("disagrees" in states(curve)[0]) == doubted


def test_readouts_use_counts_where_they_can_and_mark_estimates():
    counted = tuple(
        Point(x, StopRule(), Counts(words, 100, 400)) for x, words in ((4, 10**4), (6, 10**6))
    )
    curve = with_estimates(estimate(10, 1e-8), estimate(12, 1e-12), points=counted)
    worse = with_estimates(estimate(11, 1e-8), estimate(13, 1e-12))
    assert readouts([curve], 1e-3, 0)[0].ebn0 == "5.00 ± 0.06 dB"
    assert readouts([curve], 1e-6, 0)[0].ebn0.startswith("≈ 8.00 ±")
    first, second = readouts([curve, worse], 1e-10, 0)
    margin = 2.262 * 0.1 / 3 * 2 / math.log(1e4)
    assert first.crossing.margin_db == pytest.approx(margin, rel=1e-3)
    assert (first.ebn0, second.gap) == ("≈ 11.00 ± 0.02 dB", "≈ +1.00 ± 0.02 dB")
    assert readouts([worse], 1e-14, 0)[0].ebn0 == "needs higher Eb/N0"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--method splitting --channel rayleigh", "works on awgn and bsc, not on rayleigh"),
        ("--method splitting --precision 20", "the precision"),
        ("--method splitting --errors 500", "takes no limit on errors"),
        ("--precision 0.1", "needs the method splitting"),
        ("--method guessing", "counting or splitting"),
    ],
)
def test_what_splitting_cannot_do_is_refused(pcpa_command, options, cause):
    status, _, error = pcpa_command(
        f"simulate --code 3,5 --decoder cpa --ebn0 7 --out r.csv {options}"
    )
    assert (status, cause in error, Path("r.csv").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",10,1000,", ",11,1000,", "as many rates"),
        (",1.1e-05 ", ",nan ", "above 0"),
        (",,splitting", ",1.5,splitting", "32 bits and LLRs"),
        (",awgn,", ",rayleigh,", "awgn and bsc"),
        ("splitting,,,", "splitting,1e-5,,", "unchecked_wer"),
        ("splitting,,,", "splitting,1e-5,1e", "cut off"),
    ],
)
def test_a_damaged_row_is_refused_with_its_line(tmp_path, old, new, cause):
    wers = (1.1e-5, *[1e-5] * 9)
    write_results(
        path := tmp_path / "r.csv", [with_estimates(Estimate(7, Goal(), Replicas(wers, 1000)))]
    )
    path.write_text(re.sub("unchecked: .*", "", path.read_text()).replace(old, new))
    with pytest.raises(ValueError, match=f"line 2: .*{cause}"):
        read_results(path)
