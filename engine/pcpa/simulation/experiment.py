"""Everything that decides a curve's counts, frozen: code, decoder, collection, seed and channel."""

import hashlib
import itertools
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from pcpa.arrays import BitArray, Float32Array, check_int
from pcpa.cancel import Cancel
from pcpa.channels.base import DEFAULT_SEED, MAX_SEED
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.correlation import format_correlation


@dataclass(frozen=True)
class Experiment:
    """Counts may be merged only between equal experiments.

    A built-in decoder that takes no collection drops the one that it is given.
    """

    code: ReedMuller
    settings: DecoderSettings
    collection: Collection | None = None
    seed: int = DEFAULT_SEED
    channel: ChannelSettings = PLAIN_AWGN

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", check_int(self.seed, "the seed", 0, MAX_SEED))
        if self.settings.find_class() and not self.settings.takes_collection:
            object.__setattr__(self, "collection", None)
        missing = self.collection is None and self.settings.takes_collection
        if (missing and not self.settings.source) or (
            self.collection is not None and self.collection.code != self.code
        ):
            raise ValueError(
                f"{self.settings.title} needs a collection of subspaces for {self.code}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return Experiment, self._fields

    def __hash__(self) -> int:
        return self._hash

    @property
    def obstacle(self) -> str:
        """Why it cannot run here and now, if it cannot."""
        return self.settings.obstacle or self.channel.obstacle

    def checked(self) -> "Experiment":
        """Refuse at once what would only fail later. This runs no user's code, and may be slow."""
        self.channel.build(self.code)
        if not self.settings.source:
            _ = self.decoder
        return self

    def transmit(self, ebn0_db: float, start: int, words: int) -> tuple[BitArray, Float32Array]:
        return self.channel.build(self.code).transmit(ebn0_db, self.seed, start, words)

    @property
    def decoder(self) -> Any:
        # Not a cached_property: in Python 3.11 that has one lock for all experiments, which a
        # user's constructor could hold for good.
        if "_decoder" not in self.__dict__:
            self.__dict__["_decoder"] = self.settings.build(self.code, self.collection)
        return self.__dict__["_decoder"]

    @property
    def compiled_decoder(self) -> Any:
        """The decoder, once a simulation's kernels are compiled and its memory is prepared."""
        if "_compiled" not in self.__dict__:
            _keep_freed_memory()
            self.decoder.run(self.transmit(0, 0, 0)[1], Cancel())
            self.__dict__["_compiled"] = True
        return self.decoder

    @cached_property
    def label(self) -> str:
        """The decoder and its collection as `--decoder` names them, such as `pcpa:64` or `cpa`."""
        if self.collection is None:
            return self.settings.kind
        digest = hashlib.sha256(self.collection.array.astype(np.dtype("<i8")).tobytes())
        own = f"{len(self.collection)}:custom-{digest.hexdigest()[:6]}"
        return f"{self.settings.kind}:{self.collection.recipe or own}"

    @property
    def decoder_name(self) -> str:
        """Such as `PCPA-64`."""
        title = self.settings.title
        return title if self.collection is None else f"{title}-{len(self.collection)}"

    @property
    def name(self) -> str:
        """A default name for the curve, which mentions whatever is not a default."""
        return self.name_with(())

    def name_with(self, parameters: Iterable[str]) -> str:
        """The default name, which also gives the values of these parameters."""
        parts = [self.decoder_name]
        if self.collection is not None and self.code.r > 2:
            parts.append(f"r_S={format_correlation(self.collection.correlation).replace(',', '')}")
        if self.collection is not None and ":random" in self.collection.recipe:
            parts.append("random")
        parts += self.settings.mentions_with(parameters)
        if not self.channel.is_plain_awgn:
            parts.append(f"on {self.channel.name}")
        return " ".join(parts)

    def without(self, parameter: str) -> "Experiment":
        """What experiments have in common that differ in this parameter alone."""
        return replace(self, settings=self.settings.without(parameter))

    def name_apart_from(self, taken: Container[str], name: str = "") -> str:
        """The name, numbered if it is taken, as after a user's decoder was edited."""
        name = name or self.name
        numbered = (f"{name} ({number})" for number in itertools.count(2))
        return next(each for each in itertools.chain([name], numbered) if each not in taken)

    @property
    def _fields(self) -> tuple[Any, ...]:
        return self.code, self.settings, self.collection, self.seed, self.channel

    @cached_property
    def _hash(self) -> int:
        return hash(self._fields)


@cache
def _keep_freed_memory() -> None:
    """Let glibc reuse a simulation's arrays, which saves up to a quarter of its time.

    glibc gives freed memory back to the system above twice the largest block that it has seen
    freed, and each batch would then fault its pages in again. This block is never touched.
    """
    np.empty(30 << 20, np.uint8)
