"""`bits`: the kernels and the staged loop against the plain integer reference."""

import csv
import os
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import pcpa
from pcpa.cancel import Cancel, Cancelled
from pcpa.decoders import fixed_point, trace_json
from pcpa.kernels.fixed_point import batch
from pcpa.storage.command import parse_decoder
from tests import integer_reference as reference

CODE = pcpa.ReedMuller(3, 5)
NINE = pcpa.Collection.lowest_correlation(CODE, 9)


def build(code, collection, layers=0, **settings):
    if layers:
        return pcpa.SoftPCPA(code, collection, layers=layers, **settings)
    return pcpa.PCPA(code, collection, **settings)


def hard_words(code, clip):
    """Noisy words, then one that fills every sum, erasures, and a word full of ties."""
    sent, llr = pcpa.transmit(code, 1.5, 37, seed=code.m)
    llr[33] = np.inf * (1 - 2.0 * sent[33])
    llr[34, ::3] = 0
    llr[35] = 0
    llr[36] = np.sign(llr[36]) * clip / 2
    return llr


@pytest.mark.parametrize(
    ("r", "m", "size", "bits", "scale", "layers"),
    [
        (2, 3, 5, 2, 2, 0),
        (2, 10, 2, 8, 0.5, 0),  # The spectrum outgrows int16.
        (3, 5, 9, 5, 2, 0),
        (3, 5, 9, 3, 1000, 0),
        (3, 5, 9, 4, 0.001, 0),
        (3, 5, 155, 8, 1, 0),  # The sums outgrow int16.
        (4, 7, 11, 6, 3, 0),
        (5, 6, 20, 7, 30, 0),
        (2, 4, 3, 8, 1000, 5),
        (3, 5, 9, 5, 2, 4),
        (3, 5, 9, 2, 9, 1),
        (3, 8, 7, 6, 1, 2),
    ],
)
def test_every_integer_is_the_references(r, m, size, bits, scale, layers):
    code, clip = pcpa.ReedMuller(r, m), 6.5
    collection = pcpa.Collection.random(code, size)
    settings = {"bits": bits, "clip": clip, "scale": scale, "iterations": 2, "layers": layers}
    decoder, llr = build(code, collection, **settings), hard_words(code, clip)
    soft, outcome = decoder.soft(llr), decoder.run(llr, Cancel())
    for word in (0, 17, 33, 34, 35, 36):
        expected = reference.decode(llr[word], collection.array, r, m, **settings)
        trace = decoder.trace(llr[word])
        ran = [(each, layer) for each in trace.iterations for layer in each.layers]
        for (iteration, layer), values in zip(ran, expected, strict=True):
            for name in ("projected", "spectrum", "peak", "votes", *["verdicts"] * (layers > 0)):
                assert np.array_equal(getattr(iteration, name)[layer.subspaces], values[name]), name
            assert np.array_equal(layer.updated, values["unlimited"])
            assert np.array_equal(layer.llr_out, values["llr_out"])
        last = expected[-1]["llr_out"]
        assert np.array_equal(soft[word], last * (clip / (2 ** (bits - 1) - 1)))
        assert np.array_equal(soft[word], trace.soft)
        assert np.array_equal(outcome.bits[word], last < 0)
        assert (outcome.iterations[word], outcome.fhts[word]) == (len(trace.iterations), trace.fhts)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("bits", "clip"), [(2, 1.0), (4, 7.0), (5, 8.0), (8, 0.3)])
def test_quantising_takes_halves_away_from_zero(dtype, bits, clip):
    fixed = fixed_point.FixedPoint.of(bits, clip)
    halves = (np.arange(-128, 128) + 0.5).astype(dtype) * dtype(fixed.unit)
    extremes = np.resize(np.array([np.inf, -np.inf, np.finfo(dtype).max, -0.0], dtype), 256)
    llr = np.stack([halves, np.nextafter(halves, 0), np.nextafter(halves, 2 * halves), extremes])
    expected = [reference.quantised(row, bits, clip) for row in llr]
    assert np.array_equal(batch.quantise(llr, fixed.largest, clip), expected)
    assert np.array_equal(fixed.quantise(llr.astype(float)), expected)


def test_a_cpu_without_wide_vectors_gives_the_same_integers():
    program = (
        "import pcpa; code = pcpa.ReedMuller(3, 5); S = pcpa.Collection.random(code, 9); "
        "llr = [[(7 * i * z + z * z) % 19 - 6.5 for z in range(32)] for i in range(40)]; "
        "text = str([d(code, S, bits=5).soft(llr).tolist() for d in (pcpa.PCPA, pcpa.SoftPCPA)])"
    )
    exec(program, here := {})
    generic = os.environ | {"NUMBA_CPU_NAME": "generic"}
    command = [sys.executable, "-c", f"{program}; print(text)"]
    assert subprocess.check_output(command, env=generic, text=True).strip() == here["text"]


