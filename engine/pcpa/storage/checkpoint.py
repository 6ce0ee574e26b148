"""A results file that a run resumes from, extends and keeps saving to."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.joining import absorb
from pcpa.storage import atomic, migrations
from pcpa.storage.lock import file_stamp
from pcpa.storage.results import format_results, read_results, write_results


class Checkpoint:
    """Rows that the run does not ask for are kept as they are."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stored: list[Curve] = []
        self._stamp: object = None
        try:
            self._read_if_changed()
        except ValueError as error:
            raise ValueError(f"{error}. It was left as it is; choose another file") from None

    @property
    def curves(self) -> tuple[Curve, ...]:
        return tuple(self._stored)

    def meant_by(self, new: Experiment, named: Collection[str]) -> Experiment:
        """The experiment that a command means for this file, given the parameters that it names.

        The command that made a curve in version 1 means that curve, with its clip. Otherwise a
        decoder that the file holds with other settings is added only if those are named.
        """
        if self._index(new) is not None:
            return new
        clipped = replace(new, settings=migrations.with_version_1_clip(new.settings))
        index = self._index(clipped)
        if index is not None and self._stored[index].first_version == 1 and "clip" not in named:
            return clipped
        for old in (curve.experiment for curve in self._stored):
            same_decoder = (old.label, old.settings.source) == (new.label, new.settings.source)
            if not same_decoder or old.channel != new.channel or named:
                continue
            for key, asked in new.settings.texts.items():
                if key != "clip" and (held := old.settings.texts.get(key, asked)) != asked:
                    advice = f"add it beside them as --decoder {new.label}:{key}={asked}, or "
                    raise self._refusal(key, held, asked, advice)
            if old.code == new.code and old.collection != new.collection:
                raise self._refusal("subspaces", old.collection, new.collection)
        return new

    def resume(self, wanted: Curve) -> Curve:
        """The wanted curve, with the counts that the file holds for its points."""
        new = wanted.experiment
        if (index := self._index(new)) is None:
            for old in (curve.experiment for curve in self._stored):
                if old.code != new.code:
                    raise self._refusal("code", old.code, new.code)
                if old.seed != new.seed:
                    raise self._refusal("seed", old.seed, new.seed)
            taken = {curve.name for curve in self._stored}
            return replace(wanted, name=new.name_apart_from(taken, wanted.name))
        stored = self._stored[index]
        if stored.name == new.name and wanted.name not in {curve.name for curve in self._stored}:
            # A curve that joins a sweep is now named by its value.
            stored = self._stored[index] = replace(stored, name=wanted.name)
        if wanted.finds_range:
            start = wanted.points[0]
            return replace(stored, estimates=()).finding_range(start.ebn0_db, start.stop)
        points = [
            replace(point, counts=held.counts) if (held := stored.point(point.ebn0_db)) else point
            for point in wanted.points
        ]
        estimates = [
            replace(each, replicas=(stored.estimate(each.ebn0_db) or each).replicas)
            for each in wanted.estimates
        ]
        return replace(stored, points=tuple(points), estimates=tuple(estimates))

    def save(self, curves: Iterable[Curve], last: bool = False) -> None:
        """If the file is in use at the `last` save, the counts are kept beside it."""
        for curve in curves:
            if (index := self._index(curve.experiment)) is None:
                self._stored.append(curve)
            else:  # In this order, the run's stop rules replace the stored ones.
                self._stored[index] = absorb(curve, self._stored[index])
        self._read_if_changed()
        if last:
            write_results(self.path, self._stored)
        else:
            atomic.write_bytes(self.path, format_results(self._stored).encode())
        self._stamp = file_stamp(self.path)

    def _read_if_changed(self) -> None:
        """Take in what is on disk, which another writer may have added to."""
        stamp = file_stamp(self.path)
        if stamp == self._stamp or not self.path.is_file() or not self.path.stat().st_size:
            return
        known = {(curve.name, curve.experiment): i for i, curve in enumerate(self._stored)}
        for curve in read_results(self.path, unchanged=True):
            if (index := known.get((curve.name, curve.experiment))) is None:
                self._stored.append(curve)
            else:
                self._stored[index] = absorb(self._stored[index], curve)
        self._stamp = stamp

    def _index(self, experiment: Experiment) -> int | None:
        return next((i for i, c in enumerate(self._stored) if c.experiment == experiment), None)

    def _refusal(self, key: str, held: object, asked: object, advice: str = "") -> ValueError:
        return ValueError(
            f"{self.path} holds results with different settings: {key} {held}, not {asked}. "
            f"It was left as it is; {advice}choose another file"
        )
