"""The user's own work, kept safe while a moment of a lesson is on show in its place."""

from dataclasses import replace

from pcpa.simulation.curve import Curve
from pcpa.simulation.joining import absorb
from pcpa.storage.scene import Scene
from pcpa.storage.workspace import Snapshot


class SetAside:
    def __init__(self) -> None:
        self.scene: tuple[Scene, Snapshot] | None = None
        """The user's scene, and the state around it, while any moment is on show."""
        self.visited: Scene | None = None
        """That moment's own scene, which exploring may leave behind."""
        self.curves: tuple[Snapshot, Snapshot] | None = None
        """The user's state and the moment's, while a moment's curves are on show."""
        self.demonstrating = False
        """Whether the moment's curves are there to be run. Their counts are then no one's work."""
        self.was_running = False
        """Whether the user's curves were running when they were set aside."""

    def own(self, shown: Snapshot) -> Snapshot:
        """The user's work, given what is on show. Counts made within a moment are part of it."""
        plotted = shown
        if self.curves:
            own, lent = self.curves
            if self.demonstrating:
                experiments = [curve.experiment for curve in lent.curves]
                grown = (curve for curve in shown.curves if curve.experiment in experiments)
                lent = replace(lent, curves=tuple(grown))
            plotted = _with_additions(own, lent, shown)
        return replace(
            self.scene[1] if self.scene else shown,
            plan=plotted.plan,
            curves=plotted.curves,
            overlays=plotted.overlays,
            plot=plotted.plot,
        )

    def is_explored(self, scene: Scene) -> bool:
        """Whether the scene on show is neither the user's own nor a moment's."""
        return bool(self.scene) and scene != self.visited


def _with_additions(own: Snapshot, lent: Snapshot, shown: Snapshot) -> Snapshot:
    """`own`, with the curves and overlays that are in `shown` and were not in `lent`."""
    curves = list(own.curves)
    for curve in shown.curves:
        if any(_same_counts(curve, each) for each in lent.curves):
            continue
        experiments = [each.experiment for each in curves]
        if curve.experiment in experiments:
            index = experiments.index(curve.experiment)
            curves[index] = absorb(curves[index], curve)
        else:
            curves.append(curve)
    added = [each for each in shown.overlays if each not in (*lent.overlays, *own.overlays)]
    return replace(own, curves=tuple(curves), overlays=(*own.overlays, *added))


def _same_counts(first: Curve, second: Curve) -> bool:
    return (first.experiment, first.all_points) == (second.experiment, second.all_points)
