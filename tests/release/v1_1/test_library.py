"""The public names, their arguments, and what they return."""

import inspect
import json

import numpy as np
import pytest

import pcpa
from tests.release.v1_1.test_commands import DATA


def public_callables():
    for name in pcpa.__all__:
        yield name, (found := getattr(pcpa, name))
        if isinstance(found, type):
            members = inspect.getmembers(found, inspect.isroutine)
            yield from ((f"{name}.{key}", each) for key, each in members if key[0] != "_")


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, repr(p.default)] for p in parameters]


def recorded(name):
    return json.loads((DATA / "library.json").read_text(encoding="utf-8"))[name]


def test_arguments_keep_their_names_order_and_defaults():
    offered = dict(public_callables())
    for name, old in recorded("arguments").items():
        new = arguments(offered[name])
        by_position = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert new[: len(by_position)] == by_position, name
        assert [each for each in old if each not in new] == [], name
        required = repr(inspect.Parameter.empty)
        assert [each for each in new if each not in old and each[2] == required] == [], name


def observe():
    code = pcpa.ReedMuller(3, 5)
    values = {"matrices": [code.generator_matrix[7], code.parity_check_matrix[3]]}
    for channel in ("awgn", "awgn:bits=3", "bsc", "rayleigh"):
        sent, llr = pcpa.transmit(code, 2.0, words=2, seed=4, start=70, channel=channel)
        values[channel] = [*sent, *llr, *code.message(sent), *pcpa.AED(code).decode(llr)]
    _, word = pcpa.transmit(code, 3.0, start=21377)
    subspaces = pcpa.Collection.lowest_correlation(code, 9)
    for name, decoder in {
        "exact": pcpa.PCPA(code, subspaces),
        "clipped": pcpa.PCPA(code, subspaces, 2, 3.0, "min-sum", False, 4.0),
    }.items():
        trace = decoder.trace(word[0])
        values[name] = [decoder.soft(word[0]), trace.soft, trace.bits, trace.cosets[4]]
        for each in trace.iterations:
            values[name] += [each.llr_in, each.llr_out, each.peak, each.butterfly(4)]
            values[name] += [
                a[4] for a in (each.projected, each.spectrum, each.decoded, each.votes)
            ]
    recursive = pcpa.RPA(code).trace(word[0])
    values["rpa"] = [recursive.bits, len(recursive.iterations)]
    for decoder in (pcpa.AED(code), pcpa.RetryPCPA(code)):
        made = decoder.attempts(word[0])
        values[type(decoder).__name__] = [made.winner, *(a.codeword for a in made.attempts[:4])]
    return {
        name: np.concatenate([np.ravel(part) for part in parts]).astype(float).round(4).tolist()
        for name, parts in values.items()
    }


def test_the_public_names_give_what_they_gave():
    observed = observe()
    for name, values in recorded("values").items():
        assert observed[name] == pytest.approx(values, abs=1e-3), name


def test_rows_keep_their_keys_and_values():
    results = pcpa.simulate(pcpa.AED(pcpa.ReedMuller(3, 5)), "3", errors=5, progress=False)
    (row,), old = results.rows, recorded("row")
    assert list(row)[: len(old)] == list(old)
    assert isinstance(row["failed_words"], tuple)
    assert list(row["failed_words"]) == old["failed_words"]
    kept = set(old) - {"seconds", "format", "first_version", "failed_words", "parameters"}
    assert {key: row[key] for key in kept} == pytest.approx({key: old[key] for key in kept})
    assert results.plot(ber=True, union=True, ml_bound=True, cited=True, uncoded=True).axes
