"""The bar with which the first launch offers one place to start."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QPushButton, QWidget

from pcpa_gui.widgets import controls


class OfferBar(QWidget):
    closed = Signal()

    def __init__(self, first_lesson: QAction) -> None:
        super().__init__()
        offer = "**New here?** A short course leads from XOR to PCPA. It stays in the Lesson menu."
        text = controls.Label(offer, wrap=True)
        text.setForegroundRole(QPalette.ColorRole.HighlightedText)
        start, decline = QPushButton("Start the Course"), QPushButton("No, Thanks")
        start.clicked.connect(first_lesson.trigger)
        decline.clicked.connect(self.hide)
        decline.clicked.connect(self.closed)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Highlight)
        self.setLayout(controls.row(text, start, decline, margin=6, grow=text))
        self.hide()
