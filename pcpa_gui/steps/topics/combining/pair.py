"""The two bits of the received word on which a rule is shown."""

from dataclasses import dataclass

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.decoders import rules
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame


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


def pair_of(frame: Frame) -> Pair:
    """The example, and the least sure other bit of its coset, or of the word if it has none."""
    z, llr = frame.example, rules.clipped(frame.annotated.word.llr, None)
    others = np.delete(np.arange(len(llr)), z)
    if isinstance(frame, ProjectionFrame):
        others = frame.others(z)
    partner = int(others[np.abs(llr[others]).argmin()])
    return Pair((z, partner), llr[[z, partner]])
