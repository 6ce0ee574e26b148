"""The view and the selections that a workspace stores."""

from dataclasses import dataclass
from typing import Literal

from pcpa.arrays import check_float, check_int
from pcpa.channels.base import EBN0_RANGE_DB
from pcpa.storage import step_names

MAX_ZOOM = 8.0


@dataclass(frozen=True)
class ViewState:
    """Where the user is looking."""

    view: Literal["subspaces", "step", "simulate"] = "step"
    step: str = ""
    """By name, as `step_names` has it. With none, the received word or a topic's first step."""
    progress: float = 1.0
    """How much of that step is done, from 0 to 1."""
    focus: str = ""
    """Empty for the whole picture, `auto` for what the step or view is about, or a panel's name."""
    speed: float = 1.0
    subspace: int = 0
    partner: int = 1
    bit: int | None = None
    attempt: int | None = None
    """By default the first, or the winner if attempts have no steps to show."""
    pair_errors: tuple[int, ...] = ()
    panel: Literal["pair", "theorem", "frequency"] = "pair"
    explanation: Literal["algorithm", "bit", "attempts"] = "algorithm"
    plot: Literal["rates", "cost"] = "rates"
    opened: str | None = None
    """The name of the topic that is open. `step` is then on that topic's timeline."""
    opened_from: str = ""
    """The step to go back to, which also gives the topic its iteration."""
    candidate: int | None = None
    """The entry of the spectrum that is laid under the projection, if not the peak."""
    picture_ebn0_db: float = 4.0
    """Where the slider of “Why code at all?” stands."""
    binary: bool = False
    colouring: Literal["llr", "agreement"] = "llr"
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)
    """From 0 to 1: how far the zoomed picture is scrolled, across and down."""

    def __post_init__(self) -> None:
        for name in filter(None, (self.step, self.opened_from)):
            step_names.check(name)
        check_float(self.progress, "the progress of a step", 0, 1)
        check_float(self.speed, "the speed", 0.1, 16)
        check_float(self.picture_ebn0_db, "the picture's Eb/N0", *EBN0_RANGE_DB)
        check_float(self.zoom, "the zoom", 1, MAX_ZOOM)
        for share in self.pan:
            check_float(share, "the pan", 0, 1)
        chosen = (
            self.subspace,
            self.partner,
            self.bit or 0,
            self.attempt or 0,
            self.candidate or 0,
        )
        for index in (*chosen, *self.pair_errors):
            check_int(index, "a selected index", 0, 2**31)
