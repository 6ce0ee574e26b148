"""Other text never breaks a table, drops it or misnames it, and rows may run across."""

import pytest

from tests.engine.test_curve_layouts import DATA, A, B, load, points


@pytest.mark.parametrize(
    ("name", "readouts"),
    [
        ("commas_in_title.txt", ["commas_in_title: 1.43"]),
        ("rows_end_in_semicolon.txt", ["rows_end_in_semicolon: 1.47"]),
        ("decoders_in_rows.md", ["Majority: 2.93", "List of 8: 1.37"]),
        ("credit_after_second_table.txt", ["Plain decoder: 2.57", "Improved decoder: 1.77"]),
        ("warning_above_table.txt", ["warning_above_table (1): 1.37", "table (2): 1.61"]),
        ("column_set_on_axis.tex", ["A: 1.00"]),
        ("forget_in_style.tex", ["A: 1.00", "B: 1.30"]),
        ("space_before_plus.tex", ["A: 1.00", "B: 1.30"]),
        ("legend_with_breaks.tex", ["SCL, L=8: 1.00", "RPA: 1.30"]),
    ],
)
def test_where_curves_reach_a_tenth(pcpa_command, name, readouts):
    line = ["plot", "--at-wer", "0.1", "--out", "x.tex", "--overlay", str(DATA / name)]
    _, out, errors = pcpa_command(line)
    assert all(f"{each} dB" in out for each in readouts), out + errors


TEXTS = [
    "Atlantis, 2019",
    "2019, Atlantis",
    "© 2019",
    "12 March 2019",
    "Page 1",
    "Atlantis, 12, 2019",
    "67663 Atlantis",
    "Version 0.9",
    "Toy(m=6, SNR=2, order=16): measured",
    "Eb/N0 = 2, FER target reached",
    "FER versus Eb/N0",
    "Warning: slow, retrying",
    "saving a checkpoint, please wait",
    "Tel. 0631 205 1234; room 12",
]


@pytest.mark.parametrize("delimiter", [" ", ",", ", ", "\t", ";", " | "])
@pytest.mark.parametrize("text", TEXTS)
def test_text_in_any_place(saved, text, delimiter):
    lines = [delimiter.join(row.split()) for row in ("Eb/N0 FER", "1 0.2", "2 0.05") * 2]
    lines[4:] = [delimiter.join(row) for row in (("1", "0.1"), ("2", "0.02"))]
    for place in range(len(lines) + 1):
        path = saved("\n".join([*lines[:place], text, *lines[place:], ""]))
        assert list(points(path).values()) == [A, B], place


@pytest.mark.parametrize("row", ["{}, {};", "{},{};", "{} {};", "{}\t{} ;", "{} {} \\\\", "{};{};"])
def test_a_mark_at_the_end_of_rows(saved, row):
    rows = "\n".join(row.format(*point) for point in A.items())
    for header in ("Eb/N0 (dB) FER", row.format("Eb/N0", "FER")):
        assert points(saved(f"{header}\n{rows}\n")) == {"f": A}


@pytest.mark.parametrize(("first", "second"), [(",", ";"), (", ", " "), (" ", " | ")])
def test_tables_with_different_delimiters(saved, first, second):
    text = "SC\nEb/N0_FER\n1_0.2\n2_0.05\n\n".replace("_", first)
    text += "SCL\nEb/N0_FER\n1_0.1\n2_0.02\n".replace("_", second)
    assert (points(saved(text)), load(saved(text))[1]) == ({"SC": A, "SCL": B}, [])


def test_each_table_across_has_its_own_caption(saved):
    table = "{} by Eb/N0\nL,1 dB,2 dB\n{},0.2,0.05\n"
    wer, ber = load(saved(table.format("WER", 8) + table.format("BER", 32)))[0]
    assert (wer.wer, ber.wer, ber.ber) == ((0.2, 0.05), (None, None), (0.2, 0.05))


@pytest.mark.parametrize(
    "message",
    [
        "UserWarning: slow decoder",
        "Note that the checksum is ignored",
        "[INFO] loading the weights",
        "2020-01-02 12:00:01 W no GPU found",
        "Simulation stopped as no error occurred.",
    ],
)
def test_a_message_names_no_curve(saved, message):
    text = "EbN0 FER\n1 0.2\n2 0.05\n{}\nEbN0 FER\n1 0.1\n2 0.02\n"
    assert points(saved(text.format(message))) == {"f (1)": A, "f (2)": B}
    assert points(saved("SC\n" + text.format(f"SCL\n{message}"))) == {"SC": A, "SCL": B}


@pytest.mark.parametrize(
    "text",
    [
        "FER over Eb/N0\nDecoder,1dB,2dB\nSC,0.2,0.05\nSCL,0.1,0.02\n",
        "BLER\n,1 dB,2 dB\nSC,0.2,0.05\nSCL,0.1,0.02\n",
        "Frame error rates\nEb/N0 (dB)  1  2\nSC  0.2  0.05\nSCL  0.1  0.02\n",
        "WER by Eb/N0\nDecoder  1 dB  2 dB\nSC  0.2  0.05\nSCL  0.1  0.02\n",
        "WER by Eb/N0\nDecoder;1;2\nSC;0,2;0,05\nSCL;0,1;0,02\n",
        "WER\n| | Eb/N0=1 dB | Eb/N0=2 dB |\n|-|-|-|\n| SC | 0.2 | 0.05 |\n| SCL | 0.1 | 0.02 |\n",
        "$E_b/N_0$ & 1 & 2\\\\\\hline\nSC & 0.2 & 0.05\\\\\nSCL & 0.1 & 0.02\\\\\n\\caption{FER}",
        "FER\nEb/N0 in dB 1 2\nSC 0.2 0.05\nSCL 0.1 0.02\n",
        "FER\nDecoder,FHTs,1 dB,2 dB\nSC,64,0.2,0.05\nSCL,512,0.1,0.02\n",
        "Word error rate\nEb/N0,SC,SCL\n1,0.2,0.1\n2,0.05,0.02\n",
    ],
)
def test_a_caption_says_what_the_titles_do_not(saved, text):
    assert points(saved(text)) == {"SC": A, "SCL": B}


@pytest.mark.parametrize(
    "text",
    [
        (DATA / "erasure_channel.txt").read_text(),
        "Erasure probability,FER\n0.2,0.002\n0.3,0.1\n",
        "# Binary erasure channel\np FER\n0.2 0.002\n0.3 0.1\n",
        "RM(2,6) on the BEC\n0.2 0.002\n0.3 0.1\n",
        "eps = [0.2 0.3]; % BEC\nfer = [0.002 0.1];\n",
        "\\begin{axis}[xlabel=Erasure rate,ylabel=FER]\\addplot coordinates {(0.2,0.1)};",
    ],
)
def test_the_erasure_channel_has_no_axis(saved, text):
    for choice in ({}, {"x_columns": ("1",), "wer_columns": ("2",)}):
        with pytest.raises(ValueError, match="erasure channel has no axis here") as refusal:
            load(saved(text), **choice)
        assert "crossover" not in str(refusal.value)


def test_an_erasure_curve_that_is_forced_onto_a_bscs_axis_gets_a_note():
    assert "erasure channel" in load(DATA / "erasure_channel.txt", x_axis="crossover")[1][0]
