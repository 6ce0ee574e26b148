"""LLRs, bits and matrices in Octave, .mat, .npz and spreadsheet files."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from pcpa.importers import containers
from pcpa.importers.llr.reader import BIT_LLR, parse_words, read_matrix, read_words
from pcpa.llr_check import SuspiciousLlrWarning, warn_if_suspicious

DATA = Path(__file__).parents[1] / "data" / "imports"
WORDS = np.array([[4, 3, -0.5, 5, 2, 6, 3, 4], [-3, -4, -2, 0.5, -5, -3, -4, -2]])
G = np.array([[1] * 8, [0, 1] * 4, [0, 0, 1, 1] * 2, [0] * 4 + [1] * 4], np.uint8)


def read(path, n=8, **options):
    return np.concatenate(list(read_words(path, n, **options)))


def lines(matrix, separator):
    return "".join(separator.join(map(str, row)) + "\n" for row in matrix.tolist())


@pytest.mark.parametrize("name", ["octave_with_scalar.mat", "total_row.csv", "words.xlsx"])
def test_two_words(name):
    assert_array_equal(read(DATA / name), WORDS)


def test_one_of_two_octave_variables_must_be_chosen():
    path = DATA / "octave_two_variables.mat"
    with pytest.raises(ValueError, match=r"'L', 'sent' .* --variable"):
        read(path)
    assert_array_equal(read(path, variable="L"), WORDS)


@pytest.mark.parametrize(
    "body",
    [
        "# type: matrix\n# rows: 8\n# columns: 2\n" + lines(WORDS.T, " "),
        "# type: float matrix\n# ndims: 2\n 2 8\n" + lines(WORDS.T.reshape(-1, 1), ""),
        "# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n# name: note\n# type: sq_string\n"
        "# elements: 1\n# length: 2\nhi\n\n# name: llr\n# type: cell\n# rows: 1\n# columns: 1\n"
        "# name: <cell-element>\n# type: matrix\n# rows: 2\n# columns: 8\n" + lines(WORDS, " "),
    ],
    ids=["columns", "flat", "nested"],
)
def test_octave_layouts(tmp_path, body):
    (path := tmp_path / "a").write_text("# name: L\n" + body, "utf-16")
    assert_array_equal(read(path), WORDS)
    path.write_text("# name: L\n" + body[:-8])
    with pytest.raises(ValueError, match="line 1: the variable 'L' is damaged or cut off"):
        read(path)


def test_npz(tmp_path):
    np.savez_compressed(path := tmp_path / "a.npz", llr=WORDS.T, snr=3, meta={"pickled": 1})
    assert_array_equal(read(path), WORDS)
    np.savez(path, **{"llr_2.5dB": WORDS, "sent": G})
    with pytest.raises(ValueError, match="--variable"):
        read(path)
    assert_array_equal(read(path, variable="llr_2.5dB"), WORDS)


def test_a_struct_is_searched_only_if_nothing_outside_it_fits(tmp_path):
    others = {"s": {"llr": -WORDS}, "H": scipy.sparse.csc_array(G * 1.0), "sent": G > 0}
    scipy.io.savemat(path := tmp_path / "a.mat", others)
    assert_array_equal(read(path), -WORDS)
    scipy.io.savemat(path, others | {"L": WORDS})
    assert_array_equal(read(path), WORDS)
    assert_array_equal(read(path, variable="s.llr"), -WORDS)


def test_the_reader_survives_a_crash_and_its_memory_is_capped(tmp_path, monkeypatch):
    scipy.io.savemat(path := tmp_path / "a.mat", {"L": WORDS})
    good = path.read_bytes()
    tag = good.index(b"\x09\0\0\0\x80\0\0\0")  # SciPy looks this type up without a bounds check.
    path.write_bytes(good[:tag] + b"\xff\xff" + good[tag + 2 :])
    with pytest.raises(ValueError, match=r"a\.mat: the file is damaged"):
        read(path)
    scipy.io.savemat(large := tmp_path / "b.mat", {"L": np.ones((2 << 20, 8))}, do_compression=True)
    with monkeypatch.context() as patch:
        patch.setattr(containers, "MAX_MEMORY_BYTES", 1 << 20)
        with pytest.raises(ValueError, match="limit of 1 MiB of memory"):
            read(large)
    path.write_bytes(good)
    assert_array_equal(read(path), WORDS)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a", lambda path: path.write_text(lines(G, ","))),
        ("a", lambda path: path.write_text("# G\n" + lines(G, ""))),
        ("a", lambda path: path.write_text(f"G = {G.tolist()}")),
        ("a", lambda path: path.write_text(str(G))),
        ("a", lambda path: np.savetxt(path, G)),
        ("a.npy", lambda path: np.save(path, G.T > 0)),
        ("a.npz", lambda path: np.savez(path, G=G, H=1 - G)),
        ("a.mat", lambda path: scipy.io.savemat(path, {"g": scipy.sparse.csc_array(G > 0)})),
        ("a.mat", lambda path: scipy.io.savemat(path, {"g": G > 0, "L": WORDS})),
    ],
)
def test_matrices_and_hard_bits(tmp_path, name, save):
    save(path := tmp_path / name)
    assert_array_equal(read_matrix(path, 8), G, strict=True)
    variable = "G" if name == "a.npz" else None
    assert_array_equal(read(path, meaning="bits", variable=variable), np.where(G, -1, 1) * BIT_LLR)


def test_other_values_are_no_bits_or_probabilities():
    with pytest.raises(ValueError, match="value 1 of row 1 is 4, which is not 0 or 1"):
        read_matrix(DATA / "total_row.csv", 8)
    with pytest.raises(ValueError, match="not a probability"):
        read(DATA / "total_row.csv", meaning="probabilities")
    with pytest.raises(ValueError, match="--input bits"):
        parse_words(lines(G, ""), 8)


def test_probabilities():
    text = lines(1 / (1 + np.exp(WORDS)), " ") + "0 1 0.5 0 0 0 0 0"
    words = parse_words(text, 8, meaning="probabilities")
    assert_allclose(words[:2], WORDS)
    assert words[2, :3].tolist() == [np.inf, -np.inf, 0]


def test_values_that_are_never_negative_are_warned_of():
    for values, kind in [(G, "bits"), (G / 2, "probabilities"), (abs(WORDS), "all-zero codeword")]:
        with pytest.warns(SuspiciousLlrWarning, match=kind):
            warn_if_suspicious(values)
    with warnings.catch_warnings(action="error"):
        warn_if_suspicious(WORDS)
