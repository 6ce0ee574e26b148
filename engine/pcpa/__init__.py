"""Projection-aggregation decoding of Reed-Muller codes.

The names listed here are the public interface. All submodules are internal.
"""

from pcpa.code import ReedMuller
from pcpa.decoders.collapsed import CPA, PCPA
from pcpa.decoders.ensemble import AED
from pcpa.decoders.recursive import RPA
from pcpa.decoders.retry import RetryPCPA
from pcpa.decoders.soft import SoftPCPA
from pcpa.decoders.textbook.fht import FHT
from pcpa.decoders.textbook.plotkin import Plotkin
from pcpa.decoders.textbook.reed import Reed
from pcpa.library.results import Results, load_results
from pcpa.library.simulate import simulate, transmit
from pcpa.subspaces.collection import Collection
from pcpa.version import __version__ as __version__

__all__ = [
    "AED",
    "CPA",
    "FHT",
    "PCPA",
    "RPA",
    "Collection",
    "Plotkin",
    "Reed",
    "ReedMuller",
    "Results",
    "RetryPCPA",
    "SoftPCPA",
    "load_results",
    "simulate",
    "transmit",
]
