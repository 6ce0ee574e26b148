"""What all decoders share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, IntArray, LlrArray, check_llrs
from pcpa.cancel import Cancel
from pcpa.code import MAX_ORDER, ReedMuller
from pcpa.llr_check import warn_if_suspicious
from pcpa.parameters import check_arguments


@dataclass(frozen=True)
class Outcome:
    """For each word of a batch, the decision and the work that it took."""

    bits: BitArray
    iterations: IntArray
    fhts: IntArray


class Decoder(ABC):
    """A word's result never depends on the other words in its batch. Threads may share one."""

    title: ClassVar[str]
    """What curves and lists call it."""
    orders: ClassVar[range] = range(2, MAX_ORDER + 1)
    """Those of the codes that it decodes."""

    def __init__(self, code: ReedMuller) -> None:
        """Call once each parameter is in the attribute of its name."""
        if not isinstance(code, ReedMuller):
            raise ValueError(f"the code must be a ReedMuller, not {type(code).__name__}")
        if reason := misfit(type(self), code):
            raise ValueError(reason)
        self.code = code
        check_arguments(self)

    def decode(self, llr: ArrayLike) -> BitArray:
        """Decide on the code bits of each word.

        Parameters
        ----------
        llr
            The log-likelihood ratios ln p(y | 0)/p(y | 1), shaped (n,) or (words, n), so positive
            means 0. Any size is valid: 0 is an erasure, and ±inf a certain bit. They are left as
            they are. Many words in one call decode much faster than one by one.

        Returns
        -------
        Bits as uint8, in the shape of `llr`. `ReedMuller.message` turns them into messages.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Warns
        -----
        SuspiciousLlrWarning
            If no LLR is negative, as when bits or probabilities are given by mistake.

        Examples
        --------
        >>> from pcpa import CPA
        >>> print(CPA(ReedMuller(2, 4)).decode([-1, 3, -3, 2] * 3 + [-2, -1, -4, 3]))
        [1 0 1 0 1 0 1 0 1 0 1 0 1 0 1 0]
        """
        values = check_llrs(llr, self.code.n)
        warn_if_suspicious(values)
        return self.run(np.atleast_2d(values), Cancel()).bits.reshape(values.shape)

    @abstractmethod
    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        """Decode a contiguous batch straight from the channel, unchecked, and leave it as it is."""


def misfit(cls: type, code: ReedMuller) -> str:
    """Why a class of decoders does not apply to a code, if it does not."""
    if not issubclass(cls, Decoder) or code.r in cls.orders:
        return ""
    if code.r == 1:
        return (
            f"{cls.title} is for orders 2 and up: {code} is of first order, so one FHT already "
            "decodes it by maximum likelihood. Use the decoder FHT"
        )
    return f"{cls.title} is for first-order codes, and {code} has order {code.r}"


def hard_decision(llr: LlrArray) -> BitArray:
    """The bits that the signs of LLRs name. An LLR of 0 counts as bit 0."""
    return (llr < 0).view(np.uint8)


def defining_class(cls: type, name: str) -> type | None:
    """The class, among this one and its bases, from which it has an attribute."""
    return next((each for each in cls.__mro__ if name in vars(each)), None)


def agrees_with_decode(cls: type, method: str) -> bool:
    """Whether a class has a method such as `run` or `trace` that tells what its `decode` does.

    One that is inherited does not, once a subclass has overridden `decode`.
    """
    owner, decoder = defining_class(cls, method), defining_class(cls, "decode")
    return owner is not None and decoder is not None and issubclass(owner, decoder)
