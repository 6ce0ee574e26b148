from dataclasses import replace

import numpy as np
import pytest

from pcpa.channels.registry import ChannelSettings
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Point
from pcpa.simulation.splitting.estimate import Check, Estimate, Goal, Replicas
from pcpa.storage.workspace import read_workspace, write_workspace
from tests.gui import plots
from tests.gui.test_simulate import curves, legend
from tests.support import deep_curve, replica_rates, simulate, small_curve


@pytest.fixture
def view(user):
    user.view("Simulate")
    return user.window.simulate


def test_go_deeper_draws_estimates_whose_failures_replay_also_after_reopening(user, view, tmp_path):
    assert not view.deeper.isEnabled()
    user.type(view.run_form.ebn0, "3,4,5")
    user.push("Start")
    user.run_to_the_end()
    user.push("Go Deeper")
    user.run_to_the_end()
    (curve,) = curves(user)
    assert [each.ebn0_db for each in curve.estimates] == [4, 5, *np.arange(5.5, 11, 0.5)]
    assert replica_rates([curve])[0][:2] == replica_rates(simulate(deep_curve((4.0, 5.0))))[0]
    assert len(legend(view)) == 1
    counted, estimated = view.rates.data.series
    assert (len(counted.band), len(estimated.band)) == (0, 26)
    assert not estimated.barred
    assert "estimates by splitting" in view.rates.note.plain
    assert view.points.table.text(15)[4].startswith("≈ ")

    deepest = curve.estimates[-1]
    assert deepest.total.wer < 1e-13
    plots.click_point(user, view.rates.plot, deepest.total.wer)
    workspace, bar = user.window.workspace, user.window.step.bar
    assert "Failure 1 of 8</b> at 10.5 dB, about 1 word in" in bar.replayed.text()
    assert "trillion" in bar.replayed.text()

    write_workspace(tmp_path / "deep.pcpa", workspace.document())
    workspace.load(read_workspace(tmp_path / "deep.pcpa"))
    user.settle()
    assert curves(user) == [curve]
    user.menu("Next Failure")
    assert "Failure 2 of 8" in bar.replayed.text()
    word = workspace.setup.scene.word
    assert word.llr == pytest.approx(deepest.total.failures[1].llr)
    assert (curve.experiment.decoder.decode(word.llr) != word.sent).any()


def test_doubted_and_withheld_estimates_are_named(user, view):
    counted = Point(6, StopRule(), Counts(10**5, 100, 400))
    estimates = (
        Estimate(6, Goal(), Replicas((3e-4, 3.2e-4) * 5, 1000, 1.0, check=Check(3e-3))),
        Estimate(7, Goal(), Replicas(seconds=1.0, stuck=True, check=Check())),
    )
    user.simulation.insert(replace(small_curve(), points=(counted,), estimates=estimates))
    user.settle()
    assert "at 6 dB is in doubt: it disagrees with counting" in view.rates.remarks.plain
    assert [(mark.x, mark.state) for mark in view.rates.data.series[1].marks] == [(6, "doubted")]
    assert view.points.table.text(2)[-1] == "withheld: the population stopped moving"


def test_a_curve_on_another_channel_cannot_go_deeper(user, view):
    curve = small_curve()
    experiment = replace(curve.experiment, channel=ChannelSettings.parse("rayleigh"))
    user.simulation.insert(replace(curve, experiment=experiment))
    user.settle()
    assert not view.deeper.isEnabled()
    assert not view.curves.deeper.isEnabled()
