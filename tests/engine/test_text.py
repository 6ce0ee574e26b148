"""Decoding text, splitting tables and spelling numbers."""

import csv
import io
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcpa import delimited, text
from pcpa.delimited import read_table
from pcpa.text import parse_number, read_lines, read_text

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

SAMPLE = "Décodeur – 1\n\n1.5,2\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
ENCODINGS = [("", name) for name in ["utf-8", "cp1252", *WIDE]]
ENCODINGS += [("\ufeff", name) for name in ["utf-8", *WIDE]]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("mark", "encoding"), ENCODINGS)
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, mark, encoding, line_end):
    data = (mark + SAMPLE.replace("\n", line_end)).encode(encoding)
    (tmp_path / "a").write_bytes(data)
    assert read_text(tmp_path / "a", 1000) == SAMPLE
    chunks = [data[:16], *(bytes([byte]) for byte in data[16:])]
    lines = [
        pair for first, block in read_lines(chunks, "a") for pair in enumerate(block, start=first)
    ]
    assert lines == list(enumerate(SAMPLE.split("\n"), start=1))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1" * 101, "limit of 100 bytes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"PK\x03\x04abc", "xlsx"),
        ("abc".encode("utf-16")[:-1], "cut off"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, data, cause):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(ValueError, match=f"a.csv: .*{cause}"):
        read_text(tmp_path / "a.csv", 100)


def test_a_windows_byte_does_not_spoil_the_utf8_around_it(tmp_path):
    (tmp_path / "a").write_bytes("−1 ".encode() + b"caf\xe9")
    assert read_text(tmp_path / "a", 100) == "−1 café"


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(ValueError, match="gone: there is no such file"):
        read_text(tmp_path / "gone", 100)
    with pytest.raises(ValueError, match="it is a folder"):
        read_text(tmp_path, 100)


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE_CHARACTERS", 100)
    with pytest.raises(ValueError, match=r"line 1: .*limit"):
        list(read_lines(iter(lambda: b"1 2 3 ", None), "a"))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (" +1.5 ", 1.5),
        ("−1,5", -1.5),
        ("1,234", 1.234),
        ("1,5E−03", 0.0015),
        ("1.5D+02", 150),
        ("-Inf", -math.inf),
        ("−∞", -math.inf),
        ("1,234,567", 1234567),
        ("1.234.567,5", 1234567.5),
        ("1\u202f234,5", 1234.5),
        ("2.5 × 10^{-3}", 0.0025),
        ("10^-2", 0.01),
        ("12,5 %", 0.125),
        ('="7"', 7),
    ],
)
def test_spellings_of_numbers(cell, value):
    assert parse_number(cell) == value


@pytest.mark.parametrize("cell", ["", "-", "1_0", "1,2,3", "1 2", "1.2.3", "2j", "10³", "(1)", "%"])
def test_other_cells_are_not_numbers(cell):
    with pytest.raises(ValueError, match="is not a number"):
        parse_number(cell)


@pytest.mark.parametrize(
    ("table", "last"),
    [
        ("x,y\n1.5, 2\n", ["1.5", "2"]),
        ("A, B, C\nx;y\n1,5;2,5\n;\n", ["1,5", "2,5"]),
        ("x\ty z\n1,5\t2", ["1,5", "2"]),
        ("Run 1\nx,\ty\n1,\t2", ["1", "2"]),
        ("x (dB)  y\n 1,5  2,5 \n", ["1,5", "2,5"]),
        ("sep=|\nx|y\n1|2", ["1", "2"]),
        ("name,r,bases\nPCPA 3 a,2,1;2;3;4\n", ["PCPA 3 a", "2", "1;2;3;4"]),
        ('x,y\n"stray,2', ['"stray', "2"]),
    ],
)
def test_the_delimiter_is_found(table, last):
    rows = read_table(table, "a")
    assert rows[-1][1] == last
    assert len(rows[-2][1]) == len(last)


def test_rows_keep_their_line_numbers():
    assert [number for number, _ in read_table('sep=,\nx,y\n\n"a\nb",1\nc,2', "a")] == [2, 4, 6]


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_cell_may_be_large(quote):
    cell = "1 2;" * (4 << 20)
    assert read_table(f"r,bases,m\n3,{quote}{cell}{quote},7\n", "a")[1][1] == ["3", cell, "7"]


def test_too_many_cells_are_refused(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_TABLE_CELLS", 10)
    with pytest.raises(ValueError, match="limit"):
        read_table("1," * 50, "a")


@seeded
@given(
    st.lists(st.text('ab1 ,;"\n/+:', max_size=12).map(str.strip), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_tables_round_trip(names, delimiter, quoting):
    rows = [["r", "name", "m", "wer"], *(["3", name, "7", "0,5"] for name in names)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    assert [cells for _, cells in read_table(stream.getvalue(), "a")] == rows
