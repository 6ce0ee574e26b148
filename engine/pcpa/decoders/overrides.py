"""Finding the stages that a subclass overrides, and checking what they return."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa.decoders import rules
from pcpa.decoders.base import agrees_with_decode, defining_class
from pcpa.decoders.user.checked import UserCodeError

STAGES = {"choose": 2, "combine": 1, "decode_projections": 1, "weigh": 1, "update": 3}
"""In their order, with the number of arguments of each."""


def overrides_of(decoder: Any, base: type) -> dict[str, "CheckedStage"]:
    """The stages that a decoder does not inherit from the class that defines them."""
    cls, found = type(decoder), {}
    for stage, count in STAGES.items():
        owner, method = defining_class(cls, stage), getattr(decoder, stage)
        if owner is None or owner is base or not callable(method):
            continue
        # A class with its own `decode` may well have a helper of the same name.
        if agrees_with_decode(cls, "run") or _takes(method, count):
            found[stage] = CheckedStage(owner, stage, method, len(decoder.collection))
    return found


def _takes(method: Any, count: int) -> bool:
    try:
        inspect.signature(method).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


class CheckedStage:
    """Calls a user's stage with arrays of its own, and refuses a result that cannot be right."""

    def __init__(self, owner: type, stage: str, method: Callable[..., Any], size: int) -> None:
        self.__qualname__ = f"{owner.__name__}.{stage}"
        self._stage, self._method, self._size = stage, method, size

    def __call__(self, first: NDArray[Any], *rest: Any) -> NDArray[Any]:
        given = [first, *rest]
        if self._stage != "weigh":  # Its spectrum is made for it alone.
            given = [each.copy() if isinstance(each, np.ndarray) else each for each in given]
        returned = self._method(*given)
        result, stage, shape = np.asarray(returned), self._stage, self._shape(first.shape)
        if result.dtype.kind not in "biuf":
            what = f"an array of {result.dtype.name}" if result.ndim else type(returned).__name__
            raise self._fault(f"must return an array of numbers, not {what}")
        if result.shape != shape:
            raise self._fault(
                f"was given shape {first.shape}, and must return shape {shape}, not {result.shape}"
            )
        if stage == "choose":
            if result.dtype.kind != "b" and len(others := result[(result != 0) & (result != 1)]):
                raise self._fault(f"must return booleans, but it returned {others[0]:g}")
            return result.astype(np.bool_)
        result = result.astype(np.float64, order="C")
        if np.isnan(result.max(initial=0)):
            raise self._fault("returned NaN")
        if stage == "weigh" and np.isinf(result).any():
            raise self._fault("returned an infinite weight")
        return rules.clipped(result, None) if stage == "combine" else result

    def _shape(self, given: tuple[int, ...]) -> tuple[int, ...]:
        if self._stage == "choose":
            return given[0], self._size
        return given[:-1] if self._stage in ("combine", "weigh") else given

    def _fault(self, text: str) -> UserCodeError:
        return UserCodeError(f"the stage {self.__qualname__} {text}")
