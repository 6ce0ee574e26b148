"""Subclasses that override stages: their results, their work, their faults and their traces."""

import json
import pickle
from dataclasses import dataclass

import numpy as np
import pytest

import pcpa
from pcpa import CPA, PCPA, Collection, ReedMuller, SoftPCPA
from pcpa.cancel import Cancel
from pcpa.decoders import staged, trace_json
from pcpa.decoders.overrides import STAGES
from pcpa.parameters import parameters_of
from tests import reference

CODE = ReedMuller(3, 5)
NINE = Collection.lowest_correlation(CODE, 9)
SENT, WORDS = pcpa.transmit(CODE, 2.0, 40, seed=6)


@dataclass
class Weighted(PCPA):
    softness: float = 4.0

    def weigh(self, spectrum):
        second, first = np.moveaxis(np.sort(abs(spectrum))[..., -2:], -1, 0)
        return np.tanh((first - second) / self.softness)


@dataclass
class Everything(Weighted):
    def choose(self, llr, iteration):
        return (llr[:, :9] > 0) | (np.arange(9) == iteration)

    def combine(self, llr):
        return 0.75 * np.sign(llr).prod(axis=-1) * abs(llr).min(axis=-1)

    def decode_projections(self, projected):
        return np.sign(super().decode_projections(projected)) * (1 + abs(projected))

    def update(self, llr, channel, votes):
        return 0.25 * llr + 0.5 * channel + votes


def everything_by_hand(channel, iterations):
    llr, fhts = channel, 0
    for iteration in range(iterations):
        total = np.zeros(32)
        for j, basis in enumerate(NINE.bases):
            if llr[j] > 0 or j == iteration:
                members, fhts = np.array(reference.cosets(basis, 5)).T, fhts + 1
                projected = 0.75 * reference.box_plus(llr[members], "min-sum")
                spectrum, _, bits = reference.first_order(projected)
                second, first = sorted(abs(spectrum))[-2:]
                verdicts = (1 - 2 * bits) * (1 + abs(projected))
                for i, positions in enumerate(members):
                    given = np.vstack([verdicts, llr[np.delete(members, i, 0)]])
                    vote = 0.75 * reference.box_plus(given, "min-sum")
                    total[positions] += np.tanh((first - second) / 4) * vote
        llr = 0.25 * llr + 0.5 * channel + 2 / 9 * total
    return llr, fhts


def overriding(stage, method, base=PCPA):
    return type("Mine", (base,), {stage: method})


def test_all_five_stages_together_match_a_plain_loop():
    decoder, words = Everything(CODE, NINE, iterations=2, early_stop=False), WORDS[:8]
    outcome, soft = decoder.run(words, Cancel()), decoder.soft(words)
    for k, word in enumerate(words.astype(float)):
        llr, fhts = everything_by_hand(word, 2)
        trace = decoder.trace(word)
        assert soft[k] == pytest.approx(llr) == trace.soft
        assert (outcome.iterations[k], outcome.fhts[k], trace.fhts) == (2, fhts, fhts)
    first = trace.iterations[0]
    assert trace.overridden["weigh"] == "Weighted.weigh"
    assert trace.overridden["update"] == "Everything.update"
    assert not first.chosen.all()
    assert not first.votes[~first.chosen].any()
    assert first.sum_of(first.chosen) == pytest.approx(first.layers[0].total)


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
@pytest.mark.parametrize("base", [PCPA, SoftPCPA])
@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_that_only_calls_super_changes_nothing(stage, base, rule):
    passing = overriding(stage, lambda self, *given: getattr(base, stage)(self, *given), base)
    ours, theirs = (cls(CODE, NINE, rule=rule).run(WORDS, Cancel()) for cls in (passing, base))
    assert all(np.array_equal(getattr(ours, name), values) for name, values in vars(theirs).items())


@pytest.mark.parametrize("rule", ["exact", "min-sum"])
@pytest.mark.parametrize(("r", "m"), [(2, 4), (3, 5), (4, 6), (5, 7)])
def test_compiled_stages_agree_with_the_trace_at_any_size(r, m, rule):
    code = ReedMuller(r, m)
    decoder = Weighted(code, Collection.random(code, 11), 1, rule=rule)
    word = pcpa.transmit(code, 3.0, seed=2)[1][0].astype(float)
    words = word * np.array([1e-4, 0.2, 1, 10, 100, 1e8, 1e200])[:, None]
    for llr, found in zip(words, decoder.soft(words), strict=True):
        expected = decoder.trace(llr).soft
        assert found == pytest.approx(expected, rel=1e-4, abs=1e-4 * abs(expected).mean())


def test_a_stage_never_gets_more_than_the_limit(monkeypatch):
    shapes = []

    def weigh(self, spectrum):
        shapes.append(spectrum.shape)
        return Weighted(CODE, NINE).weigh(spectrum)

    decoder = overriding("weigh", weigh, CPA)(CODE, iterations=1)
    whole = decoder.soft(WORDS)
    assert shapes == [(40, 155, 8)]
    shapes.clear()
    monkeypatch.setattr(staged, "MAX_STAGE_COSETS", 400)
    assert decoder.soft(WORDS) == pytest.approx(whole, abs=1e-5)
    assert max(map(np.prod, shapes)) == 400


