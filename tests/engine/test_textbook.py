"""First-order codes, and the decoders FHT, Reed and Plotkin."""

from itertools import combinations, product

import numpy as np
import pytest

import pcpa
from pcpa import AED, FHT, Collection, Plotkin, Reed, ReedMuller
from pcpa.analysis import theory
from pcpa.code import monomials
from tests import reference
from tests.support import DATA, transmit

RM14 = ReedMuller(1, 4)
CODES = [ReedMuller(*pair) for pair in ((1, 2), (1, 3), (1, 6), (2, 3), (2, 5), (3, 6), (5, 7))]


def hard_words(code):
    """Noisy, with many ties, tiny, huge, with erasures, and weak bits beside certain ones."""
    sent, llr = transmit(code, 0, 4, seed=3)
    llr, some = llr.astype(float), np.random.default_rng(1).random(llr.shape) < 0.25
    certain = np.where(some, np.inf * (1 - 2.0 * sent), llr)
    return np.concatenate([llr, llr.round(), llr * 1e-300, llr * 1e290, llr * ~some, certain])


def plain(kind, code, llr):
    if kind is Reed:
        return reference.reed(llr, code.r, code.m)[0]
    if kind is FHT:
        return reference.first_order(reference.clipped(llr, None))[2]
    return reference.u_and_v(llr, code.r, min(code.r - 1, 1))


@pytest.mark.filterwarnings("ignore::pcpa.llr_check.SuspiciousLlrWarning")
@pytest.mark.parametrize(
    ("kind", "code"),
    [(kind, code) for kind, code in product((FHT, Reed, Plotkin), CODES) if code.r in kind.orders],
    ids=str,
)
def test_kernel_and_trace_agree_with_a_plain_decoder(kind, code):
    words, decoder = hard_words(code), kind(code)
    expected = [plain(kind, code, llr).tolist() for llr in words]
    assert decoder.decode(words).tolist() == expected
    assert [decoder.trace(llr).bits.tolist() for llr in words] == expected
    assert decoder.decode(words[:8].astype(np.float32)).tolist() == expected[:8]


def test_the_fht_is_maximum_likelihood():
    llr, codewords = transmit(RM14, 0, 500, seed=2)[1], np.array(reference.all_codewords(1, 4))
    assert (FHT(RM14).decode(llr) == codewords[(llr @ (1 - 2.0 * codewords.T)).argmax(1)]).all()
    assert FHT(RM14).trace([-1] * 4 + [1] * 12).tied.tolist() == [0, 4, 8, 12]


@pytest.mark.parametrize(("r", "m"), [(1, 3), (1, 4), (2, 4), (2, 5), (3, 5), (3, 6)])
def test_reed_corrects_every_pattern_of_fewer_than_half_the_distance(r, m):
    code = ReedMuller(r, m)
    patterns = [each for w in range(code.d // 2) for each in combinations(range(code.n), w)]
    sent = code.encode(np.random.default_rng(r).integers(0, 2, (len(patterns), code.k)))
    llr = 1 - 2 * sent.astype(np.float32)
    for row, errors in zip(llr, patterns, strict=True):
        row[list(errors)] *= -1000
    assert (Reed(code).decode(llr) == sent).all()


def test_reed_corrects_erasures_at_half_the_price_of_errors():
    code = ReedMuller(1, 3)
    changes = np.array(list(product((1, 0, -1), repeat=8)))
    changes = changes[(1 - changes).sum(axis=1) < code.d]
    for sent in reference.all_codewords(1, 3):
        assert (Reed(code).decode(changes * (1 - 2.0 * np.array(sent))) == sent).all()


def test_reeds_trace_has_every_margin_and_a_tie_gives_0():
    code, llr = ReedMuller(2, 4), np.array([-1.0, 1, 1, 1, -1] + [1] * 11)
    rounds = Reed(code).trace(llr).rounds
    found = {int(k): int(v) for r in rounds for k, v in zip(r.masks, r.margins, strict=True)}
    assert found == reference.reed(llr, 2, 4)[1]
    assert (rounds[0].margins[0], rounds[0].coefficients[0]) == (0, 0)


def test_each_of_reeds_checks_sees_its_own_coefficient_and_no_other_of_at_most_its_degree():
    code = ReedMuller(3, 5)
    degrees = np.bitwise_count(monomials(5)[: code.k])
    for i, checks in enumerate(code.reed_partitions):
        assert sorted(checks.ravel()) == list(range(32))
        sums = code.generator_matrix[:, checks].sum(axis=2) % 2
        assert (sums == (np.arange(code.k) == i)[:, None])[degrees <= degrees[i]].all()


def test_plotkin_is_one_pass_of_aed_but_for_its_rounding():
    code = ReedMuller(3, 7)
    llr = transmit(code, 2.5, 2000, seed=5)[1]
    assert (Plotkin(code).decode(llr) != AED(code, passes=1).decode(llr)).any(axis=1).sum() < 10


@pytest.mark.parametrize("m", [2, 5])
def test_a_first_order_curve_lies_between_its_bounds(m):
    code = ReedMuller(1, m)
    (row,) = pcpa.simulate(FHT(code), [5], errors=400, threads=1, progress=False).rows
    assert theory.minimum_weight_words(code) == 2 * code.n - 2
    assert 0.85 * theory.ml_floor(code, 5) < row["wer"] < 1.15 * theory.union_term(code, 5.0)


@pytest.mark.parametrize("decoder", ["fht", "reed", "plotkin"])
def test_a_word_of_bits_is_decoded_by_the_command(pcpa_command, decoder):
    path = DATA / "imports" / "first_order_word.txt"
    flags = ["--code", "1,4", "--decoder", decoder, "--input", "bits", "--count-changes"]
    assert pcpa_command(["decode", str(path), *flags])[:2] == (0, "0101101001011010 1\n")


@pytest.mark.parametrize(
    "make",
    [
        *(pcpa.CPA, pcpa.RPA, AED, pcpa.RetryPCPA),
        lambda code: pcpa.SoftPCPA(code, Collection.all(code)),
        lambda code: Collection.lowest_correlation(code, 9),
        lambda code: Collection.from_bases(code, [[1]]),
    ],
)
def test_what_does_not_apply_to_a_first_order_code_says_why(make):
    with pytest.raises(ValueError, match="one FHT"):
        make(RM14)


def test_the_fht_refuses_a_higher_order():
    with pytest.raises(ValueError, match="first-order codes"):
        FHT(ReedMuller(2, 4))
