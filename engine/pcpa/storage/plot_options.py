"""The choices for the error-rate plot that a workspace stores."""

from dataclasses import dataclass
from typing import Literal

from pcpa.arrays import check_float
from pcpa.channels.axes import Axis
from pcpa.channels.base import checked_ebn0_db

CostAxis = Literal["fhts", "time", "size", "correlation"]


@dataclass(frozen=True)
class PlotOptions:
    measure: Literal["wer", "ber"] = "wer"
    union: bool = False
    ml_bound: bool = False
    cited: bool = False
    uncoded: bool = False
    target_wer: float = 1e-3
    reference: int = 0
    """The position of the curve to which gaps are measured, or −1 for none.

    Overlays count on from the last curve.
    """
    axis: Axis = "ebn0"
    cost_axis: CostAxis = "fhts"
    cost_parameter: str = ""
    """If given, the cost plot is against this parameter of the decoders, not `cost_axis`."""
    cost_ebn0_db: float | None = None
    """If given, the cost plot shows the WER here, not the Eb/N0 that `target_wer` needs."""

    def __post_init__(self) -> None:
        check_float(self.target_wer, "the WER of the readout", 1e-100, 1)
        if self.cost_ebn0_db is not None:
            checked_ebn0_db(self.cost_ebn0_db)
        if self.cost_parameter and not self.cost_parameter.isidentifier():
            raise ValueError(f"{self.cost_parameter[:40]!r} is no parameter's name")
