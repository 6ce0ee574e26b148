"""`pcpa decode` with bits, quantised values and raw binary files."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pcpa.importers.llr.reader import BIT_LLR, parse_words
from tests.support import DATA

IMPORTS = DATA / "imports"
RECEIVED, CODEWORD = "1000000001111101", "1000001001111101"
TWO_WORDS = "11100111011001010011111110111101\n01111011101000111001110011100001\n"


@pytest.fixture
def decode(pcpa_command):
    return lambda path, code, *flags: pcpa_command(
        ["decode", str(path), "--code", code, "--decoder", "cpa", *flags]
    )


def advised(errors):
    return re.search(r"(?:as in|with) (--\w+) ([\w:]+)", errors).groups()


@pytest.mark.parametrize("name", ["in_fours", "with_name", "with_erasures"])
def test_bits_are_read_as_advised(decode, name):
    status, _, errors = decode(path := IMPORTS / f"bits_{name}.txt", "2,4")
    assert (status, advised(errors)) == (2, ("--input", "bits"))
    assert decode(path, "2,4", *advised(errors)) == (0, CODEWORD + "\n", "")


@pytest.mark.parametrize(
    "text",
    [
        "10000000 01111101",
        "10 00 00 00 01 11 11 01",
        "1000_0000_0111_1101",
        "1000-0000-0111-1101",
        "1000,0000,0111,1101",
        "1000 | 0000 | 0111 | 1101  # one error",
        "received word: 1000 0000 0111 1101",
        "r = '1000000001111101';",
        "y=0b1000000001111101",
        "x = 1 0 0 0 0 0 0 0 0 1 1 1 1 1 0 1",
        "r = [1000 0000 0111 1101];",
        "r = (1,0,0,0,0,0,0,0,0,1,1,1,1,1,0,1)",
        "Exercise 1\nw1,1000000001111101",
    ],
)
def test_spellings_of_bits(text):
    (word,) = parse_words(text, 16, meaning="bits")
    assert word.tolist() == [-BIT_LLR if bit == "1" else BIT_LLR for bit in RECEIVED]


@pytest.mark.parametrize("mark", "?xXeE*-_ε")
@pytest.mark.parametrize("form", ["10{}00110", "r = 10{}0 0110", "1,0,{},0,0,1,1,0"])
def test_erasures(form, mark):
    (word,) = parse_words(form.format(mark), 8, meaning="bits")
    assert np.sign(word).tolist() == [-1, 1, 0, 1, 1, -1, -1, 1]


@pytest.mark.parametrize(
    ("text", "cause"), [("1000 0000 0111 110", "15 values"), ("-1 " * 8, "not 0 or 1")]
)
def test_what_is_no_word_of_bits(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_words(text, 16 if "15" in cause else 8, meaning="bits")


def test_changed_bits_are_counted(decode):
    Path("a").write_text(f"{RECEIVED}\n{CODEWORD}\n10?{CODEWORD[3:]}\n")
    _, out, _ = decode("a", "2,4", "--input", "bits", "--count-changes")
    assert out.splitlines() == [f"{CODEWORD} {count}" for count in (1, 0, 0)]


def test_unsigned_soft_bytes_are_read_as_advised(decode):
    _, _, errors = decode(path := IMPORTS / "unsigned_soft_bytes.txt", "3,5")
    assert advised(errors) == ("--input", "0:255")
    assert decode(path, "3,5", *advised(errors)) == (0, TWO_WORDS, "")
    (255 - np.loadtxt(path, np.uint8)).tofile("a")
    assert decode("a", "3,5", "--dtype", "uint8", "--input", "255:0") == (0, TWO_WORDS, "")
    assert "217, which is not between 0 and 7" in decode(path, "3,5", "--input", "0:7")[2]


def test_raw_numbers_are_read_as_advised(decode):
    status, _, errors = decode(path := IMPORTS / "raw_float32.f32", "3,5")
    assert (status, advised(errors)) == (2, ("--dtype", "float32"))
    assert decode(path, "3,5", *advised(errors)) == (0, TWO_WORDS, "")
    for name, dtype in {"float64": "<f8", "int8": "i1", "int16": "<i2", ">float32": ">f4"}.items():
        (np.fromfile(path, "<f4") * 4).astype(dtype).tofile("a")
        assert "--dtype" in decode("a", "3,5")[2]
        assert decode("a", "3,5", "--dtype", name) == (0, TWO_WORDS, "")
    Path("a").write_bytes(path.read_bytes()[:-4])
    assert "found 63 values" in decode("a", "3,5", "--dtype", "float32")[2]
    assert "no type of number" in decode(path, "3,5", "--dtype", "object")[2]


TALKS = """\
import os

print("loading")

class Talks:
    def __init__(self, code):
        print("ready")

    def decode(self, llr):
        os.write(1, b"from C")
        return llr < 0
"""


def test_what_a_decoder_prints_is_not_among_the_words(tmp_path):
    (tmp_path / "talks.py").write_text(TALKS)
    (tmp_path / "a").write_text("4 -3 2 -5 2 -6 3 -4")
    line = [sys.executable, "-m", "pcpa", "decode", "a", "--code", "2,3", "--decoder", "talks.py"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "01010101\n"
    assert all(each in done.stderr for each in ("loading", "ready", "from C"))
