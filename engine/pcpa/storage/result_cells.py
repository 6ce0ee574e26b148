"""The columns of a results file: what each holds, and how a row is read back."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import Any

from pcpa.analysis.cautions import UNCHECKED, cautions
from pcpa.analysis.intervals import interval
from pcpa.channels.axes import from_ebn0_db
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Curve, Point, Sample, check_splittable
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Check, Estimate, FailedWord, Goal, Replicas
from pcpa.storage import migrations
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.recipe import Recipe, format_bases, parse_bases
from pcpa.text import excerpt, parse_number

VERSION = 3

_VERSION_1 = (
    "decoder name r m ebn0_db words word_errors bit_errors ml_errors "
    "wer wer_low wer_high ber mean_iterations mean_fhts esn0_db r_s stopped_by "
    "iterations_run fhts_run seconds seed iterations scale rule early_stop "
    "stop_errors stop_words stop_seconds stop_wer bases failed_words format"
)
# `method` is never empty, and follows all that a count needs, so a cut-off row is noticed.
_VERSION_2 = (
    "curve channel crossover clip recipe parameters source first_version "
    "replicas decodings stop_precision replica_wers failed_sent failed_llrs method"
)
_VERSION_3 = "sampled_wer unchecked_wer caution"
COLUMNS = tuple(f"{_VERSION_1} {_VERSION_2} {_VERSION_3}".split())

_PARAMETER_COLUMNS = ("iterations", "scale", "rule", "early_stop", "clip")
_ROUNDED = ("wer_low", "wer_high", "mean_iterations", "mean_fhts", "esn0_db", "crossover")

Cells = dict[str, Any]


def rows_of(curve: Curve, number: int, pool: bool = False) -> Iterator[Cells]:
    """A row for each point and seed, or with `pool` one for each point."""
    experiment = curve.experiment
    shared = dict.fromkeys(COLUMNS) | _experiment_cells(experiment)
    shared |= {"name": curve.name, "curve": number, "first_version": curve.first_version}
    for point in curve.points:
        samples = point.samples(experiment.seed)
        if pool and len(samples) > 1:
            total = _sample_cells(experiment, point, Sample(0, point.stop, point.total))
            stopped_by = point.total_reason or "unfinished"
            yield shared | total | {"seed": None, "failed_words": (), "stopped_by": stopped_by}
        else:
            yield from (shared | _sample_cells(experiment, point, sample) for sample in samples)
    for estimate in curve.estimates:
        seeds, caution = estimate.samples(experiment.seed), cautions(curve).get(estimate.ebn0_db)
        shared["caution"] = caution and str(caution)
        if pool and len(seeds) > 1:
            yield shared | _estimate_cells(experiment, estimate)
        else:
            for each in seeds:
                single = Estimate(estimate.ebn0_db, each.goal, each.replicas)
                cells = shared | _estimate_cells(experiment, single) | {"seed": each.seed}
                if each.replicas.predates_check and not single.withheld:
                    cells["caution"] = str(UNCHECKED)
                yield cells


def format_cell(column: str, value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    if column in ("r_s", "sampled_wer", "unchecked_wer"):
        return f"{value:.12g}"
    if column in _ROUNDED:
        return f"{value:.6g}"
    return str(int(value) if isinstance(value, bool) else value)


def _experiment_cells(experiment: Experiment) -> Cells:
    settings, collection = experiment.settings, experiment.collection
    values = settings.values
    if "iterations" in values and not settings.source:  # As in version 1, RPA shows PCPA's others.
        values = DecoderSettings().values | values
        if values["bits"]:
            values["rule"] = "min-sum"
    if settings.source:
        suffix = "".join(f":{name}={text}" for name, text in settings.texts.items())
    else:
        suffix = settings.suffix(leave_out=_PARAMETER_COLUMNS)
    cells: Cells = {column: values.get(column) for column in _PARAMETER_COLUMNS}
    if collection is not None:
        cells |= {"r_s": collection.correlation, "recipe": collection.recipe or None}
        cells["bases"] = None if collection.recipe == "all" else _bases_text(experiment)
    return cells | {
        "decoder": experiment.label + suffix,
        "r": experiment.code.r,
        "m": experiment.code.m,
        "channel": experiment.channel.label,
        "parameters": settings.parameters or None,
        "source": f"sha256:{settings.source}" if settings.source else None,
        "format": f"pcpa-results-{VERSION}",
    }


@lru_cache(maxsize=8)
def _bases_text(experiment: Experiment) -> str:
    assert experiment.collection is not None
    return format_bases(experiment.collection.array, " ")


def _place_cells(experiment: Experiment, ebn0_db: float) -> Cells:
    code, is_bsc = experiment.code, experiment.channel.kind == "bsc"
    return {
        "ebn0_db": ebn0_db,
        "esn0_db": from_ebn0_db("esn0", code, ebn0_db),
        "crossover": from_ebn0_db("crossover", code, ebn0_db) if is_bsc else None,
    }


def _sample_cells(experiment: Experiment, point: Point, sample: Sample) -> Cells:
    code, counts, stop = experiment.code, sample.counts, sample.stop
    low, high = interval(counts.word_errors, counts.words)
    return _place_cells(experiment, point.ebn0_db) | {
        "method": "counting",
        "seed": sample.seed,
        "words": counts.words,
        "word_errors": counts.word_errors,
        "bit_errors": counts.bit_errors,
        "ml_errors": counts.ml_errors,
        "wer": counts.wer,
        "wer_low": low,
        "wer_high": high,
        "ber": counts.per_word(counts.bit_errors / code.n),
        "mean_iterations": _mean_work(experiment, counts, counts.iterations),
        "mean_fhts": _mean_work(experiment, counts, counts.fhts),
        "stopped_by": stop.reason(counts) or "unfinished",
        "iterations_run": counts.iterations,
        "fhts_run": counts.fhts,
        "seconds": counts.seconds,
        "stop_errors": stop.errors,
        "stop_words": stop.words,
        "stop_seconds": stop.seconds,
        "stop_wer": stop.wer_floor,
        "failed_words": counts.failures,
    }


def _mean_work(experiment: Experiment, counts: Counts, total: int) -> float | None:
    """Empty for a user's decoder that reports none."""
    return counts.per_word(total) if total or not experiment.settings.source else None


