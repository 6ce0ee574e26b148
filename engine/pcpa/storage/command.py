"""The command line's names for codes, decoders and curves, read and written."""

import re
import shlex
from collections.abc import Mapping
from itertools import product
from pathlib import Path

from pcpa.channels.base import DEFAULT_SEED
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DECODERS, DecoderSettings
from pcpa.decoders.user import loading
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.point_ranges import format_ebn0
from pcpa.simulation.splitting.estimate import Goal
from pcpa.simulation.sweep import Lists, check_sweep_size, combinations, split_lists, sweep_names
from pcpa.storage.collection import read_collection
from pcpa.subspaces.collection import Collection, shortfall
from pcpa.subspaces.recipe import Recipe, format_bases, parse_bases

_RECIPE_KEYS = ("rs", "seed", "bases")


def parse_code(text: str) -> ReedMuller:
    """
    >>> parse_code("3,7") == parse_code("RM(3, 7)")
    True
    """
    if not (found := re.fullmatch(r"(?:rm)?\(?(\d{1,4}) *, *(\d{1,4})\)?", text.strip().lower())):
        raise ValueError(f"the code must be R,M with the order first, such as 3,7, not {text!r}")
    return ReedMuller(int(found[1]), int(found[2]))


def decoder_forms() -> list[str]:
    """The built-in decoders as `--decoder` takes them, such as `pcpa:SIZE`."""
    return [f"{k}:SIZE" if DecoderSettings(k).takes_collection else k for k in DECODERS]


def parse_decoder(
    text: str,
    code: ReedMuller,
    shared: Mapping[str, object] | None = None,
    seed: int = DEFAULT_SEED,
    channel: ChannelSettings = PLAIN_AWGN,
) -> Experiment:
    """As `parse_sweep`, where there must be one decoder.

    >>> parse_decoder("pcpa:9:rs=31:iterations=5", ReedMuller(3, 5)).name
    'PCPA-9 r_S=31 T=5'
    """
    first, *others = parse_sweep(text, code, shared, seed, channel)
    if others:
        raise ValueError(f"{text!r} lists several decoders, which only simulate takes")
    return first


def parse_sweep(
    text: str,
    code: ReedMuller,
    shared: Mapping[str, object] | None = None,
    seed: int = DEFAULT_SEED,
    channel: ChannelSettings = PLAIN_AWGN,
) -> dict[Experiment, str]:
    """Read `KIND[:COLLECTION][:name=value…]` as experiments, each with its curve's name.

    KIND is built in, or `FILE.py:Class` or `module:Class`, whose code this runs. Any value, and
    any number in COLLECTION, may be a comma list. `shared` values go to the kinds that have them.

    >>> list(parse_sweep("cpa:scale=1,2", ReedMuller(3, 5)).values())
    ['CPA scale=1', 'CPA scale=2']
    """
    settings, parts = _parse_kind(text.strip())
    detail_parts, lists = _split_detail(parts, settings)
    check_sweep_size([*detail_parts, *lists.values()])
    details = [":".join(each) for each in product(*detail_parts)]
    swept = combinations(settings.with_any_of(shared or {}), lists)
    if details[0] and not settings.takes_collection:
        raise ValueError(f"{settings.kind} takes only settings as :NAME=VALUE, not {details[0]!r}")
    if not details[0] and settings.takes_collection and not settings.source:
        raise ValueError(
            f"{settings.kind} needs subspaces: {settings.kind}:SIZE or {settings.kind}:FILE"
        )
    collections = [_parse_collection(detail, code) if detail else None for detail in details]
    return sweep_names(
        Experiment(code, each, collection, seed, channel).checked()
        for collection, each in product(collections, swept)
    )


def named_parameters(text: str) -> set[str]:
    """The names that follow a decoder as `:name=value`."""
    return {name.replace("-", "_") for name in re.findall(r":\s*([\w-]+)\s*=", text)} - {
        *_RECIPE_KEYS
    }


