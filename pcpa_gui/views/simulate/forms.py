"""The two tabs of settings: how to run, and what to show."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit

from pcpa.channels.axes import AXIS_NAMES, from_ebn0_db
from pcpa.plotting.plot_data import cited_codes, gaussian_codes
from pcpa.simulation.backends.threads import MAX_THREADS
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.point_ranges import possible_slip
from pcpa.storage.workspace import Plan
from pcpa.text import parse_number, parse_whole_number
from pcpa_gui.models.setup import Setup
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget


class RunForm(ModelWidget):
    committed = Signal()

    def __init__(self, simulation: Simulation, setup: Setup) -> None:
        super().__init__(simulation.plan_changed)
        self._simulation, self._setup = simulation, setup
        self.axis = controls.combo("What the points are", AXIS_NAMES, self._set_axis)
        self.ebn0 = _field(
            "START:STEP:STOP, or a list with commas. If empty, each curve finds its own waterfall",
            "automatic",
        )
        self.errors = _field("A point stops at so many word errors")
        self.words = _field("A point stops after so many words")
        self.seconds = _field("A point stops after so many seconds of computing", "no limit")
        self.floor = _field("A point stops once its WER is surely below this", "none")
        self.seed = _field("New curves with one seed all see the same noise")
        self._fields = {
            "Eb/N0": self.ebn0,
            "Errors": self.errors,
            "Most words": self.words,
            "Most seconds": self.seconds,
            "WER floor": self.floor,
            "Seed": self.seed,
        }
        for field in self._fields.values():
            field.editingFinished.connect(self.commit)
        self.problem = Label(tone="wrong", wrap=True)
        """For the view to place, where there is more room than in this form."""
        self.problem.hide()
        self.extend = controls.action(
            self,
            "Apply to Shown Curves",
            self._extend,
            tip="Give the shown curves these points and limits, keep their counts, and run",
        )
        self.threads = controls.spin("Threads", 1, MAX_THREADS, self._place)
        self.scheduler = _field(
            "A Dask scheduler's address, such as tcp://127.0.0.1:8786", "this computer"
        )
        self.scheduler.editingFinished.connect(self._place)
        self.ebn0.setAccessibleName("Points")
        rows = dict(list(self._fields.items())[1:])
        form = controls.form(rows | {"Threads": self.threads, "Scheduler": self.scheduler})
        form.insertRow(0, self.axis, self.ebn0)
        form.insertRow(len(self._fields), controls.button(self.extend))
        self.setLayout(controls.column(form, None, margin=6))

    def refresh(self) -> None:
        plan, stop = self._simulation.plan, self._simulation.plan.stop
        limits = (f"{limit:g}" if limit else "" for limit in (stop.seconds, stop.wer_floor))
        texts = (
            plan.ebn0,
            str(stop.errors),
            f"{stop.words:,}".replace(",", " "),
            *limits,
            str(plan.seed),
        )
        for field, text in zip(self._fields.values(), texts, strict=True):
            field.setText(text)
        with controls.signals_blocked(self.threads):
            self.threads.setValue(self._simulation.threads)
        controls.select(self.axis, plan.axis)
        self.problem.set_plain_text(plan.ebn0 and possible_slip(plan.ebn0, plan.axis))

    def commit(self) -> bool:
        """Take what was typed. Returns whether it is valid."""
        if not any(field.isModified() for field in self._fields.values()):
            return True
        try:
            seconds, floor = (
                parse_number(f.text()) if f.text().strip() else None
                for f in (self.seconds, self.floor)
            )
            stop = StopRule(_whole(self.errors), _whole(self.words), seconds, floor)
            plan = Plan(self.ebn0.text().strip(), stop, _whole(self.seed), self.axis.currentData())
        except ValueError as error:
            self.problem.set_plain_text(f"Run tab: {error}.")
            return False
        self._simulation.replan(plan)
        self.committed.emit()
        return True

    def _set_axis(self) -> None:
        """The same points, as nearly as three digits name them."""
        plan, axis, code = self._simulation.plan, self.axis.currentData(), self._setup.code
        text = ",".join(f"{from_ebn0_db(axis, code, x):.3g}" for x in plan.points(code))
        try:
            self._simulation.replan(replace(plan, ebn0=text, axis=axis))
        except ValueError as error:
            self.problem.set_plain_text(f"Run tab: {error}.")

    def _extend(self) -> None:
        if self.commit():
            self._simulation.extend(self._simulation.visible)

    def _place(self) -> None:
        self._simulation.run_on(self.threads.value(), self.scheduler.text().strip())
        self.threads.setEnabled(not self._simulation.scheduler)


def _field(tip: str, placeholder: str = "") -> QLineEdit:
    field = QLineEdit(placeholderText=placeholder)
    field.setToolTip(tip)
    return field


def _whole(field: QLineEdit) -> int:
    try:
        return parse_whole_number(field.text())
    except ValueError:
        raise ValueError(f"“{field.accessibleName()}” must be a whole number") from None


class ShowForm(ModelWidget):
    ml_ticked = Signal()

    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation = simulation
        measures = {"wer": "Word error rate", "ber": "Bit error rate"}
        self.measure = controls.combo(
            "Rate to plot", measures, self._take, rich_text.explain("WER")
        )
        axes = {axis: f"against {name}" for axis, name in AXIS_NAMES.items()}
        self.axis = controls.combo("The plot's x axis", axes, self._take)
        self.boxes: dict[str, QCheckBox] = {}
        for key, text, tip in (
            (
                "union",
                "Union bound, first term",
                "An estimate of ML's error rate over AWGN at high Eb/N0, and not a bound",
            ),
            (
                "ml_bound",
                "ML: AED and its lower bound",
                "Runs AED for each code and channel on show. ML lies between that curve and the "
                "share of words in which a wrong codeword was more likely than the one sent. "
                "For a first-order code it runs the FHT, which is ML itself",
            ),
            (
                "cited",
                "Cited ML results",
                "For RM(3,7), RM(4,8) and RM(5,8) over AWGN. "
                "S. Scholl and M. Helmling, Database of Channel Codes and ML Simulation Results, "
                "University of Kaiserslautern, 2015",
            ),
            ("uncoded", "Uncoded BPSK", "The message bits sent with no code, and the coding gain"),
        ):
            box = self.boxes[key] = QCheckBox(text)
            box.setToolTip(rich_text.tooltip(rich_text.typeset(tip)))
            box.clicked.connect(self._take)
        self.boxes["ml_bound"].clicked.connect(self._announce_ml)
        self.setLayout(
            controls.column(self.measure, self.axis, *self.boxes.values(), None, margin=6)
        )

    def _announce_ml(self, ticked: bool) -> None:
        if ticked:
            self.ml_ticked.emit()

    def refresh(self) -> None:
        options = self._simulation.options
        if not self.measure.view().isVisible():
            controls.select(self.measure, options.measure)
        if not self.axis.view().isVisible():
            controls.select(self.axis, options.axis)
        wer = options.measure == "wer"
        shown = [curve for curve in self._simulation.curves.values() if curve.visible]
        holds = {
            "union": not shown or bool(gaussian_codes(shown)),
            "ml_bound": wer,
            "cited": wer and bool(cited_codes(shown)),
        }
        for key, box in self.boxes.items():
            box.setChecked(getattr(options, key))
            box.setEnabled(holds.get(key, True))

    def _take(self) -> None:
        ticks: dict[str, Any] = {key: box.isChecked() for key, box in self.boxes.items()}
        self._simulation.set_options(
            replace(
                self._simulation.options,
                measure=self.measure.currentData(),
                axis=self.axis.currentData(),
                **ticks,
            )
        )