def _estimate_cells(experiment: Experiment, estimate: Estimate) -> Cells:
    """The cells of counts stay empty. A rate that is withheld, or has no interval yet, is NaN."""
    total, check = estimate.total, estimate.total.mean_check
    wer, low, high = (total.wer, *total.interval) if estimate.has_rate else (math.nan,) * 3
    return _place_cells(experiment, estimate.ebn0_db) | {
        "method": "splitting",
        "wer": float(f"{wer:.6g}"),
        "wer_low": low,
        "wer_high": high,
        "stopped_by": estimate.total_reason or "unfinished",
        "seconds": total.seconds,
        "stop_seconds": estimate.goal.seconds,
        "stop_precision": estimate.goal.precision,
        "replicas": len(total.wers),
        "decodings": total.decodings,
        "replica_wers": total.wers,
        "sampled_wer": check and check.sampled,
        "unchecked_wer": check and check.unchecked,
        "failed_sent": tuple(chain.from_iterable(word.sent for word in total.failures)),
        "failed_llrs": tuple(chain.from_iterable(word.llr for word in total.failures)),
    }


class RowReader(dict[str, str]):
    """The cells of one row, of any version, by column."""

    def __missing__(self, column: str) -> str:
        raise ValueError(f"the column `{column}` is missing; the row may be cut off")

    def check_format(self) -> None:
        """Refuse what this release cannot read, and bring an older row up to date."""
        if not (found := re.fullmatch(r"pcpa-results-(\d{1,9})", self["format"].lower())):
            raise ValueError(f"the format {excerpt(self['format'])} is not pcpa-results-{VERSION}")
        if int(found[1]) > VERSION:
            raise ValueError(
                f"it has format version {found[1]}, from a newer release; update the program"
            )
        if int(found[1]) < 3:
            self.update(migrations.RESULTS_3_CELLS)
        if int(found[1]) < 2:
            numbers = {key: self.number(key) for key in ("iterations", "scale", "early_stop")}
            self.update(
                migrations.results_row(self["decoder"], self["name"], self["rule"], numbers)
            )
        if self["method"].lower() not in ("counting", "splitting"):
            raise ValueError(f"the method {excerpt(self['method'])} is unknown")

    @property
    def is_estimate(self) -> bool:
        return self["method"].lower() == "splitting"

    def name(self) -> str:
        return self["name"].removeprefix("'")

    def first_version(self) -> int:
        return self.integer("first_version")

    def number(self, column: str) -> float:
        try:
            return parse_number(self[column])
        except ValueError as error:
            raise ValueError(f"in `{column}`, {error}") from None

    def integer(self, column: str) -> int:
        cell = self[column]
        if re.fullmatch(r"\d{1,20}|[1-9]\d{0,2}([,'’ \u00a0\u202f]\d{3}){1,6}", cell):
            return int(re.sub(r"\D", "", cell))
        value = self.number(column)
        # 1.000 may be a thousand, and 1.23E+06 has lost digits.
        if not math.isfinite(value) or value % 1 or re.search(r"\.\d{3}$|[eE]", cell):
            raise ValueError(f"`{column}` must be a whole number in full, not {excerpt(cell)}")
        return int(value)

    def experiment(self) -> Experiment:
        texts = (self[key] for key in ("decoder", "parameters", "source", "recipe", "bases"))
        code = ReedMuller(self.integer("r"), self.integer("m"))
        return _experiment(code, self.integer("seed"), self["channel"].lower(), *texts)

    def point(self) -> Point:
        totals = ("words", "word_errors", "bit_errors", "ml_errors", "iterations_run", "fhts_run")
        words, word_errors, bit_errors, ml_errors, iterations, fhts = map(self.integer, totals)
        if not re.fullmatch(r"[\d ]*", self["failed_words"]):
            raise ValueError("`failed_words` must be indices with spaces between them")
        failures = tuple(map(int, self["failed_words"].split()))
        seconds = self.number("seconds")
        counts = Counts(
            words, word_errors, bit_errors, ml_errors, iterations, fhts, seconds, failures
        )
        limits = (self.number(key) if self[key] else None for key in ("stop_seconds", "stop_wer"))
        stop = StopRule(self.integer("stop_errors"), self.integer("stop_words"), *limits)
        return Point(self.number("ebn0_db"), stop, counts)

    def estimate(self, experiment: Experiment) -> Estimate:
        check_splittable(experiment)
        wers, sent, llr = map(self._numbers, ("replica_wers", "failed_sent", "failed_llrs"))
        if len(wers) != self.integer("replicas"):
            raise ValueError("`replica_wers` must hold as many rates as `replicas` says")
        n = experiment.code.n
        if len(sent) != len(llr) or len(llr) % n or not set(sent) <= {0, 1}:
            raise ValueError(
                f"`failed_sent` and `failed_llrs` need {n} bits and LLRs for each word"
            )
        failures = tuple(
            FailedWord(tuple(map(int, sent[i : i + n])), llr[i : i + n])
            for i in range(0, len(llr), n)
        )
        stuck, seconds = self["stopped_by"].lower() == "stuck", self.number("seconds")
        check = self._check(len(wers))
        replicas = Replicas(wers, self.integer("decodings"), seconds, stuck, failures, check)
        limit = self.number("stop_seconds") if self["stop_seconds"] else None
        goal = Goal(self.number("stop_precision"), limit)
        return Estimate(self.number("ebn0_db"), goal, replicas)

    def _check(self, replicas: int) -> Check | None:
        *means, _ = self["sampled_wer"], self["unchecked_wer"], self["caution"]  # The row is whole.
        if not any(means):
            return None
        return Check.rounded(
            replicas * self.number("sampled_wer"), replicas * self.number("unchecked_wer")
        )

    def _numbers(self, column: str) -> tuple[float, ...]:
        try:
            return tuple(map(parse_number, self[column].split()))
        except ValueError as error:
            raise ValueError(f"in `{column}`, {error}") from None


def _experiment(
    code: ReedMuller,
    seed: int,
    channel: str,
    decoder: str,
    parameters: str,
    source: str,
    recipe: str,
    bases: str,
) -> Experiment:
    parts, source = decoder.split(":"), source.lower().removeprefix("sha256:")
    if source:
        settings = DecoderSettings(":".join(parts[:2]), parameters, source)
    else:
        settings = DecoderSettings(parts[0].lower(), parameters.lower())
    collection = _collection(code, recipe.lower(), bases) if recipe or bases else None
    kind, _, pairs = channel.partition(":")
    chosen = ChannelSettings(kind, pairs.replace(":", " ")) if channel else PLAIN_AWGN
    return Experiment(code, settings, collection, seed, chosen)


@lru_cache(maxsize=256)
def _collection(code: ReedMuller, recipe: str, bases: str) -> Collection:
    recipe = recipe.removesuffix(".0")  # pandas writes a column of sizes with gaps as floats.
    if recipe == "all":
        return Collection.all(code)
    array = Collection.from_bases(code, parse_bases(bases)).array
    return Collection(code, array, recipe and str(Recipe.parse(recipe)))
