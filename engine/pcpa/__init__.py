"""Projection-aggregation decoding of Reed-Muller codes.

The names listed here are the public interface. All submodules are internal.
"""

from pcpa.code import ReedMuller
from pcpa.decoders.collapsed import CPA, PCPA
from pcpa.decoders.recursive import RPA
from pcpa.decoders.retry import RetryPCPA
from pcpa.subspaces.collection import Collection

__all__ = ["CPA", "PCPA", "RPA", "Collection", "ReedMuller", "RetryPCPA"]
__version__ = "1.0.0"
