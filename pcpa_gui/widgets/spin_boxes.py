"""Spin boxes that read a number as it was typed, in any locale, or say why they cannot.

Qt's own drop each keystroke that does not fit, and so turn 2,5 into 25 and 1e3 into 13.
"""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox, QSpinBox, QToolTip, QWidget

from pcpa.text import excerpt, parse_number, parse_whole_number
from pcpa_gui.widgets import rich_text


class _AnySpelling:
    """For a QSpinBox or a QDoubleSpinBox. It takes every keystroke, and judges the whole text."""

    take_list: Callable[[str], bool] | None = None
    """Is offered any text that is no number, and says whether it took it as a list of values."""

    def validate(self: Any, text: str, position: int) -> Any:
        self.problem = ""
        try:
            if not self.minimum() <= self.read(text) <= self.maximum():
                low, high = map(self.textFromValue, (self.minimum(), self.maximum()))
                self.problem = f"{excerpt(text)} is not from {low} to {high}"
        except ValueError as error:
            self.problem = str(error)
        states = QValidator.State
        return states.Intermediate if self.problem else states.Acceptable, text, position

    def fixup(self: Any, text: str) -> Any:
        """Qt calls this when an edit ends on a problem."""
        if not (self.take_list and self.take_list(text)):
            _explain(self, self.problem)
        self.setValue(self.valueFromText(text))  # PySide 6.8 ignores the text that is returned.
        return self.textFromValue(self.value()) + self.suffix()

    def valueFromText(self: Any, text: str) -> Any:
        """The nearest value in range, or for what is no number, the value from before."""
        try:
            return min(max(self.read(text), self.minimum()), self.maximum())
        except ValueError:
            return self.value()

    def read(self: Any, text: str) -> Any:
        if text and text == self.specialValueText():
            return self.minimum()
        return self.parse(text.lower().replace(self.suffix().strip().lower(), "").strip())


class WholeSpin(_AnySpelling, QSpinBox):
    parse = staticmethod(parse_whole_number)


class DecimalSpin(_AnySpelling, QDoubleSpinBox):
    def parse(self, text: str) -> float:
        if math.isnan(value := parse_number(text)):
            raise ValueError(f"{excerpt(text)} is not a number")
        return value

    def textFromValue(self, value: float) -> str:
        return f"{value:.6f}".rstrip("0").rstrip(".")


class BigSpin(QAbstractSpinBox):
    """A whole number of any size; a QSpinBox ends at 2^31, and seeds and indices do not."""

    def __init__(self, name: str, high: int, call: Callable[[], object]) -> None:
        super().__init__()
        self.value, self._high, self._call = 0, high, call
        self._instead = ""
        self.setAccessibleName(name)
        self.editingFinished.connect(lambda: self.stepBy(0))

    def set_value(self, value: int, instead: str = "") -> None:
        """Show the value, or a word in its place. Stepping goes on from the value."""
        self.value, self._instead = value, instead
        self.lineEdit().setText(instead or str(value))

    def stepBy(self, steps: int) -> None:
        typed = None
        if self.text() != self._instead:
            try:
                typed = parse_whole_number(self.text())
            except ValueError as error:
                _explain(self, str(error))
        value = min(max((self.value if typed is None else typed) + steps, 0), self._high)
        if value != self.value or (typed is not None and self._instead):
            self.set_value(value)
            self._call()
        else:
            self.set_value(value, self._instead)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flag = QAbstractSpinBox.StepEnabledFlag
        return flag.StepUpEnabled | flag.StepDownEnabled


def _explain(field: QWidget, problem: str) -> None:
    if field.isVisible():
        below = field.mapToGlobal(field.rect().bottomLeft())
        QToolTip.showText(below, rich_text.tooltip(rich_text.literal(f"{problem}.")), field)
