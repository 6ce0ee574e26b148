"""The layouts in which researchers publish curves, and the choices that let any table in."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from pcpa.importers.curves.columns import Choice
from pcpa.importers.curves.reader import choose_curves, read_tables

DATA = Path(__file__).parents[1] / "data" / "imports"
A, B = {1: 0.2, 2: 0.05}, {1: 0.1, 2: 0.02}
X, Y, Z = [1.0, 2.0], [0.2, 0.05], [0.1, 0.02]


def load(path, **choices):
    choice = Choice(**choices)
    return choose_curves(read_tables(path, choice.encoding), choice)


def points(path, **choices):
    return {c.name: dict(zip(c.ebn0_db, c.wer, strict=True)) for c in load(path, **choices)[0]}


PUBLISHED = {
    "aff3ct_commented_name.txt": {"List 8": A},
    "curve_vectors.mat": {"curve_vectors": A | {3: 0.004}},
    "curves.xlsx": {"Lists L = 8": A, "Lists L = 32": B, "RPA": {1: 0.3, 2: 0.06}},
    "digitizer_wide.csv": {
        "A": {1.01: 0.3, 2.01: 0.08},
        "B": {1.02: 0.2, 1.98: 0.04},
        "C": {0.99: 0.15, 2: 0.03},
        "D": {1: 0.1, 2.02: 0.02},
    },
    "ecclab.srf": {"ecclab": {1: 0.3, 2: 0.08}},
    "matlab2tikz.tex": {"Decoder A": A, "Decoder B": B},
    "ml_database.txt": {"RM(2,6) (64,22) Code: example curve": {1: 0.1, 2: 0.025, 3: 0.002}},
    "per_with_units.dat": {"per_with_units": {1.01: 0.4, 2.01: 0.08}},
    "progress_carriage_returns.log": {"Example": {1: 0.4, 2: 0.1}},
    "sionna_two_runs.txt": {"Decoder A": {1: 0.3, 2: 0.06}, "Decoder B": {1: 0.2, 2: 0.03}},
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_layouts(name):
    assert points(DATA / name) == PUBLISHED[name]


ONE_CURVE = {
    "markdown": "| Eb/N0 | FER |\n|---|---:|\n| 1 | 0.2 |\n| 2 | 0.05 |\n",
    "tabular": "\\begin{tabular}{cc}\n$E_b/N_0$ & BLER \\\\ \\hline\n1 & $2 \\cdot 10^{-1}$ \\\\\n"
    "2 & $5\\times10^{-2}$ \\\\\n\\end{tabular}",
    "rows": "Eb/N0,1,2\nFER,0.2,0.05\n",
    "rows with spaces": "EbN0 1 2\nFER 0.2 0.05\n",
    "words in titles": "Eb/N0 in dB frame errors total frames FER\n1 100 500 0.2\n2 100 2000 .05\n",
    "units in cells": "Eb/N0 FER\n1 dB 0.2 (100/500)\n2 dB 0.05 # slow\n",
    "units below": "Eb/N0 FER\n(dB) (-)\n-------\n1 0.2\n2 0.05\n",
    "short row": "EbN0 FER frames time\n1 0.2 500 1.5\n2 0.05\n",
    "short row with bars": "EbN0 | FER | frames\n1 | 0.2 | 500\n2 | 0.05\n",
    "noise between rows": "N = 64, K = 22\nEbN0 FER\nRunning Eb/N0 = 1 dB\n1 0.2\n"
    "Running Eb/N0 = 2 dB\n2 0.05\nElapsed time is 12.5 seconds.\nDone in 3 runs, 2020\n",
    "credits": "Table 2, page 7\nEb/N0,FER\n1,0.2\n2,0.05\n\nJournal, vol. 3, 2020\n",
    "two jobs": "Eb/N0,FER\n2,0.05\nEb/N0,FER\n1,0.2\n",
    "log": "N = 64\n[12:00:01] Eb/N0 = 1.0 dB, frames = 500, FER = 2e-1\n"
    "[12:00:09] Eb/N0 = 2.0 dB, frames = 100, FER = 0.07\n"
    "[12:00:19] Eb/N0 = 2.0 dB, frames = 2000, FER = 5.0e-02\n",
    "log over lines": "Simulating EbNo: 1\n  Errors: 100\n  BLER: 0.2\n"
    "Simulating EbNo: 2\n  Errors: 100\n  BLER: 0.05\n",
    "log without signs": "EbN0 1.0 FER 0.2\nEbN0 2.0 FER 0.05\n",
    "backspaces": "EbN0 FER\n1 0.31\b\b\b\b0.2\n2 0.05\n",
    "script": "EbN0 = 1:2; % dB\nsimBLER = [0.2, ...\n 0.05];\nsemilogy(EbN0, simBLER)\n",
    "json": json.dumps({"seed": 1, "ebn0_db": X, "fer": Y}),
    "records": json.dumps([{"ebn0": 1, "fer": 0.2}, {"ebn0": 2, "fer": 0.05}], indent=1),
    "octave": "# name: EbN0\n# type: double_range\n# base, limit, increment\n1 2 1\n\n"
    "# name: FER\n# type: matrix\n# rows: 2\n# columns: 1\n 0.2\n 0.05\n",
    "unused titles": "Code: A\nChannel: AWGN\n\nEb/N0 (dB)   FER     error frames   total frames\n"
    "  1.00,   2.0e-01\n  2.00,   5.0e-02\n",
    "other axes": "sigma,FER,SNR,Eb/N0\n1,0.2,0,1\n# paused\n1,0.05,0,2\n",
    "counts": "Eb/N0,frames,frame errors\n1,500,100\n2,2000,100\n",
    "factor": "Eb/N0,FER (×10^-2)\n1,20\n2,5\n",
    "margins and a limit": "Eb/N0,FER\n1,0.2 ± 0.01\n2,0.05 +/- 0.004\n3,<1e-6\n",
    "logged fractions": "Eb/N0 = 1 dB: FER = 1/5 = 0.2\nEb/N0 = 2 dB: FER = 100 / 2000\n",
    "logged powers": "Eb/N0 = 1,0; FER = 2,0 x 10^{-1}.\nEb/N0 = 2,0; FER = 0.500D-01\n",
    "logged target": "Eb/N0=1, target FER=1e-3, FER=0.2\nEb/N0=2, target FER=1e-3, FER=0.05\n",
    "rate before its point": "FER: 0.2\nEb/N0: 1\n\nFER: 0.05\nEb/N0: 2\n",
    "json lines": '{"ebn0": 1, "fer": 0.2}\n{"ebn0": 2, "fer": 0.05}\n',
    "printed dictionary": str({"ebn0": X, "fer": Y}),
    "display": ">> EbN0\nEbN0 =\n\n     1\n     2\n\nFER =\n\n   1.0e-01 *\n\n  Column 1\n\n"
    "    2.0000\n\n  Column 2\n\n    0.5000\n",
    "percent": "Eb/N0;PER\ndB;%\n1;20\n2;5\n",
}


@pytest.mark.parametrize("layout", ONE_CURVE)
def test_one_curve(saved, layout):
    assert list(points(saved(ONE_CURVE[layout])).values()) == [A]


AXIS = "\\begin{semilogyaxis}[xlabel=$E_\\mathrm{b}/N_0$, ylabel={Frame error rate (FER)}"
TWO_CURVES = {
    "titles": "SC\nEb/N0,FER\n1,0.2\n2,0.05\n\nSCL\nEb/N0,FER\n1,0.1\n2,0.02\n",
    "gnuplot": "# EbN0 FER\n# SC\n1 0.2\n2 0.05\n\n\n# SCL\n1 0.1\n2 0.02\n",
    "subtitles": "Eb/N0,FER\nSC,\n1,0.2\n2,0.05\nSCL,\n1,0.1\n2,0.02\n",
    "other headers": "SC\nEbN0 FER\n1 0.2\n2 0.05\nSCL\nBLER n EbN0\n0.1 9 1\n0.02 9 2\n",
    "side by side": "SC,,,SCL,\nEb/N0,FER,,Eb/N0,FER\n1,0.2,,2,0.02\n2,0.05,,1,0.1\n",
    "names below": "Eb/N0,FER,\n,SC,SCL\n1,0.2,0.1\n2,0.05,0.02\n",
    "rows": "Eb/N0;1;2\nFER SC;0,2;0,05\nFER SCL;0,1;0,02\n",
    "log": "SC: EbN0=1 FER=0.2\nSCL: EbN0=1 FER=0.1\nSC: EbN0=2 FER=0.05\nSCL: EbN0=2 FER=0.02\n",
    "logs": "== SC ==\nEbN0=1 FER=0.2\nEbN0=2 FER=0.05\n== SCL ==\nEbN0=1 FER=0.1\nEbN0=2 FER=0.02",
    "script": f"ebno = np.array({X})\nfer_SC = {Y}\nfer_SCL = {Z}\n",
    "digitizer project": json.dumps(
        {
            "datasetColl": [
                {"name": name, "data": [{"value": point} for point in curve.items()]}
                for name, curve in [("SC", A), ("SCL", B)]
            ]
        }
    ),
    "legend": AXIS + "]\n\\addplot+[mark={o}] coordinates {(1,0.2) +- (0,0.01) (2,5e-2)};\n"
    "% \\addplot coordinates {(1,1)};\n\\addplot {10^-x};\n"
    "\\addplot table [x=e, y=f, col sep=comma] {\nf,e\n0.1,1\n0.02,2\n};\n"
    "\\legend{\\textbf{SC}, bound, {SCL}}\n\\end{semilogyaxis}",
    "disabled plot": AXIS + "]\\iffalse\\addplot coordinates {(1,1)};\\addlegendentry{old}\\fi\n"
    "\\addplot table[x expr=\\thisrowno{1}, y expr=\\thisrow{f}] {\nf e\n.2 1\n.05 2\n};\n"
    "\\addlegendentry{SC~\\cite{a}}\\addplot coordinates {(1,.1) (2,.02)};\\addlegendentry{SCL}",
    "stored table": "\\pgfplotstableread{\ne a b\n1 .2 .1\n2 .05 .02\n}\\data\n"
    + AXIS
    + ", legend entries={SC,SCL}]\\addplot table {\\data};\\addplot table[y index=2] \\data;",
}


@pytest.mark.parametrize("layout", TWO_CURVES)
def test_two_named_curves(saved, layout):
    assert points(saved(TWO_CURVES[layout])) == {"SC": A, "SCL": B}


@pytest.mark.parametrize(
    "variables",
    [
        {"BLER_SC": Y, "BLER_SCL": Z[::-1], "EbN0_SC": X, "EbN0_SCL": X[::-1]},
        {"EbN0": [1.26, 1.58], "EbN0_dB": X, "fer_SC": Y, "fer_SCL": Z, "N": 64},
        {"SC": {"ebno": X, "fer": Y}, "SCL": {"ebno": X, "fer": Z}},
        {"ebno": X, "r": {"SC": {"fer": Y, "name": "SC"}, "b": {"fer": Z, "name": "SCL"}}},
        {
            "runs": np.array(
                [("SC", X, Y), ("SCL", X, Z)], [(f, "O") for f in ("name", "ebn0", "fer")]
            )
        },
    ],
)
def test_vectors_and_structs(tmp_path, variables):
    scipy.io.savemat(tmp_path / "f.mat", variables)
    assert points(tmp_path / "f.mat") == {"SC": A, "SCL": B}


@pytest.mark.parametrize(
    "text",
    [
        "L,Eb/N0,FER\n8,1,0.2\n8,2,0.05\n32,1.5,0.1\n32,2.5,0.02\n",
        "L=8 EbN0=1 FER=.2\nL=8 EbN0=2 FER=.05\nL=32 EbN0=1.5 FER=.1\nL=32 EbN0=2.5 FER=.02\n",
    ],
)
def test_a_setting_tells_curves_apart(saved, text):
    assert points(saved(text)) == {"L=8": A, "L=32": {1.5: 0.1, 2.5: 0.02}}


def test_a_spreadsheets_error_is_no_comment(saved):
    with pytest.raises(ValueError, match=r"line 2: .*#DIV/0!"):
        load(saved("Eb/N0,FER\n#DIV/0!,0.2\n2,0.05\n"))


def test_a_first_row_too_short_for_its_titles_is_refused(saved):
    with pytest.raises(ValueError, match="no error rates"):
        load(saved(",,Eb/N0,FER\n1,2\n"))


def test_logarithms_and_complements_are_not_read_as_rates(saved):
    assert points(saved("Eb/N0,-log10(FER)\n1,1\n2,2\n")) == {"f": {1: 0.1, 2: 0.01}}
    with pytest.raises(ValueError, match="no column has WER"):
        load(saved("Eb/N0,1-FER\n1,0.8\n"))


def test_matrices(tmp_path):
    np.savez(tmp_path / "f.npz", ebno_db=[*X, 3], bler=[[*Y, np.nan], [*Z, np.nan]])
    assert points(tmp_path / "f.npz") == {"1": A, "2": B}
    np.save(tmp_path / "f.npy", [X, Y])
    choices = {"x_columns": ("1",), "wer_columns": ("2",)}
    assert points(tmp_path / "f.npy", transpose=True, **choices) == {"f": A}
    elements = np.array([(1, 0.2), (2, 0.05)], [("EbN0", "O"), ("FER", "O")])
    scipy.io.savemat(tmp_path / "f.mat", {"points": elements})
    assert points(tmp_path / "f.mat") == {"f": A}


@pytest.mark.parametrize(
    ("title", "x", "said", "axis", "stored"),
    [
        ("Es/N0", -1, None, "esn0", -1),
        ("Eb/N0 (linear)", 100, None, "ebn0", 20),
        ("crossover probability", 0.1, None, "crossover", 0.1),
        ("SNR", 3, "ebn0", "ebn0", 3),
        ("SNR", 3.0103, "snr", "esn0", 0),
        ("sigma", 0.5**0.5, "sigma", "esn0", 0),
    ],
)
def test_x_axes(saved, title, x, said, axis, stored):
    (curve,), _ = load(saved(f"{title},FER\n{x},0.1"), x_axis=said)
    assert (curve.axis, curve.ebn0_db) == (axis, (pytest.approx(stored, abs=1e-4),))


def test_a_bsc_and_a_ber_curve(saved):
    (curve,), _ = load(DATA / "aff3ct_bsc.txt")
    assert (curve.axis, curve.ebn0_db, curve.wer) == ("crossover", (0.05, 0.08), (0.05, 0.2))
    with pytest.raises(ValueError, match="no header names"):
        load(saved("#    ** Type    = BEC\n" + (DATA / "aff3ct_bsc.txt").read_text()))
    (curve,), _ = load(saved("Eb/N0,BER\n1,0.1"))
    assert (curve.wer, curve.ber) == ((None,), (0.1,))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Eb/N0,FER\n1,0.2\noops\n2,0.05\n", "line 3: text between rows was skipped"),
        ("Eb/N0,FER\n1,0.2\n2,0.05\n\n3 0.01\n", "line 5: numbers that fit no table"),
        ("Eb/N0,FER\nabout 1,0.2\n2,0.05\n", "line 2: numbers that fit no table"),
        ("Eb/N0,FER\n1,about 0.2\n2,0.05\n", "line 2: numbers that fit no table"),
        ("Eb/N0,FER\n1,0.2\nabout 2,0.05\n", "line 3: numbers that fit no table"),
        ("Eb/N0,FER\n1,0.2\n2,running\n", "line 3: numbers that fit no table"),
        ("Eb/N0,FER\n1,0.2\n\nSNR,FER\n1,0.1\n", "table 2 was not read: line 4: 'SNR'"),
        ("n EbN0 FER t\n9 1 0.2 5\n9 2 0.05\n", "line 3 has 3 of 4 cells"),
        ("Eb/N0,FER\n0,1.004\n", "1.004 is read as 1"),
        (TWO_CURVES["legend"].replace("mark={o}", "x filter/.code={}"), "a filter changes"),
        (TWO_CURVES["legend"], "line 4 was not read: it is a formula"),
    ],
)
def test_what_is_left_out_or_assumed_is_noted(saved, text, note):
    assert note in " ".join(load(saved(text))[1])


def test_a_legacy_code_page_is_stated_and_can_be_chosen(saved):
    path = saved("name,Eb/N0,FER\nСписок,1,0.2\n", "cp1251")
    assert "taken to be Windows-1252" in load(path)[1][0]
    (curve,), notes = load(path, encoding="cp1251")
    assert (curve.name, notes) == ("Список", [])
    with pytest.raises(ValueError, match="not a known encoding"):
        load(path, encoding="russian")
