"""Colours and icons, light and dark."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
import qtawesome
from numpy.typing import NDArray
from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QAction, QColor, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QToolTip

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.code import MAX_M
from pcpa.plotting.layout import CURVE_COLOURS
from pcpa_gui.models import resources

Choice = Literal["system", "light", "dark"]
Pixels = NDArray[np.uint32]

_COSET_COLOURS = "#21a637 #f2df00 #9b4fe0 #ff6fc0 #00d5b4 #77706a #8a1c4c #7d8a00"

FULL_LLR = 16.0
"""LLRs of this size or more get the full colour."""


@dataclass(frozen=True, eq=False)
class Theme:
    window: QColor
    base: QColor
    button: QColor
    ink: QColor
    muted: QColor
    line: QColor
    placeholder: QColor
    accent: QColor
    on_accent: QColor
    right: QColor
    wrong: QColor
    zero: QColor
    neutral: QColor
    one: QColor

    @cached_property
    def _scale(self) -> Pixels:
        """Even the faintest sign has a tint, so that only an LLR of exactly 0 is neutral."""
        shares = np.linspace(0.13, 1, 128)
        ones, zeros = ([mix(self.neutral, end, x) for x in shares] for end in (self.one, self.zero))
        return np.array([c.rgb() for c in (*ones[::-1], self.neutral, *zeros)], np.uint32)

    @cached_property
    def _agreement_scale(self) -> Pixels:
        """What is right stays faint, and so does what is barely wrong."""
        shares = np.linspace(0, 1, 128)
        wrong = [mix(self.neutral, self.wrong, min(0.04 + 1.6 * x * x, 0.7)) for x in shares]
        right = [mix(self.neutral, self.right, 0.03 + 0.2 * x) for x in shares]
        return np.array([c.rgb() for c in (*wrong[::-1], self.neutral, *right)], np.uint32)

    def pixels(self, llr: FloatArray) -> Pixels:
        pixels: Pixels = self._scale[_scale_index(llr)]
        return pixels

    def agreement_pixels(self, toward: FloatArray) -> Pixels:
        """For LLRs that are turned so that positive is right."""
        pixels: Pixels = self._agreement_scale[_scale_index(toward)]
        return pixels

    def tints(self, *colours: tuple[QColor, float]) -> Pixels:
        """A palette of colours, each mixed into the background by its share."""
        return np.array([mix(self.base, *colour).rgb() for colour in colours], np.uint32)

    @cached_property
    def coset_tints(self) -> Pixels:
        """Eight colours unlike those of 0 and 1, and then hues a golden angle apart."""
        hues = (QColor.fromHsvF(t * 0.381966 % 1, 0.8, 0.9 - t % 2 / 4) for t in range(1 << MAX_M))
        colours = [*map(QColor, _COSET_COLOURS.split()), *hues][: 1 << MAX_M]
        return self.tints(*((colour, 0.5) for colour in colours))

    def colour(self, llr: float) -> QColor:
        return QColor(int(self.pixels(np.array([llr]))[0]))

    def curve(self, style: int) -> QColor:
        colour = QColor(CURVE_COLOURS[style % len(CURVE_COLOURS)])
        return mix(colour, self.ink, 0.2) if self.is_dark else colour

    @property
    def is_dark(self) -> bool:
        return self.base.lightness() < 128


def _scale_index(llr: FloatArray) -> IntArray:
    steps: IntArray = np.copysign(np.ceil(128 * abs(compress(llr))), llr).astype(int)
    return steps + 128


def as_llr(bits: BitArray) -> FloatArray:
    """LLRs whose colours stand for decided bits."""
    return 6 - 12.0 * bits


def compress(llr: FloatArray) -> FloatArray:
    """LLRs on a square-root scale from −1 to 1, which keeps small ones apart."""
    squeezed: FloatArray = np.sign(llr) * np.sqrt(np.minimum(np.abs(llr), FULL_LLR) / FULL_LLR)
    return squeezed


def mix(first: QColor, second: QColor, share: float) -> QColor:
    channels = ((c.red(), c.green(), c.blue()) for c in (first, second))
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(*channels, strict=True))
    return QColor(red, green, blue)


@cache
def named(name: str) -> Theme:
    colours = resources.read_toml("themes.toml")[name]
    return Theme(**{key: QColor(value) for key, value in colours.items()})


def current() -> Theme:
    """Widgets learn of a change through their `PaletteChange` event."""
    return named("dark" if QApplication.palette().base().color().lightness() < 128 else "light")


def remembered() -> Choice:
    stored = QSettings().value("theme")
    return "light" if stored == "light" else "dark" if stored == "dark" else "system"


def apply(choice: Choice) -> None:
    dark_desktop = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = named(("dark" if dark_desktop else "light") if choice == "system" else choice)
    palette, role = QPalette(theme.button, theme.window), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, theme.ink),
        ((role.Base, role.ToolTipBase), theme.base),
        ((role.AlternateBase,), theme.placeholder),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Link, role.LinkVisited, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
        ((role.Mid,), theme.line),
        ((role.BrightText,), theme.wrong),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, mix(theme.muted, theme.window, 0.4))
    QApplication.setPalette(palette)
    QToolTip.setPalette(palette)
    for each in (role.Base, role.Window):  # Fusion's borders vanish on dark, so lift the pop-ups.
        palette.setColor(each, mix(theme.base, theme.line, 0.55) if theme.is_dark else theme.base)
    pop_ups: tuple[Any, ...] = ("QMenu", "QComboBoxListView")
    for pop_up in pop_ups:
        QApplication.setPalette(palette, pop_up)
    for window in QApplication.topLevelWidgets():
        for target in (*window.findChildren(QAction), *window.findChildren(QAbstractButton)):
            if isinstance(target, QAction | QAbstractButton) and target.property("icon_name"):
                set_icon(target, target.property("icon_name"))


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give a Material Design icon that follows the theme."""
    theme = current()
    target.setProperty("icon_name", name)
    target.setIcon(qtawesome.icon(f"mdi6.{name}", color=theme.ink, color_disabled=theme.line))
