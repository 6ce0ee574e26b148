"""The simulation view: its parts put together, and the buttons that run it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QFontInfo
from PySide6.QtWidgets import QApplication, QProgressBar, QSizePolicy, QSplitter, QWidget

from pcpa.analysis.forecast import forecast
from pcpa.cancel import Cancel
from pcpa.simulation.curve import Curve, Point, can_split
from pcpa.simulation.splitting.estimate import Estimate
from pcpa.storage.plot_options import CostAxis
from pcpa.storage.results import write_results
from pcpa.storage.scene import Replay
from pcpa.subspaces.collection import Collection
from pcpa_gui.models.simulate import sweeps
from pcpa_gui.models.simulate.simulation import STOPPED
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.simulate.cost import CostPage
from pcpa_gui.views.simulate.curves import CurveList
from pcpa_gui.views.simulate.differences import DifferencesPage
from pcpa_gui.views.simulate.export_dialog import ExportDialog
from pcpa_gui.views.simulate.forms import RunForm, ShowForm
from pcpa_gui.views.simulate.rates import RatePage
from pcpa_gui.views.simulate.tables import PointsPage, ReadoutPage
from pcpa_gui.widgets import controls, rich_text, tab_state, theme
from pcpa_gui.widgets.decoder_actions import decoder_actions
from pcpa_gui.widgets.exporter import export
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import ViewFocus


class SimulateView(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace, import_curves: QAction) -> None:
        self._workspace, simulation, act = workspace, workspace.simulation, controls.action
        super().__init__(
            simulation.changed, workspace.compiling.busy_changed, workspace.sweeping.busy_changed
        )
        self._simulation = simulation
        self._export_dialog: ExportDialog | None = None
        self._cost_dialog: ExportDialog | None = None
        self.rates, self.cost = RatePage(simulation), CostPage(simulation)
        self.points, self.readout = PointsPage(simulation), ReadoutPage(simulation)
        self.run_form, self.show_form = RunForm(simulation, workspace.setup), ShowForm(simulation)
        self.curves, self.differences = CurveList(workspace), DifferencesPage(workspace)
        self.show_form.ml_ticked.connect(workspace.add_ml_curves)
        self.run_form.committed.connect(self._mention_applying)
        self.rates.plot.clicked.connect(lambda found: self._replay(*found))
        self.points.point_activated.connect(self._replay)

        self.start = act(self, "&Start", self._toggle, ["Ctrl+R"], "play", "Start, pause or resume")
        self.stop = act(
            self, "S&top", self._stop, ["Ctrl+."], "stop", "Stop all curves; their counts stay"
        )
        self.more = act(
            self,
            "&More Errors",
            lambda: simulation.more_errors(simulation.visible),
            ["Ctrl+E"],
            "plus",
            "Double the limits of the shown curves, and run on",
        )
        self.deeper = act(
            self,
            "Go &Deeper",
            lambda: simulation.go_deeper(simulation.visible),
            [],
            "arrow-collapse-down",
            "Carry the shown curves on to rates too low to count (AWGN and BSC)",
        )
        self.additions = [
            act(self, "The Current Set&up", workspace.add_curve),
            *decoder_actions(
                self,
                workspace.setup,
                "{}",
                workspace.add_curve,
                [kind for kind in workspace.decoders.choices() if not kind.takes_collection],
            ),
            act(self, "S&weep Collection Sizes", partial(self._sweep, sweeps.by_size, "fhts")),
            act(
                self,
                "Sweep &Overlaps at This Size",
                partial(self._sweep, sweeps.by_correlation, "correlation"),
            ),
            import_curves,
        ]
        self.exports = [
            act(self, "The Error-Rate &Plot…", self._export_plot),
            act(self, "The &Cost Plot…", self._export_cost),
            act(self, "The Results as CS&V…", self._export_results),
        ]
        self.status = controls.Label(tone="muted", wrap=True)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("The whole run's progress")
        self.progress.setFixedSize(4 * self.fontInfo().pixelSize(), self.fontInfo().pixelSize())
        running = self.start, self.stop, self.more, self.deeper
        self.buttons = [controls.button(action) for action in running]
        bar = controls.row(
            controls.menu_button("Add", "chart-line", self.additions),
            *self.buttons,
            self.progress,
            self.status,
            controls.menu_button("Export", "export", self.exports),
            grow=self.status,
        )
        self._bar = controls.panel(bar)

        self.plots = controls.tabs("Plots", {"Error rate": self.rates, "Cost": self.cost})
        self.tables = controls.tabs(
            "Tables",
            {
                "Points": self.points,
                "Readout and gaps": self.readout,
                "Word by word": self.differences,
            },
        )
        self.forms = controls.tabs("Settings", {"Run": self.run_form, "Show": self.show_form})
        self.forms.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.plots)
        split.addWidget(self.tables)
        split.setSizes([6900, 3100])
        self._side = controls.panel(controls.column(self.curves, self.forms, grow=self.curves))
        body = controls.row(split, self._side, grow=split)
        self.setLayout(controls.column(self._bar, self.run_form.problem, body, margin=5, grow=body))
        tab_state.bind(self.plots, workspace.selection, "plot", ("rates", "cost"))
        self.first_focus = self.plots.tabBar()
        self._presenting = False
        canvases = {"rates": self.rates.plot, "cost": self.cost.plot}
        self._focus = ViewFocus(self, workspace.selection, canvases, self._hidden)

    def refresh(self) -> None:
        simulation = self._simulation
        curves = [
            curve for curve in simulation.curves.values() if curve.visible or curve.wants_work
        ]
        points = [point for curve in curves for point in curve.all_points]
        done, begun = (
            sum(bool(p.reason) for p in points),
            any(p.total.seconds and not p.reason for p in points),
        )
        text = "&Pause" if simulation.running else "Re&sume" if begun else "&Start"
        if text != self.start.text():
            self.start.setText(text)
            theme.set_icon(self.start, "pause" if simulation.running else "play")
        font = QFont(QApplication.font())  # Small in a presentation too, so that the status fits.
        font.setPixelSize(QFontInfo(font).pixelSize())
        self._bar.setFont(font)
        self.buttons[0].setFixedWidth(self._bar.fontMetrics().horizontalAdvance("Resume") + 40)
        self.status.setFixedHeight(2 * self._bar.fontMetrics().lineSpacing())
        self._side.setFixedWidth(round(18.5 * self.fontInfo().pixelSize()))
        self.start.setEnabled(not points or done < len(points))
        self.stop.setEnabled(any(curve.wants_work for curve in curves))
        self.more.setEnabled(bool(points))
        self.deeper.setEnabled(any(c.visible and can_split(c.experiment) for c in curves))
        if self._workspace.sweeping.busy:
            status = "Building the collections…"
        elif simulation.warming_up and self._workspace.compiling.busy:
            status = "Compiling the decoders. This takes a few seconds, once…"
        else:
            status = self._describe_run(curves)
        self.status.set_plain_text(status or " ")
        self.status.setToolTip(status and rich_text.tooltip(rich_text.literal(status)))
        self.progress.setVisible(simulation.running)

    def _describe_run(self, curves: list[Curve]) -> str:
        simulation = self._simulation
        found = forecast(curves, simulation.backend.threads)
        self.progress.setValue(round(found.share * self.progress.maximum()))
        unfinished = [curve for curve in curves if not curve.finished and curve.standstill]
        if not simulation.running:
            notes = [found.count] if curves else []
            return "; ".join([*notes, *dict.fromkeys(curve.standstill for curve in unfinished)])
        faults = dict.fromkeys(c.standstill for c in unfinished if c.halted != STOPPED)
        return simulation.backend.status or "; ".join([str(found), *faults])

    def set_presenting(self, presenting: bool) -> None:
        self._presenting = presenting
        self._focus.arrange()

    def _hidden(self, focus: str) -> list[QWidget]:
        if focus:
            return [self._side, self.tables, self.plots.tabBar()]
        return [self._side, self.tables] if self._presenting else []

    def _mention_applying(self) -> None:
        if any(curve.begun for curve in self._simulation.curves.values()):
            self._workspace.status_message.emit(
                "For curves that have begun, press “Apply to Shown Curves”."
            )

    def _toggle(self) -> None:
        if self._simulation.running:
            self._simulation.pause()
        elif self.run_form.commit():
            self._workspace.start()

    def _stop(self) -> None:
        self._workspace.sweeping.cancel()
        self._simulation.stop(list(self._simulation.curves))

    def _sweep(
        self, collections: Callable[[Collection, Cancel], list[Collection]], axis: CostAxis
    ) -> None:
        self._workspace.add_sweep(collections)
        options = replace(self._simulation.options, cost_axis=axis, cost_parameter="")
        self._simulation.set_options(options)
        self.plots.setCurrentWidget(self.cost)

    def _replay(self, curve: Curve, point: Point | Estimate) -> None:
        if not point.total.failures:
            self._workspace.status_message.emit("This point has no failed word to replay.")
            return
        if obstacle := curve.experiment.channel.obstacle:
            self._workspace.status_message.emit(f"This curve {obstacle}.")
            return
        self._workspace.words.replay(Replay.of(curve, point))
        self._workspace.playback.seek(1)
        self._workspace.selection.move(view="step", bit=None, attempt=None)

    def _export_plot(self) -> None:
        self._export_dialog = self._export_dialog or ExportDialog(self, self._workspace)
        self._export_dialog.show_plot(self._simulation.plot_data())

    def _export_cost(self) -> None:
        data = self._simulation.cost_data()
        if data.points:
            self._cost_dialog = self._cost_dialog or ExportDialog(self, self._workspace)
            self._cost_dialog.show_plot(data.plot)
        else:
            self._workspace.failed.emit("The cost plot has no points to export yet.")

    def _export_results(self) -> None:
        if curves := list(self._simulation.curves.values()):
            export(
                self,
                self._workspace,
                "results",
                {"CSV": "csv"},
                partial(write_results, curves=curves),
            )
        else:
            self._workspace.failed.emit("There are no curves to export yet.")
