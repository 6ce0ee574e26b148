"""How many subspaces are enough: one growing collection, on this word and on many."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from pcpa import gf2
from pcpa.arrays import FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.soft import SoftPCPA
from pcpa.llr_check import SuspiciousLlrWarning
from pcpa.parameters import parameters_of
from pcpa.subspaces import geometry
from pcpa.subspaces.collection import Collection, count_subspaces
from pcpa_gui.models.setup import DEFAULT_ADDRESS
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace

_LARGEST = 4096  # Past CPA for the paper's codes, and still quick for the others.
_VOTES = 2e9  # The votes of one iteration, over all sizes and words: about a second's work.
_WORDS = (256, 20_000)
ENOUGH = 1.25
"""A size is called enough if it fails on at most so many times the words that the largest does."""


@dataclass(frozen=True, eq=False)
class SizeSweep:
    """The collection in use, cut short or filled up with subspaces drawn at random."""

    sizes: list[int]
    soft: FloatArray
    """This word's last LLRs under each size."""
    ebn0_db: float
    words: int
    failures: IntArray

    @property
    def enough(self) -> int:
        """The index of the least size that is."""
        return int(np.argmax(self.failures <= ENOUGH * self.failures[-1]))


def measure(annotated: ProjectionTrace, cancel: Cancel) -> SizeSweep:
    code, own, decoder = annotated.code, annotated.trace.collection, annotated.decoder
    address = annotated.word.noise or replace(DEFAULT_ADDRESS, channel=annotated.experiment.channel)
    cls = SoftPCPA if isinstance(decoder, SoftPCPA) else PCPA
    settings = {name: getattr(decoder, name) for name in parameters_of(cls)}
    bases = _filled_up(own)
    powers = (1 << k for k in range(len(bases).bit_length()))
    fixed = {min(len(own), len(bases)), len(bases)}
    sizes = sorted(fixed | {p for p in powers if all(not 0.7 < p / size < 1.4 for size in fixed)})
    decoders = [cls(code, Collection(code, bases[:size]), **settings) for size in sizes]
    words = int(np.clip(round(_VOTES / (sum(sizes) * code.n), -2), *_WORDS))
    sent, llr = replace(address, index=0).transmit(code, words)
    failures = [(each.run(llr, cancel).bits != sent).any(axis=1).sum() for each in decoders]
    with warnings.catch_warnings(action="ignore", category=SuspiciousLlrWarning):
        soft = np.stack([each.soft(annotated.trace.llr) for each in decoders])
    return SizeSweep(sizes, soft, address.ebn0_db, words, np.array(failures))


def _filled_up(own: Collection) -> IntArray:
    code, size = own.code, min(count_subspaces(own.code), _LARGEST)
    if len(own) == count_subspaces(code):  # Listed in order, the first few would overlap badly.
        return Collection.random(code, size).array
    both = np.concatenate([own.array, Collection.random(code, size).array])
    first = np.unique(geometry.keys(gf2.echelon(both), code.m), return_index=True)[1]
    bases: IntArray = both[np.sort(first)[:size]]
    return bases
