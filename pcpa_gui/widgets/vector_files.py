"""PDF and SVG files that a QPainter draws, in memory. Lengths are in 96ths of an inch."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from pcpa_gui.widgets import fonts

_DPI = 96


class VectorFile:
    device: QPdfWriter | QSvgGenerator

    def __init__(self) -> None:
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)

    @contextmanager
    def painting(self) -> Iterator[QPainter]:
        with QPainter(self.device) as qpainter:
            yield qpainter

    @property
    def data(self) -> bytes:
        """The whole file, once painting has ended."""
        return bytes(self._buffer.data().data())


class Pdf(VectorFile):
    device: QPdfWriter

    def __init__(self, size: QSizeF, title: str) -> None:
        super().__init__()
        fonts.require()
        self.device = QPdfWriter(self._buffer)
        self.device.setResolution(_DPI)
        self.device.setPageSize(QPageSize(size / _DPI, QPageSize.Unit.Inch))
        self.device.setPageMargins(QMarginsF())
        self.device.setTitle(title)
        self.device.setCreator("PCPA Explorer")

    def new_page(self) -> None:
        self.device.newPage()


class Svg(VectorFile):
    device: QSvgGenerator

    def __init__(self, size: QSizeF, title: str) -> None:
        super().__init__()
        self.device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # SVG Tiny cannot clip.
        self.device.setOutputDevice(self._buffer)
        self.device.setResolution(_DPI)
        self.device.setSize(size.toSize())
        self.device.setViewBox(QRectF(0, 0, size.width(), size.height()))
        self.device.setTitle(title)
        self.device.setDescription("Made with PCPA Explorer")
