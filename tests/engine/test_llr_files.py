"""Reading LLR words from text, .npy and .mat files."""

import io
import os
import threading
import tracemalloc

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from pcpa.importers.llr import reader, variables
from pcpa.importers.llr.reader import parse_words, read_words

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

WORDS = np.arange(48).reshape(3, 16) * 1.25 - 20.5
WORDS[1, 2] = -np.inf
WORD = WORDS[:1]
ROW = "1.5,2,3,4,5,6,7,8\n"
NUMBERS = ",".join(map(str, range(16)))


def table(words, delimiter=",", line="{row}\n"):
    rows = (delimiter.join(map(str, word)) for word in words.tolist())
    return "".join(line.format(index=i, row=row) for i, row in enumerate(rows))


def column(words, line="{row}\n"):
    return table(words.reshape(-1, 1), line=line)


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def mat(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return stream.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("llr") / "words.dat"

    def read(content, n=16, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return np.concatenate(list(read_words(path, n, **options)))

    return read


ROW_FORMS = {
    "csv": table(WORDS),
    "spaces": table(WORDS, "  ", "  {row}\n"),
    "padded": table(WORDS, ", ", ",{row},\r\n\r\n"),
    "semicolons": "sep=;\n" + table(WORDS, ";").replace(".", ",").replace("-", "−"),
    "tabs": table(WORDS, "\t").replace(".", ","),
    "quoted": table(WORDS, '","', '"{row}"\n').replace(".", ","),
    "titles": "RM(2,4) at 3 dB [run 1]\n% note\n" + table(WORDS, line="{row} # sent\n"),
    "header": ",".join(f"LLR {i}" for i in range(16)) + "\n" + table(WORDS),
    "pandas": f",{NUMBERS}\n" + table(WORDS, line="{index},{row}\n"),
    "pandas, no index": f"{NUMBERS}\n" + table(WORDS),
    "pandas, no header": table(WORDS, line="{index},{row}\n"),
    "pandas, named index": f"frame,{NUMBERS}\n" + table(WORDS, line="{index}0,{row}\n"),
    "labels": table(WORDS, line="word{index},{row}\n"),
    "matlab": ">> L = [" + table(WORDS, " ", "{row}; ") + "]; % three words",
    "matlab lines": "L = [ ...\n" + table(WORDS, " ... \n ") + "];",
    "python": f"llr = {WORDS.tolist()}".replace("-inf", "float('-inf')"),
    "scalars": str([list(word) for word in WORDS]),
    "list a line": table(WORDS, line="[{row}]\n"),
    "repr": repr(WORDS.astype(np.float32)),
    "print": str(WORDS),
    "print a word": "\n".join(map(str, WORDS)),
}
FLAT_FORMS = {
    "column": column,
    "decimal commas": lambda words: "LLR\n" + column(words).replace(".", ","),
    "series": lambda words: "0\n" + column(words),
    "indexed series": lambda words: ",0\n" + column(words, "{index},{row}\n"),
    "matlab": lambda words: "[" + column(words, "{row};") + "]'",
    "matlab lines": lambda words: "L = [\n" + column(words) + "]",
    "python": lambda words: str(words.ravel().tolist()),
    "repr": lambda words: repr(words.ravel()),
    "print": lambda words: str(words.ravel()),
}


@pytest.mark.parametrize("n", [16, None])
@pytest.mark.parametrize("form", ROW_FORMS)
def test_rows(read, form, n):
    assert_array_equal(parse_words(ROW_FORMS[form], n), WORDS, strict=True)
    assert_array_equal(read(ROW_FORMS[form].encode("utf-16"), n), WORDS, strict=True)


@pytest.mark.parametrize("form", FLAT_FORMS)
def test_columns_and_flat_lists(form):
    assert_array_equal(parse_words(FLAT_FORMS[form](WORDS), 16), WORDS, strict=True)
    word = WORD + 0.125 * (form == "print")  # Eight to a line would be ambiguous.
    assert_array_equal(parse_words(FLAT_FORMS[form](word), None), word, strict=True)


def test_a_word_may_look_like_a_header():
    assert parse_words(NUMBERS, 16).tolist() == [list(range(16))]
    assert parse_words("0\n" + "1.5\n" * 7, 8).tolist() == [[0] + [1.5] * 7]


def test_flip_sign(read):
    assert_array_equal(parse_words(table(WORDS), 16, flip_sign=True), -WORDS)
    assert_array_equal(read(npy(np.full(16, -128, np.int8)), flip_sign=True), [[128] * 16])


@pytest.mark.parametrize(
    ("text", "n", "cause"),
    [
        ("# nothing\n", 8, "no LLRs"),
        ("hello\n", 8, "line 1: .*'hello'"),
        (ROW + "\n1,2,3\n", 8, "line 3: the row has 3 values, .* n = 8"),
        (table(WORDS), 8, "line 1: the row has 16 values, .* n = 8"),
        ("1,2,3", None, "power of two"),
        ("1.5\n" * 9, 8, "line 9: found 9 values .* n = 8"),
        ("1.5\n" * 2048, None, "power of two"),
        ("1," + ROW, 8, "9 values"),
        (ROW.replace("1.5", "oops") + ROW, 8, "line 1: 'oops' is not a number"),
        (ROW.replace("1.5", "#N/A") + ROW, 8, "line 1: '#N/A'"),
        (ROW.replace("3", "") + ROW, 8, "line 1: a value is missing"),
        (ROW * 99 + ROW.replace("3", "NaN"), 8, "line 100: NaN"),
        (ROW.replace("3", "3+1i"), 8, "complex"),
        (ROW + "end\n" + ROW, 8, "line 2: 'end'"),
        ("1.5,2.5\n" * 8, 8, "2 values"),
        ("1.5\n" * 7 + "1,234\n", 8, "line 8: '1,234' is ambiguous"),
        ("1,5,-0,25,3,05,2,5\n", None, "commas both"),
        ("0,1,2,3,4,5,6,7\n3,1,4,1,5,9,2,6\n", 8, "line 1: .*word or the column numbers"),
        ("L =\n 1.0e+03 *\n" + ROW, 8, "line 2: .*mat2str"),
        ("[]", 8, "no LLRs|empty"),
        ("[1,5 2,5 3,5 4,5]", 8, "decimal commas"),
        ("[1,2,3,4,,5,6,7,8]", 8, "missing"),
        ("[1 2 3 4\n5 6 7 8", 8, "never closed"),
        ("[1 2 3 4; 5 6 7 8]", 8, "4 values"),
        ("[1 2 3 4 5 6 7 8] * 2", 8, "outside the list"),
        ("[" + table(WORD.reshape(2, 8), " ") + "]", None, "one word of 16 values or 2 words"),
        (f"a = [{ROW}]\nb = [{ROW}]", 8, "line 3: a second variable"),
        (repr(np.ones((200, 8))), 8, "left out"),
        (str(np.ones(1024)), None, "left out"),
        ("[" * 10_000, 8, "limit"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_text_refusals_name_the_cause(text, n, cause):
    with pytest.raises(ValueError, match=f"Pasted text.*(?:{cause})"):
        parse_words(text, n)


@pytest.mark.parametrize("n", [16, None])
@pytest.mark.parametrize(
    "save",
    [
        npy,
        lambda array: npy(np.asfortranarray(array).astype(">f4")),
        lambda array: npy(np.ascontiguousarray(array)[None]),
        lambda array: mat({"L": array, "snr": 3, "note": "a long remark", "s": {"a": 1}}),
        lambda array: mat({"received": array.astype("f4")}, do_compression=True),
        lambda array: mat({"snr": 3, "L": array}, format="4"),
    ],
)
def test_binary_files_in_either_orientation(read, save, n):
    for array, words in [(WORDS, WORDS), (WORDS.T, WORDS), (WORD[0], WORD), (WORD.T, WORD)]:
        assert_array_equal(read(save(array), n), words, strict=True)
    square = np.arange(256.0).reshape(16, 16)
    assert_array_equal(read(save(square), n), square)


def test_a_variable_is_chosen_by_name(read):
    data = mat({"a": WORDS, "b": -WORDS, "note": "text"})
    assert_array_equal(read(data, variable="b"), -WORDS)
    for name, cause in [(None, "'a', 'b' .*--variable"), ("c", "no variable"), ("note", "numeric")]:
        with pytest.raises(ValueError, match=cause):
            read(data, variable=name)
    with pytest.raises(ValueError, match="leave out --variable"):
        read(table(WORDS), variable="a")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (npy(np.array([None] * 16)), "pickled"),
        (npy(np.ones(16, complex)), "complex"),
        (npy(np.full(16, np.nan)), "value 1 of word 1 is NaN"),
        (npy(np.ones((3, 8))), "3 × 8, .* n = 16"),
        (npy(np.ones((2, 2, 16))), "reshape"),
        (npy(np.ones((0, 16))), "0 values"),
        (npy(WORDS) * 2, "follow the array"),
        (mat({"L": np.ones(16, complex)}), "complex"),
        (mat({"snr": 3}), "no numeric array"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7.3"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_binary_refusals_name_the_cause(read, data, cause):
    with pytest.raises(ValueError, match=f"words.dat.*{cause}"):
        read(data)


def test_a_large_variable_is_refused_before_it_is_inflated(read, monkeypatch):
    monkeypatch.setattr(variables, "MAX_VARIABLE_BYTES", 1 << 20)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        read(mat({"L": np.zeros((10_000, 16))}, do_compression=True))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_text_is_read_from_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=[table(WORDS)])
    writer.start()
    assert_array_equal(np.concatenate(list(read_words(pipe, 16))), WORDS)
    writer.join()


@pytest.mark.parametrize("save", [table, column, npy, lambda words: npy(np.asfortranarray(words))])
def test_words_survive_chunk_boundaries(read, monkeypatch, save):
    monkeypatch.setattr(reader, "BLOCK_BYTES", 5000)
    words = np.arange(5000 * 8).reshape(-1, 8) / 4
    assert_array_equal(read(save(words), 8), words)


@pytest.mark.parametrize("order", "CF")
def test_an_array_that_is_cut_off_while_it_is_read_is_refused(tmp_path, order):
    np.save(path := tmp_path / "a.npy", np.ones((10_000, 16), order=order))
    chunks = read_words(path, 16)
    next(chunks)
    os.truncate(path, 1000)
    with pytest.raises(ValueError, match="cut off while it was being read"):
        next(chunks)


@pytest.mark.parametrize("save", [lambda words: table(words[:1]).encode() * len(words), npy])
def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch, save):
    monkeypatch.setattr(reader, "BLOCK_BYTES", 1 << 16)
    peaks = []
    for count in (15_000, 60_000):
        (tmp_path / "a").write_bytes(save(np.full((count, 16), 1.234567)))
        tracemalloc.start()
        assert sum(map(len, read_words(tmp_path / "a", 16))) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@seeded
@given(
    arrays(float, st.tuples(st.integers(1, 3), st.just(8)), elements=st.floats(allow_nan=False)),
    st.sampled_from(
        [
            table,
            column,
            npy,
            lambda words: table(words, ";").replace(".", ","),
            lambda words: column(words).replace(".", ","),
            lambda words: str(words.tolist()),
            lambda words: np.array2string(words.ravel(), floatmode="unique"),
            lambda words: mat({"L": words}, do_compression=True),
        ]
    ),
)
def test_words_round_trip(read, words, save):
    assert_array_equal(read(save(words), 8), words)


def fixed_date(data):
    return b"MATLAB 5.0 MAT-file".ljust(116) + data[116:]


CLOSED_FORMS = [
    npy(WORDS),
    fixed_date(mat({"L": WORDS})),
    fixed_date(mat({"L": WORDS}, do_compression=True)),
    mat({"L": WORDS}, format="4"),
    str(WORDS.tolist()).encode(),
]


@pytest.mark.parametrize("data", CLOSED_FORMS, ids=["npy", "v6", "v7", "v4", "list"])
def test_truncated_files_are_refused(read, data):
    for size in range(0, len(data), 7):
        with pytest.raises(ValueError, match=r"words\.dat"):
            read(data[:size])


@settings(seeded, max_examples=300)
@given(
    st.sampled_from(CLOSED_FORMS + [text.encode() for text in ROW_FORMS.values()]),
    st.integers(0, 200),
    st.binary(min_size=1, max_size=3),
)
def test_mangled_files_give_words_or_a_message(read, data, start, junk):
    try:
        words = read(data[:start] + junk + data[start + len(junk) :])
    except ValueError as error:
        assert "words.dat" in str(error)  # noqa: PT017
    else:
        assert words.shape[1] == 16
        assert not np.isnan(words).any()
