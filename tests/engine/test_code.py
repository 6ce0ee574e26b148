import hashlib

import numpy as np
import pytest
from scipy import stats

from pcpa import ReedMuller, transmit
from pcpa.analysis.theory import minimum_weight_words
from pcpa.channels.base import noise_sigma
from tests import reference
from tests.support import ALL_CODES, RM35, RM37


@pytest.mark.parametrize("code", ALL_CODES, ids=str)
def test_encoding_and_the_channel_give_codewords(code):
    generator = code.encode(np.eye(code.k, dtype=int))
    assert {tuple(row) for row in generator} == {
        tuple(row) for row in reference.generator(code.r, code.m)
    }
    assert generator.sum(axis=1).min() == code.d
    sent = transmit(code, 3, words=20)[0]
    assert code.contains(sent).all()
    sent[:, 5] ^= 1
    assert not code.contains(sent).any()
    assert code.contains(sent[0]) is False


@pytest.mark.parametrize(
    ("r", "m", "cause"),
    [(7, 3, "3,7"), (0, 5, "1 to 5"), (6, 9, "1 to 5"), (3, 11, "10"), (3.0, 7, "whole")],
)
def test_unsupported_codes_say_why(r, m, cause):
    with pytest.raises(ValueError, match=cause):
        ReedMuller(r, m)


@pytest.mark.parametrize(("messages", "cause"), [([0] * 25, "shape"), ([2] * 26, "0s and 1s")])
def test_bad_messages_say_why(messages, cause):
    with pytest.raises(ValueError, match=cause):
        RM35.encode(messages)


@pytest.mark.parametrize("code", ALL_CODES, ids=str)
def test_the_matrices_describe_the_code(code):
    generator, checks = code.generator_matrix, code.parity_check_matrix
    assert (generator == code.encode(np.eye(code.k, dtype=int))).all()
    dual = reference.generator(code.m - code.r - 1, code.m)
    assert sorted(checks.tolist()) == sorted(dual.tolist())
    assert not (generator.astype(float) @ checks.T % 2).any()


@pytest.mark.parametrize("code", ALL_CODES, ids=str)
def test_fewer_than_half_the_distance_in_errors_give_the_message_sent(code):
    rng = np.random.default_rng(1)
    messages = rng.integers(2, size=(12, code.k))
    ones = np.triu(rng.integers(2, size=(code.k, code.k)), 1) + np.eye(code.k)
    theirs = rng.permutation(ones @ reference.generator(code.r, code.m) % 2)
    errors = rng.permuted(np.tile(np.arange(code.n) < code.d // 2 - 1, (12, 1)), axis=1)
    errors[::3] = False
    assert (code.message(code.encode(messages) ^ errors) == messages).all()
    assert (code.message((messages @ theirs + errors) % 2, theirs) == messages).all()
    assert code.message(np.zeros((0, code.n)), theirs).shape == (0, code.k)


def test_the_message_under_komms_generator():
    """komm lists the monomials by falling degree, and ends with x₁, …, x₅, 1."""
    code = ReedMuller(2, 5)
    word = np.array([1, 0, 1, 1] + [1, 0] * 14)
    komm = code.generator_matrix[[*range(6, 16), *range(1, 6), 0]]
    assert "".join(map(str, code.message(word))) == "1100000000000000"
    assert "".join(map(str, code.message(word, komm))) == "0000000000100001"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda g: g[1:], r"shape \(26, 32\), not \(25, 32\)"),
        (lambda g: g.T, "transpose"),
        (lambda g: [*g.tolist()[1:], [1]], "shape"),
        (lambda g: 2 * g, "0s and 1s"),
        (lambda g: g[[1, *range(1, 26)]], "full rank"),
        (lambda g: g[:, [1, 0, *range(2, 32)]], "another code: its row 2"),
    ],
)
def test_bad_generators_say_why(change, cause):
    with pytest.raises(ValueError, match=cause):
        RM35.message([0] * 32, change(RM35.generator_matrix))


def test_minimum_weight_words():
    codes = [ReedMuller(3, 5), ReedMuller(2, 7), RM37, ReedMuller(4, 7)]
    assert [minimum_weight_words(code) for code in codes] == [1240, 10668, 94488, 188976]


def test_noise_is_white_and_normal_and_codewords_are_uniform():
    sent, llr = transmit(RM37, 2, seed=5, words=20_000)
    sigma = noise_sigma(RM37, 2)
    noise = (llr.astype(float) * sigma**2 / 2 - (1 - 2.0 * sent)) / sigma
    assert stats.kstest(noise.ravel(), "norm").pvalue > 0.001
    assert noise.var() == pytest.approx(1, abs=0.003)
    assert np.mean(np.abs(noise) > 3.5) == pytest.approx(2 * stats.norm.sf(3.5), rel=0.1)
    for columns in (noise, noise**2, sent):
        assert np.abs(np.corrcoef(columns.T) - np.eye(128)).max() < 0.04
    assert abs(np.corrcoef(noise[1:].ravel(), noise[:-1].ravel())[0, 1]) < 0.003


def test_a_word_depends_on_its_whole_address_and_nothing_else():
    word = transmit(RM35, 0.3, seed=2, start=40)[1][0]
    assert (transmit(RM35, 0.1 + 0.2, seed=2, start=33, words=30)[1][7] == word).all()
    assert (transmit(RM35, 0.3, seed=3, start=40)[1][0] != word).all()


def test_the_stream_of_words_never_changes():
    """Stored counts are resumed on this stream."""
    sent, llr = transmit(RM37, 3, seed=1, start=10**12, words=50)
    assert hashlib.sha256(sent.tobytes() + llr.tobytes()).hexdigest()[:16] == "ba2c9ee03d9fca32"
