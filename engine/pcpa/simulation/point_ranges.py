"""A curve's points as text: START:STEP:STOP, or a list."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from pcpa.channels.axes import AXIS_NAMES, Axis, to_ebn0_db
from pcpa.channels.base import checked_ebn0_db
from pcpa.code import ReedMuller

MAX_POINTS = 1000
_COMMA_BETWEEN_DIGITS = re.compile(r"(?<=\d),(?=\d)")


def parse_ebn0(text: str) -> tuple[float, ...]:
    """Read START:STEP:STOP, with STOP included, or a list.

    >>> parse_ebn0("2:0.5:3"), parse_ebn0("3.5, 1"), parse_ebn0("1,5"), parse_ebn0("1,5; 2")
    ((2.0, 2.5, 3.0), (1.0, 3.5), (1.0, 5.0), (1.5, 2.0))
    """
    return tuple(sorted(set(map(checked_ebn0_db, _read(text, "ebn0")[0]))))


def parse_points(text: str, axis: Axis, code: ReedMuller) -> tuple[float, ...]:
    """The Eb/N0 of points that are given along any axis."""
    return tuple(sorted({to_ebn0_db(axis, code, value) for value in _read(text, axis)[0]}))


def possible_slip(text: str, axis: Axis = "ebn0") -> str:
    """If valid text may have been meant otherwise, a sentence that says which points it gives.

    >>> possible_slip("0:5:1")
    "Eb/N0 '0:5:1' runs 0 alone. The order is START:STEP:STOP, as in 0:1:5."
    """
    values, advice = _read(text, axis)
    points = [f"{value:g}" for value in sorted(set(values))]
    listed = f"{points[0]} alone" if len(points) == 1 else ", ".join(points)
    return advice and f"{AXIS_NAMES[axis]} {text!r} runs {listed}. {advice}"


def format_ebn0(values: Sequence[float]) -> str:
    """The shortest text that `parse_ebn0` reads as these values."""
    if len(values) > 2:
        text = f"{values[0]:.8g}:{values[1] - values[0]:.8g}:{values[-1]:.8g}"
        even = math.isclose(values[-1] - values[0], (values[1] - values[0]) * (len(values) - 1))
        if even and len(values) < MAX_POINTS and parse_ebn0(text) == tuple(values):
            return text
    return ",".join(f"{value:.8g}" for value in values)


def _read(text: str, axis: Axis) -> tuple[list[float], str]:
    """The values, and advice if in doubt. A comma between digits may be a decimal comma."""
    items = re.sub(r"\s*:\s*", ":", text.replace("−", "-")).strip(",; ")
    try:
        as_decimals = _expand(_COMMA_BETWEEN_DIGITS.sub(".", items), text, axis)
    except ValueError:
        as_decimals = None
    try:
        as_list = _expand(items, text, axis)
    except ValueError:
        if as_decimals is None:
            raise
        return as_decimals
    values, advice = as_list
    doubt = "Commas separate the points; write a decimal with a point."
    if as_decimals is None or as_decimals == as_list or "." in items:
        repeats = "," in items and ":" not in items and len(set(values)) < len(values)
        return values, doubt if repeats else advice
    other_separator = re.search(r"[\s;:]", items)
    in_order = all(a < b for a, b in pairwise(values))
    if ";" in items or (other_separator and not in_order):
        return as_decimals
    return values, advice or (doubt if other_separator or not in_order else "")


def _expand(items: str, text: str, axis: Axis) -> tuple[list[float], str]:
    """The values of `items`, and advice on a range that ends at once. Errors quote `text`."""
    name, example = AXIS_NAMES[axis], "0.02:0.01:0.06" if axis == "crossover" else "2:0.5:4"
    values: list[float] = []
    advice = ""
    for item in re.split(r"[\s,;]+", items):
        try:
            numbers = [float(part) for part in item.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3) or not all(map(math.isfinite, numbers)):
            raise ValueError(
                f"{name} must be START:STEP:STOP or a comma list, such as {example}, not {text!r}"
            )
        start, step, stop = numbers if len(numbers) == 3 else (numbers[0], 1.0, numbers[0])
        if step <= 0 or stop < start:
            raise ValueError(
                f"{name} {item!r} is read as START:STEP:STOP, "
                "where STEP must be positive and STOP at least START"
            )
        if len(values) + (stop - start) / step >= MAX_POINTS:
            raise ValueError(f"{name} {text!r} makes more than the limit of {MAX_POINTS} points")
        count = math.floor((stop - start) / step + 1e-9) + 1
        if len(numbers) == 3 and count == 1 and step > max(start, stop) and stop > 0:
            advice = f"The order is START:STEP:STOP, as in {start:g}:{stop:g}:{step:g}."
        values += [start + i * step for i in range(count)]
    return values, advice
