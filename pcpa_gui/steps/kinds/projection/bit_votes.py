"""Why one bit got its new LLR: its votes in one iteration."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pcpa.arrays import IntArray
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace

_STRONGEST = 10  # Listed for each side: all of the paper's nine, and a screenful of more.


@dataclass(frozen=True, eq=False)
class Vote:
    subspace: int
    value: float
    others: IntArray
    """The rest of the coset that it came from."""
    erring: IntArray
    """Those of `others` that are in error."""
    right: bool | None
    """Whether the subspace decoded rightly."""


@dataclass(frozen=True)
class VoteGroup:
    votes: int
    total: float
    strongest: tuple[Vote, ...]


@dataclass(frozen=True)
class BitVotes:
    before: float
    after: float
    flipped: bool
    sent: int | None
    sides: tuple[VoteGroup, VoteGroup]
    """For 0, and for 1."""

    @classmethod
    def of(cls, annotated: AnnotatedTrace, iteration: int, bit: int) -> Self:
        votes, right = (
            annotated.trace.iterations[iteration].votes[:, bit],
            annotated.right(iteration),
        )

        def vote(j: int) -> Vote:
            cosets = annotated.trace.cosets[j]
            others = np.setdiff1d(cosets[(cosets == bit).any(axis=1)], [bit])
            erring = others[annotated.errors(iteration)[others]]
            return Vote(j, votes[j], others, erring, None if right is None else bool(right[j]))

        def side(sign: int) -> VoteGroup:
            voters = np.flatnonzero(sign * votes > 0)
            strongest = voters[np.argsort(-sign * votes[voters], kind="stable")[:_STRONGEST]]
            return VoteGroup(len(voters), votes[voters].sum(), tuple(map(vote, strongest.tolist())))

        return cls(
            annotated.llr(iteration)[bit],
            annotated.llr(iteration + 1)[bit],
            bool(annotated.flipped(iteration)[bit]),
            None if annotated.word.sent is None else int(annotated.word.sent[bit]),
            (side(1), side(-1)),
        )
