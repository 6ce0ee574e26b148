"""The parameters of a decoder or a channel, read off its constructor.

Command-line syntax, forms, curve names and stored settings all follow from these.
"""

import inspect
import math
import re
import sys
import types
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np

from pcpa.arrays import check_float, check_int

Value = int | float | bool | str | None
SUPPLIED = ("code", "collection")
"""Constructor arguments that the program fills in, and which are no parameters."""

_FLAGS = {"true": True, "on": True, "yes": True, "1": True}
_FLAGS |= {"false": False, "off": False, "no": False, "0": False}
_PLAIN_TEXT = re.compile(r"[\w.+-]+")  # Safe in `--decoder` and in a cell of a results file.
_LARGEST_INT = 2**63 - 1


@dataclass(frozen=True)
class Hint:
    """Optional details of a parameter, given as `Annotated[int, Hint(...)]`."""

    label: str = ""
    """Beside its field in a form."""
    help: str = ""
    low: float | None = None
    high: float | None = None
    step: float | None = None
    """What a spin box's arrow adds."""
    in_name: str = ""
    """How a curve's name mentions a value that is not the default, such as `T={}`."""
    advanced: bool = False
    """Whether a form folds it away."""
    note: str = ""
    """A short piece of advice, shown under its field."""


@dataclass(frozen=True)
class Parameter:
    name: str
    type: type
    default: Value
    choices: tuple[Value, ...] = ()
    optional: bool = False
    """Whether it may be None, which is written `off`."""
    hint: Hint = field(default_factory=Hint)

    @property
    def label(self) -> str:
        return self.hint.label or self.name.replace("_", " ").capitalize()

    @property
    def range(self) -> tuple[Any, Any]:
        largest = _LARGEST_INT if self.type is int else sys.float_info.max
        low, high = self.hint.low, self.hint.high
        return -largest if low is None else low, largest if high is None else high

    def check(self, value: object) -> Value:
        """Return the value as this parameter's own type, or say why it does not fit."""
        if value is None and self.optional:
            return None
        if self.choices:
            for choice in self.choices:
                if _simplified(choice) == _simplified(value):
                    return choice
            allowed = " or ".join(map(repr, self.choices))
            raise ValueError(f"{self.name} must be {allowed}, not {value!r}")
        if self.type is bool:
            if not isinstance(value, bool | np.bool_ | Integral) or value not in (0, 1):
                raise ValueError(f"{self.name} must be true or false, not {value!r}")
            return bool(value)
        if self.type is int:
            return check_int(value, self.name, *self.range)
        if not isinstance(value, Real) or not math.isfinite(value):
            raise ValueError(f"{self.name} must be a finite number, not {value!r}")
        return check_float(value, self.name, *self.range) + 0.0

    def parse(self, text: str) -> Value:
        if self.choices and _simplified(text) in map(_simplified, self.choices):
            return self.check(text)
        if self.optional and text.lower() in ("off", "none"):
            return None
        if self.type is bool:
            return self.check(_FLAGS.get(text.lower(), text))
        value = parse_value(text)
        is_whole = self.type is int and isinstance(value, float) and value.is_integer()
        return self.check(int(value) if is_whole and value is not None else value)

    def mention(self, value: Value) -> str:
        """This value in a curve's name."""
        if self.hint.in_name:
            return self.hint.in_name.format(format_value(value))
        if self.type is bool and value is not None:
            return ("" if value else "no ") + self.name.replace("_", " ")
        return f"{self.name}={format_value(value)}"


@cache
def parameters_of(cls: type) -> dict[str, Parameter]:
    """Every argument of the constructor but the code and the collection."""
    signature = inspect.signature(cls)
    namespace = getattr(getattr(cls, "__init__", None), "__globals__", {})
    variadic = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    arguments = [each for each in signature.parameters.values() if each.kind not in variadic]
    if not arguments:
        raise ValueError(f"the constructor of {cls.__name__} must take the code first")
    try:
        own = (each for each in arguments[1:] if each.name not in SUPPLIED)
        return {each.name: _parameter(each, namespace) for each in own}
    except ValueError as error:
        raise ValueError(f"in the constructor of {cls.__name__}, {error}") from None


def _parameter(argument: inspect.Parameter, namespace: dict[str, Any]) -> Parameter:
    name, default, hint, kind = argument.name, argument.default, Hint(), argument.annotation
    if default is argument.empty:
        raise ValueError(f"the parameter {name} needs a default")
    if isinstance(kind, str):
        with suppress(Exception):  # If it cannot be evaluated, the default gives the type.
            kind = eval(kind, namespace)
    if kind is argument.empty or isinstance(kind, str):
        kind = type(default)
    if get_origin(kind) is Annotated:
        kind, *extras = get_args(kind)
        hint = next((extra for extra in extras if isinstance(extra, Hint)), hint)
    members = get_args(kind) if get_origin(kind) in (Union, types.UnionType) else (kind,)
    kinds = [member for member in members if member is not types.NoneType]
    optional = default is None or len(kinds) < len(members)
    choices = get_args(kinds[0]) if len(kinds) == 1 and get_origin(kinds[0]) is Literal else ()
    if not choices and kinds not in ([int], [float], [bool]):
        raise ValueError(f"the parameter {name} must be an int, a float, a bool or a Literal")
    if not all(_PLAIN_TEXT.fullmatch(format_value(choice)) for choice in choices):
        raise ValueError(f"the choices of {name} may hold only letters, digits and . + - _")
    value_type = str if choices else kinds[0]
    checked = Parameter(name, value_type, default, choices, optional, hint).check(default)
    return Parameter(name, value_type, checked, choices, optional, hint)


def check_arguments(instance: object) -> None:
    """For a constructor: check each attribute that holds a parameter, and give it its type."""
    own = next(cls for cls in type(instance).__mro__ if cls.__module__.startswith("pcpa."))
    for name, parameter in parameters_of(own).items():  # A user's subclass may take anything.
        object.__setattr__(instance, name, parameter.check(getattr(instance, name)))


def format_value(value: Value) -> str:
    """
    >>> [format_value(value) for value in (None, True, 3, 2.0, 1e-7, "min-sum")]
    ['off', 'true', '3', '2', '1e-07', 'min-sum']
    """
    if value is None:
        return "off"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)


def parse_value(text: str) -> Value:
    """Undo `format_value`, where the parameter's type is not known."""
    for convert in (int, float):
        try:
            if math.isfinite(number := convert(text)):
                return number
        except (ValueError, OverflowError):
            continue
    words: dict[str, Value] = {"off": None, "true": True, "false": False}
    return words.get(text, text)


def _simplified(value: Any) -> str:
    """So that `minsum` and `Min_Sum` are understood for `min-sum`."""
    return re.sub(r"(?<=[a-z])[_-]", "", format_value(value).lower())
