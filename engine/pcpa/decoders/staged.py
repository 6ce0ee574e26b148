"""The one loop that defines PCPA, its variants and each level of RPA, and records their traces.

    choose → combine → decode_projections → weigh → combine → update → (stop?)

The kernels are faster ways to run the same, and are tested against it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from pcpa.arrays import BoolArray, FloatArray, IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.arithmetic import Arithmetic
from pcpa.decoders.base import hard_decision
from pcpa.decoders.operations import CompiledOperations, Operations
from pcpa.decoders.trace import Iteration, Kind, Layer, Stop, Trace
from pcpa.limits import MAX_STAGE_COSETS, MAX_TRACE_VOTES

SETTLED = 0.05
"""A level of RPA stops once no LLR changes by more than this share."""

_BLOCK_LLRS = (
    1 << 16
)  # Of the words that are decoded together. Their arrays then stay in the cache.
_CHUNK_COSETS = 1 << 17  # Of those among them that are projected at once.
_IN_KERNEL = {"combine", "decode_projections"}  # If both are built in, one kernel runs them.
_LANES = 16  # The kernels take as long for one word as for so many.


class Result(NamedTuple):
    """For each word, its last LLRs in the arithmetic's units, and the work that they took."""

    llr: LlrArray
    iterations: IntArray
    fhts: IntArray


