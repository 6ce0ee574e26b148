"""Bringing files of format version 1 up to date.

Version 1 had four decoders with four settings between them, and its exact rule always clipped
LLRs at ±15. Curves keep that clip, since their counts were made with it.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pcpa.arrays import check_int
from pcpa.code import MAX_M
from pcpa.decoders.registry import DecoderSettings
from pcpa.text import excerpt

VERSION_1_CLIP = 15
RESULTS_3_CELLS = dict.fromkeys(("sampled_wer", "unchecked_wer", "caution"), "")
"""The cells that version 3 adds to a row. Empty, they leave an estimate unchecked."""
_JUST_BEGUN = 1e-6  # In steps. A whole position is the end of the step before.

_VOTING = ("iterations", "scale", "rule", "early_stop")
_VERSION_1_SETTINGS = {
    "pcpa": _VOTING,
    "cpa": _VOTING,
    "rpa": ("iterations", "early_stop"),
    "retry": ("iterations",),
}


def with_version_1_clip(settings: DecoderSettings) -> DecoderSettings:
    if settings.kind in _VERSION_1_SETTINGS and settings.values.get("rule") != "min-sum":
        return settings.with_values(clip=VERSION_1_CLIP)
    return settings


def results_row(decoder: str, name: str, rule: str, numbers: Mapping[str, float]) -> dict[str, str]:
    """The cells that version 2 adds to a row, and its new name."""
    kind, _, recipe = decoder.lower().partition(":")
    texts = {key: repr(value).removesuffix(".0") for key, value in numbers.items()}
    settings = with_version_1_clip(_settings(kind, texts | {"rule": rule}))
    return {
        "name": _name(name, settings),
        "parameters": settings.parameters,
        "recipe": "" if "custom" in recipe else recipe,
        "source": "",
        "channel": "awgn",
        "method": "counting",
        "first_version": "1",
    }


def workspace(document: dict[str, Any]) -> None:
    """Change the JSON object in place. What does not fit is left for the reader to refuse."""
    _replace_settings(document, clip=False)
    curves = document.get("curves")
    for curve in curves if isinstance(curves, list) else ():
        if _migrate_experiment(curve):
            curve["first_version"] = 1
    _migrate_experiment(document.get("replay"))
    with suppress(LookupError, TypeError, ValueError, ArithmeticError):
        document["place"]["position"] = _position(document)


def _position(document: dict[str, Any]) -> float:
    """The same step of today's timeline, which has steps before 0, and RPA's own.

    Version 1 showed PCPA's steps in place of RPA's. Position 1 is the received word in both.
    """
    position: float = document["place"]["position"]
    collection = document["collection"]
    shown = document["replay"]["experiment"] if document.get("replay") else document
    if position == 0:
        return _JUST_BEGUN
    if shown["settings"]["kind"] != "rpa" or not 1 < position <= 1e6:
        return position
    code = shown.get("code", collection["code"])
    r, m = (check_int(code[key], key, 2, MAX_M) for key in "rm")
    stages = m - r + 1
    # Above order 2, the butterfly and the peak are one step of RPA's, amid descent and return.
    decoding = list(range(3, stages + 5)) if r == 2 else [r + 1] * (stages + 1) + [2 * r]
    vote, swept = decoding[-1] + 1, code != collection["code"] or len(collection["bases"]) > 1
    steps = [0, 1, 2, *decoding, vote, vote + 1, *([vote + 2] if swept else []), vote + 3]
    iteration, step = divmod(math.ceil(position) - 2, len(steps))
    return float(2 + iteration * (vote + 4) + steps[step] - (math.ceil(position) - position))


def _migrate_experiment(owner: Any) -> bool:
    if not isinstance(owner, dict) or not isinstance(owner.get("name"), str):
        return False
    if settings := _replace_settings(owner.get("experiment"), clip=True):
        owner["name"] = _name(owner["name"], settings)
    return settings is not None


def _replace_settings(owner: Any, clip: bool) -> DecoderSettings | None:
    if not isinstance(owner, dict) or not isinstance(old := owner.get("settings"), dict):
        return None
    settings = _settings(str(old.get("kind", "pcpa")), old)
    if clip:
        settings = with_version_1_clip(settings)
    owner["settings"] = {"kind": settings.kind, "parameters": settings.parameters}
    return settings


def _settings(kind: str, values: Mapping[str, object]) -> DecoderSettings:
    if kind not in _VERSION_1_SETTINGS:
        raise ValueError(f"the decoder {excerpt(kind)} is unknown")
    used = {key: values[key] for key in _VERSION_1_SETTINGS[kind] if key in values}
    return DecoderSettings(kind).with_values(**used)


def _name(name: str, settings: DecoderSettings) -> str:
    return f"{name} clip={VERSION_1_CLIP}" if settings.values["clip"] else name
