"""Lists of values as curves, and figures against the value."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from scipy import stats

import pcpa
from pcpa.storage.command import parse_sweep
from tests.support import RM35, write_decoder

SCALES = (0.5, 2, 8)


@pytest.fixture(scope="module")
def swept():
    subspaces = pcpa.Collection.lowest_correlation(RM35, 9)
    decoders = [pcpa.PCPA(RM35, subspaces, scale=scale) for scale in SCALES]
    return pcpa.simulate([*decoders, pcpa.AED(RM35)], [3, 5], errors=40, progress=False)


def legend(figure):
    (found,) = figure.legends or [figure.axes[0].get_legend()]
    return [text.get_text().replace("$r_S$ = 9", "r_S=9") for text in found.get_texts()]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("cpa:scale=1,2,4", ["CPA scale=1", "CPA scale=2", "CPA scale=4"]),
        ("cpa:iterations=3, 3,1", ["CPA T=3", "CPA T=1"]),
        ("cpa:early-stop=on,off", ["CPA early stop", "CPA no early stop"]),
        ("cpa:rule=exact,min-sum:clip=4", ["CPA exact clip=4", "CPA min-sum clip=4"]),
        ("cpa:clip=off,4:iterations=2,3", ["CPA T=2 clip=off", "CPA T=3 clip=off",
                                           "CPA T=2 clip=4", "CPA T=3 clip=4"]),
        ("pcpa:3,9", ["PCPA-3 r_S=3", "PCPA-9 r_S=9"]),
        ("pcpa:9:rs=20,31", ["PCPA-9 r_S=20", "PCPA-9 r_S=31"]),
        ("cpa:scale=2", ["CPA"]),
    ],
)  # fmt: skip
def test_each_curve_is_named_by_its_values(text, names):
    assert list(parse_sweep(text, RM35).values()) == names


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulate --decoder pcpa:9:scale=1,x", "scale must be"),
        ("simulate --decoder pcpa:9:scale=1,,2", "scale must be"),
        ("simulate --decoder pcpa:5,6,7,8:scale={0}:clip={0}:iterations={0}", "32,000 curves"),
        ("decode w.txt --decoder cpa:scale=1,2", "only simulate takes"),
    ],
)
def test_a_faulty_or_huge_list_is_refused(pcpa_command, line, cause):
    Path("w.txt").write_text("-1 " * 32)
    status, _, err = pcpa_command(line.format(",".join(map(str, range(1, 21)))) + " --code 3,5")
    assert (status, cause in err) == (2, True), err


def test_a_sweep_has_the_counts_of_its_single_runs_and_takes_in_a_stored_curve(pcpa_command, swept):
    run = "simulate --code 3,5 --ebn0 3,5 --errors 40 --out r.csv --decoder pcpa:9"
    assert pcpa_command(run)[0] == pcpa_command(f"{run}:scale=0.5,2,8")[0] == 0
    rows = sorted(pcpa.load_results("r.csv").rows, key=lambda row: row["scale"])
    assert [row["name"] for row in rows[::2]] == [f"PCPA-9 r_S=9 scale={x}" for x in SCALES]
    assert [row["failed_words"] for row in rows] == [row["failed_words"] for row in swept.rows[:6]]


def test_the_eb_n0_at_a_wer_is_drawn_against_the_value(swept):
    figure = swept.plot(against="scale", at_wer=0.02)
    (axes,), rows = figure.axes, swept.rows
    needed = [
        3 + 2 * math.log(a["wer"] / 0.02) / math.log(a["wer"] / b["wer"])
        for a, b in zip(rows[0:6:2], rows[1:6:2], strict=True)
    ]
    assert list(axes.lines[0].get_xdata()) == list(SCALES)
    assert list(axes.lines[0].get_ydata()) == pytest.approx(needed)
    assert (axes.get_xlabel(), axes.get_yscale(), len(axes.containers)) == ("scale", "linear", 3)
    assert legend(figure) == ["PCPA-9 r_S=9"]


def test_the_wer_at_an_eb_n0_is_drawn_with_its_interval(swept):
    (axes,) = swept.plot(against="scale", at_ebn0=5).axes
    rows = swept.rows[1:6:2]
    assert list(axes.lines[0].get_ydata()) == [row["wer"] for row in rows]
    for bar, row in zip(axes.containers, rows, strict=True):
        exact = stats.binomtest(40, row["words"]).proportion_ci(0.95, "exact")
        assert list(bar.lines[2][0].get_segments()[0][:, 1]) == pytest.approx(list(exact))


def test_the_library_chooses_curves_and_names(swept):
    assert legend(swept.plot())[1] == "PCPA-9 r_S=9 scale=2"
    assert legend(swept.plot(curves=["aed", 1], names=["ML"])) == ["ML", "PCPA-9 r_S=9 scale=0.5"]
    assert legend(swept.plot(curves="PCPA*", names={"PCPA-9 r_S=9": "$5"}))[1] == "$5"
    for arguments, cause in (
        ({"curves": [7]}, "4: AED"),
        ({"names": {"RPA": "x"}}, "no 'RPA'"),
        ({"names": ["a", "b", "c", "d", "e"]}, "5 names"),
        ({"against": "scal"}, "scale, fhts"),
        ({"against": "scale", "ber": True}, "BER"),
        ({"against": "scale", "at_ebn0": 4}, "no point at 4 dB"),
        ({"at_ebn0": 3}, "against"),
    ):
        with pytest.raises(ValueError, match=cause):
            swept.plot(**arguments)


def test_the_command_plots_a_users_parameter_and_words_as_values(pcpa_command):
    write_decoder("signs.py")
    run = "simulate --code 2,4 --ebn0 4 --errors 9 --threads 1 --out r.csv --decoder"
    assert pcpa_command(f"{run} signs.py:Signs:bias=-1,0 --decoder cpa:clip=off,10,2")[0] == 0
    plot = "plot r.csv --at-ebn0 4 --out a.tex"
    status, out, err = pcpa_command(f"{plot} --against bias --curve Signs* --name Mine")
    assert (status, err, len(re.findall(r"Signs bias=-?\d: WER \S+ \(", out))) == (0, "", 2)
    assert "xtick={-1,0}" in Path("a.tex").read_text(encoding="utf-8")
    assert r"\addlegendentry{Mine}" in Path("a.tex").read_text(encoding="utf-8")
    assert "no parameter clip" in pcpa_command(f"{plot} --against clip")[2]
    assert "xticklabels={{2},{10},{off}}" in Path("a.tex").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
@pytest.mark.parametrize("against", ["scale", "time --at-ebn0 3"])
def test_the_pgfplots_source_compiles(pcpa_command, swept, against):
    swept.save("r.csv")
    assert pcpa_command(f"plot r.csv --at-wer 0.02 --out a.tex --against {against}")[0] == 0
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], check=True, capture_output=True)
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
