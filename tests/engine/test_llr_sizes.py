"""The rules hold for LLRs of any size, against the log-domain float64 reference."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

from pcpa import PCPA, RPA, Collection, ReedMuller, RetryPCPA, transmit
from pcpa.cancel import Cancel
from pcpa.kernels.projection import coset_tables, paths, strong_votes
from pcpa.subspaces.recipe import Recipe
from tests import reference
from tests.support import RM35, RM37

DATA = Path(__file__).parent.parent / "data"


def resized(code, ebn0_db, words):
    """The same noisy words at many sizes, and with some of their bits made certain or faint."""
    sent, llr = transmit(code, ebn0_db, words=words)
    llr, signs = llr.astype(float), 1 - 2.0 * sent
    some = np.random.default_rng(0).random(llr.shape) < 0.3
    scaled = [llr * factor for factor in (1, 3, 256, 1e4, 1e25, 1e30, 1e300)]
    known = [np.where(some, signs * size, llr) for size in (40, 1e20, np.inf)]
    uneven = [np.where(some, signs * np.abs(llr) * big, llr * 1e-9) for big in (1, 1e300)]
    return np.concatenate(scaled + known + uneven)


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
@pytest.mark.parametrize(("r", "m", "ebn0_db"), [(2, 5, 2), (3, 6, 3), (4, 6, 4), (5, 7, 5)])
def test_each_soft_value_follows_the_rule(r, m, ebn0_db, rule):
    code = ReedMuller(r, m)
    collection, words = Collection.random(code, 9), resized(code, ebn0_db, 2)
    decoder = PCPA(code, collection, iterations=1, rule=rule)
    for llr, soft in zip(words, decoder.soft(words), strict=True):
        (plain,) = reference.pcpa(llr, collection.bases, m, 1, rule=rule)
        votes = np.abs(plain["votes"]).mean(axis=0)  # Each position is held to its own size.
        assert (np.abs(soft - plain["llr_out"]) <= 2e-3 * votes).all()
        assert (np.abs(decoder.trace(llr).soft - plain["llr_out"]) <= 1e-9 * votes).all()


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
@pytest.mark.parametrize("clip", [None, 4, 15, 100, 1e12])
@pytest.mark.parametrize(("scale", "iterations"), [(2, 3), (1000, 14)])
def test_llrs_may_grow_to_any_clip(rule, clip, scale, iterations):
    collection = Collection.lowest_correlation(RM35, 9)
    decoder = PCPA(RM35, collection, iterations, scale, rule, early_stop=False, clip=clip)
    words = transmit(RM35, 6, words=3)[1] * np.array([[1], [256], [1e25]])
    tolerance = 0.02 if clip == 15 else 1e-4  # Float32 tanh(15/2) has few digits left.
    for llr, soft in zip(words, decoder.soft(words), strict=True):
        plain = reference.pcpa(llr, collection.bases, 5, iterations, scale, rule, clip)[-1]
        assert soft == pytest.approx(plain["llr_out"], rel=tolerance)
        assert decoder.trace(llr).soft == pytest.approx(plain["llr_out"], rel=1e-9)


@pytest.mark.parametrize(("r", "m", "words"), [(2, 5, 4), (3, 4, 3), (4, 5, 1)])
@pytest.mark.parametrize("clip", [None, 30])
def test_rpa_follows_the_rule(r, m, words, clip):
    code = ReedMuller(r, m)
    llr = resized(code, 1, words)[:: 6 if r == 4 else 1]
    if clip:  # Words clipped throughout are all ties.
        llr = llr[np.median(np.abs(llr), axis=1) < clip]
    expected = [reference.rpa(word, r, m, 1, clip).tolist() for word in llr]
    assert RPA(code, 1, clip=clip).decode(llr).tolist() == expected


def test_large_llrs_cost_no_errors():
    sent, llr = transmit(RM37, 2.5, words=2000, seed=0)
    collection = Collection.lowest_correlation(RM37, 64)

    def errors(decoder, factor):
        return (decoder.decode(llr.astype(float) * factor) != sent).any(axis=1).sum()

    assert errors(PCPA(RM37, collection, clip=15), 256) > 400
    for factor in (256, 1e300):  # A plain float64 decoder also makes 38 errors at 256.
        assert errors(PCPA(RM37, collection), factor) == 38
        assert errors(PCPA(RM37, collection, rule="min-sum"), factor) == 38
        assert errors(RetryPCPA(RM37), factor) <= errors(RetryPCPA(RM37), 1) + 3


def test_the_false_floor_at_9_db_is_gone():
    collection = Collection.from_recipe(RM35, Recipe("target", 9, 31))
    failed = (286709, 2640755, 3032627, 4071610, 6640042, 7506206, 7551611, 10603194, 11703693)
    sent, words = np.hstack([transmit(RM35, 9, seed=0, start=index) for index in failed])
    assert (PCPA(RM35, collection, clip=15).decode(words) != sent).any(axis=1).all()
    plain = np.array([reference.pcpa(llr, collection.bases, 5)[-1]["llr_out"] < 0 for llr in words])
    assert (PCPA(RM35, collection).decode(words) == plain).all()
    assert (plain == sent).all(axis=1).sum() == 8


def test_fixed_point_llrs_decode():
    llr = np.loadtxt(DATA / "fixed_point_x8.csv", delimiter=",")
    bits = PCPA(RM37, Collection.lowest_correlation(RM37, 64)).decode(llr)
    sent = (DATA / "fixed_point_x8.sent").read_text().split()
    assert ["".join(map(str, word)) for word in bits] == sent


@pytest.mark.parametrize(
    "decoder", [PCPA(RM35, Collection.random(RM35, 9)), RPA(RM35), RetryPCPA(RM35)]
)
def test_the_path_of_one_word_changes_no_other(decoder):
    llr = np.random.default_rng(1).permutation(resized(RM35, 2, 4))
    together = decoder.run(llr, Cancel())
    for i, word in enumerate(llr):
        alone = decoder.run(word[None], Cancel())
        assert (alone.bits[0] == together.bits[i]).all()
        assert (alone.iterations[0], alone.fhts[0]) == (together.iterations[i], together.fhts[i])


@pytest.mark.parametrize(("r", "m", "ebn0_db"), [(3, 6, 5), (4, 6, 6), (5, 7, 7)])
def test_the_wide_path_takes_just_the_words_with_a_strong_vote(r, m, ebn0_db):
    code = ReedMuller(r, m)
    collection, llr = Collection.random(code, 9), transmit(code, ebn0_db, words=60)[1]
    llr = (llr * np.linspace(0.5, 2, len(llr))[:, None]).astype(np.float32)
    rows, maps = np.arange(len(llr)), coset_tables.pack(collection.array, m)
    confirm = partial(strong_votes.in_any_coset, maps, 9, r - 1)
    _, (wide, _) = paths.split(llr, rows, 2 ** (r - 1) - 1, False, None, confirm)
    votes = (reference.pcpa(word.astype(float), collection.bases, m, 1)[0]["votes"] for word in llr)
    strongest = np.array([np.abs(each).max() for each in votes])
    assert 5 < len(wide) < 55
    assert strongest[wide].min() > 11.99
    assert np.delete(strongest, wide).max() < 12.07


def test_rpas_fast_path_has_no_strong_pair():
    llr = transmit(RM37, 5, words=2000)[1].astype(np.float32)
    a, b = np.sort(np.abs(llr).astype(float))[:, -2:].T
    exact = 2 * np.arctanh(np.tanh(a / 2) * np.tanh(b / 2))
    strong = strong_votes.in_any_pair(llr, np.arange(len(llr)))
    assert exact[~strong].max() < 14.001
    assert exact[strong].min() > 13.7
