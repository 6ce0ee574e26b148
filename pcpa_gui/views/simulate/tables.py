"""The live table of points, and the readout at one WER."""

from dataclasses import replace
from functools import cache
from itertools import zip_longest

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit

from pcpa.analysis import report
from pcpa.analysis.coding_gain import coding_gain
from pcpa.analysis.readout import readouts
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.estimate import Estimate
from pcpa.text import parse_number
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.views.simulate.point_text import describe_point
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.table import Table

_NAME_SHOWN = 34


def _widest_name(names: list[str]) -> str:
    return max((name[:_NAME_SHOWN] for name in names), key=len, default="Curve name")


class PointsPage(ModelWidget):
    point_activated = Signal(object, object)

    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation = simulation
        self._points: list[tuple[Curve, Point | Estimate]] = []
        headings = [text.replace("Iterations", "Iter.") for text in report.HEADINGS]
        self.table = Table("Points", ("Curve", "Eb/N0", *headings), rich_text.literal)
        self.table.activated.connect(self._activate)
        self._hint = controls.hint_over(self.table, "Each point's counts will appear here.")
        self.setLayout(controls.column(self.table))

    def refresh(self) -> None:
        simulation = self._simulation
        curves = list(simulation.curves.values())
        running = report.running_points(curves) if simulation.running else []
        self._points = points = [(c, p) for c in curves if c.visible for p in c.all_points]
        self._hint.setVisible(not points)
        names = dict(zip(map(id, curves), report.curve_names(curves), strict=True))

        @cache
        def cells(row: int) -> tuple[str, ...]:
            curve, point = points[row]
            return (
                names[id(curve)],
                f"{point.ebn0_db:g}",
                *report.cells(curve, point, running, simulation.backend.threads),
            )

        def tip(row: int) -> str:
            text = describe_point(*points[row], "Double-click")
            return rich_text.unwrapped(f"{text}<br>{rich_text.literal(cells(row)[-1])}")

        counts = [point.total for _, point in points if isinstance(point, Point)]
        words, errors = (
            f"{max((getattr(each, key) for each in counts), default=0):,}"
            for key in ("words", "word_errors")
        )
        if len(counts) < len(points):
            words = max(words, "0,000 replicas", key=len)
        widest = (
            _widest_name(list(names.values())),
            "0.00",
            words,
            errors,
            "≈ 0.00e-00",
        )
        self.table.show_rows(
            len(points), cells, (*widest, "0.00e-00 – 0.00e-00", "00.00", "0,000,000"), tip
        )

    def _activate(self, index: QModelIndex) -> None:
        self.point_activated.emit(*self._points[index.row()])


class ReadoutPage(ModelWidget):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation = simulation
        self.wer = QLineEdit()
        self.wer.setAccessibleName("WER of the readout")
        self.wer.setFixedWidth(7 * self.fontInfo().pixelSize())
        self.wer.editingFinished.connect(self._set_wer)
        self.reference = controls.combo("Curve to which gaps are measured", {}, self._set_reference)
        self.reference.setPlaceholderText("Choose a curve…")
        self.reference.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.problem = Label(tone="wrong")
        headings = "Curve", "Eb/N0 needed (95 %)", "Gap", "FHTs a word", "Coding gain"
        self.table = Table("Readout", headings, rich_text.literal)
        choice = controls.row(
            Label("At WER"),
            self.wer,
            Label("with gaps to"),
            self.reference,
            self.problem,
            None,
            margin=3,
        )
        self.setLayout(controls.column(choice, self.table))

    def refresh(self) -> None:
        curves, options = list(self._simulation.curves.values()), self._simulation.options
        if not self.wer.isModified():
            self.wer.setText(report.rate(options.target_wer).replace(".00e", "e"))
        overlays = self._simulation.overlays
        full_names = report.curve_names(curves) + [overlay.name for overlay in overlays]
        names = [name[:_NAME_SHOWN].replace("r_S=", "rₛ = ") for name in full_names]
        if names != list(map(self.reference.itemText, range(self.reference.count()))):
            self.reference.clear()
            self.reference.addItems(names)
        self.reference.setCurrentIndex(options.reference)
        found = readouts(curves, options.target_wer, options.reference, overlays)
        hidden = {i for i, curve in enumerate(curves) if not curve.visible}
        gains = [coding_gain(curve, options.target_wer) for curve in curves]
        rows = [
            (full_names[i], r.ebn0, r.gap, r.fhts, gain.text() if gain else "")
            for i, (r, gain) in enumerate(zip_longest(found, gains))
            if i not in hidden
        ]
        widest = (
            _widest_name(full_names) + "00",
            max(["≈ 00.00 ± 0.00 dB so far", *(r.ebn0 for r in found)], key=len) + " 00",
            max(["≈ +00.00 ± 0.00 dB", *(r.gap for r in found)], key=len) + " 00",
            "FHTs a word 00",
        )
        tip = (
            "Interpolated between the two points around this WER, and never extrapolated. "
            "The coding gain is the Eb/N0 saved over AWGN, against sending the message uncoded. "
            "≈ marks what rests on splitting"
        )
        if overlays:
            tip += ". An imported curve has no counts, and so no margin"
        self.table.show_rows(len(rows), rows.__getitem__, widest, lambda _: tip)

    def _set_wer(self) -> None:
        try:
            options = replace(self._simulation.options, target_wer=parse_number(self.wer.text()))
        except ValueError as error:
            self.problem.set_plain_text(sentence(str(error)))
        else:
            self.problem.hide()
            self.wer.setModified(False)
            self._simulation.set_options(options)

    def _set_reference(self) -> None:
        self._simulation.set_options(
            replace(self._simulation.options, reference=self.reference.currentIndex())
        )
