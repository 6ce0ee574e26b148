"""A decoder or a channel as plain data: its kind, and a value for each parameter."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from pcpa.parameters import Parameter, Value, format_value, parameters_of, parse_value

_PAIR = re.compile(r"\s*([\w-]+)\s*=\s*([\w.+-]+)\s*")


@dataclass(frozen=True)
class Settings:
    """Equal settings give equal results. Creating them runs no decoder's code.

    A kind or a parameter that this program does not know is kept as it is. So the curves of a
    user's decoder, or of a later release, can be shown and saved although they cannot run.
    """

    kind: str
    parameters: str = ""
    """Every parameter as `name=value`, sorted, with spaces between them."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.:-]*", self.kind):
            raise ValueError(f"{self.kind[:40]!r} names no decoder or channel")
        texts = split_pairs(self.parameters.split())
        if (cls := self.find_class()) and texts.keys() <= (known := parameters_of(cls)).keys():
            texts = {
                name: format_value(each.parse(texts[name]) if name in texts else each.default)
                for name, each in known.items()
            }
        pairs = (f"{name}={text}" for name, text in sorted(texts.items()))
        written = (pair for pair in pairs if pair not in self._unwritten)
        object.__setattr__(self, "parameters", " ".join(written))

    def find_class(self) -> Any:
        """The class of this kind, or None if it is not at hand."""
        raise NotImplementedError

    @property
    def _unwritten(self) -> tuple[str, ...]:
        """Pairs that `parameters` leaves out, so that releases which lack them can read it."""
        return ()

    @property
    def title(self) -> str:
        return str(getattr(self.find_class(), "title", self.kind))

    @cached_property
    def texts(self) -> dict[str, str]:
        return split_pairs(self._unwritten) | split_pairs(self.parameters.split())

    @property
    def declared(self) -> dict[str, Parameter]:
        """The constructor's parameters, in its order."""
        return parameters_of(cls) if (cls := self.find_class()) else {}

    @property
    def values(self) -> dict[str, Value]:
        declared = self.declared
        return {
            name: declared[name].parse(text) if name in declared else parse_value(text)
            for name, text in self.texts.items()
        }

    @property
    def changed(self) -> dict[str, Value]:
        """The values that are not defaults, in the constructor's order."""
        values = self.values
        defaults = {name: parameter.default for name, parameter in self.declared.items()}
        return {
            name: values[name]
            for name in defaults | values
            if name not in defaults or values.get(name, defaults[name]) != defaults[name]
        }

    @property
    def mentions(self) -> list[str]:
        """The changed values, as a curve's name has them: choices first."""
        return self.mentions_with(())

    def mentions_with(self, names: Iterable[str]) -> list[str]:
        """The same, and these parameters' values whatever they are."""
        declared, values, named = self.declared, self.values, {*self.changed, *names}
        changed = {name: values[name] for name in declared | values if name in named}
        return [
            declared[name].mention(changed[name])
            if name in declared
            else f"{name}={self.texts[name]}"
            for name in sorted(changed, key=lambda n: not (n in declared and declared[n].choices))
        ]

    @property
    def obstacle(self) -> str:
        """Why these settings cannot run here, if they cannot."""
        if self.find_class() is None:
            return f"needs a release that knows {self.kind}"
        if unknown := self.texts.keys() - self.declared.keys():
            return f"needs a release that knows {min(unknown)}"
        return ""

    def with_values(self, /, **values: object) -> Self:
        """The same with other values, which are checked. Text is parsed."""
        texts, declared = dict(self.texts), self.declared
        for key, value in values.items():
            if (parameter := declared.get(key.replace("-", "_"))) is None:
                known = ", ".join(declared) or "none"
                raise ValueError(f"{self.title} has no parameter {key!r}; it has {known}")
            checked = parameter.parse(value) if isinstance(value, str) else parameter.check(value)
            texts[parameter.name] = format_value(checked)
        return replace(self, parameters=" ".join(map("=".join, texts.items())))

    def without(self, name: str) -> Self:
        """The same with this parameter's default, or with no value if the class is not at hand."""
        pairs = (f"{key}={text}" for key, text in self.texts.items() if key != name)
        return replace(self, parameters=" ".join(pairs))

    def with_any_of(self, values: Mapping[str, object]) -> Self:
        """Like `with_values`, leaving out the parameters that this kind lacks."""
        return self.with_values(**{k: v for k, v in values.items() if k in self.declared})

    def taking_over(self, other: "Settings") -> Self:
        """The same with those of the other's changed values that this kind accepts."""
        result = self
        for name, value in other.changed.items():
            with suppress(ValueError):
                result = result.with_values(**{name: value})
        return result

    def suffix(self, leave_out: Iterable[str] = ()) -> str:
        """The changed values as the command line has them, such as `:iterations=5`."""
        names = [name for name in self.changed if name not in leave_out]
        return "".join(f":{name}={self.texts[name]}" for name in names)


def split_pairs(parts: Iterable[str]) -> dict[str, str]:
    """
    >>> split_pairs(["iterations=5", "rule=min-sum"])
    {'iterations': '5', 'rule': 'min-sum'}
    """
    pairs = {}
    for part in parts:
        if not (found := _PAIR.fullmatch(part)):
            raise ValueError(f"a setting must be NAME=VALUE, not {part[:40]!r}")
        if (name := found[1].replace("-", "_")) in pairs:
            raise ValueError(f"the setting {name} is given twice")
        pairs[name] = found[2]
    return pairs
