"""The bits of the received word on which a formula is shown."""

from dataclasses import dataclass

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.decoders import rules
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame

_TELLING_SIZE = 1.2  # Much smaller LLRs, or much larger, leave little to see in a picture.


@dataclass(frozen=True, eq=False)
class Pair:
    positions: tuple[int, int]
    llr: FloatArray

    @property
    def leads(self) -> FloatArray:
        """Each bit's chance of 0, less its chance of 1."""
        return rules.factors(self.llr, "exact")

    def combined(self, rule: rules.Rule) -> float:
        return float(rules.box_plus(self.llr, rule))


def _telling(llr: FloatArray) -> int:
    return int(np.abs(np.abs(llr) - _TELLING_SIZE).argmin())


def doubtful_bit(frame: Frame) -> int:
    """The chosen position, or else one that is neither sure nor a toss-up."""
    return _telling(frame.annotated.word.llr) if frame.bit is None else frame.bit


def pair_of(frame: Frame) -> Pair:
    """That position, and another of its coset, or of the word if there are no cosets."""
    z, llr = doubtful_bit(frame), rules.clipped(frame.annotated.word.llr, None)
    others = np.delete(np.arange(len(llr)), z)
    if isinstance(frame, ProjectionFrame):
        others = frame.others(z)
    partner = int(others[_telling(llr[others])])
    return Pair((z, partner), llr[[z, partner]])
