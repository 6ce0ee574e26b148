"""The names by which workspaces store steps, and the names of the positions in older files.

Formats 1 and 2 stored a position on the timeline: step number p is complete at position p, and
the received word is at 1. The lists below are the steps of those releases, and must not change.
"""

import math
import re
from contextlib import suppress
from typing import Any

from pcpa.arrays import check_float, check_int
from pcpa.code import MAX_M
from pcpa.text import excerpt

_NAME = re.compile(r"[a-z][a-z-]{0,39}(:\d{1,7}){0,2}")
_LAST_POSITION = 1_000_000

_SENDING = ("encode", "modulate", "noise", "received")
_TOPICS = {
    "cosets": ("span", "shift", "tile"),
    "spectrum": ("lay", "add", "rank"),
    "cause": ("history", "blame"),
    "tree": ("recursive", "collapsed", "pruned"),
    "enough": ("word", "words"),
}


def name(kind: str, iteration: int = 0, part: int = 0) -> str:
    """
    >>> name("merge"), name("merge", 1), name("butterfly", 0, 2)
    ('merge', 'merge:1', 'butterfly:0:2')
    """
    return f"{kind}:{iteration}:{part}".removesuffix(":0").removesuffix(":0")


def check(text: str) -> None:
    if not _NAME.fullmatch(text):
        raise ValueError(f"{excerpt(text)} is no name of a step, such as 'merge' or 'merge:1'")


def name_positions(document: dict[str, Any]) -> None:
    """Bring a JSON object from format 2 to 3. What does not fit is left for the reader to refuse.

    Only decoding tells after which iteration a word stops. So the verdict is named as the first
    step of the next iteration, and a timeline takes a step that it lacks for its last.
    """
    for state in (document, document.get("explored")):
        with suppress(LookupError, TypeError, AttributeError):
            _name_place(state)
    with suppress(LookupError, TypeError):
        for moment in document["lesson"]["moments"]:
            with suppress(LookupError, TypeError, AttributeError):
                _name_moment(moment)


def _name_moment(moment: dict[str, Any]) -> None:
    state = moment["state"]
    place = state.setdefault("place", {})
    place["focus"] = "auto"
    _name_place(state)
    if play := moment.get("play"):
        first = check_int(play[0], "the first step to play", -_LAST_POSITION, _LAST_POSITION)
        check_int(play[1], "the last step to play", first, _LAST_POSITION)
        moment["play"] = [_step(state, place.get("opened"), end)[0] for end in play]


def _name_place(state: Any) -> None:
    place = state["place"]
    position, origin = (
        check_float(place.pop(key, 1), "the timeline position", -_LAST_POSITION, _LAST_POSITION)
        for key in ("position", "opened_from")
    )
    place["step"], place["progress"] = _step(state, place.get("opened"), position)
    place["opened_from"] = _step(state, None, origin)[0]


def _step(state: dict[str, Any], topic: str | None, position: float) -> tuple[str, float]:
    """The step under way or just completed, and how much of it is done."""
    first = -2 if topic is None and state["word"].get("sent") else 1
    number = max(math.ceil(position), first)
    done = max(position - number + 1, 0.0)
    setup = state["replay"]["experiment"] if state.get("replay") else state
    code = setup.get("code") or state["collection"]["code"]
    r, m = (check_int(code[key], key, 2, MAX_M) for key in "rm")
    if topic is not None:
        return _topic_step(topic, r, number - 1), done
    if number <= 1:
        return _SENDING[number + 2], done
    if number == 2 and setup["settings"].get("source"):  # A user's decoder showed no steps.
        return "decide", done
    steps = _iteration(setup, r, m)
    iteration, index = divmod(number - 2, len(steps))
    return name(steps[index][0], iteration, steps[index][1]), done


def _iteration(setup: dict[str, Any], r: int, m: int) -> list[tuple[str, int]]:
    """The kind and the part of each step of one iteration."""
    decoder = setup["settings"].get("kind", "pcpa")
    decoding = {"butterfly": m - r + 1, "peak": 1, "decode": 1}
    if decoder == "rpa" and r > 2:
        decoding = {"descend": r - 2, "leaf": 1, "ascend": r - 2, "signs": 1}
    several = decoder != "pcpa" or len(setup["collection"]["bases"]) > 1
    counts = {"cosets": 1, "gather": 1, "merge": 1, **decoding, "vote": 1, "return": 1}
    counts |= {"sweep": int(several), "update": 1}
    return [(kind, part) for kind, count in counts.items() for part in range(count)]


def _topic_step(topic: str, r: int, index: int) -> str:
    if topic == "iterate":
        return name("round", 0, index)
    if topic == "compare":
        iteration, step = divmod(index - 1, 3)
        return name(("pairs", "judge", "tally")[step], iteration) if index else "both"
    folding = ("clean", *(name("fold", 0, part) for part in range(r - 1)), "linear")
    steps = _TOPICS.get(topic, folding)
    return steps[min(index, len(steps) - 1)]
