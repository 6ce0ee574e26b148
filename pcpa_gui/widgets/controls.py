"""Short ways to make the usual controls, each with an accessible name."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QLocale, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QSpinBox,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pcpa_gui.widgets import rich_text, theme
from pcpa_gui.widgets.spin_boxes import BigSpin as BigSpin
from pcpa_gui.widgets.spin_boxes import DecimalSpin, WholeSpin

Keys = str | QKeySequence.StandardKey
Part = QWidget | QLayout | None
Box = TypeVar("Box", bound=QBoxLayout)


class Label(QLabel):
    """Our own text, typeset. A `tone` of muted or wrong follows the theme."""

    def __init__(self, text: str = "", tone: str = "", wrap: bool = False, tip: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=wrap)
        roles = {
            "muted": QPalette.ColorRole.PlaceholderText,
            "wrong": QPalette.ColorRole.BrightText,
        }
        self.setForegroundRole(roles.get(tone, QPalette.ColorRole.WindowText))
        self.setToolTip(tip)
        self.plain = ""
        self.set_text(text)

    def set_text(self, text: str) -> None:
        self.plain = text
        self.setText(rich_text.typeset(text))

    def set_text_or_hide(self, text: str | None) -> None:
        self.set_text(text or "")
        self.setVisible(bool(text))

    def set_plain_text(self, text: str) -> None:
        """For text that quotes the user or a file."""
        self.set_text_or_hide(text)
        self.setText(rich_text.literal(text))


def action(
    parent: QObject,
    text: str,
    call: Callable[[], object],
    keys: Sequence[Keys] = (),
    icon: str = "",
    tip: str = "",
) -> QAction:
    made = QAction(text, parent)
    made.triggered.connect(lambda: call())
    sequences = [
        each
        for key in keys
        for each in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    ]
    made.setShortcuts(list({each.toString(): each for each in sequences}.values()))
    shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    hint = f" ({shortcut})" if keys else ""
    made.setToolTip(rich_text.tooltip(rich_text.typeset((tip or made.iconText()) + hint)))
    if icon:
        theme.set_icon(made, icon)
    return made


def button(source: QAction, text: bool = True) -> QToolButton:
    made, style = QToolButton(), Qt.ToolButtonStyle
    made.setDefaultAction(source)
    made.setAccessibleName(source.iconText())
    worded = style.ToolButtonTextOnly if source.icon().isNull() else style.ToolButtonTextBesideIcon
    made.setToolButtonStyle(worded if text else style.ToolButtonIconOnly)
    return made


def menu_button(text: str, icon: str, actions: Sequence[QAction]) -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setAccessibleName(text)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    theme.set_icon(made, icon)
    menu = QMenu(made)
    menu.addActions(actions)
    made.setMenu(menu)
    return made


def spin(name: str, low: int, high: int, call: Callable[[], object], tip: str = "") -> WholeSpin:
    made = WholeSpin(minimum=low, maximum=high)
    _prepare(made, name, call, tip)
    return made


def decimal(
    name: str, span: tuple[float, float], step: float, call: Callable[[], object], tip: str = ""
) -> DecimalSpin:
    made = DecimalSpin(decimals=6, minimum=span[0], maximum=span[1], singleStep=step)
    _prepare(made, name, call, tip)
    return made


def _prepare(
    box: QSpinBox | QDoubleSpinBox, name: str, call: Callable[[], object], tip: str
) -> None:
    box.setAccessibleName(name)
    box.setToolTip(tip)
    box.setLocale(QLocale.c())
    box.setKeyboardTracking(False)
    box.setMinimumWidth(4 * box.fontMetrics().height() - 12)
    box.valueChanged.connect(lambda _: call())


def combo(
    name: str, options: Mapping[Any, str], call: Callable[[], object], tip: str = ""
) -> QComboBox:
    """`call` answers the user's choices only. The keys of `options` are the items' data."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setToolTip(tip)
    for key, text in options.items():
        made.addItem(text, key)
    made.activated.connect(lambda _: call())
    return made


def select(box: QComboBox, key: object) -> None:
    box.setCurrentIndex(box.findData(key))


def row(*parts: Part, margin: int = 0, grow: Part = None) -> QHBoxLayout:
    """None stands for empty space that stretches. The part `grow` takes all spare room."""
    return _fill(QHBoxLayout(), parts, margin, grow)


def column(*parts: Part, margin: int = 0, grow: Part = None) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, margin, grow)


def _fill(layout: Box, parts: Sequence[Part], margin: int, grow: Part) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part, part is grow)
        else:
            layout.addWidget(part, part is grow)
    return layout


def tabs(name: str, pages: Mapping[str, QWidget]) -> QTabWidget:
    made = QTabWidget(usesScrollButtons=False)
    made.tabBar().setAccessibleName(name)
    for text, page in pages.items():
        made.addTab(page, text)
    return made


def form(rows: Mapping[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows.items():
        layout.addRow(Label(text, tip=field.toolTip()), field)
        field.setAccessibleName(field.accessibleName() or re.sub(r"[_*]", "", text))
    return layout


def hint_over(widget: QWidget, text: str = "") -> Label:
    """A label in the middle of an empty list or plot, to say what would fill it."""
    hint = Label(text, "muted")
    hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
    hint.setAutoFillBackground(True)
    hint.setBackgroundRole(QPalette.ColorRole.Base)
    hint.setMargin(10)
    widget.setLayout(row(None, column(None, hint, None), None))
    hint.setVisible(bool(text))
    return hint


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


@contextmanager
def signals_blocked(*widgets: QObject) -> Iterator[None]:
    """Set controls from the model without their answering."""
    with ExitStack() as stack:
        for widget in widgets:
            stack.enter_context(QSignalBlocker(widget))
        yield
