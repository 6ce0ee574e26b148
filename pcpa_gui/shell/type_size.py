"""The size of all type, in the window and on slides, as a setting that is remembered."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

SCALES = {0.87: "&Small", 1.0: "&Normal", 1.15: "&Large", 1.3: "Lar&gest"}

_desktop_font: list[QFont] = []


def remembered() -> float:
    stored = str(QSettings().value("type_size"))
    return next((scale for scale in SCALES if str(scale) == stored), 1.0)


def choose(scale: float) -> None:
    QSettings().setValue("type_size", str(scale))
    apply()


def apply() -> None:
    """Widgets learn of a change through their `FontChange` event."""
    if not _desktop_font:
        _desktop_font.append(QApplication.font())
    font = QFont(_desktop_font[0])
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * remembered())
    else:
        font.setPixelSize(round(font.pixelSize() * remembered()))
    QApplication.setFont(font)