def _parse_kind(text: str) -> tuple[DecoderSettings, list[str]]:
    first, *parts = text.split(":")
    if first.lower() in DECODERS:
        return DecoderSettings(first.lower()), parts
    found = re.fullmatch(r"(.+?\.py)(?::([^\W\d]\w*))?(:.*)?", text, re.IGNORECASE)
    if not (found := found or re.fullmatch(r"([^\W\d][\w.]*):([^\W\d]\w*)(:.*)?", text)):
        forms = ", ".join(decoder_forms())
        raise ValueError(
            f"the decoder must be {forms}, FILE.py:Class or module:Class, not {text!r}"
        )
    loaded = loading.load_named(found[1], found[2] or "")
    return DecoderSettings.of_class(loaded), (found[3] or "").split(":")[1:]


def _split_detail(parts: list[str], settings: DecoderSettings) -> tuple[list[list[str]], Lists]:
    """The alternatives for each part of the text that names the collection, and the settings."""
    detail, pairs = [], []
    for part in parts:
        name, equals, _ = part.partition("=")
        in_recipe = name in _RECIPE_KEYS and settings.takes_collection
        is_pair = equals and re.fullmatch(r"\s*[\w-]+\s*", name) and not part.endswith(".json")
        if is_pair and (name in settings.declared or not in_recipe):
            pairs.append(part)
        elif listed := re.fullmatch(r"(rs=|seed=|)([\d.]+(?:,(?!0\d)[\d.]+)+)", part):
            detail.append([listed[1] + number for number in listed[2].split(",")])
        else:
            detail.append([part])
    return detail, split_lists(pairs)


def _parse_collection(text: str, code: ReedMuller) -> Collection:
    if text.startswith("bases="):
        return Collection.from_bases(code, parse_bases(text.removeprefix("bases=")))
    if not text.isdigit() and (text.lower().endswith(".json") or Path(text[:4000]).is_file()):
        collection = read_collection(Path(text))
        if collection.code != code:
            raise ValueError(f"{text}: the collection is for {collection.code}, not for {code}")
        return collection
    recipe = Recipe.parse(text)
    collection = Collection.from_recipe(code, recipe)
    if message := shortfall(collection, recipe):
        raise ValueError(message)
    return collection


def as_command(curve: Curve) -> str:
    """`pcpa simulate` with all that gives these counts: a line for each seed and stop rule."""
    experiment, code = curve.experiment, curve.experiment.code
    shared = ["pcpa", "simulate", "--code", f"{code.r},{code.m}"]
    shared += ["--decoder", _decoder_text(experiment)]
    if not experiment.channel.is_plain_awgn:
        shared += ["--channel", experiment.channel.label]

    points: dict[tuple[int, StopRule | Goal], list[float]] = {}
    for point in curve.points:
        for sample in point.samples(experiment.seed):
            points.setdefault((sample.seed, sample.stop), []).append(point.ebn0_db)
    for estimate in curve.estimates:
        for each in estimate.samples(experiment.seed):
            points.setdefault((each.seed, each.goal), []).append(estimate.ebn0_db)
    lines = []
    for (seed, stop), ebn0_db in points.items():
        words = [*shared, "--ebn0", format_ebn0(ebn0_db), *_stop_options(stop)]
        out = "results.csv" if seed == experiment.seed else f"results-{seed}.csv"
        lines.append(shlex.join([*words, "--seed", str(seed), "--out", out]))
    return "\n".join(lines)


def _stop_options(stop: StopRule | Goal) -> list[str]:
    values: dict[str, object]
    if isinstance(stop, Goal):
        values = {"method": "splitting", "precision": stop.precision, "max-seconds": stop.seconds}
    else:
        values = {"errors": stop.errors, "max-words": stop.words, "max-seconds": stop.seconds}
        values["wer-floor"] = stop.wer_floor
    given = {name: value for name, value in values.items() if value is not None}
    return [word for name, value in given.items() for word in (f"--{name}", str(value))]


def _decoder_text(experiment: Experiment) -> str:
    settings, collection, loaded = (
        experiment.settings,
        experiment.collection,
        experiment.settings.user_class,
    )
    text = f"{loaded.path}:{settings.title}" if loaded and loaded.path else settings.kind
    if collection is not None and _rebuilds(collection):
        text += f":{collection.recipe}"
    elif collection is not None:
        text += f":bases={format_bases(collection.array)}"
    return text + settings.suffix()


def _rebuilds(collection: Collection) -> bool:
    """Whether the command line would accept the collection's recipe."""
    return bool(collection.recipe) and not shortfall(collection, Recipe.parse(collection.recipe))
