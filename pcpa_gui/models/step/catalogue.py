"""The kinds of trace and the topics, as far as the models need to know them.

They are plug-ins: each class in `pcpa_gui.steps.kinds` and `pcpa_gui.steps.topics` is found by
listing those folders, so no other code names one.
"""

import importlib
import pkgutil
from functools import cache
from typing import Any, ClassVar, TypeVar

import numpy as np

from pcpa.cancel import Cancel
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step

T = TypeVar("T")


class Kind:
    """How one kind of trace plays."""

    annotated_type: ClassVar[type[AnnotatedTrace]] = AnnotatedTrace
    frame_type: ClassVar[type[Frame]] = Frame

    @classmethod
    def accepts(cls, trace: object) -> bool:
        """Of the kinds that accept a trace, the most derived one plays it."""
        raise NotImplementedError

    @classmethod
    def steps(cls, annotated: Any) -> list[Step]:
        raise NotImplementedError

    @classmethod
    def diagnose(cls, annotated: Any, cancel: Cancel) -> Diagnosis:
        return Diagnosis(annotated, np.stack(annotated.levels))


class Topic:
    """A picture that answers one question. Its methods get the frame that it is opened from."""

    name: ClassVar[str]
    """Stable, because lessons store it."""
    question: ClassVar[str]
    button: ClassVar[str] = ""
    """The question, short enough for a button."""
    rank: ClassVar[int | None] = None
    """Its place in the Why? menu, if it has one."""
    measures: ClassVar[bool] = False
    """Whether it needs `measure`."""

    @classmethod
    def title(cls, frame: Any) -> str:
        return cls.question

    @classmethod
    def obstacle(cls, origin: Any) -> str:
        """Why it cannot be opened for this word, if it cannot."""
        return ""

    @classmethod
    def steps(cls, origin: Any) -> list[Step]:
        raise NotImplementedError

    @classmethod
    def measure(cls, annotated: Any, cancel: Cancel) -> object:
        """Slow work, which runs off the GUI thread. Frames have its result as `measured`."""
        raise NotImplementedError


def kind_of(trace: object) -> type[Kind] | None:
    accepting = (kind for kind in classes("kinds", Kind) if kind.accepts(trace))
    return max(accepting, key=lambda kind: len(kind.__mro__), default=None)


def topic(name: str | None) -> type[Topic] | None:
    return next((each for each in classes("topics", Topic) if each.name == name), None)


@cache
def classes(folder: str, base: type[T]) -> list[type[T]]:
    """The subclasses of `base` that one folder of `pcpa_gui.steps` defines."""
    package = importlib.import_module(f"pcpa_gui.steps.{folder}")
    return [
        value
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for value in vars(importlib.import_module(module.name)).values()
        if isinstance(value, type) and issubclass(value, base) and value.__module__ == module.name
    ]
