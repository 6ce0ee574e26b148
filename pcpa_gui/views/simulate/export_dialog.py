"""Exporting the error-rate plot: a preview, the choices that an author needs, and a caption."""

import time
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QWidget,
)

from pcpa.plotting.figures import render, write_rate_figure
from pcpa.plotting.layout import FigureOptions, Layout, Limits, lay_out
from pcpa.plotting.plot_data import PlotData
from pcpa.text import parse_number
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.tasks import Task, TaskContext
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, dialogs
from pcpa_gui.widgets.exporter import export

_PREVIEW_PIXELS = 1400  # Wide enough for a fine screen, and quick to draw.
_TYPING_SECONDS = 0.15  # A figure cannot be stopped once it is being drawn.
_WIDTHS = {1: "One column (3.5 in)", 2: "Two columns (7.16 in)", 0: "A slide of a talk (16:9)"}
_LEGENDS = {
    "auto": "Where it hides nothing",
    "lower-left": "Lower left",
    "lower-right": "Lower right",
    "upper-left": "Upper left",
    "upper-right": "Upper right",
    "below": "Below the plot",
    "none": "None",
}


class _Picture(QLabel):
    """Shows a picture as large as fits."""

    def __init__(self) -> None:
        super().__init__("Drawing…", alignment=Qt.AlignmentFlag.AlignCenter)
        self.setAccessibleName("Preview of the figure")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(360, 280)
        self.image = QImage()

    def show_image(self, image: QImage) -> None:
        self.image = image
        if not image.isNull():
            ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
            scaled = image.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            scaled.setDevicePixelRatio(ratio)
            self.setPixmap(QPixmap.fromImage(scaled))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_image(self.image)


class ExportDialog(QDialog):
    """It is kept, hidden, so that the choices hold for the next export."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export the Plot")
        self._view, self._workspace = parent, workspace
        self._data: PlotData | None = None
        self._options = FigureOptions()
        self._drawing = Task(self)
        self._drawing.failed.connect(self._show_problem)
        self.finished.connect(self._drawing.cancel)

        self.picture = _Picture()
        self.columns = controls.combo("Width", _WIDTHS, self._draw)
        self.legend = controls.combo("Legend", _LEGENDS, self._draw)
        self.title = self._field("Title")
        self.x_range = self._field("Left end of the x axis"), self._field("Right end of the x axis")
        self.rate_range = self._field("Bottom of the y axis"), self._field("Top of the y axis")
        self.greyscale, self.unfinished = (
            QCheckBox("Greyscale"),
            QCheckBox("Show unfinished points"),
        )
        self.unfinished.setChecked(self._options.unfinished)
        for box in (self.greyscale, self.unfinished):
            box.toggled.connect(self._draw)
        self.caption = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.caption.setAccessibleName("Caption")
        self.omissions = controls.Label(tone="muted", wrap=True)
        self.problem = controls.Label(tone="wrong", wrap=True)

        buttons, role = (
            QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel),
            QDialogButtonBox.ButtonRole,
        )
        self._save = buttons.addButton("Save…", role.AcceptRole)
        self._save.setAutoDefault(False)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self._export)
        buttons.rejected.connect(self.reject)
        copy = controls.action(self, "Copy Caption", self._copy_caption, icon="content-copy")
        x_row, rate_row = (
            controls.panel(controls.row(low, controls.Label("to"), high))
            for low, high in (self.x_range, self.rate_range)
        )
        rows = {"Width": self.columns, "Title": self.title, "x axis": x_row}
        form = controls.form(rows | {"y axis": rate_row, "Legend": self.legend})
        heading = controls.row(controls.Label("Caption"), None, controls.button(copy))
        parts = (form, self.greyscale, self.unfinished, heading, self.caption)
        side = controls.panel(controls.column(*parts, grow=self.caption))
        side.setFixedWidth(22 * self.fontInfo().pixelSize())
        body = controls.row(self.picture, side, grow=self.picture)
        body.setSpacing(12)
        parts_below = (self.omissions, self.problem, buttons)
        self.setLayout(controls.column(body, *parts_below, margin=10, grow=body))
        self.resize(940, 580)

    def _field(self, name: str) -> QLineEdit:
        field = QLineEdit()
        field.setAccessibleName(name)
        field.textChanged.connect(self._draw)
        return field

    def show_plot(self, data: PlotData) -> None:
        before = str(self._data.code or "") if self._data else ""
        self._data = data
        if self.title.text() == before and not self.title.isModified():
            self.title.setText(str(data.code or ""))
        self._draw()
        self.open()
        self._save.setDefault(False)  # Enter ends an edit, and does not close the preview.

    def _draw(self) -> None:
        def limits(fields: tuple[QLineEdit, QLineEdit]) -> Limits:
            low, high = (parse_number(text) if (text := f.text().strip()) else None for f in fields)
            return low, high

        if self._data is None:
            return
        self._drawing.cancel()
        try:
            self._options = FigureOptions(
                self.columns.currentData() or 1,
                limits(self.x_range),
                limits(self.rate_range),
                self.legend.currentData(),
                self.title.text(),
                self.greyscale.isChecked(),
                self.unfinished.isChecked(),
                talk=not self.columns.currentData(),
            )
            layout = lay_out(self._data, self._options)
        except ValueError as error:
            self._show_problem(str(error))
            return
        self._show_layout(layout)

        def work(job: TaskContext) -> QImage:
            time.sleep(_TYPING_SECONDS)
            job.check()
            return QImage.fromData(render(layout, "png", _PREVIEW_PIXELS / layout.size_in[0]))

        self._drawing.start(work, self.picture.show_image)

    def _show_layout(self, layout: Layout) -> None:
        self._show_problem("")
        self.caption.setPlainText(layout.caption)
        self.omissions.set_plain_text(" ".join(map(sentence, layout.omissions[:4])))
        ends = (*layout.data.x_range, *layout.data.rate_range)
        for field, end in zip((*self.x_range, *self.rate_range), ends, strict=True):
            field.setPlaceholderText(f"{end:.3g}")

    def _show_problem(self, problem: str) -> None:
        self.problem.set_plain_text(problem and sentence(problem))
        self.picture.setEnabled(not problem)
        self._save.setEnabled(not problem)

    def _copy_caption(self) -> None:
        QApplication.clipboard().setText(self.caption.toPlainText())

    def _export(self) -> None:
        if self._data is not None:
            self.accept()
            write = partial(write_rate_figure, data=self._data, options=self._options)
            name, kinds = (
                "cost" if self._data.against else self._workspace.simulation.options.measure,
                dialogs.FIGURES | {"pgfplots": "tex"},
            )
            export(self._view, self._workspace, name, kinds, write)
