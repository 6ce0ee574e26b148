"""Automorphism ensemble decoding, against a plain reference and against exhaustive ML."""

import numpy as np
import pytest

import pcpa
from pcpa import AED, ReedMuller, transmit
from pcpa.cancel import Cancel, Cancelled
from pcpa.decoders.ensemble import FINDS
from pcpa.kernels.automorphism import ensemble
from pcpa.kernels.automorphism.int16_scaling import TOTAL, quantise
from pcpa.simulation.counting.batch import likelihood_gain
from tests import reference

CODES = [ReedMuller(r, m) for m in range(3, 11) for r in range(2, min(m, 6))]
RM37 = ReedMuller(3, 7)


def errors(decoder, sent, llr):
    return int((decoder.decode(llr) != sent).any(axis=1).sum())


@pytest.mark.parametrize("channel", ["awgn", "bsc"])
@pytest.mark.parametrize("code", CODES, ids=str)
def test_every_pass_and_the_stop_equal_the_reference(code, channel):
    passes = 70 if code.m < 9 else 35
    llr = transmit(code, 0.5 + 1.5 * code.rate, 4 if code.m < 9 else 1, channel=channel)[1]
    maps = ensemble.maps(code.m, passes).of_passes(np.arange(passes))
    decoder = AED(code, passes)
    outcome = decoder.run(llr, Cancel())

    def doubt(y):
        margins = TOTAL // 4 // code.n * np.array([1, 2, 4, 8])
        return min((np.maximum(1 - y / t, 0) ** 2).sum() for t in margins) - code.d

    def finds_needed(y):
        reached = [finds for share, finds in FINDS.items() if doubt(y) > share * (code.n - code.k)]
        return 1 if code.d == 2 else max(reached, default=1)

    for i, steps in enumerate(quantise(llr, code.d)[:, : code.n].astype(int)):
        best, found = reference.aed(steps, code.r, maps, finds_needed)
        assert (outcome.bits[i] == (best < 0)).all()
        assert outcome.iterations[i] == len(found)
        made = decoder.attempts(llr[i])
        assert np.array_equal([each.codeword for each in made.attempts], np.array(found) < 0)
        assert [each.doubt for each in made.attempts] == pytest.approx(
            [doubt(word * steps) for word in found]
        )
        winner = made.attempts[made.winner]
        assert (winner.codeword == outcome.bits[i]).all()
        assert winner.log_likelihood == pytest.approx(-abs(llr[i])[best * llr[i] < 0].sum())
    assert code.contains(outcome.bits).all()


def test_the_maps_are_distinct_automorphisms_and_more_passes_only_add_some():
    maps = ensemble.maps(7, 4096).of_passes(np.arange(4096))
    assert len(np.unique(maps, axis=0)) == 4096
    assert (np.sort(maps) == maps[0]).all()
    assert RM37.contains(transmit(RM37, 3, 1)[0][0][maps]).all()
    assert (ensemble.maps(7, 50).of_passes(np.arange(50)) == maps[:50]).all()


def test_a_fixed_ensemble_makes_every_pass():
    sent, llr = transmit(RM37, 2, 600)
    counts = []
    for passes in (1, 5, 41):
        decoder = AED(RM37, passes, early_stop=False)
        outcome = decoder.run(llr, Cancel())
        assert (outcome.iterations == passes).all()
        assert (outcome.fhts == 6 * passes).all()  # RM(1,5), RM(1,4) twice and RM(1,3) three times.
        counts.append(errors(decoder, sent, llr))
    assert counts[0] > 2 * counts[1] > 2.5 * counts[2]
    assert len(AED(RM37, 2100, early_stop=False).attempts(llr[0]).attempts) == 2100


def test_a_doubt_of_at_most_zero_proves_ml():
    code = ReedMuller(2, 4)
    signs = 1 - 2 * reference.all_codewords(2, 4)
    proven = 0
    for steps in quantise(transmit(code, 3, 300)[1], code.d).astype(int):
        scores = signs @ steps
        sure = ensemble.misfits(signs * steps) <= code.d
        assert (scores[sure] == scores.max()).all()
        proven += sure.any()
    assert proven > 100


