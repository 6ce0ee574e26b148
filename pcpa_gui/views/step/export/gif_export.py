"""Exporting a stretch of the animation as GIF, with an estimate of the file beforehand."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from pcpa.storage import atomic
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.playback import READING_SECONDS
from pcpa_gui.models.step.timeline import Step, Timeline
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.step.export.image_export import SIZE, as_pillow, render_frame
from pcpa_gui.widgets import controls, dialogs
from pcpa_gui.widgets.exporter import Part, Parts, StagedExport, Stages
from pcpa_gui.widgets.step_range import RangeDialog

Film = list[tuple[Frame, float]]
"""Each frame, with the seconds that it stays."""

_SCALES = {"Small": 0.75, "Medium": 1.0, "Large": 1.5}
_FRAME_SECONDS = 0.06
_SAMPLES = 12  # The size is estimated from so many first frames of steps, and as many others.


def gif_frames(frame: Frame, steps: list[Step], speed: float) -> Film:
    film = []
    for step in steps:
        frames = max(1, round(step.seconds / speed / _FRAME_SECONDS))
        rest = READING_SECONDS / speed * (3 if step is steps[-1] else 1)
        for k in range(1, frames + 1):
            shot = replace(frame, step=step, t=k / frames)
            film.append((shot, _FRAME_SECONDS + rest * (k == frames)))
    return film


class Gif:
    """Encodes frame by frame, and only what changed, so that memory holds no more than the file."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []
        self._last: Any = None

    def add(self, image: QImage, seconds: float) -> None:
        from PIL import GifImagePlugin, Image, ImageChops

        picture = as_pillow(image)
        box = (0, 0, *picture.size)
        if self._last is not None:
            box = ImageChops.difference(picture, self._last).getbbox() or (0, 0, 1, 1)
        patch = picture.crop(box).quantize(method=Image.Quantize.MEDIANCUT)
        if self._last is None:
            self._parts += GifImagePlugin.getheader(patch, info={"loop": 0})[0]
        self._parts += GifImagePlugin.getdata(
            patch, (box[0], box[1]), duration=1000 * seconds, include_color_table=True, disposal=1
        )
        self._last = picture

    @property
    def size(self) -> int:
        """In bytes, so far."""
        return sum(map(len, self._parts))

    def write(self, path: Path) -> None:
        atomic.write_bytes(path, b"".join([*self._parts, b";"]))


class GifDialog(RangeDialog):
    def __init__(
        self, parent: QWidget, workspace: Workspace, frame: Frame, timeline: Timeline
    ) -> None:
        sizes = {k: "{}, {} × {}".format(name, *_size(k)) for name, k in _SCALES.items()}
        scale = controls.combo("Size", sizes, lambda: self._estimate())
        estimate = controls.Label()
        rows: dict[str, QWidget] = {"Size": scale, "File": estimate}
        super().__init__(parent, "Export the Animation", timeline, rows)
        self.scale, self.estimate, self._stages = scale, estimate, Stages(self)
        self._frame, self._timeline, self._speed = frame, timeline, workspace.playback.speed
        controls.select(scale, 1.0)
        self.steps.changed.connect(self._estimate)
        self.finished.connect(self._stages.task.cancel)
        self.accepted.connect(partial(self._ask_name, parent, workspace))
        self._estimate()

    def _film(self) -> Film:
        first, last = (end - self._timeline.start for end in self._timeline.span(self.steps.chosen))
        return gif_frames(self._frame, self._timeline.steps[first - 1 : last], self._speed)

    def _estimate(self) -> None:
        self._stages.run(self._estimating(self._film(), _size(self.scale.currentData())))

    def _estimating(self, film: Film, size: tuple[int, int]) -> Parts:
        """Encode a sample. A step's first frame changes much more than the others do."""
        length = f"{sum(seconds for _, seconds in film):.0f} s at speed {self._speed:g}×"
        self.estimate.set_text(f"{length}, estimating its size…")
        later = range(1, len(film))
        cuts = [k for k in later if film[k][0].step != film[k - 1][0].step]
        total = 0.0
        for kind in ([0], cuts, sorted(set(later) - set(cuts))):
            count = min(len(kind), _SAMPLES)
            for k in (kind[(2 * i + 1) * len(kind) // (2 * count)] for i in range(count)):
                gif, before = Gif(), 0
                for frame, _ in film[max(k - 1, 0) : k + 1]:
                    before = gif.size
                    yield _encoding(gif, frame, size, 0)
                total += (gif.size - before) * len(kind) / count
        self.estimate.set_text(f"{length}, **about {float(f'{total / 1e6:.2g}'):g} MB**")

    def _ask_name(self, parent: QWidget, workspace: Workspace) -> None:
        film, size = self._film(), _size(self.scale.currentData())

        def start(path: Path) -> None:
            StagedExport(parent, workspace, path).run(partial(_writing, path, film, size))

        dialogs.choose_target(parent, "Export", "decoding", {"GIF": "gif"}, start)


def _size(scale: float) -> tuple[int, int]:
    return round(scale * SIZE[0]), round(scale * SIZE[1])


def _encoding(gif: Gif, frame: Frame, size: tuple[int, int], seconds: float) -> Part:
    image = render_frame(replace(frame), *size)  # A copy, whose cached arrays are let go.
    return lambda _: gif.add(image, seconds)


def _writing(path: Path, film: Film, size: tuple[int, int], progress: StagedExport) -> Parts:
    gif = Gif()
    for number, (frame, seconds) in enumerate(film):
        progress.show_done(number, len(film))
        yield _encoding(gif, frame, size, seconds)
    yield lambda _: gif.write(path)
