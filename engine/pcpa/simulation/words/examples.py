"""Searching the simulated words for one that shows a chosen behaviour."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Protocol

import numpy as np

from pcpa.arrays import BoolArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.channels.registry import ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.base import Outcome, hard_decision
from pcpa.simulation.words.word import Address

Behaviour = Literal["quick", "slow", "failure"]
"""Has errors and is repaired in one iteration; is repaired, but needs more; is not repaired."""

MAX_WORDS = 5_000_000


class BatchDecoder(Protocol):
    @property
    def code(self) -> ReedMuller: ...

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome: ...


def find(
    decoder: BatchDecoder,
    behaviour: Behaviour,
    start: Address,
    cancel: Cancel,
    report: Callable[[int], None] = lambda words: None,
) -> Address | None:
    """The first such word from `start` on, if any within MAX_WORDS. Needs early stop on."""

    def fits(first: Address, count: int) -> BoolArray:
        sent, llr = first.transmit(decoder.code, count)
        outcome = decoder.run(llr, cancel)
        right = (outcome.bits == sent).all(axis=1)
        repaired = right & (hard_decision(llr) != sent).any(axis=1)
        fitting: dict[Behaviour, BoolArray] = {
            "quick": repaired & (outcome.iterations == 1),
            "slow": repaired & (outcome.iterations > 1),
            "failure": ~right,
        }
        return fitting[behaviour]

    return _first(fits, start, report)


def find_repaired_by_one(
    repairing: tuple[BatchDecoder, ChannelSettings],
    failing: tuple[BatchDecoder, ChannelSettings],
    start: Address,
    cancel: Cancel,
    report: Callable[[int], None] = lambda words: None,
    pair_xors: BoolArray | None = None,
) -> Address | None:
    """Like `find`, for a word on which two decoders part, each on its own channel.

    With `pair_xors`, a mask over the vectors, the failing decoder must also keep two of the
    channel's errors whose positions XOR to a marked vector.
    """

    def fits(first: Address, count: int) -> BoolArray:
        fitting = np.ones(count, bool)
        for (decoder, channel), right in ((failing, False), (repairing, True)):
            if len(rows := np.flatnonzero(fitting)):
                sent, llr = replace(first, channel=channel).transmit(decoder.code, count)
                wrong = decoder.run(llr[rows], cancel).bits != sent[rows]
                fitting[rows] = wrong.any(axis=1) != right
                if pair_xors is not None and not right:
                    kept = (wrong & (hard_decision(llr) != sent))[fitting]
                    fitting[fitting.copy()] = [_has_pair(errors, pair_xors) for errors in kept]
        return fitting

    return _first(fits, start, report)


def _has_pair(errors: BoolArray, xors: BoolArray) -> bool:
    positions = np.flatnonzero(errors)
    return bool(xors[positions[:, None] ^ positions].any())


def _first(
    fits: Callable[[Address, int], BoolArray], start: Address, report: Callable[[int], None]
) -> Address | None:
    tried = 0
    while tried < MAX_WORDS:
        count, first = min(max(tried, 16), 4096), start.index + tried
        if (fitting := fits(replace(start, index=first), count)).any():
            return replace(start, index=first + int(np.argmax(fitting)))
        tried += count
        report(tried)
    return None
