"""Reads and clicks what a canvas has recorded."""

from PySide6.QtCore import QRectF

from pcpa_gui.widgets.painting.marks import Target


def texts(canvas):
    return [text.replace("\xa0", " ") for text, _ in canvas.recording().texts()]


def centre(canvas, name, number):
    return QRectF(*canvas.recording().boxes([(name, number)])[0]).center()


def values(canvas, name):
    shown = canvas.recording().shown
    (target,) = (m for m, *_ in shown if isinstance(m, Target) and m.name == name)
    return target.values.tolist()


def legend(canvas):
    """It is drawn first, and the axis's numbers come next."""
    names = texts(canvas)
    return names[: next(i for i, text in enumerate(names) if text.lstrip("−")[0].isdigit())]


def click_point(user, canvas, rate):
    user.click(canvas, centre(canvas, "points", values(canvas, "points").index(rate)))
