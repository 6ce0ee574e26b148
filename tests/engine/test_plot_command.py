"""`pcpa plot` with other people's curves, its figures, and `pcpa decode` with doubtful input."""

import math
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image
from scipy.stats import norm

from pcpa.analysis.overlay import Overlay
from pcpa.importers.curves.reader import read_overlays
from pcpa.plotting.figures import rate_figure, write_rate_figure
from pcpa.plotting.layout import FigureOptions, lay_out
from pcpa.plotting.plot_data import Mark, PlotData, Series, plot_data
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.results import read_results
from tests.support import DATA, ROOT

IMPORTS, RESULTS = DATA / "imports", DATA / "results-v1.csv"
RATE = 26 / 32  # Of the code in RESULTS.


@pytest.fixture
def plot(pcpa_command):
    def plot(*words):
        status, out, errors = pcpa_command(["plot", "--out", "a.tex", *map(str, words)])
        drawn = read_overlays(Path("a.tex")) if status == 0 else []
        return {c.name: dict(zip(c.ebn0_db, c.wer, strict=True)) for c in drawn}, out, errors

    return plot


def test_overlays_need_no_results_and_get_their_eb_n0_and_gap(plot):
    _, out, errors = plot("--overlay", IMPORTS / "sionna_two_runs.txt", "--at-wer", "0.1")
    a, b = 1 + math.log(3) / math.log(5), 1 + math.log(2) / math.log(20 / 3)
    assert out.splitlines()[1:] == [
        f"  Decoder A: {a:.2f} dB",
        f"  Decoder B: {b:.2f} dB, gap {b - a:+.2f} dB",
        "Gaps are to Decoder A.",
    ]
    assert not errors
    assert "--overlay" in plot()[2]


@pytest.mark.parametrize(
    "text",
    [
        "1, 0.2\n2, 0.05\n",
        "0.2 1\n0.05 2\n",
        "SNR,FER\n1,0.2\n2,0.05\n",
        "SNR (dB),frames,P(error)\n1,500,0.2\n2,2000,0.05\n",
        "Rauschen;Fehler\n1;0,2\n2;0,05\n",
        "1 2 3\n0.2 0.05 NaN\n",
        "64 22\nresults\nx y n\n1 0.2 500\n2 0.05 2000\n",
        "Eb/N0 FER\na 1 0.2\nb 2 0.05\n",
        "   ebno  bler\n0  1.0  0.20\n1  2.0  0.05\n",
        "Eb/N0,SC,SCL\n1,0.2,0.1\n2,0.05,0.02\n",
        "Eb/N0 mean number of tries FER\n1 3 0.2\n2 2 0.05\n",
        "Es/N0,L,Eb/N0,FER\n-2,8,1,0.2\n-1,8,2,0.05\n-2,32,1,0.1\n",
        "L,Eb/N0,FER\n8,1,0.2\n8,2,0.05\n32,1,0.1\n",
        "\\begin{axis}\\addplot coordinates {(1,0.2) (2,0.05)};\\end{axis}",
    ],
)
def test_the_advice_of_a_refusal_works(plot, text):
    Path("f.txt").write_text(text)
    curves, _, errors = plot("--overlay", "f.txt")
    assert not curves
    flags = shlex.split(re.search(r"as in (--[^;]*)", errors)[1])
    curves, _, errors = plot("--overlay", "f.txt", *flags)
    assert next(iter(curves.values()), errors) == {1: 0.2, 2: 0.05}


@pytest.mark.parametrize(("title", "label"), [("p", "Crossover"), ("sigma", "E_s/N_0")])
def test_the_advice_does_not_take_a_noise_level_for_eb_n0(plot, title, label):
    Path("f.txt").write_text(f"{title},FER\n0.2,0.01\n0.4,0.3\n")
    flags = shlex.split(re.search(r"as in (--[^;]*)", plot("--overlay", "f.txt")[2])[1])
    assert plot("--overlay", "f.txt", *flags)[0]
    assert label in Path("a.tex").read_text()


