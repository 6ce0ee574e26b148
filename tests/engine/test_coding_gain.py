"""The coding gain, and its arrow in every kind of figure."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from pcpa.analysis.coding_gain import coding_gain
from pcpa.analysis.theory import uncoded_ebn0_db
from pcpa.channels.registry import ChannelSettings
from pcpa.importers.curves.reader import read_overlays
from pcpa.plotting.figures import rate_figure, write_rate_figure
from pcpa.plotting.layout import FigureOptions, lay_out
from pcpa.plotting.plot_data import plot_data
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Point
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.results import write_results
from tests.support import small_curve

OPTIONS = PlotOptions(uncoded=True)


def uncoded(bits, wer):
    def excess(db):
        return np.log(-np.expm1(bits * norm.logcdf((2 * 10 ** (db / 10)) ** 0.5)) / wer)

    return brentq(excess, -20, 22)


def curve_through(ebn0_db):
    """Of RM(3,5), with WER 10⁻³ there."""
    sides = (ebn0_db - 0.5, 10**4), (ebn0_db + 0.5, 10**6)
    points = (Point(x, StopRule(), Counts(words, 100, 400)) for x, words in sides)
    return replace(small_curve(), name=f"at {ebn0_db}", points=tuple(points))


@pytest.mark.parametrize(("bits", "wer"), [(4, 0.5), (26, 1e-3), (64, 1e-12), (638, 1e-40)])
def test_the_uncoded_eb_n0_solves_the_formula(bits, wer):
    assert uncoded_ebn0_db(bits, wer) == pytest.approx(uncoded(bits, wer), abs=1e-6)


def test_every_figure_marks_the_same_gain(tmp_path, pcpa_command):
    curves, end = [curve_through(5), curve_through(6)], uncoded(26, 1e-3)
    data, text = plot_data(curves, [], OPTIONS), f"{end - 5:.2f} dB"
    assert data.arrow.ends == pytest.approx((5, end))
    assert min(data.series[-1].line[1]) < 1e-3
    (axes,) = rate_figure(data).axes
    assert [each.get_text() for each in axes.texts] == ["", "Coding gain", text]
    assert axes.get_xlim()[1] > end
    write_rate_figure(tmp_path / "a.tex", data)
    source = (tmp_path / "a.tex").read_text("utf-8")
    assert list(map(float, re.findall(r"axis cs:(.*?),0.001", source)))[:2] == pytest.approx(
        [5, end]
    )
    assert text in source
    assert len(read_overlays(tmp_path / "a.tex")) == len(data.series)
    write_results(tmp_path / "a.csv", curves[:1])
    out = pcpa_command("plot a.csv --out b.tex")[1]
    assert re.findall(r"coding gain (\S+) ±", out) == [f"{end - 5:.2f}"]


def test_the_arrow_starts_at_the_reference_and_only_where_it_is_true():
    curves = [curve_through(5), curve_through(12)]
    assert plot_data(curves, [], replace(OPTIONS, reference=1)).arrow.gain.db < -3
    for change in ({"axis": "esn0"}, {"measure": "ber"}, {"target_wer": 1e-6}, {"target_wer": 1}):
        assert plot_data(curves, [], replace(OPTIONS, **change)).arrow is None
    faded = replace(curves[0].experiment, channel=ChannelSettings("rayleigh"))
    assert coding_gain(replace(curves[0], experiment=faded), 1e-3) is None
    cut = lay_out(plot_data(curves[:1], [], OPTIONS), FigureOptions(x_range=(None, 7)))
    assert cut.data.arrow is None
    assert "coding gain is not marked" in cut.omissions[0]
