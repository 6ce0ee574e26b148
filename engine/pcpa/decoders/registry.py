"""The built-in decoders by name. A new one is one file and one line here."""

import inspect
from dataclasses import dataclass
from typing import Any

from pcpa.code import ReedMuller
from pcpa.decoders.base import agrees_with_decode, misfit
from pcpa.decoders.collapsed import CPA, PCPA
from pcpa.decoders.ensemble import AED
from pcpa.decoders.recursive import RPA
from pcpa.decoders.retry import RetryPCPA
from pcpa.decoders.soft import SoftPCPA
from pcpa.decoders.textbook.fht import FHT
from pcpa.decoders.textbook.plotkin import Plotkin
from pcpa.decoders.textbook.reed import Reed
from pcpa.decoders.user import loading
from pcpa.decoders.user.checked import CheckedDecoder
from pcpa.parameters import parameters_of
from pcpa.settings import Settings
from pcpa.subspaces.collection import Collection

DECODERS: dict[str, type] = {
    "pcpa": PCPA,
    "cpa": CPA,
    "rpa": RPA,
    "soft": SoftPCPA,
    "retry": RetryPCPA,
    "aed": AED,
    "fht": FHT,
    "reed": Reed,
    "plotkin": Plotkin,
}
_BITS = parameters_of(PCPA)["bits"]


@dataclass(frozen=True)
class DecoderSettings(Settings):
    """`kind` is a key of DECODERS, or a user's class, such as `chase.py:Chase`."""

    kind: str = "pcpa"
    source: str = ""
    """For a user's class, the hash of its source."""

    @classmethod
    def of_class(cls, loaded: loading.UserClass) -> "DecoderSettings":
        return cls(loaded.kind, source=loaded.source)

    @property
    def user_class(self) -> loading.UserClass | None:
        return loading.LOADED.get((self.kind, self.source))

    def find_class(self) -> type | None:
        if not self.source:
            return DECODERS.get(self.kind)
        return self.user_class.cls if self.user_class else None

    @property
    def _unwritten(self) -> tuple[str, ...]:
        cls = self.find_class()  # A user's subclass may have inherited the constructor.
        return ("bits=off",) if cls and cls.__init__ in (PCPA.__init__, CPA.__init__) else ()  # type: ignore[misc]

    @property
    def title(self) -> str:
        return self.kind.rpartition(":")[2] if self.source else super().title

    @property
    def summary(self) -> str:
        """The first paragraph of the class's docstring."""
        cls = self.find_class()
        text = inspect.cleandoc(cls.__doc__ or "") if cls else ""
        return " ".join(text.partition("\n\n")[0].split())

    @property
    def obstacle(self) -> str:
        if not self.source:
            return super().obstacle
        if self.user_class:
            return ""
        return f"needs {self.kind.rpartition(':')[0]} loaded, as it was (source {self.source[:6]})"

    @property
    def heeds_bits(self) -> bool:
        """Whether `bits` is PCPA's word length. A user's class may mean something else by it."""
        cls = self.find_class()
        return cls is not None and issubclass(cls, PCPA) and self.declared.get("bits") == _BITS

    @property
    def fixed_point(self) -> bool:
        return self.heeds_bits and self.values.get("bits") is not None

    @property
    def takes_collection(self) -> bool:
        cls = self.find_class()
        return cls is not None and "collection" in inspect.signature(cls).parameters

    def misfit(self, code: ReedMuller) -> str:
        """Why the decoder does not apply to a code, if it does not."""
        return misfit(cls, code) if (cls := self.find_class()) else ""

    def fitted_to(self, code: ReedMuller) -> "DecoderSettings":
        """The same, or where it does not apply, the code's usual decoder."""
        return DecoderSettings("fht" if code.r == 1 else "pcpa") if self.misfit(code) else self

    def can(self, method: str) -> bool:
        """Whether the decoder offers this, such as `soft`, `trace` or `attempts`."""
        cls = self.find_class()
        if cls is None or not callable(getattr(cls, method, None)):
            return False
        return method == "soft" or agrees_with_decode(cls, method)

    def build(self, code: ReedMuller, collection: Collection | None) -> Any:
        """The decoder. Whatever its class, it has `decode` and `run`."""
        cls = self.find_class()
        if cls is None or self.obstacle:
            raise ValueError(f"{self.title} {self.obstacle}")
        arguments: dict[str, Any] = self.values
        if collection is not None:
            arguments["collection"] = collection
        if loaded := self.user_class:
            return CheckedDecoder(code, loaded.lock, lambda: loaded.create(code, arguments))
        if hasattr(cls, "run"):
            return cls(code, **arguments)
        return CheckedDecoder(code, None, lambda: cls(code, **arguments))


def ml_settings(code: ReedMuller) -> DecoderSettings:
    """The decoder that is ML, or nearest to it."""
    return DecoderSettings("aed").fitted_to(code)


def describe(decoder: Any) -> tuple[ReedMuller, DecoderSettings, Collection | None]:
    """What an experiment keeps of a decoder object, built-in or not."""
    if isinstance(decoder, type) or not callable(getattr(decoder, "decode", None)):
        raise ValueError(
            f"a decoder is an object with a method decode, such as pcpa.CPA(code), not {decoder!r}"
        )
    if not isinstance(code := getattr(decoder, "code", None), ReedMuller):
        raise ValueError(f"{type(decoder).__name__} must keep its ReedMuller code in `self.code`")
    kind = next((kind for kind, cls in DECODERS.items() if type(decoder) is cls), None)
    settings = (
        DecoderSettings(kind) if kind else DecoderSettings.of_class(loading.adopt_object(decoder))
    )
    values = {name: getattr(decoder, name) for name in settings.declared}
    collection = getattr(decoder, "collection", None) if settings.takes_collection else None
    return code, settings.with_values(**values), collection
