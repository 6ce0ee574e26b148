"""The advice in a refusal works when it is followed. `test_plot_command` follows more flags."""

import os
import re
import shlex
from contextlib import suppress
from threading import Thread

import numpy as np
import pytest
import scipy.io

from pcpa.importers.llr import reader, variables
from pcpa.importers.llr.reader import parse_words, read_matrix, read_words
from tests.engine.test_curve_layouts import A, points
from tests.engine.test_llr_files import WORDS, mat, npy, table

ROW = "1.5 2 3 4 5 6 7 -8"
LISTED = "1.5, 2, 3, 4, 5, 6, 7, -8"
INTEGERS = "3,1,4,1,5,9,2,6"


@pytest.mark.parametrize(
    ("text", "advice", "old", "new"),
    [
        ("[{}]", "a table such as Eb/N0,WER above 2.5,1e-3", "[{}]", "Eb/N0,WER\n2.5,1e-3"),
        ("Eb/N0,FER\n1,0.2\n2,x", "correct it", "x", "0.05"),
        ("Eb/N0,FER\n1,0.2\n2,x", "delete the row", "2,x", ""),
        ("Eb/N0,FER\n1,1\n2,0,05", "quote any cell", "0,05", '"0,05"'),
        ("Eb/N0 BER FER\n1 0.1 0.2\n2 0.05", "NaN for a missing rate", "2 0.05", "2 NaN 0.05"),
        ("Eb/N0,FER\n1,0.2\n1,0.1", "delete one of the two", "1,0.1", ""),
        ("Eb/N0,FER\n1,0.2,a\n1,0.1,b", "3 cells|column titled name", "FER", "FER,name"),
        ("Eb/N0,errors\n1,20", "a column of rates", "errors\n1,20", "errors,WER\n1,20,0.2"),
    ],
)
def test_a_table_is_edited_as_advised(saved, text, advice, old, new):
    with pytest.raises(ValueError, match=advice):
        points(saved(text))
    assert points(saved(text.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Decoder,1 dB,2 dB\nSC,0.2,0.05\n", ""),
        ("FER against SNR\nDecoder,1 dB,2 dB\nSC,0.2,0.05\n", ""),
        ("SNR,L,FER\n1,8,0.2\n2,8,0.05\n1,32,0.1\n", ""),
        ("Eb/N0,FER\n1,0.2\n2,0.05\n", "--x-column 1 --wer-column BLER"),
        ("1 0.2\n2 0.05\n\nOther\nx y n\n1 0.3 9\n", ""),
    ],
)
def test_flags_are_given_as_advised(pcpa_command, saved, text, flags):
    line = ["plot", "--out", "a.tex", "--overlay", str(path := saved(text))]
    status, _, errors = pcpa_command(line + flags.split())
    advised = shlex.split(re.search(r"as in (--[^;]*)", errors)[1])
    assert (status, pcpa_command(line + advised)[0]) == (2, 0)
    assert A in points(path.with_name("a.tex")).values()


def test_curves_past_the_limit_are_picked(saved):
    path = saved("Eb/N0,FER\n1,0.2\n2,0.05\n" + "".join(f"\n1,{i}e-4\n" for i in range(200)))
    with pytest.raises(ValueError, match="pick some with --table"):
        points(path)
    assert points(path, table=1) == {"f": A}


@pytest.mark.parametrize(
    ("text", "advice", "old", "new"),
    [
        (LISTED.replace("3", ""), "write 0", ", ,", ", 0,"),
        (ROW.replace("3", "NaN"), "write 0", "NaN", "0"),
        (f"[{ROW}\n{ROW}]", "end each word with ';'", "\n", ";\n"),
        (f"[{ROW}\n{ROW}]", "on one line", "\n", " "),
        (f"a = [{ROW}]\nb = [1]", "keep only the list", "b = [1]", ""),
        ("[1,5 2,5 3,5 4,5 1 2 3 4]", "to be points", ",", "."),
        ("1,05," * 7 + "1,05", "semicolons", "05,", "05;"),
        ("1.5\n" * 7 + "1,234", "one mark throughout", ",", "."),
        (f"0,1,2,3,4,5,6,7\n{INTEGERS}", "first value as 0.0", "0,", "0.0,"),
        (f"0,1,2,3,4,5,6,7\n{INTEGERS}", "delete the line", "0,1,2,3,4,5,6,7", ""),
        (f"L =\n 1.0e+03 *\n{ROW}", "mat2str", f"L =\n 1.0e+03 *\n{ROW}", f"ans = '[{ROW}]'"),
        (f"{ROW}\n{ROW}\n3 4 6 8 10 12 14 -16", "delete it", "3 4 6 8 10 12 14 -16", ""),
    ],
)
def test_words_are_edited_as_advised(text, advice, old, new):
    with pytest.raises(ValueError, match=re.escape(advice)):
        parse_words(text, None)
    assert parse_words(text.replace(old, new), None).size in (8, 16)