def test_gaps_are_to_the_first_curve_that_reaches_the_wer(plot):
    Path("high.csv").write_text("Eb/N0,FER\n1,0.9\n2,0.8\n")
    files = ["--overlay", "high.csv", "--overlay", IMPORTS / "sionna_two_runs.txt"]
    assert plot(*files, "--at-wer", "0.1")[1].endswith("gap -0.32 dB\nGaps are to Decoder A.\n")


def test_each_flag_is_for_the_overlay_before_it(plot):
    Path("rows.txt").write_text("1 2\n0.3 0.1\n")
    columns = ["--x-column", "1", "--wer-column=2"]
    curves, _, errors = plot(
        *["--overlay", IMPORTS / "digitizer_single.csv", *columns],
        *["--overlay", IMPORTS / "sionna_two_runs.txt", "--table", "2"],
        *["--overlay", "rows.txt", "--transpose", *columns],
    )
    assert curves == {
        "digitizer_single": {1.003: 0.198, 2.01: 0.0512, 2.996: 0.00497},
        "Decoder B": {1: 0.2, 2: 0.03},
        "rows": {1: 0.3, 2: 0.1},
    }
    assert "the x axis is taken to be Eb/N0" in errors
    assert "goes with --overlay" in plot(RESULTS, "--table", "1")[2]


def test_what_cannot_be_drawn_is_named(plot, pcpa_command):
    overlay = ["--overlay", str(IMPORTS / "no_ber_and_zero.csv")]
    assert "“no_ber_and_zero” has rate 0 at 3 dB" in plot(*overlay)[2]
    assert "“no_ber_and_zero” has no BER" in plot(*overlay, "--ber")[2]
    assert "outside the axes at 1 dB" in plot(*overlay, "--x-range", "1.5:")[2]
    overlay += ["--overlay", str(IMPORTS / "message_ber.csv")]
    status, _, errors = pcpa_command(["plot", str(RESULTS), *overlay, "--ber", "--out", "a.tex"])
    assert status == 0
    assert "has no BER" in errors
    assert "may count message bits, where ours counts code bits" in errors


def test_a_bsc_curve_keeps_its_axis_or_is_converted(plot):
    overlay = ["--overlay", IMPORTS / "aff3ct_bsc.txt"]
    curves, out, _ = plot(*overlay, "--at-wer", "0.05")
    assert curves == {"aff3ct_bsc": {0.05: 0.05, 0.08: 0.2}}
    assert "Crossover probability" in Path("a.tex").read_text()
    assert "p = 0.05" in out
    for words, rate in [([RESULTS], RATE), (["--code-rate", "1/2"], 0.5)]:
        curves, _, errors = plot(*overlay, *words)
        wanted = [10 * math.log10(norm.isf(p) ** 2 / (2 * rate)) for p in (0.08, 0.05)]
        assert list(curves["aff3ct_bsc"]) == pytest.approx(wanted)
        assert ("converted at the rate of RM(3,5)" in errors) == (rate == RATE)


def test_the_x_axis_is_chosen():
    curve = read_results(RESULTS)[0]
    ebn0, esn0, crossover = (
        plot_data([curve], [], PlotOptions(union=True, uncoded=True, axis=axis)).series
        for axis in ("ebn0", "esn0", "crossover")
    )
    xs, rates = ebn0[0].line
    assert esn0[0].line == (pytest.approx([x + 10 * math.log10(RATE) for x in xs]), rates)
    wanted = [norm.sf(math.sqrt(2 * RATE * 10 ** (x / 10))) for x in xs]
    assert crossover[0].line == (pytest.approx(wanted[::-1]), rates[::-1])
    assert esn0[1].line[1] == pytest.approx(ebn0[1].line[1])
    assert "not for the BSC" in plot_data([curve], [], PlotOptions(axis="crossover")).remarks[0]
    flips, uncoded = crossover[2].line
    assert uncoded == pytest.approx([1 - (1 - p) ** 26 for p in flips])


