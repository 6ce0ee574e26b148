"""Words that test a fixed-point circuit: those that fail, tie or saturate."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from pcpa.cancel import Cancel
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.fixed_point import layer_losses
from pcpa.decoders.trace import Trace
from pcpa.simulation.words.word import Address, Word

Case = Literal["fail", "tie", "saturate"]
CASES: tuple[Case, ...] = get_args(Case)

_BATCH = 4096


def cases_of(trace: Trace, word: Word) -> dict[Case, bool]:
    """Whether the word fails is left out if the codeword sent is not known."""
    ran = [(each, layer) for each in trace.iterations for layer in each.layers]
    sizes = np.sort(np.abs(np.vstack([each.spectrum[layer.subspaces] for each, layer in ran])))
    cases: dict[Case, bool] = {
        "tie": bool((sizes[:, -1] == sizes[:, -2]).any()),
        "saturate": any(layer_losses(layer).saturated.any() for _, layer in ran),
    }
    if word.sent is not None:
        cases["fail"] = bool((trace.bits != word.sent).any())
    return cases


def search(decoder: PCPA, start: Address, wanted: Collection[Case], limit: int) -> Iterator[Word]:
    """Of `limit` simulated words from `start` on, those that are all the `wanted` cases."""
    for first in range(start.index, start.index + limit, _BATCH):
        count = min(_BATCH, start.index + limit - first)
        sent, llr = replace(start, index=first).transmit(decoder.code, count)
        rows = np.arange(count)
        if "fail" in wanted:
            rows = rows[(decoder.run(llr, Cancel()).bits != sent).any(axis=1)]
        for row in rows.tolist():
            word = Word(llr[row].astype(np.float64), sent[row], replace(start, index=first + row))
            if set(wanted) <= {"fail"} or all(
                map(cases_of(decoder.trace(word.llr), word).get, wanted)
            ):
                yield word
