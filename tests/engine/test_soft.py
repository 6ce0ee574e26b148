"""Soft PCPA, by its kernel and by its stages, against a search over all first-order codewords."""

import numpy as np
import pytest

import pcpa
from pcpa import Collection, ReedMuller, SoftPCPA
from pcpa.cancel import Cancel
from tests import reference

CODES = [ReedMuller(2, 3), ReedMuller(2, 5), ReedMuller(3, 5), ReedMuller(4, 6), ReedMuller(5, 7)]
every_rule = pytest.mark.parametrize("rule", ["exact", "min-sum"])


def close(found, expected):
    """To within 1e-4 of each LLR, or of a typical one of its word."""
    return (abs(found - expected) <= 1e-4 * (abs(expected) + np.median(abs(expected)))).all()


@every_rule
@pytest.mark.parametrize("code", CODES, ids=str)
def test_llrs_of_any_size_give_what_brute_force_gives(code, rule):
    collection = Collection.random(code, 7 if code.m == 3 else 11)
    decoder = SoftPCPA(code, collection, 2, 3.0, rule, early_stop=False, layers=3)
    word = pcpa.transmit(code, 2.0, seed=3)[1][0].astype(float)
    words = word * np.array([1e-30, 1e-3, 0.3, 1, 4, 12, 40, 1e3, 1e9, 1e200, 1, 1])[:, None]
    words[-1, ::3], words[-2, 1] = np.inf, 0
    for llr, found in zip(words, decoder.soft(words), strict=True):
        levels = reference.soft_pcpa(llr, collection.bases, code.m, 2, 3.0, rule, 3)
        layers = [layer for each in decoder.trace(llr).iterations for layer in each.layers]
        assert close(found, levels[-1])
        assert all(close(layer.llr_out, level) for layer, level in zip(layers, levels, strict=True))


@every_rule
@pytest.mark.parametrize("size", [0.1, 3, 15, 200, 1e6])
def test_a_verdict_keeps_its_size_however_sure_it_is(rule, size):
    code = ReedMuller(2, 5)
    projected = size * np.random.default_rng(1).normal(1, 0.7, (2, 3, 16))
    found = SoftPCPA(code, Collection.random(code, 3), rule=rule).decode_projections(projected)
    expected = np.apply_along_axis(reference.soft_verdicts, -1, projected, rule)
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize(("layers", "clip"), [(1, None), (4, 3.0), (50, None)])
def test_it_stops_after_the_first_layer_that_leaves_a_codeword(layers, clip):
    code = ReedMuller(3, 5)
    collection = Collection.lowest_correlation(code, 9)
    decoder = SoftPCPA(code, collection, 3, 2.0, clip=clip, layers=layers)
    words = pcpa.transmit(code, 2.0, 20, seed=5)[1]
    outcome = decoder.run(words, Cancel())
    sizes = [len(part) for part in np.array_split(range(9), layers) if len(part)]
    for k, llr in enumerate(words):
        levels = reference.soft_pcpa(llr, collection.bases, 5, 3, 2.0, "exact", layers, clip)
        at = [i for i, level in enumerate(levels) if reference.is_codeword(level < 0, 3, 5)]
        last, trace = [*at, len(levels) - 1][0], decoder.trace(llr)
        assert (outcome.bits[k] == (levels[last] < 0)).all()
        assert outcome.iterations[k] == len(trace.iterations) == last // len(sizes) + 1
        assert outcome.fhts[k] == trace.fhts == 2 * sum((sizes * 3)[: last + 1])
        assert trace.stop == ("codeword" if at else "limit")


def test_a_result_does_not_depend_on_the_other_words():
    code = ReedMuller(3, 6)
    decoder = SoftPCPA(code, Collection.lowest_correlation(code, 21), layers=2)
    words = pcpa.transmit(code, 2.0, 24, seed=2)[1] * np.tile([1, 0.5, 3, 30], 6)[:, None]
    assert (decoder.soft(words) == [decoder.soft(word) for word in words]).all()


def test_its_counts_equal_those_of_an_independent_program():
    code = ReedMuller(3, 5)
    sent, llr = pcpa.transmit(code, 5.0, 200_000, seed=21)
    for rule, errors in (("exact", 606), ("min-sum", 611)):
        decoder = SoftPCPA(code, Collection.lowest_correlation(code, 9), 3, 2.0, rule, layers=3)
        assert (decoder.decode(llr) != sent).any(axis=1).sum() == errors


def test_its_defaults_beat_cpa():
    code = ReedMuller(3, 6)
    sent, llr = pcpa.transmit(code, 3.25, 30_000, seed=8)
    soft, cpa = (
        (decoder.decode(llr) != sent).any(axis=1).sum()
        for decoder in (SoftPCPA(code, Collection.lowest_correlation(code, 21)), pcpa.CPA(code))
    )
    assert 100 < soft < 0.9 * cpa