NAME = r"50% of Müller's α_{x} & \ <[a]>, #1 ~^$"
MARKS = (
    Mark(1, 0.1, 0.08, 0.12),
    Mark(2, 2e-3, 1.5e-3, 3e-3),
    Mark(3, 5e-4, 1e-5, 3e-3, "unfinished"),
    Mark(4, 1e-7, state="limit"),
)
FIGURE = PlotData(
    (Series(NAME, "curve", MARKS),), None, "Word error rate", "Bars", (0, 9), (1e-8, 1)
)


def test_a_point_with_few_errors_does_not_stretch_the_axis():
    layout = lay_out(FIGURE, FigureOptions())
    assert 1e-4 < layout.data.rate_range[0] < 5e-4
    assert layout.omissions == (f"“{NAME}” is outside the axes at 4 dB",)
    assert (
        layout.caption == "Word error rate. Bars. Hollow marks are unfinished, or have few errors."
    )
    layout = lay_out(FIGURE, FigureOptions(unfinished=False, rate_range=(1e-8, None)))
    assert layout.data.series[0].line[0] == [1, 2]
    assert layout.omissions == (f"“{NAME}” is unfinished at 3 dB, which is not drawn",)
    assert "upper limits" in layout.caption


def test_the_choices_shape_the_figure(tmp_path):
    options = FigureOptions(2, (0, 5), (1e-6, 1), "below", "A $ title", greyscale=True)
    write_rate_figure(tmp_path / "a.png", FIGURE, options)
    with Image.open(tmp_path / "a.png") as image:
        assert image.width == 7.16 * 400
        assert image.convert("HSV").getchannel("S").getextrema() == (0, 0)
    (axes,) = rate_figure(FIGURE, options).axes
    assert (axes.get_xlim(), axes.get_ylim(), axes.get_title()) == ((0, 5), (1e-6, 1), "A $ title")
    assert axes.figure.legends[0].get_texts()[0].get_text() == NAME


def test_a_figure_for_a_talk_fills_a_slide_with_large_type(tmp_path):
    data = plot_data([], [Overlay("short", (1, 2, 3), (0.9, 0.1, 0.002))], PlotOptions())
    write_rate_figure(tmp_path / "a.png", data, FigureOptions(talk=True))
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == (1920, 1080)
    (axes,) = rate_figure(data, FigureOptions(talk=True)).axes
    assert axes.xaxis.label.get_fontsize() / 72 > 0.04 * axes.figure.get_figheight()


def test_the_legend_goes_where_it_hides_nothing():
    def place(rates, name="short"):
        data = plot_data([], [Overlay(name, (1, 2, 3), rates)], PlotOptions())
        return lay_out(data, FigureOptions()).legend

    assert place((0.9, 0.1, 0.002)) == "lower-left"
    assert place((0.0011, 0.1, 0.9)) == "lower-right"
    assert place((0.9, 0.1, 0.002), "long " * 20) == "below"


@pytest.mark.parametrize("legend", ["auto", "none"])
def test_pgfplots_source_is_imported_again(tmp_path, legend):
    write_rate_figure(tmp_path / "a.tex", FIGURE, FigureOptions(legend=legend))
    assert read_overlays(tmp_path / "a.tex") == [
        Overlay(NAME, (1, 2, 3), (0.1, 2e-3, 5e-4), None, "a.tex")
    ]


