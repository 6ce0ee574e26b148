"""Points and options as people type them: the right values, or a warning of what runs."""

import csv
import io

import pytest

import pcpa
from pcpa.simulation.point_ranges import parse_ebn0, possible_slip
from tests.support import RM35

SIMULATE = ["simulate", "--code", "3,5", "--decoder", "pcpa:9", "--errors", "2"]


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("1,5; 2; 2,5", (1.5, 2, 2.5)),
        ("1,5;2,5;", (1.5, 2.5)),
        ("1,5 2 2,5", (1.5, 2, 2.5)),
        ("1,5, 2, 2,5", (1.5, 2, 2.5)),
        ("−0,5; 1", (-0.5, 1)),
        ("1:0,5:2", (1, 1.5, 2)),
        ("1,5:0,5:2,5", (1.5, 2, 2.5)),
        ("0,5:1:2", (0.5, 1.5)),
        ("1,5", (1, 5)),
        ("1,2,3", (1, 2, 3)),
        ("1.5,2; 3", (1.5, 2, 3)),
        ("1:1:2,4:1:5", (1, 2, 4, 5)),
        ("3:1:3", (3,)),
    ],
)
def test_plain_spellings_need_no_warning(text, points):
    assert (parse_ebn0(text), possible_slip(text)) == (points, "")


@pytest.mark.parametrize(
    ("text", "runs"),
    [
        ("0:5:1", "runs 0 alone. The order is START:STEP:STOP, as in 0:1:5."),
        ("0:4:0,5", "runs 0, 5. Commas separate"),
        ("1,2, 3", "runs 1, 2, 3. Commas separate"),
        ("1,5,2,2,5", "runs 1, 2, 5. Commas separate"),
        ("3,25", ""),
        ("7,5", "runs 5, 7. Commas separate"),
    ],
)
def test_a_doubtful_spelling_says_what_runs(text, runs):
    assert runs in possible_slip(text)
    assert bool(runs) == bool(possible_slip(text))


@pytest.mark.parametrize(
    ("flags", "points", "warning"),
    [
        (["--ebn0", "1,5; 2; 2,5"], [1.5, 2, 2.5], ""),
        (["--ebn0", "2", "--ebn0=2.5"], [2.5], "only --ebn0 2.5 is used. For all of them, write"),
        (["--ebn0", "2,2.5"], [2, 2.5], ""),
        (["--ebn0", "0:5:1"], [0], "runs 0 alone"),
        (["--ebn0", "2", "--seed", "1", "--seed", "2"], [2], "only --seed 2 is used"),
        (["--ebn0", "2", "--decoder", "cpa"], [2, 2], ""),
    ],
)
def test_the_command_says_what_runs(pcpa_command, flags, points, warning):
    status, out, err = pcpa_command([*SIMULATE, *flags])
    assert status == 0
    assert [float(row["ebn0_db"]) for row in csv.DictReader(io.StringIO(out))] == points
    assert warning in err
    assert ("Warning" in err) == bool(warning)


def test_the_library_warns_too():
    with pytest.warns(UserWarning, match="runs 0 alone"):
        pcpa.simulate(pcpa.CPA(RM35), "0:5:1", errors=2, progress=False)