def test_a_layered_decoder_shows_its_stages_one_layer_at_a_time():
    sizes = []

    def weigh(self, spectrum):
        sizes.append(spectrum.shape[1])
        return np.ones(spectrum.shape[:2])

    overriding("weigh", weigh, SoftPCPA)(CODE, NINE, 1, early_stop=False, layers=4).decode(WORDS)
    assert sizes == [3, 2, 2, 2]


def test_a_stage_may_overwrite_its_arguments():
    def update(self, llr, channel, votes):
        channel += votes
        llr[:] = 0
        return channel

    plain = overriding("update", lambda self, llr, channel, votes: channel + votes)(CODE, NINE)
    assert (overriding("update", update)(CODE, NINE).soft(WORDS) == plain.soft(WORDS)).all()


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda result: result[..., :-1], "must return shape"),
        (lambda result: result * np.nan, "(returned NaN|must return booleans)"),
        (lambda result: None, "array of numbers, not NoneType"),
    ],
)
def test_a_fault_names_its_stage(stage, spoil, message):
    decoder = overriding(stage, lambda self, *given: spoil(getattr(PCPA, stage)(self, *given)))
    for call, llr in ((decoder(CODE, NINE).decode, WORDS), (decoder(CODE, NINE).trace, WORDS[0])):
        with pytest.raises(ValueError, match=rf"stage Mine\.{stage} .*{message}"):
            call(llr)


def test_a_dataclass_inherits_the_parameters_and_their_checks():
    @dataclass
    class Full(CPA):
        extra: int = 1

        def __post_init__(self):
            self.double = 2 * self.extra

    assert list(parameters_of(Weighted)) == [*parameters_of(PCPA), "softness"]
    assert (Full(CODE, 2, extra=3).decode(WORDS) == CPA(CODE, 2).decode(WORDS)).all()
    with pytest.raises(ValueError, match="iterations must be from 1"):
        Weighted(CODE, NINE, iterations=0)


def test_subclasses_from_before_there_were_stages_still_work():
    @dataclass
    class OwnFields(PCPA):
        code: ReedMuller
        size: int = 9

        def __post_init__(self):
            super().__init__(self.code, Collection.lowest_correlation(self.code, self.size))

        def decode(self, llr):
            return self.combine(super().decode(llr), 1)

        def combine(self, bits, flip):
            return bits ^ flip

    assert list(parameters_of(OwnFields)) == ["size"]
    assert (OwnFields(CODE).decode(WORDS) != PCPA(CODE, NINE).decode(WORDS)).all()


def test_a_simulation_counts_a_variants_work():
    (row,) = pcpa.simulate([Weighted(CODE, NINE, softness=2)], 3, max_words=500, threads=1).rows
    assert row["name"] == "Weighted-9 r_S=9 softness=2"
    assert row["mean_fhts"] == pytest.approx(9 * row["mean_iterations"])
    assert 1 < row["mean_iterations"] < 2


STORED = {
    "variant": Everything(CODE, NINE),
    "soft": SoftPCPA(CODE, NINE, clip=5),
    "integer": PCPA(CODE, NINE, bits=4),
}


@pytest.mark.parametrize("decoder", STORED.values(), ids=STORED)
def test_a_trace_survives_pickle_and_json(decoder):
    trace = decoder.trace(np.append(WORDS[1, :-1], np.inf))
    text = json.dumps(trace_json.to_data(pickle.loads(pickle.dumps(trace))), allow_nan=False)
    restored = trace_json.from_data(json.loads(text))
    assert trace_json.to_data(restored) == trace_json.to_data(trace)
    assert (restored.cosets == trace.cosets).all()
    assert (restored.iterations[-1].votes == trace.iterations[-1].votes).all()


@pytest.mark.parametrize("junk", [None, -1, 1e999, "x", [], [[0]], {"a": 1}, "eJwDAAAAAAE="])
def test_a_damaged_trace_is_refused(junk):
    data = trace_json.to_data(STORED["soft"].trace(WORDS[1]))
    for place in (data, data["iterations"][0], data["iterations"][0]["layers"][0]):
        for key, good in place.items():
            if junk is None and key in ("clip", "word_length"):
                continue
            place[key] = junk
            with pytest.raises(ValueError, match="stored trace"):
                trace_json.from_data(data)
            place[key] = good


def test_a_trace_gives_each_candidate_its_probability():
    trace = PCPA(CODE, NINE).trace(WORDS[0])
    first = trace.iterations[0]
    odds = np.exp(np.stack([first.spectrum[4], -first.spectrum[4]]) / 2)
    assert trace.likelihoods(0, 4) == pytest.approx(odds / odds.sum())
    second, largest = np.sort(abs(first.spectrum[4]))[-2:]
    assert first.margin(4) == pytest.approx(largest - second)