@pytest.fixture
def pdflatex(tmp_path):
    """Compile a file, or a document with this body, to one page, and return what TeX printed."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdfLaTeX")
    if subprocess.run(["kpsewhich", "pgfplots.sty"], capture_output=True).returncode:
        pytest.skip("needs pgfplots")

    def pdflatex(name="document.tex", body=""):
        preamble = r"\documentclass{article}\usepackage{pgfplots}\begin{document}"
        (tmp_path / "document.tex").write_text(preamble + body + r"\end{document}")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        printed = subprocess.run(
            command, cwd=tmp_path, capture_output=True, errors="replace"
        ).stdout
        assert "(1 page" in printed, printed[-600:]
        return printed

    return pdflatex


def test_the_manuals_pgfplots_lines_draw_each_curve_apart(pcpa_command, pdflatex):
    decoders = "--decoder pcpa:4 --decoder pcpa:9 --decoder cpa"
    pcpa_command(f"simulate --code 3,5 {decoders} --ebn0 1,2 --errors 9 --out results.csv")
    (snippet,) = re.findall(r"(?s)```latex\n(.*?)```", (ROOT / "docs/files.md").read_text("utf-8"))
    report = r"scatter, scatter/@pre marker code/.code={\typeout{on line \plotnum}}"
    axis = f"{report}, scatter/@post marker code/.code={{}}"
    body = rf"\tikz{{\begin{{semilogyaxis}}[{axis}]{snippet}\end{{semilogyaxis}}}}"
    printed = pdflatex(body=body)
    assert re.findall(r"(?m)^on line (\d)", printed) == list("001122")


def test_pgfplots_source_compiles_alone_and_in_a_document(tmp_path, pdflatex):
    names = ("译码 ΑΩς ðŋ ¹ … ≤ ×", *"abcdef")
    others = [Series(name, "overlay", MARKS[2:], i) for i, name in enumerate(names, start=1)]
    data = replace(FIGURE, series=(*FIGURE.series, *others, Series("x", "curve", MARKS[3:])))
    write_rate_figure(tmp_path / "a.tex", data, FigureOptions(title=NAME, legend="below"))
    pdflatex("a.tex")
    pdflatex(body=r"\input{a}")


def test_the_encoding_of_a_results_file_is_stated(plot):
    Path("r.csv").write_text(RESULTS.read_text().replace("PCPA", "Список"), "cp1251")
    assert "taken to be Windows-1252" in plot("r.csv")[2]
    assert "Windows" not in plot(RESULTS)[2]


def test_bits_are_not_decoded_as_llrs_unasked(pcpa_command):
    line = ["decode", str(IMPORTS / "hard_bits.txt"), "--code", "2,5", "--decoder", "cpa"]
    status, out, errors = pcpa_command(line)
    assert (status, out) == (2, "")
    assert "look like bits" in errors
    assert "--input bits" in errors
    assert pcpa_command([*line, "--input", "bits"]) == (0, "10" * 16 + "\n", "")
    assert pcpa_command([*line, "--input", "llr"]) == (0, "0" * 32 + "\n", "")


def test_llrs_that_are_never_negative_are_decoded_with_a_warning(pcpa_command):
    Path("a.txt").write_text("4 3 5 2 6 3 4 4")
    status, out, errors = pcpa_command("decode a.txt --code 2,3 --decoder cpa")
    assert (status, out) == (0, "00000000\n")
    assert errors.count("no value is negative") == 1


def test_a_pdf_falls_back_on_other_fonts_and_is_refused_if_none_has_a_character(tmp_path):
    # Of matplotlib's fonts, only DejaVu Sans Mono has this sign.
    write_rate_figure(
        tmp_path / "a.pdf", FIGURE, FigureOptions(title="\N{APL FUNCTIONAL SYMBOL QUAD EQUAL}")
    )
    assert b"LastResort" not in (tmp_path / "a.pdf").read_bytes()
    with pytest.raises(ValueError, match=r"no PDF was written.*U\+10FFFD"):
        write_rate_figure(tmp_path / "b.pdf", FIGURE, FigureOptions(title="\U0010fffd"))
    assert not (tmp_path / "b.pdf").exists()
