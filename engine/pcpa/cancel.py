"""A request to stop, which Python loops and compiled kernels can both see."""

import numpy as np


class Cancelled(Exception):
    """The work was abandoned because its `Cancel` was set."""


class Cancel:
    """Set from any thread; long computations then raise `Cancelled` within milliseconds."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled
