"""The collection's two matrices: r_ij, and the p_ij that is measured beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from pcpa.analysis import frequency
from pcpa.arrays import BitArray, IntArray
from pcpa.cancel import Cancel
from pcpa.plotting.figures import frequency_range
from pcpa.subspaces import correlation
from pcpa.subspaces.collection import Collection, check_projects
from pcpa_gui.models.setup import Setup
from pcpa_gui.models.tasks import Task, TaskContext

MAX_SHOWN = 3000
"""The matrices of a larger collection cover its first so many subspaces."""

PAPER_EBN0_DB, PAPER_WORDS = 2.0, 10_000


@dataclass(frozen=True, eq=False)
class Correlations:
    collection: Collection
    shown: Collection
    dimensions: BitArray
    coverage: IntArray


@dataclass(frozen=True, eq=False)
class Measurement:
    ebn0_db: float
    frequencies: frequency.Frequencies
    range: tuple[float, float]
    shades: BitArray
    """p_ij across `range` as 0 to 255, ready to be drawn."""


class Overlap(QObject):
    changed = Signal()
    measured = Signal()

    def __init__(self, parent: QObject, setup: Setup) -> None:
        super().__init__(parent)
        self._setup = setup
        self.correlations: Correlations | None = None
        self.measurement: Measurement | None = None
        self.request = (PAPER_EBN0_DB, PAPER_WORDS)
        """The Eb/N0 and the words of the last measurement asked for."""
        self.comparing, self.measuring = Task(self), Task(self)
        setup.collection_changed.connect(self._compare)
        self._compare()

    def measure(self, ebn0_db: float, words: int) -> None:
        self.request, collection = (ebn0_db, words), self._setup.collection

        def work(job: TaskContext) -> Measurement:
            for latest in measurements(collection, ebn0_db, words, job):
                job.report(partial(self._show_measurement, latest))
            return latest

        self.measuring.start(work, self._show_measurement)

    def adopt(self, found: Correlations, measurement: Measurement | None) -> None:
        """Show matrices of this collection that were made earlier."""
        self.comparing.cancel()
        self.measuring.cancel()
        if measurement:
            self.request = (measurement.ebn0_db, measurement.frequencies.words)
        self._show(found)
        self._show_measurement(measurement)

    def _compare(self) -> None:
        collection = self._setup.collection
        self.measuring.cancel()
        self._show_measurement(None)
        self._show(None)
        if collection.code.r > 1:
            self.comparing.start(lambda _: correlations(collection), self._show)

    def _show(self, found: Correlations | None) -> None:
        self.correlations = found
        self.changed.emit()

    def _show_measurement(self, measurement: Measurement | None) -> None:
        self.measurement = measurement
        self.measured.emit()


def correlations(collection: Collection) -> Correlations:
    check_projects(collection.code)
    shown, m = _shown(collection), collection.code.m
    dimensions = correlation.dimension_matrix(shown.array, m)
    return Correlations(collection, shown, dimensions, correlation.coverage(collection.array, m))


def measurements(
    collection: Collection, ebn0_db: float, words: int, cancel: Cancel
) -> Iterator[Measurement]:
    """Each with more words than the last. The seed is fixed, so the result always is the same."""
    for found in frequency.measure(_shown(collection), ebn0_db, words, 1, cancel):
        low, high = frequency_range(found.matrix)
        shades = np.clip((found.matrix - low) * (255 / (high - low)), 0, 255)
        yield Measurement(ebn0_db, found, (low, high), shades.astype(np.uint8))


def _shown(collection: Collection) -> Collection:
    if len(collection) <= MAX_SHOWN:
        return collection
    return Collection(collection.code, collection.array[:MAX_SHOWN])
