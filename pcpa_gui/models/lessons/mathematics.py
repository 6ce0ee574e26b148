"""The `$…$` mathematics in a caption, typeset by matplotlib's mathtext. It needs no TeX."""

import re
import threading
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from pcpa.arrays import FloatArray

# Pandoc's rule, under which "$5 or $10" is no formula. `\$` is a dollar sign.
_FORMULA = re.compile(r"\\\$|\$(?!\s)((?:\\.|[^$\\\n])+)(?<!\s)\$(?!\d)")
_TYPE_SIZE = 100  # Outlines are made at this size, and then scaled to 1.
_LARGEST = 200  # In type sizes. `\hspace` can ask for any width.
_parsing = threading.Lock()


@dataclass(frozen=True, eq=False)
class Formula:
    """Lengths are in type sizes, from the left end of the baseline, and y points down."""

    tex: str
    outlines: tuple[FloatArray, ...]
    """Closed polygons, to be filled together by the non-zero winding rule."""
    width: float
    ascent: float
    descent: float


def split(text: str) -> list[str | Formula]:
    r"""A caption's plain text and its formulas, in order. Bad TeX stays plain text.

    >>> [getattr(part, "tex", part) for part in split(r"$2^m$ cost $5 or $10, $\nope$ \$")]
    ['2^m', ' cost $5 or $10, $\\nope$ $']
    """
    parts: list[str | Formula] = []
    plain, end = "", 0
    for found in _FORMULA.finditer(text):
        plain, end = plain + text[end : found.start()], found.end()
        if found[1] is None:
            plain += "$"
        elif formula := typeset(found[1]):
            parts += [plain, formula]
            plain = ""
        else:
            plain += found[0]
    return [part for part in (*parts, plain + text[end:]) if part]


def bad_formulas(text: str) -> list[str]:
    return [found[0] for found in _FORMULA.finditer(text) if found[1] and not typeset(found[1])]


@lru_cache(maxsize=1024)
def typeset(tex: str) -> Formula | None:
    """None if mathtext does not understand it, or lacks one of its characters."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.ft2font import LoadFlags
    from matplotlib.path import Path

    face = FontProperties(family="DejaVu Sans", size=_TYPE_SIZE, math_fontfamily="dejavusans")
    try:
        with _parsing:
            width, height, depth, glyphs, rules = _parser().parse(f"${_spelt_out(tex)}$", 72, face)
    except Exception:  # Besides ValueError, odd input raises RecursionError, TypeError and others.
        return None
    outlines: list[Any] = []
    for font, size, character, *_, x, y in glyphs:
        if character == ord("\N{CURRENCY SIGN}"):  # What mathtext puts for a missing character.
            return None
        font.set_size(size, 72)
        font.load_char(character, LoadFlags.NO_HINTING)
        vertices, codes = font.get_path()
        if len(vertices):
            outlines += Path(vertices + np.array([x, y]), codes).to_polygons()
    for x, y, across, up in rules:
        outlines.append(np.array([(x, y), (x, y + up), (x + across, y + up), (x + across, y)]))
    if not outlines or not 0 < max(width, height) < _LARGEST * _TYPE_SIZE:
        return None
    scaled = tuple(np.asarray(points) * (1, -1) / _TYPE_SIZE for points in outlines)
    return Formula(tex, scaled, *(float(x) / _TYPE_SIZE for x in (width, height - depth, depth)))


def _spelt_out(tex: str) -> str:
    """mathtext knows only the long names of some relations that LaTeX users often type."""
    return re.sub(r"\\(le|ge)(?![A-Za-z])", r"\\\1q", tex).replace(r"\tfrac", r"\frac")


@cache
def _parser() -> Any:
    from matplotlib.mathtext import MathTextParser

    class OwnParser(MathTextParser):  # type: ignore[type-arg]
        _parser = None  # The shared one may be in use by a figure, on another thread.

    return OwnParser("path")
