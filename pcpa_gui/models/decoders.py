"""The decoders that a window offers: the built-in ones, and those that the user has loaded."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pcpa.decoders.registry import DECODERS, DecoderSettings
from pcpa.decoders.user import loading
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.estimate import Estimate
from pcpa_gui.models.formatting import count
from pcpa_gui.models.setup import Setup
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.models.tasks import Task


class Decoders(QObject):
    changed = Signal()
    status_message = Signal(str)

    def __init__(self, parent: QObject, setup: Setup, simulation: Simulation) -> None:
        super().__init__(parent)
        self._setup, self._simulation = setup, simulation
        self._loaded: dict[str, DecoderSettings] = {}
        self.loading = Task(self)

    def choices(self, including: DecoderSettings | None = None) -> list[DecoderSettings]:
        """Each kind with its defaults. `including` may be a kind or a source that is not listed."""
        listed = {kind: DecoderSettings(kind) for kind in DECODERS} | self._loaded
        if including is not None:
            listed[including.kind] = replace(including, parameters="")
        return list(listed.values())

    def choose(self, kind: DecoderSettings) -> None:
        if not kind.misfit(self._setup.code):
            self._setup.configure(kind.taking_over(self._setup.shown.settings))

    def load(self, path: Path) -> None:
        self.loading.start(lambda _: loading.load_file(path), self._take)

    def reload(self) -> None:
        if (loaded := self._setup.shown.settings.user_class) and loaded.path:
            self.load(loaded.path)

    def _take(self, classes: list[loading.UserClass]) -> None:
        found = {each.kind: DecoderSettings.of_class(each) for each in classes}
        edited = [
            (old, new)
            for kind, new in found.items()
            if (old := self._loaded.get(kind)) and old.source != new.source
        ]
        unchanged = all(self._loaded.get(kind) == new for kind, new in found.items())
        self._loaded |= found
        current = self._setup.shown.settings.kind
        self.choose(chosen := found.get(current) or list(found.values())[-1])
        self.changed.emit()
        curves = [curve for pair in edited for curve in self._successors(*pair)]
        self._simulation.insert(*curves)
        if curves:
            self._simulation.start()
        names = ", ".join(each.title for each in found.values())
        if reason := chosen.misfit(self._setup.code):
            self.status_message.emit(f"Loaded {names}. {reason}.")
        elif unchanged:
            self.status_message.emit(f"The source of {names} has not changed.")
        elif curves:
            self.status_message.emit(f"Reloaded {names}, with {count(len(curves), 'new curve')}.")
        else:
            self.status_message.emit(f"Loaded {names}. “Add as a Curve” simulates it.")

    def _successors(self, old: DecoderSettings, new: DecoderSettings) -> list[Curve]:
        """For each shown curve of the old source, an empty one of the new."""
        curves, made = list(self._simulation.curves.values()), list[Curve]()
        for curve in curves:
            settings = curve.experiment.settings
            if not curve.visible or (settings.kind, settings.source) != (old.kind, old.source):
                continue
            experiment = replace(curve.experiment, settings=new.taking_over(settings))
            if all(each.experiment != experiment for each in (*curves, *made)):
                name = experiment.name_apart_from({each.name for each in (*curves, *made)})
                points = tuple(Point(point.ebn0_db, point.stop) for point in curve.points)
                estimates = tuple(Estimate(each.ebn0_db, each.goal) for each in curve.estimates)
                made.append(Curve(name, experiment, points, estimates=estimates))
        return made
