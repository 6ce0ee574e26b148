"""The degree and the monomial on show, and which vote is to blame for a failure."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from pcpa import gf2
from pcpa.arrays import BitArray, IntArray
from pcpa.decoders.textbook.reed import Round
from pcpa_gui.models.formatting import monomial_name
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame

VOTING = ("checks", "ballot", "tally", "peel")
"""The kinds of Reed's own steps. Their part counts the degrees, from the highest."""


def score_text(votes: IntArray) -> str:
    """
    >>> score_text(np.array([-1, -1, 1, 0]))
    '1 says 0, 2 say 1, 1 erased'
    """
    zeros, ones, erased = ((votes == sign).sum() for sign in (1, -1, 0))
    sides = (
        f"{n or 'none'} say{'s' if n < 2 else ''} {bit}" for bit, n in enumerate((zeros, ones))
    )
    return ", ".join(sides) + (f", {erased} erased" if erased else "")


def term_name(mask: int) -> str:
    return monomial_name(int(mask)) if mask else "the constant"


class ReedFrame(Frame):
    @property
    def number(self) -> int:
        """Of the round on show."""
        voting = self.step.kind in VOTING and not self.timeline.topic
        return self.step.part if voting else 0

    @property
    def round(self) -> Round:
        found: Round = self.annotated.trace.rounds[self.number]
        return found

    @property
    def chosen(self) -> int:
        """Which of the round's monomials."""
        return min(self.view.subspace, len(self.round.masks) - 1)

    @property
    def monomial(self) -> str:
        return term_name(self.round.masks[self.chosen])

    @property
    def checks(self) -> IntArray:
        """The positions of that monomial's checks."""
        checks: IntArray = self.round.partitions[self.chosen]
        return checks

    @property
    def votes(self) -> IntArray:
        votes: IntArray = self.round.checks[self.chosen]
        return votes

    @cached_property
    def check(self) -> int:
        """The one that holds the example's position."""
        return int(np.argwhere(self.checks == self.example)[0, 0])

    @cached_property
    def sent_coefficients(self) -> BitArray | None:
        sent = self.annotated.word.sent
        return None if sent is None else gf2.moebius(sent)[self.round.masks]

    def without_errors(self, signs: IntArray) -> BitArray | None:
        """What the word would be at this point, had nothing been received wrong."""
        bits: BitArray = ((signs < 0) ^ self.annotated.errors(0)).astype(np.uint8)
        return bits if self.annotated.known else None

    @property
    def title(self) -> str:
        voting = self.step.kind in VOTING and not self.timeline.topic
        return f"Degree {self.round.degree}" if voting else super().title


class ReedDiagnosis(Diagnosis):
    CAUSES: ClassVar = {
        **Diagnosis.CAUSES,
        "tied vote": (
            "A vote tied",
            "Errors or erasures spoilt **half** of a monomial's checks, and the decoder guessed 0. "
            "It looks only at signs, so a doubtful bit counts as much as a sure one.",
        ),
        "lost vote": (
            "A vote was lost",
            "Errors spoilt **most** of a monomial's checks. The wrong term was then taken off the "
            "word, and the lower degrees cannot undo that.",
        ),
    }

    @cached_property
    def first_wrong(self) -> tuple[int, IntArray]:
        """Of a failed word: the first monomial that was decided wrongly, and its votes."""
        assert self.annotated.word.sent is not None
        sent = gf2.moebius(self.annotated.word.sent)
        return next(
            (int(each.masks[i]), each.checks[i])
            for each in self.annotated.trace.rounds
            for i in np.flatnonzero(each.coefficients != sent[each.masks])
        )

    def own_cause(self) -> str:
        return "lost vote" if self.first_wrong[1].sum() else "tied vote"

    @property
    def evidence(self) -> str:
        if self.cause not in ("tied vote", "lost vote"):
            return super().evidence
        mask, votes = self.first_wrong
        return f"The first wrong vote is on {term_name(mask)}:  {score_text(votes)}"
