import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pcpa import CPA, PCPA, RPA, Collection, ReedMuller, RetryPCPA, SoftPCPA, transmit
from pcpa.cancel import Cancel, Cancelled
from pcpa.llr_check import SuspiciousLlrWarning
from pcpa.simulation.counting.batch import is_ml_error
from pcpa.subspaces.collection import count_subspaces
from tests import reference
from tests.support import ALL_CODES, RM35, RM37

DECODERS = {
    "pcpa": lambda code: PCPA(code, Collection.random(code, 9)),
    "min-sum": lambda code: PCPA(code, Collection.random(code, 9), rule="min-sum"),
    "soft": lambda code: SoftPCPA(code, Collection.random(code, 9)),
    "cpa": CPA,
    "rpa": RPA,
    "retry": RetryPCPA,
}
every_decoder = pytest.mark.parametrize("make", DECODERS.values(), ids=DECODERS)
CASES = [(2, 3, 3), (2, 6, 1), (3, 5, 3), (3, 7, 2.5), (4, 6, 4), (5, 7, 5), (5, 6, 5), (3, 9, 3)]


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
@pytest.mark.parametrize(("r", "m", "ebn0_db"), CASES)
def test_trace_and_kernel_agree_with_the_reference(r, m, ebn0_db, rule):
    code = ReedMuller(r, m)
    collection = Collection.random(code, min(11, count_subspaces(code)))
    decoder = PCPA(code, collection, scale=1.5, rule=rule, early_stop=False)
    words = transmit(code, ebn0_db, words=4)[1]
    for llr, soft in zip(words, decoder.soft(words), strict=True):
        expected = reference.pcpa(llr, collection.bases, m, scale=1.5, rule=rule)
        for traced, plain in zip(decoder.trace(llr).iterations, expected, strict=True):
            for key, value in plain.items():
                assert getattr(traced, key) == pytest.approx(value, rel=1e-6, abs=1e-9), key
        final = expected[-1]["llr_out"]
        assert soft == pytest.approx(final, rel=0.02, abs=2e-3 * np.abs(final).max())


@pytest.mark.parametrize(("code", "size", "ebn0_db"), [(RM35, 9, 3), (RM37, 64, 1.5)])
def test_trace_and_kernel_decide_alike_on_hard_words(code, size, ebn0_db):
    collection = Collection.lowest_correlation(code, size)
    decoder = PCPA(code, collection)
    sent, llr = transmit(code, ebn0_db, words=150)
    bits = decoder.decode(llr)
    assert (bits != sent).any(axis=1).sum() >= 10
    assert (np.array([decoder.trace(word).bits for word in llr]) == bits).all()


@pytest.mark.parametrize(("r", "m", "words"), [(2, 5, 60), (3, 5, 20), (4, 5, 2)])
@pytest.mark.parametrize("early_stop", [False, True])
def test_rpa_agrees_with_the_reference(r, m, words, early_stop):
    code = ReedMuller(r, m)
    llr = transmit(code, 2, words=words)[1]
    expected = [reference.rpa(word, r, m, iterations=2).tolist() for word in llr]
    assert RPA(code, 2, early_stop).decode(llr).tolist() == expected


def test_rpa_counts_its_fhts_and_reaches_order_5():
    assert RPA(RM37, iterations=1).run(transmit(RM37, 3)[1], Cancel()).fhts.tolist() == [8001]
    sent = transmit(ReedMuller(5, 6), 3, words=3)[0]
    assert (RPA(ReedMuller(5, 6)).decode(3.0 - 6.0 * sent) == sent).all()


@pytest.mark.parametrize("code", ALL_CODES, ids=str)
def test_noise_free_codewords_decode_to_themselves_at_any_size(code):
    sent = transmit(code, 3, words=7)[0]
    sizes = np.array([1e-300, 1e-30, 0.05, 1, 10, 1e30, np.inf])[:, None]
    decoders = [PCPA(code, Collection.random(code, size), 8, early_stop=False) for size in (1, 5)]
    decoders += [CPA(code)] if count_subspaces(code) < 50_000 else []
    for decoder in decoders:
        assert (decoder.decode(sizes * (1 - 2.0 * sent)) == sent).all()
    for size, word in zip(sizes, sent, strict=True):
        assert (decoders[1].trace(size * (1 - 2.0 * word)).bits == word).all()