@dataclass(frozen=True, eq=False)
class StagedLoop:
    """Decodes in float64, with the built-in stages of its `kind` and any `overrides`."""

    code: ReedMuller
    kind: Kind
    operations: Operations
    arithmetic: Arithmetic
    omega: float
    iterations: int
    early_stop: bool
    layers: int = 1
    overrides: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """By stage. An overridden `combine` is part of the `operations`."""

    def run(self, llr: LlrArray, cancel: Cancel) -> Result:
        """Decode a batch, and leave it as it is."""
        result = Result(np.empty(llr.shape), *np.zeros((2, len(llr)), np.int64))
        if not len(llr) and isinstance(self.operations, CompiledOperations):
            self.operations.compile()  # A simulation asks for this, so that it times no compiler.
        block = min(_BLOCK_LLRS // self.code.n, MAX_STAGE_COSETS // self._size)
        for words in _slices(0, len(llr), block):
            part = self._decode(llr[words].astype(np.float64), cancel, None)
            for whole, values in zip(result, part, strict=True):
                whole[words] = values
        return result

    def trace(self, llr: FloatArray, cancel: Cancel) -> Trace:
        """Decode one word, and keep every value."""
        arithmetic, collection = self.arithmetic, self.operations.collection
        if (votes := self.iterations * self._size * self.code.n) > MAX_TRACE_VOTES:
            raise ValueError(
                f"a trace of {self._size:,} subspaces of {self.code} would hold {votes:,} votes; "
                f"the limit is {MAX_TRACE_VOTES:,}. Use fewer subspaces or iterations"
            )
        recorder = _Recorder(self._size)
        result = self._decode(llr[None], cancel, recorder)
        return Trace(
            collection,
            arithmetic.rule,
            self.omega,
            self.operations.cosets(slice(0, self._size)),
            llr,
            recorder.iterations(),
            arithmetic.clip,
            self.kind,
            recorder.stop,
            {stage: method.__qualname__ for stage, method in self.overrides.items()},
            int(result.fhts[0]),
            arithmetic.word_length,
            arithmetic.unit,
        )

    def _decode(self, given: FloatArray, cancel: Cancel, recorder: "_Recorder | None") -> Result:
        arithmetic, channel = self.arithmetic, self.arithmetic.quantise(given)
        current = channel.copy()
        result = Result(current, *np.zeros((2, len(given)), np.int64))
        active = np.arange(len(given))
        for iteration in range(self.iterations):
            result.iterations[active] += 1
            chosen = self._choose(current[active], iteration)
            if recorder:
                recorder.begin_iteration()
            for layer in self._layers:
                llr, lifted = self._layer_input(current[active])
                total = np.zeros(llr.shape)
                for words, part in self._blocks(len(active), layer):
                    cancel.check()
                    total[words] += self._vote(llr[words], chosen[words, part], part, recorder)
                scaled = arithmetic.scale(total, self.omega)
                updated = self._update(llr, channel[active], scaled)
                current[active] = stored = arithmetic.saturate(updated)
                result.fhts[active] += chosen[:, layer].sum(axis=1) * self._transforms
                codeword, settled = self._finished(llr, stored)
                if recorder:
                    values = (each[0] for each in (llr, total, scaled, updated, stored))
                    recorder.add_layer(Layer(range(layer.start, layer.stop), *values), lifted[0])
                    recorder.stop = "codeword" if codeword else "settled" if settled else "limit"
                going = ~(codeword | settled)
                active, chosen = active[going], chosen[going]
                if not len(active):
                    return result
        return result

    def _vote(
        self, llr: FloatArray, chosen: BoolArray, part: slice, recorder: "_Recorder | None"
    ) -> FloatArray:
        """The sum of the weighted votes of some subspaces, (words, n)."""
        operations, weights = self.operations, chosen.astype(np.float64)
        decode, weigh = self.overrides.get("decode_projections"), self.overrides.get("weigh")
        if isinstance(operations, CompiledOperations) and not self.overrides.keys() & _IN_KERNEL:
            return operations.decode_and_sum_votes(llr, self._soft, weights, weigh, part)
        projected = operations.project(llr, part)
        verdicts = decode(projected) if decode else operations.verdicts(projected, self._soft)
        if weigh:
            weights *= weigh(operations.spectrum(projected))
        if not recorder:
            return operations.sum_votes(llr, verdicts, weights, part)
        (votes,) = operations.votes(llr, verdicts, part)
        spectrum = operations.spectrum(projected[0])
        peak, decoded = rules.first_order_word(spectrum, projected[0])
        recorder.add_subspaces(
            part,
            chosen=chosen[0],
            projected=projected[0],
            spectrum=spectrum,
            peak=peak,
            decoded=hard_decision(verdicts[0]) if decode else decoded,
            verdicts=verdicts[0],
            weights=weights[0],
            unweighted_votes=votes,
        )
        return rules.weighted_sum(votes[None], weights)

    def _choose(self, llr: FloatArray, iteration: int) -> BoolArray:
        if choose := self.overrides.get("choose"):
            return np.asarray(choose(self.arithmetic.limit(llr), iteration))
        return np.ones((len(llr), self._size), np.bool_)

    def _layer_input(self, llr: FloatArray) -> tuple[FloatArray, BoolArray]:
        llr = self.arithmetic.limit(llr)
        # Only a decoder that throws its old LLRs away lets them shrink without end.
        if self.kind == "pcpa" and "update" not in self.overrides:
            return self.arithmetic.lift(llr, self.code.n // self._cosets)
        return llr, np.zeros(len(llr), np.bool_)

    def _update(self, llr: FloatArray, channel: FloatArray, votes: FloatArray) -> FloatArray:
        if update := self.overrides.get("update"):
            return np.asarray(update(llr, channel, votes))
        return self.built_in_update(llr, votes)

    def built_in_update(self, llr: FloatArray, votes: FloatArray) -> FloatArray:
        if self._soft:
            return llr + votes
        if self.kind == "pcpa" and self.arithmetic.floating:
            # Where the votes come to 0, the sign stays, so that no word decays to zeros.
            return np.where(votes == 0, np.sign(llr) * np.finfo(float).tiny, votes)
        return votes

    def _finished(self, before: FloatArray, after: FloatArray) -> tuple[BoolArray, BoolArray]:
        """Which words stop at a codeword, and which because they have settled."""
        codeword = settled = np.zeros(len(after), np.bool_)
        if self.early_stop:
            codeword = self.code.contains(hard_decision(after))
        if self.kind == "rpa":
            settled = np.asarray((np.abs(after - before) <= SETTLED * np.abs(before)).all(axis=1))
        return codeword, settled

    def _blocks(self, words: int, layer: slice) -> Iterator[tuple[slice, slice]]:
        """Words and subspaces that fit in memory together. A layer is split only if it must be."""
        for part in _slices(layer.start, layer.stop, MAX_STAGE_COSETS // self._cosets):
            each = (part.stop - part.start) * self._cosets
            vectors = max(_CHUNK_COSETS // (each * _LANES), 1)
            for some in _slices(0, words, min(vectors * _LANES, MAX_STAGE_COSETS // each)):
                yield some, part

    @cached_property
    def _layers(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(layer_ends(self._size, self.layers))]

    @property
    def _soft(self) -> bool:
        return self.kind == "soft"

    @property
    def _transforms(self) -> int:
        """For each subspace. A soft verdict takes a second butterfly."""
        return 2 if self._soft else 1

    @property
    def _size(self) -> int:
        return len(self.operations.collection)

    @property
    def _cosets(self) -> int:
        return self.code.n >> self.operations.collection.code.r - 1


def layer_ends(size: int, layers: int) -> list[int]:
    """Where `numpy.array_split` divides a collection, from 0 on, without its empty parts.

    >>> layer_ends(10, 4), layer_ends(2, 4)
    ([0, 3, 6, 8, 10], [0, 1, 2])
    """
    least, longer = divmod(size, layers)
    return [0, *accumulate(least + (k < longer) for k in range(min(layers, size)))]


def _slices(start: int, stop: int, length: int) -> Iterator[slice]:
    length = max(length, 1)
    return (slice(first, min(first + length, stop)) for first in range(start, stop, length))


class _Recorder:
    """Gathers one word's values into iterations."""

    def __init__(self, size: int) -> None:
        self.stop: Stop = "limit"
        self._size = size
        self._passes: list[dict[str, Any]] = []

    def begin_iteration(self) -> None:
        self._passes.append({"layers": (), "lifted": False})

    def add_subspaces(self, part: slice, **arrays: Any) -> None:
        fields = self._passes[-1]
        for name, rows in arrays.items():
            if name not in fields:
                fields[name] = np.zeros((self._size, *rows.shape[1:]), rows.dtype)
            fields[name][part] = rows

    def add_layer(self, layer: Layer, lifted: bool) -> None:
        self._passes[-1]["layers"] += (layer,)
        self._passes[-1]["lifted"] |= bool(lifted)

    def iterations(self) -> tuple[Iteration, ...]:
        return tuple(Iteration(**fields) for fields in self._passes)
