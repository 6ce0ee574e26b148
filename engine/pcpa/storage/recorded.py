"""What a user's decoder made of one word, kept so that it can be shown without running its code."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import msgspec
import numpy as np

from pcpa.arrays import BitArray, FloatArray
from pcpa.decoders import trace_json
from pcpa.decoders.trace import Trace
from pcpa.simulation.experiment import Experiment
from pcpa.storage.question import check_length
from pcpa.subspaces.collection import Collection

MAX_STORED_VOTES = 4_000_000
"""In all the traces of one file, which then take some 50 MB. Of further ones, only the decision."""
_LONGEST_NAME = 10_000


class Recorded:
    """It keeps the decoder's and the experiment's `names`, as these depend on the defaults."""

    def __init__(
        self, key: str, names: tuple[str, str], decision: BitArray, trace: Trace | None
    ) -> None:
        self.key, self.names, self.decision, self.trace = key, names, decision, trace


def find(records: Iterable[Recorded], experiment: Experiment, llr: FloatArray) -> Recorded | None:
    """Whether a decoder takes the collection is unknown until it is loaded, so both are tried."""
    keys = {key_of(experiment, collection, llr) for collection in (experiment.collection, None)}
    for each in records:
        fits = each.trace is None or each.trace.collection.code == experiment.code
        if each.key in keys and fits and len(each.decision) == len(llr):
            return each
    return None


def key_of(experiment: Experiment, collection: Collection | None, llr: FloatArray) -> str:
    settings, bases = experiment.settings, [] if collection is None else collection.array.tolist()
    text = f"{experiment.code} {settings.kind} {settings.source} {settings.parameters} {bases}"
    return hashlib.sha256(text.encode() + llr.astype("<f8").tobytes()).hexdigest()[:32]


@dataclass
class _Stored:
    key: str
    names: tuple[str, str]
    decision: str
    trace: dict[str, Any] | None = None


class Archive:
    """Writes or reads the records of one file. A trace that several moments share stands once."""

    def __init__(self) -> None:
        self._traces: dict[str, Trace] = {}
        self._votes = 0

    def store(self, record: Recorded) -> object:
        stored = _Stored(record.key, record.names, "".join(map(str, record.decision.tolist())))
        if (trace := record.trace) is None or record.key in self._traces:
            return stored
        votes = sum(step.unweighted_votes.size for step in trace.iterations)
        if self._votes + votes > MAX_STORED_VOTES:
            return stored
        self._traces[record.key], self._votes = trace, self._votes + votes
        return replace(stored, trace=trace_json.to_data(trace))

    def load(self, data: Any) -> Recorded:
        stored = msgspec.convert(data, _Stored)
        for name in stored.names:
            check_length(name, "a recorded decoder's name", _LONGEST_NAME)
        if set(stored.decision) - {"0", "1"}:
            raise ValueError("a recorded decision must be a string of 0s and 1s")
        if stored.trace is not None:
            trace = self._traces[stored.key] = trace_json.from_data(stored.trace)
            self._votes += sum(step.unweighted_votes.size for step in trace.iterations)
            if self._votes > MAX_STORED_VOTES:
                raise ValueError(f"its traces hold more than {MAX_STORED_VOTES:,} votes")
        decision = np.array(list(stored.decision), np.uint8)
        return Recorded(stored.key, stored.names, decision, self._traces.get(stored.key))