@every_decoder
def test_a_result_does_not_depend_on_the_batch(make):
    decoder, llr = make(RM35), transmit(RM35, 2, words=70)[1].astype(float)
    llr[3] *= 1e-30
    llr[20, :9], llr[21, :5] = 0, np.inf
    given_llr = llr.copy()
    for method in filter(None, (decoder.decode, getattr(decoder, "soft", None))):
        together = method(llr)
        assert (np.array([method(word) for word in llr]) == together).all()
        assert (method(np.asfortranarray(llr[::-1]))[::-1] == together).all()
    assert (llr == given_llr).all()
    assert decoder.decode(np.zeros((0, 32))).shape == (0, 32)


@every_decoder
@pytest.mark.parametrize(
    ("llr", "cause"),
    [
        (np.ones(31), "shape"),
        (np.ones((2, 2, 32)), "shape"),
        ([[1] * 32, [1]], "same length"),
        (np.r_[np.ones(31), np.nan], "NaN.*position 31"),
        (["a"] * 32, "real numbers"),
        (np.ones(32, complex), "real numbers"),
    ],
)
def test_bad_llrs_say_why(make, llr, cause):
    with pytest.raises(ValueError, match=cause):
        make(RM35).decode(llr)


def test_bits_given_as_llrs_draw_a_warning():
    for method in (CPA(RM35).decode, CPA(RM35).soft):
        with pytest.warns(SuspiciousLlrWarning, match="look like bits") as caught:
            method([0, 1] * 16)
        assert caught[0].filename == __file__


@every_decoder
def test_a_cancelled_run_raises(make):
    cancel = Cancel()
    cancel.set()
    with pytest.raises(Cancelled):
        make(RM35).run(transmit(RM35, 2)[1], cancel)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"iterations": 0}, "iterations"), ({"scale": 0}, "scale"), ({"rule": "max"}, "min-sum")],
)
def test_bad_settings_say_why(options, cause):
    with pytest.raises(ValueError, match=cause):
        CPA(RM35, **options)
    with pytest.raises(ValueError, match=r"for RM\(3,5\), not for RM\(3,7\)"):
        PCPA(RM37, Collection.random(RM35, 3))


EXTREMES = st.sampled_from([0.0, 1e-30, -1e-30, 1e30, -1e30, np.inf, -np.inf, 1.0, -2.5, 5e-324])


@pytest.mark.filterwarnings("ignore::pcpa.llr_check.SuspiciousLlrWarning")
@given(
    st.integers(2, 5), st.sampled_from(["exact", "min-sum"]), arrays(float, 64, elements=EXTREMES)
)
def test_extreme_llrs_never_give_nan(r, rule, llr):
    code = ReedMuller(r, 6)
    decoder = PCPA(code, Collection.random(code, 9), rule=rule, early_stop=False)
    assert np.isfinite(decoder.soft(llr)).all()
    assert np.isfinite(decoder.trace(llr).soft).all()


@pytest.mark.filterwarnings("ignore::pcpa.llr_check.SuspiciousLlrWarning")
@given(arrays(float, 32, elements=EXTREMES))
def test_retry_always_returns_a_codeword(llr):
    assert reference.is_codeword(RetryPCPA(RM35).decode(llr), 3, 5)


@pytest.mark.parametrize("r", [2, 3, 4, 5])
def test_erasures_are_filled_in(r):
    code = ReedMuller(r, 7)
    sent = transmit(code, 3, words=5)[0]
    llr = 6 - 12.0 * sent
    llr[:, [3, 77]] = 0
    collection = Collection.random(code, 16)
    soft = PCPA(code, collection, iterations=1).soft(llr)
    assert ((soft < 0) == sent).all()
    assert soft[0] == pytest.approx(
        reference.pcpa(llr[0], collection.bases, 7, 1)[0]["llr_out"], 1e-3
    )


@pytest.mark.parametrize("r", [2, 3, 4, 5])
def test_tiny_words_neither_decay_nor_depend_on_their_size(r):
    code = ReedMuller(r, 7)
    decoder = PCPA(code, Collection.random(code, 24), iterations=2, early_stop=False)
    llr = transmit(code, 6, words=12)[1].astype(float)
    expected = [decoder.trace(word * 1e-5).bits for word in llr]
    for factor in (1e-5, 1e-30, 1e-200):
        assert (decoder.decode(llr * factor) == expected).all()
    long = PCPA(code, decoder.collection, iterations=40, scale=0.5, early_stop=False)
    assert long.soft(transmit(code, -3, words=12)[1]).all()


