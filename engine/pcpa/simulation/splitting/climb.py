"""The jobs of a deep curve: a pilot run for each point, and the climb of each replica."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pcpa.cancel import Cancel
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.combining import Combined, combine
from pcpa.simulation.splitting.estimate import Check, FailedWord, Replicas
from pcpa.simulation.splitting.importance import Sampler, fit_sampler
from pcpa.simulation.splitting.ladder import (
    LOWEST_WER,
    Ladder,
    Population,
    first_rung,
    rung_below,
    rung_spacing_db,
)
from pcpa.simulation.splitting.trials import OutOfTime, Trials

_WORDS_KEPT = 8
_LLRS_KEPT = 2048  # At a point. More would not fit in a spreadsheet's cell.


@dataclass(frozen=True, eq=False)
class Plan:
    """What all replicas of a seed need to reach one point."""

    first_rung: float
    sampler: Sampler | None
    """None up to the first rung, where replicas simply count."""
    decodings: int = 0


@dataclass(frozen=True)
class Piloted:
    plan: Plan | None
    """None if time ran out."""
    seconds: float


@dataclass(frozen=True, eq=False)
class Pilot:
    experiment: Experiment
    ebn0_db: float
    first_rung: float | None = None
    """If another pilot has found it already."""
    most_seconds: float = math.inf

    def run(self, cancel: Cancel) -> Piloted:
        trials = Trials(self.experiment, cancel, self.most_seconds)
        try:
            first = first_rung(trials) if self.first_rung is None else self.first_rung
            before = trials.decodings
            sampler = fit_sampler(trials, self.ebn0_db) if self.ebn0_db > first else None
        except OutOfTime:
            return Piloted(None, trials.seconds)
        return Piloted(Plan(first, sampler, trials.decodings - before), trials.seconds)


@dataclass
class Climbed:
    population: Population | None
    """On the highest rung reached, from which the replica's next job goes on."""
    reached: dict[float, Replicas] = field(default_factory=dict)
    """By Eb/N0, with the seconds into the job at which it was reached."""
    seconds: float = 0.0


@dataclass(frozen=True, eq=False)
class Climb:
    """Carries one replica some rungs further. The rates do not depend on where a job ends."""

    experiment: Experiment
    replica: int
    targets: Mapping[float, Plan]
    """The points that wait for this replica, by rising Eb/N0."""
    population: Population | None = None
    seconds: float = math.inf
    """The job ends at the first rung after so long."""
    most_seconds: float = math.inf
    """It gives up even within a rung after so long."""

    def run(self, cancel: Cancel) -> Climbed:
        trials = Trials(self.experiment, cancel, self.most_seconds)
        result, waiting = Climbed(self.population), list(self.targets)
        try:
            while waiting:
                result.population, arrived = self._advance(trials, result.population, waiting[0])
                if arrived:
                    result.reached[waiting.pop(0)] = self._reading(trials, arrived)
                if trials.seconds > self.seconds:
                    break
        except OutOfTime:
            pass
        result.seconds = trials.seconds
        return result

    def _advance(
        self, trials: Trials, population: Population | None, target: float
    ) -> tuple[Population | None, Population | None]:
        """One step: the population on the ladder, and that at the target once it is reached."""
        code, ladder = self.experiment.code, Ladder(trials, self.replica)
        if target < (first := self.targets[target].first_rung):
            return population, ladder.count(target)
        if population is None or population.ebn0_db > target:
            population = ladder.count(first)
        elif population.ebn0_db < rung_below(code, target):
            population = ladder.step(population, population.ebn0_db + rung_spacing_db(code))
        elif population.ebn0_db < target:
            return population, ladder.step(population, target)
        return population, population if population.ebn0_db == target else None

    def _reading(self, trials: Trials, split: Population) -> Replicas:
        plan, found = self.targets[split.ebn0_db], Combined(split, split.wer, 0.0)
        if plan.sampler:
            found = combine(trials, self.replica, split, plan.sampler)
        population, failures = found.population, []
        if population.wer < LOWEST_WER:
            return Replicas(seconds=trials.seconds, stuck=True, check=Check())
        if self.replica < min(_WORDS_KEPT, _LLRS_KEPT // self.experiment.code.n):
            llr = trials.llr(split.ebn0_db, population.sent[:1], population.noise[:1])[0]
            decimals = tuple(float(str(value)) for value in llr)
            failures.append(FailedWord(tuple(population.sent[0].tolist()), decimals))
        return Replicas(
            (_rounded(population.wer),),
            population.decodings + (0 if self.replica else plan.decodings),
            trials.seconds,
            failures=tuple(failures),
            check=Check(_rounded(found.sampled), _rounded(found.unchecked)),
        )


def _rounded(rate: float) -> float:
    """Processors differ in the last digits of exp."""
    return float(f"{rate:.5g}")
