"""Sweeps: a list of values for a parameter gives a curve for each value."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

from pcpa.decoders.registry import DecoderSettings
from pcpa.settings import split_pairs
from pcpa.simulation.experiment import Experiment

MAX_SWEEP_CURVES = 100

Lists = Mapping[str, Sequence[str]]
"""For each parameter's name, its values as text."""


def split_lists(parts: Iterable[str]) -> dict[str, list[str]]:
    """
    >>> split_lists(["scale=1, 2,4", "early-stop=off"])
    {'scale': ['1', '2', '4'], 'early_stop': ['off']}
    """
    listed = [part.split(",") for part in parts]
    firsts = split_pairs(first for first, *_ in listed)
    return {
        name: [first, *(value.strip() for value in others)]
        for (name, first), (_, *others) in zip(firsts.items(), listed, strict=True)
    }


def check_sweep_size(lists: Iterable[Sequence[object]]) -> None:
    if (count := math.prod(map(len, lists))) > MAX_SWEEP_CURVES:
        raise ValueError(
            f"these lists make {count:,} curves, and a sweep may have {MAX_SWEEP_CURVES}; "
            "shorten them, or sweep one parameter at a time"
        )


def combinations(settings: DecoderSettings, lists: Lists) -> list[DecoderSettings]:
    """The settings with every combination of the values, which are checked.

    >>> [each.suffix() for each in combinations(DecoderSettings(), {"scale": ["1", "2", "4"]})]
    [':scale=1', '', ':scale=4']
    """
    check_sweep_size(lists.values())
    chosen = (dict(zip(lists, values, strict=True)) for values in product(*lists.values()))
    return list(dict.fromkeys(settings.with_values(**values) for values in chosen))


def varied_parameters(experiments: Iterable[Experiment]) -> dict[Experiment, list[str]]:
    """For each experiment, the parameters in which others of the same decoder differ from it."""
    families: dict[Experiment, list[Experiment]] = {}
    family_of: dict[Experiment, list[Experiment]] = {}
    for each in experiments:
        plain = replace(each, settings=replace(each.settings, parameters=""))
        family_of[each] = families.setdefault(plain, [])
        family_of[each].append(each)
    return {
        each: [
            name
            for name, text in each.settings.texts.items()
            if any(other.settings.texts.get(name) != text for other in family)
        ]
        for each, family in family_of.items()
    }


def sweep_names(experiments: Iterable[Experiment]) -> dict[Experiment, str]:
    """Curve names that give the value of each swept parameter, even where it is the default."""
    return {each: each.name_with(names) for each, names in varied_parameters(experiments).items()}