def test_early_stop_saves_iterations_and_changes_no_decision():
    collection, llr = Collection.lowest_correlation(RM37, 64), transmit(RM37, 2.5, words=3000)[1]
    early, full = (PCPA(RM37, collection, early_stop=e).run(llr, Cancel()) for e in (True, False))
    assert (early.bits == full.bits).all()
    assert early.iterations.mean() < 1.4
    assert (full.fhts == 3 * 64).all()


def test_a_doubt_at_or_below_zero_proves_ml():
    code = ReedMuller(2, 4)
    codewords, proofs = reference.all_codewords(2, 4), 0
    for llr in transmit(code, 2, words=150)[1]:
        record = RetryPCPA(code).attempts(llr)
        for attempt in record.attempts:
            differs = attempt.codeword != (llr < 0)
            weakest = np.sort(np.abs(llr[~differs]))[: max(0, code.d - differs.sum())]
            cost = np.abs(llr[differs]).sum()
            assert attempt.log_likelihood == pytest.approx(-cost, abs=1e-4)
            assert attempt.doubt == pytest.approx(cost - weakest.sum(), abs=1e-4)
            if attempt.doubt <= 0:
                proofs += 1
                assert (attempt.codeword == codewords[np.argmin(codewords @ llr)]).all()
        assert (record.attempts[record.winner].codeword == RetryPCPA(code).decode(llr)).all()
    assert proofs > 50


def test_retry_is_near_ml_on_rm_3_7():
    sent, llr = transmit(RM37, 3, seed=7, words=450_000)
    bits = RetryPCPA(RM37).run(llr, Cancel()).bits
    wrong = (bits != sent).any(axis=1)
    assert (
        300 <= wrong.sum() <= 1.25 * is_ml_error(RM37, llr[wrong], sent[wrong], bits[wrong]).sum()
    )


@pytest.mark.parametrize(
    ("r", "m", "ebn0_db", "words"),
    [(2, 7, 1.5, 20000), (3, 6, 3, 9000), (4, 7, 3, 800), (3, 8, 1, 300)],
)
def test_retry_beats_cpa_with_fewer_fhts(r, m, ebn0_db, words):
    code = ReedMuller(r, m)
    sent, llr = transmit(code, ebn0_db, seed=7, words=words)
    retry, cpa = (make(code).run(llr, Cancel()) for make in (RetryPCPA, CPA))
    assert (retry.bits != sent).any(axis=1).sum() < (cpa.bits != sent).any(axis=1).sum()
    assert retry.fhts.sum() < cpa.fhts.sum()


@pytest.mark.parametrize("code", [c for c in ALL_CODES if c.m in (c.r + 1, 10)], ids=str)
def test_retry_handles_the_smallest_and_largest_codes(code):
    sent, llr = transmit(code, 9, words=3)
    assert (RetryPCPA(code).decode(llr) == sent).all()


_FINGERPRINT = """
import hashlib, numpy, pcpa
code = pcpa.ReedMuller(3, 7)
llr = pcpa.transmit(code, 2, words=500, seed=0)[1]
soft = pcpa.PCPA(code, pcpa.Collection.lowest_correlation(code, 64), clip=15).soft(llr)
retry = pcpa.RetryPCPA(code, clip=15).decode(llr)
print(hashlib.sha256(soft.tobytes() + retry.tobytes()).hexdigest()[:16])
unclipped = pcpa.PCPA(code, pcpa.Collection.lowest_correlation(code, 64))
soft = unclipped.soft(llr * (1 + numpy.arange(500)[:, None] % 20))
print(hashlib.sha256(soft.tobytes()).hexdigest()[:16])
"""


@pytest.mark.parametrize("cpu", ["", "haswell"])
def test_results_are_bit_for_bit_the_same_on_any_cpu_and_release(cpu):
    if cpu and platform.machine() not in ("x86_64", "AMD64"):
        pytest.skip("needs an x86 CPU")
    target = {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": ""} if cpu else {}
    command = [sys.executable, "-c", _FINGERPRINT]
    printed = subprocess.check_output(command, env=os.environ | target, text=True)
    assert printed.split() == ["ecb2fe9bcbe0545e", "721d5bcff23af2e8"]