@pytest.mark.parametrize("channel", ["awgn", "bsc", "rayleigh", "awgn:bits=3"])
def test_it_nearly_always_finds_what_exhaustive_ml_finds(channel):
    code = ReedMuller(2, 5)
    llr = transmit(code, 2, 1000, seed=5, channel=channel)[1]
    signs = (1 - 2 * reference.all_codewords(2, 5)).astype(np.float32)
    most = np.concatenate([(part @ signs.T).max(axis=1) for part in np.split(llr, 10)])
    ours = (llr * (1 - 2.0 * AED(code).decode(llr))).sum(axis=1)
    assert (ours < most - 0.01).sum() <= 2


@pytest.mark.parametrize(
    ("r", "m", "ebn0_db", "words", "ratio"),
    [(3, 7, 3, 400_000, 1.05), (3, 8, 1.75, 60_000, 1.15), (4, 8, 2.5, 50_000, 1.10)],
)
def test_errors_are_near_its_own_ml_bound(r, m, ebn0_db, words, ratio):
    code = ReedMuller(r, m)
    wrong = fooled = 0
    for start in range(0, words, 10_000):
        sent, llr = transmit(code, ebn0_db, 10_000, seed=1, start=start)
        bits = AED(code).decode(llr)
        failed = (bits != sent).any(axis=1)
        wrong += failed.sum()
        fooled += (likelihood_gain(llr[failed], sent[failed], bits[failed]) > 0).sum()
    assert 50 < fooled <= wrong <= ratio * fooled


def test_a_word_is_decoded_alike_in_any_batch_type_and_scale():
    llr = transmit(RM37, 1.5, 300)[1]
    decoder = AED(RM37)
    whole = decoder.run(llr, Cancel())
    assert whole.iterations.max() > ensemble.SHARED_PASSES + 16
    for rows in (np.arange(300)[::-7], np.array([whole.iterations.argmax()])):
        part = decoder.run(llr[rows], Cancel())
        assert (part.bits == whole.bits[rows]).all()
        assert (part.iterations == whole.iterations[rows]).all()
    for scale in (1, 256, 2.0**-60, 2.0**100):
        assert (decoder.decode(llr.astype(float) * scale) == whole.bits).all()
    for scale in (1e-300, 1e-42, 3.7, 1e38, 1e300):
        assert (decoder.decode(llr.astype(float) * scale) != whole.bits).any(axis=1).sum() <= 1
    assert decoder.decode(np.empty((0, 128))).shape == (0, 128)


@pytest.mark.parametrize("size", [1e3, 1e9, 1e300, np.inf])
@pytest.mark.parametrize("known", [1, 16, 40])
def test_certain_bits_are_obeyed_and_do_not_swamp_the_others(size, known):
    sent, llr = transmit(RM37, 0.5, 300)
    places = np.random.default_rng(0).permutation(128)[:known]
    moderate, huge = llr.astype(float), llr.astype(float)
    moderate[:, places], huge[:, places] = (s * (1 - 2.0 * sent[:, places]) for s in (30, size))
    decided = AED(RM37).decode(huge)
    assert (decided[:, places] == sent[:, places]).all()
    assert (decided != sent).any(axis=1).sum() <= errors(AED(RM37), sent, moderate) + 3


@pytest.mark.parametrize("code", [ReedMuller(2, 3), RM37, ReedMuller(2, 10)], ids=str)
def test_erasures_and_extreme_words_give_codewords(code):
    rng, sent = np.random.default_rng(1), transmit(code, 0, 40)[0]
    signs = 1 - 2.0 * sent
    for erased, others in ((0, 1), (1e-200, 1), (0, np.inf), (0, 5e-324)):
        llr = signs * others
        llr[:, rng.permutation(code.n)[: code.d - 1]] = erased
        assert (AED(code).decode(llr) == sent).all()
    wild = 10 ** rng.uniform(-300, 300, sent.shape)
    assert (AED(code).decode(signs * wild) == sent).all()
    wild *= rng.choice([-1, 0, 1], sent.shape)
    assert abs(quantise(wild, code.d).astype(int)).sum(axis=1).max() < 2**15
    assert code.contains(AED(code, 50).decode(wild)).all()
    assert not AED(code).run(np.zeros((1, code.n)), Cancel()).bits.any()


def test_it_can_be_cancelled():
    cancel = Cancel()
    cancel.set()
    with pytest.raises(Cancelled):
        AED(RM37).run(transmit(RM37, 0, 100)[1], cancel)


def test_bad_parameters_are_named():
    for passes in (0, 65_537, 2.5):
        with pytest.raises(ValueError, match="passes must be"):
            pcpa.AED(RM37, passes)
