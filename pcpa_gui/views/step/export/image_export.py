"""Exporting one frame as PDF, SVG or PNG."""

import io
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage

from pcpa.storage import atomic
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.views.step import picture
from pcpa_gui.widgets import theme
from pcpa_gui.widgets.exporter import Parts, StagedExport
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.painter import Painter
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
    painter = Painter(1, theme.named("light"), sharp=True)
    painter.fill(QRectF(0, 0, *SIZE), painter.theme.base)
    with file.painting() as device:
        render.paint(picture.record(frame, *SIZE, painter), device, vector=True)
    return file.data


def render_frame(frame: Frame, width: int, height: int, ratio: float = 1.0) -> QImage:
    recording = picture.record(frame, width, height, Painter(1, sharp=ratio >= 1.5))
    return render.to_image(recording, width, height, ratio)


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