def test_arrays_are_saved_or_read_as_advised(tmp_path, monkeypatch):
    def refused(advice, name, **options):
        with pytest.raises(ValueError, match=advice):
            next(read_words(tmp_path / name, 8, **options))

    def count(name, **options):
        return len(next(read_words(tmp_path / name, 8, **options)))

    bits = np.eye(8, dtype=bool)[:4]
    np.save(tmp_path / "a.npy", bits)
    refused("--input bits", "a.npy")
    refused("leave out --dtype", "a.npy", dtype="uint8", meaning="bits")
    refused("leave out --variable", "a.npy", variable="a", meaning="bits")
    assert count("a.npy", meaning="bits") == 4
    scipy.io.savemat(tmp_path / "a.mat", {"a": bits, "b": ~bits})
    with pytest.raises(ValueError, match="name it G"):
        read_matrix(tmp_path / "a.mat", 8)
    scipy.io.savemat(tmp_path / "a.mat", {"G": bits, "b": ~bits, "L": bits - 0.5})
    assert (read_matrix(tmp_path / "a.mat", 8) == bits).all()
    monkeypatch.setattr(variables, "MAX_VARIABLE_BYTES", 8)
    refused(r"save it as CSV or \.npy", "a.mat")
    np.save(tmp_path / "a.npy", (bits - 0.5).reshape(2, 2, 8))
    refused("reshape it to one word a row", "a.npy")
    np.save(tmp_path / "a.npy", bits - 0.5)
    assert count("a.npy") == 4


@pytest.mark.parametrize(
    ("refused", "advice", "saved_again"),
    [
        (b"MATLAB 7.3".ljust(124) + b"\0\2IM", "'-v7'", mat({"L": WORDS}, do_compression=True)),
        (npy(WORDS) * 2, "save one array", npy(WORDS)),
        (npy(WORDS.astype(complex)), "real numeric array", npy(WORDS)),
    ],
    ids=["v7.3", "two arrays", "complex"],
)
def test_a_binary_file_is_saved_again_as_advised(tmp_path, refused, advice, saved_again):
    (path := tmp_path / "words").write_bytes(refused)
    with pytest.raises(ValueError, match=advice):
        next(read_words(path, 16))
    path.write_bytes(saved_again)
    assert (next(read_words(path, 16)) == WORDS).all()


def test_text_too_long_to_paste_is_read_from_a_file(tmp_path):
    copies = reader.MAX_PASTED_CHARACTERS // len(table(WORDS)) + 1
    with pytest.raises(ValueError, match="save it as a file"):
        parse_words(text := table(WORDS) * copies, 16)
    (path := tmp_path / "words.txt").write_text(text)
    assert (np.concatenate(list(read_words(path, 16))) == np.tile(WORDS, (copies, 1))).all()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("data", [npy(WORDS), mat({"L": WORDS})], ids=["npy", "mat"])
def test_a_binary_file_is_given_by_its_path_instead_of_a_pipe(tmp_path, data):
    def write():
        with suppress(BrokenPipeError):
            pipe.write_bytes(data)

    os.mkfifo(pipe := tmp_path / "pipe")
    (writer := Thread(target=write)).start()
    with pytest.raises(ValueError, match="give its path"):
        next(read_words(pipe, 16))
    writer.join()
    (path := tmp_path / "words").write_bytes(data)
    assert (next(read_words(path, 16)) == WORDS).all()


def test_a_zero_is_a_value_below_the_header_that_pandas_writes():
    assert parse_words("0\n" + "1.5\n0\n" * 4, 8).tolist() == [[1.5, 0] * 4]
