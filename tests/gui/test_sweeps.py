"""A list typed in the form becomes curves, and the Cost tab plots them against the value."""

import pytest

from tests.gui import plots


@pytest.fixture
def section(user):
    user.push("Channel and more")
    return user.window.setup.decoder


@pytest.mark.parametrize(
    ("name", "text", "sweep"),
    [
        ("scale", "1,2,4", "scale=1,2,4"),
        ("scale", "0,5; 1", "scale=0.5,1"),
        ("scale", "0,5", ""),
        ("iterations", "2,5", "iterations=2,5"),
        ("bits", "3, 4, off", "bits=3,4,off"),
        ("clip", "4,5", ""),
    ],
)
def test_a_field_takes_a_list_until_it_is_given_one_value(user, section, name, text, sweep):
    user.type(section.parameters.fields[name], text)
    assert (section.sweep.text(), section.problem.plain) == (sweep, "")
    user.type(section.parameters.fields[name], "7")
    assert section.sweep.text() == ""


def test_a_faulty_list_is_explained(user, section):
    user.type(section.parameters.fields["iterations"], "1, 500")
    assert "from 1 to 100" in section.problem.plain
    many = ",".join(map(str, range(1, 12)))
    user.type(section.sweep, f"scale={many} iterations={many}")
    assert "121 curves" in section.problem.plain


def test_a_sweep_is_run_and_plotted_against_its_parameter(user, section):
    view = user.window.simulate
    user.type(section.sweep, "iterations=1,3 rule=exact,min-sum")
    user.push("Add as 4 Curves")
    user.settle()
    user.type(view.run_form.ebn0, "3,4")
    user.push("Start")
    user.run_to_the_end()
    curves = list(user.simulation.curves.values())
    names = [curve.name.removeprefix("PCPA-9 r_S=9 ") for curve in curves]
    assert names == ["exact T=1", "min-sum T=1", "exact T=3", "min-sum T=3"]
    user.tab(view.plots, "Cost")
    assert view.cost.axis.currentText() == "iterations"
    user.choose(view.cost.measure, "WER at 4 dB")
    rates = [curves[i].points[1].counts.wer for i in (0, 2, 1, 3)]
    assert plots.values(view.cost.plot, "points") == rates
    assert plots.legend(view.cost.plot) == ["PCPA-9 rS = 9 exact", "PCPA-9 rS = 9 min-sum"]
    user.choose(view.cost.axis, "rule")
    assert {"exact", "min-sum"} <= set(plots.texts(view.cost.plot))
