"""A key of pgfplots styles a plot, is applied to its data, or is refused by name."""

import pytest

from tests.engine.test_curve_layouts import DATA, A, B, load, points

TABLE = "{\nsnr ber fer L\n1 0.01 0.2 1\n2 0.001 0.05 1\n}"
PLOTS = r"\addplot coordinates {(1,0.2)(2,0.05)}; \addplot coordinates {(1,0.1)(2,0.02)};"


def figure(body, axis="", before=""):
    start = rf"\begin{{semilogyaxis}}[xlabel=$E_b/N_0$, ylabel=FER, {axis}]"
    return rf"{before}\begin{{tikzpicture}}{start}{body}\end{{semilogyaxis}}\end{{tikzpicture}}"


def test_rows_are_filtered():
    assert points(DATA / "row_filter.tex") == {"L=8": {1.5: 0.05, 2.5: 0.001}}


@pytest.mark.parametrize(
    ("plot", "axis", "before"),
    [
        (" table", "table/y index=2", ""),
        (" table", "", r"\pgfplotsset{table/y=fer}"),
        (" table", "", r"\pgfplotstableset{y=fer}"),
        (" table", "", r"\pgfplotsset{/pgfplots/table/.cd, x=snr, y=fer}"),
        (" table", "", r"\pgfplotsset{every axis/.append style={table/y=fer}}"),
        (" table", "every axis plot/.append style={table/y=fer}", ""),
        (" table[y=fer]", "table/y=ber, x=2cm", ""),
        (" table[y index=2]", "table/y=ber", ""),
        (r" table[y expr=\thisrow{fer}]", "", ""),
        ("\n+ [table/y=fer] table", "", ""),
        ("[column=fer] table", "column/.style={red, table/y=#1}", ""),
        (" table[mine]", "mine/.style={table/y=fer}", ""),
        (" table[y=fer]", "discard if/.style 2 args={x filter/.code={}}", ""),
        (" table[y=fer]", "", r"\begin{axis}[each nth point=2]\end{axis}"),
        (" table[y=fer, restrict x to domain=0:2]", "", ""),
        (" table[y index=2, skip first n=1, header=false]", "", ""),
        ("[red!50, very thick, densely dashed, mark=*, mark repeat=2] table[y=fer]", "grid", ""),
    ],
)
def test_keys_apply_wherever_they_are_set(saved, plot, axis, before):
    curves, notes = load(saved(figure(rf"\addplot{plot} {TABLE};", axis, before)))
    assert ([curve.wer for curve in curves], notes) == ([(0.2, 0.05)], [])


@pytest.mark.parametrize(
    ("plot", "axis", "key"),
    [
        ("[each nth point=2] table", "", "each nth point"),
        (" table[skip coords between index={0}{1}]", "", "skip coords between index"),
        (" table", "restrict y to domain=-3:0", "restrict y to domain"),
        (" table", r"y filter/.expression={y/2}", "y filter"),
        (" table", "stack plots=y", "stack plots"),
        ("[discard if not={L}{8}] table", "", "discard if not"),
        ("[only list size=8] table", "", "only list size"),
        ("[pick={L}{8}] table", "pick/.style 2 args={x filter/.code={}}", "pick"),
        (r" table[x expr=\thisrow{snr}+3]", "", "x expr"),
        (r" table[restrict expr to domain={\coordindex}{0:0}]", "", "restrict expr to domain"),
    ],
)
def test_what_may_change_the_data_is_refused_by_name(saved, plot, axis, key):
    with pytest.raises(ValueError, match=f"not read: .*'{key}' is not understood"):
        load(saved(figure(rf"\addplot{plot} {TABLE};", axis)))


def test_a_style_of_the_document_is_noted(saved):
    (curve,), notes = load(saved(figure(rf"\addplot[ours] table[y=fer] {TABLE};")))
    assert curve.wer == (0.2, 0.05)
    assert "'ours' is not defined" in notes[0]


@pytest.mark.parametrize(
    ("axis", "before"),
    [
        ("", r"\tikzset{helper/.style={forget plot}}"),
        ("", r"\tikzstyle{helper}=[dashed, forget plot]"),
        ("helper/.style={quiet, gray}", r"\pgfplotsset{quiet/.style={forget plot=true}}"),
        ("helper/.style=gray, helper/.append style=forget plot", ""),
    ],
)
def test_a_forgotten_plot_takes_no_name(saved, axis, before):
    body = rf"\addplot[helper] coordinates {{(1,0.5)}}; {PLOTS} \legend{{SC, SCL}}"
    assert points(saved(figure(body, axis, before))) == {"f": {1: 0.5}, "SC": A, "SCL": B}


@pytest.mark.parametrize(
    ("legend", "axis"),
    [
        (r"\legend{SCL, L=8\\ RPA\\ }", ""),
        (r"\legend{{SCL, $L=8$}, RPA}", ""),
        (r"\legend{{SCL,\\L=8}, [red]RPA}", ""),
        ("", r"legend entries={SCL, $L=8$\\RPA\\}"),
        ("", r"legend entries={{SCL, $L=8$}, {RPA}}"),
    ],
)
def test_legends(saved, legend, axis):
    assert points(saved(figure(PLOTS + legend, axis))) == {"SCL, L=8": A, "RPA": B}
