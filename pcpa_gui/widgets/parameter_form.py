"""A form for the parameters of any decoder or channel, made from its constructor."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from pcpa.parameters import Parameter, Value, format_value
from pcpa.settings import Settings
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.spin_boxes import DecimalSpin, WholeSpin

_SPIN_BOX_RANGE = 2**31 - 1
_LONGEST_LABEL = 18


class ParameterForm(QWidget):
    edited = Signal(str, object)
    """A parameter's name, and its new value or the text typed for it."""
    listed = Signal(str, list)
    """A parameter's name, and the texts of several values that were typed for it."""

    def __init__(self, after: QWidget, takes_lists: bool = False) -> None:
        """The Tab key goes from `after` to the fields."""
        super().__init__()
        self._after, self._takes_lists = after, takes_lists
        self.fields: dict[str, QWidget] = {}
        self.notes: dict[str, controls.Label] = {}
        self._declared: dict[str, Parameter] = {}
        self._form = controls.form({})
        self.setLayout(self._form)

    def show_settings(
        self, settings: Settings, advanced: bool, forced: Mapping[str, Value] | None = None
    ) -> None:
        """Advanced parameters show if asked for, and always once they differ from the default.

        The `forced` values hold whatever the settings say, and cannot be edited.
        """
        forced = forced or {}
        if settings.declared != self._declared:
            self._rebuild(settings.declared)
        values, changed = {**settings.values, **forced}, settings.changed
        for name, field in self.fields.items():
            with controls.signals_blocked(field):
                _show_value(field, values.get(name))
            field.setEnabled(name not in forced)
            folded = self._declared[name].hint.advanced and not advanced and name not in changed
            self._form.setRowVisible(field, not folded)
            if note := self.notes.get(name):
                self._form.setRowVisible(note, not folded)

    def _rebuild(self, declared: dict[str, Parameter]) -> None:
        while self._form.rowCount():
            row = self._form.takeRow(0)
            for item in filter(None, (row.labelItem, row.fieldItem)):
                if widget := item.widget():
                    widget.blockSignals(True)
                    widget.hide()
                    widget.deleteLater()  # It may be the one whose signal led here.
        self._declared, self.fields, self.notes = declared, {}, {}
        for name, parameter in declared.items():
            take_list = partial(self._take_list, parameter)
            field = _field(parameter, partial(self.edited.emit, name), take_list)
            self.fields[name] = field
            tip = f"{parameter.hint.help} On the command line: :{name}=…".strip()
            field.setToolTip(rich_text.tooltip(rich_text.literal(tip)))
            field.setAccessibleName(parameter.label)
            if isinstance(field, QCheckBox):
                self._form.addRow(field)
            else:
                label = parameter.label
                if len(label) > _LONGEST_LABEL:
                    label = label[: _LONGEST_LABEL - 1] + "…"
                self._form.addRow(controls.Label(label, tip=field.toolTip()), field)
            if parameter.hint.note:
                note = self.notes[name] = controls.Label(tone="muted", wrap=True)
                note.set_plain_text(parameter.hint.note)
                self._form.addRow(note)
        for first, second in pairwise((self._after, *self.fields.values())):
            QWidget.setTabOrder(first, second)

    def _take_list(self, parameter: Parameter, text: str) -> bool:
        """One valid value is no list, so 0,5 is a half wherever a half fits."""
        with suppress(ValueError):
            parameter.parse(text.strip().replace(",", "."))
            return False
        if ";" in text:
            text = text.replace(",", ".")
        values = re.findall(r"[^\s,;]+", text)
        if is_list := self._takes_lists and len(values) > 1:
            # Later, since a spin box asks this in the middle of an edit.
            QTimer.singleShot(0, self, lambda: self.listed.emit(parameter.name, values))
        return is_list


def _field(
    parameter: Parameter, report: Callable[[object], None], take_list: Callable[[str], bool]
) -> QWidget:
    name, (low, high) = parameter.label, parameter.range
    if parameter.choices:
        choices = (*parameter.choices, None) if parameter.optional else parameter.choices
        texts = {text: text[:1].upper() + text[1:] for text in map(format_value, choices)}
        box: QComboBox = controls.combo(name, texts, lambda: report(box.currentData()))
        return box
    if parameter.type is bool and not parameter.optional:
        check = QCheckBox(name)
        check.clicked.connect(lambda: report(check.isChecked()))
        return check
    if parameter.type is int and not parameter.optional and _fits_spin_box(parameter.default):
        span = (max(low, -_SPIN_BOX_RANGE), min(high, _SPIN_BOX_RANGE))
        spin: WholeSpin = controls.spin(name, *span, lambda: report(spin.value()))
        spin.take_list = take_list
        return spin
    if parameter.type is float and not parameter.optional and (step := parameter.hint.step):
        number: DecimalSpin = controls.decimal(
            name, (low, high), step, lambda: report(number.value())
        )
        number.take_list = take_list
        return number
    line = QLineEdit(placeholderText="off" if parameter.optional else "")

    def read_line() -> None:
        if not take_list(line.text()):
            report(line.text().strip().replace(",", ".") or "off")

    line.editingFinished.connect(read_line)
    return line


def _fits_spin_box(value: Value) -> bool:
    return isinstance(value, int) and abs(value) <= _SPIN_BOX_RANGE


def _show_value(field: QWidget, value: Value) -> None:
    if isinstance(field, QComboBox):
        controls.select(field, format_value(value))
    elif isinstance(field, QCheckBox):
        field.setChecked(bool(value))
    elif isinstance(field, QLineEdit):
        field.setText("" if value is None else format_value(value))
    elif isinstance(field, QSpinBox):
        field.setValue(max(min(int(value or 0), field.maximum()), field.minimum()))
    elif isinstance(field, QDoubleSpinBox):
        field.setValue(float(value or 0))
