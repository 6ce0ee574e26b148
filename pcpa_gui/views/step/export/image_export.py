"""Exporting one frame as PDF, SVG or PNG."""

import io
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QImage

from pcpa.storage import atomic
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.views.step import picture
from pcpa_gui.views.step.layout import HEIGHT_UNITS, layout_for
from pcpa_gui.views.step.step_canvas import render_frame
from pcpa_gui.widgets import theme
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.exporter import Parts, StagedExport
from pcpa_gui.widgets.vector_files import Pdf, Svg

SIZE = (928, 600)


def writing(path: Path, frame: Frame, _: StagedExport) -> Parts:
    kind = path.suffix.lower()
    if kind in (".pdf", ".svg"):
        data = _vector_file(frame, kind)
        yield lambda _: atomic.write_bytes(path, data)
    else:
        image = render_frame(frame, *SIZE, ratio=2)
        yield lambda _: _write_png(path, image)


def _vector_file(frame: Frame, kind: str) -> bytes:
    """In the light theme, as for paper."""
    file = (Pdf if kind == ".pdf" else Svg)(QSizeF(*SIZE), f"A word of {frame.annotated.code}")
    unit = SIZE[1] / HEIGHT_UNITS
    with file.painting() as qpainter:
        painter = CellPainter(qpainter, unit, vector=True, colours=theme.named("light"))
        qpainter.fillRect(0, 0, *SIZE, painter.theme.base)
        picture.draw(painter, layout_for(*SIZE, unit, frame), frame)
    return file.data


def _write_png(path: Path, image: QImage) -> None:
    if path.suffix.lower() != ".png":
        raise ValueError(f"{path}: a frame's name must end in .pdf, .svg or .png")
    data = io.BytesIO()
    as_pillow(image).save(data, "PNG")
    atomic.write_bytes(path, data.getvalue())


def as_pillow(image: QImage) -> Any:
    from PIL import Image

    plain = image.convertToFormat(QImage.Format.Format_RGB888)
    size, data = (plain.width(), plain.height()), bytes(plain.constBits())
    return Image.frombytes("RGB", size, data, "raw", "RGB", plain.bytesPerLine())