def test_the_trace_marks_what_saturated_or_became_zero():
    llr = np.array([30, 8.4, 0.5, 0, -0.6, -9.5, 8, 8] + [4.5, 7.0] * 12)
    trace = pcpa.PCPA(CODE, NINE, bits=4).trace(llr)
    trace = trace_json.from_data(trace_json.to_data(trace))
    assert (trace.word_length, trace.weight, trace.rule, trace.clip) == (4, 0.25, "min-sum", 8)
    assert trace.channel[:6].tolist() == [7, 7, 0, 0, -1, -7]
    losses = fixed_point.input_losses(trace)
    assert np.flatnonzero(losses.saturated).tolist() == [0, 5]
    assert np.flatnonzero(losses.zeroed).tolist() == [2]
    (expected,) = reference.decode(llr, NINE.array, 3, 5, bits=4, iterations=1)
    saturated = fixed_point.layer_losses(trace.iterations[0].layers[0]).saturated
    assert 0 < saturated.sum() < 32
    assert np.array_equal(saturated, abs(expected["unlimited"]) > 7)
    lengths = fixed_point.word_lengths(trace)
    assert [lengths[stage] for stage in ("spectrum", "sum", "scaled")] == [7, 7, 6]  # 56, 63, 16.

    faint = pcpa.PCPA(CODE, NINE, bits=4, scale=0.01).trace([-8.0] + [8.0] * 31)
    assert fixed_point.layer_losses(faint.iterations[0].layers[0]).zeroed.all()


@dataclass
class Damped(pcpa.PCPA):
    keep: float = 0.0

    def update(self, llr, channel, votes):
        assert (votes == np.rint(votes)).all()
        return votes + self.keep * channel


def test_a_variant_works_on_the_integers_and_its_llrs_are_stored_as_integers():
    llr = hard_words(CODE, 8)
    built_in = pcpa.PCPA(CODE, NINE, bits=4).soft(llr)
    assert np.array_equal(Damped(CODE, NINE, bits=4).soft(llr), built_in)
    trace = Damped(CODE, NINE, bits=4, keep=0.5).trace(llr[0])
    layer = trace.iterations[0].layers[0]
    wanted = layer.scaled + trace.channel / 2
    assert layer.llr_out.tolist() == [max(-7, min(7, reference.rounded(x))) for x in wanted]


@pytest.mark.parametrize("early", [False, True])
def test_a_subclass_may_mean_something_else_by_bits(early):
    class Own(pcpa.PCPA):
        def __init__(self, code, collection, bits=12):
            if early:
                self.bits = bits
            super().__init__(code, collection)
            if not early:
                self.bits = bits

    own, llr = Own(CODE, NINE), hard_words(CODE, 8)[0]
    assert own.bits == 12
    assert np.array_equal(own.trace(llr).soft, pcpa.PCPA(CODE, NINE).trace(llr).soft)


def test_bits_by_name_and_out_of_range():
    experiment = parse_decoder("cpa:bits=8", CODE)
    assert (experiment.name, experiment.decoder.bits) == ("CPA bits=8", 8)
    assert experiment.decoder.decode(np.zeros((0, 32))).shape == (0, 32)
    for bits in (1, 9, 4.5, True):
        with pytest.raises(ValueError, match="bits must be"):
            pcpa.PCPA(CODE, NINE, bits=bits)


def test_the_command_names_the_omega_and_the_rule_that_ran(pcpa_command):
    _, table, notes = pcpa_command("simulate --code 3,5 --decoder pcpa:9:bits=5 --ebn0 1")
    assert "PCPA-9 uses min-sum and ω = 1/4, the power of two nearest to 0.222." in notes
    assert next(csv.DictReader(table.splitlines()))["rule"] == "min-sum"


@pytest.mark.parametrize(("kind", "errors"), [("pcpa:64", 935), ("soft:64:scale=4:layers=4", 551)])
def test_counts_on_200_000_words_are_those_of_a_separate_implementation(kind, errors):
    code = pcpa.ReedMuller(3, 7)
    decoder = parse_decoder(f"{kind}:iterations=3:bits=5", code).decoder
    sent, llr = pcpa.transmit(code, 3, 200_000, seed=21)
    assert (decoder.decode(llr) != sent).any(axis=1).sum() == errors


def test_cancelling():
    (cancel := Cancel()).set()
    with pytest.raises(Cancelled):
        pcpa.PCPA(CODE, NINE, bits=5).run(hard_words(CODE, 8), cancel)
