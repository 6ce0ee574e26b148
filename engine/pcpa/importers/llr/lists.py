"""LLR words written as a MATLAB or Python list, or printed by NumPy. Nothing is evaluated."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from pcpa.importers.llr.shape import (
    CHUNK_WORDS,
    CODE_LENGTHS,
    Values,
    check_row,
    fits,
    flat_length,
    parse_llrs,
    words_of,
)
from pcpa.text import excerpt

MAX_NESTING = 16
MAX_FLAT_VALUES = 1 << 21

_Row = tuple[str, list[float]]

_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_PROMPT = re.compile(r"^(?:>>>?|Out\[\d+\]:)\s*")
_ASSIGNMENT = re.compile(r"[A-Za-z_][\w.]*+\s*+=\s*")
_SCALAR = re.compile(r"\b(?:(?:np|numpy)\.)?(?:float|u?int)\d*\(([^()\[\]]{1,99})\)")
_WRAPPER = re.compile(
    r"\b(?:(?:np|numpy|torch)\.)?(?:array|asarray|matrix|tensor|single|double)(?=\()"
    r"|\b(?:np|numpy|math)\.(?=inf|nan)"
    r"""|\b(?:dtype|device|shape)\s?=\s?(?:\([\d, ]*+\)|[\w.:<>'"]+),?"""
)
_START = re.compile(r"""[\[({][\[({\s]*+(?:$|['"]?[^\w\s"']?(?:\.?\d|inf|nan|∞|\.\.))""", re.I)
_PUNCTUATION = re.compile(r"([\[\](){};])[;\s]*+")
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])\d++,\d++(?=,?\s+\S)")


def starts_list(line: str) -> bool:
    """Whether the line opens a list of numbers, as opposed to a title with brackets in it."""
    return bool(_START.match(_plain(line.strip()[:1000])[1]))


def list_words(lines: Iterable[tuple[int, str]], n: int | None, source: str) -> Iterator[Values]:
    """Yield the words in numbered lines that have no comments."""
    rows = _rows(lines, n, source)
    if not (head := list(islice(rows, 2))):
        raise ValueError(f"{source}: the list is empty")
    where, values = head[0]
    if len(head) == 1:
        yield np.reshape(values, (-1, flat_length(len(values), n, where)))
        return
    if (width := len(values)) > 1:
        check_row(width, n, where)

    def runs(rows: Iterator[_Row]) -> Iterator[tuple[str, Values]]:
        while run := list(islice(rows, CHUNK_WORDS)):
            for where, values in run:
                check_row(len(values), width, where)
            yield where, np.array([values for _, values in run])

    yield from words_of(runs(chain(head, rows)), n)


def _plain(line: str) -> tuple[bool, str]:
    """Whether the line assigns a variable, and its brackets and numbers without other syntax."""
    line = _WRAPPER.sub("", _SCALAR.sub(r"\1", _PROMPT.sub("", line.strip())))
    assignment = _ASSIGNMENT.match(line)
    return bool(assignment), line[assignment.end() if assignment else 0 :].strip()


def _rows(lines: Iterable[tuple[int, str]], n: int | None, source: str) -> Iterator[_Row]:
    """A row ends at a bracket or a semicolon, and in MATLAB's single brackets, at a line's end."""
    opened: list[tuple[str, str]] = []
    pending: list[_Row] = []  # The lines since the last bracket or semicolon.
    is_named = is_matlab = goes_on = False
    for index, (number, line) in enumerate(lines):
        where, (assigns, text) = f"{source}, line {number}", _plain(line)
        if assigns and index:
            raise ValueError(f"{where}: a second variable; keep only the list of LLRs")
        is_named |= assigns
        for part in _PUNCTUATION.split(_checked(text, where)):
            if part not in (*_CLOSERS, *_CLOSERS.values(), ";"):
                if not opened and part.strip(", \t") not in ("", "'", ".'"):
                    raise ValueError(f"{where}: {excerpt(part.strip())} is outside the list")
                if opened and (values := parse_llrs(part.replace(",", " ").split(), where)):
                    if not (pending and goes_on):
                        pending.append((where, []))
                    pending[-1][1].extend(values)
                    is_matlab |= "," in part
                    if len(pending[-1][1]) > MAX_FLAT_VALUES:
                        limit = (
                            f"a flat list is longer than the limit of {MAX_FLAT_VALUES:,} values"
                        )
                        raise ValueError(f"{where}: {limit}; write one word a row")
                continue
            yield from pending if is_matlab or part == ";" else _unwrapped(pending, n, is_named)
            pending, is_matlab = [], bool(opened)
            if part in _CLOSERS:
                opened.append((part, where))
            elif part != ";" and (not opened or _CLOSERS[opened.pop()[0]] != part):
                raise ValueError(f"{where}: {part!r} closes no matching bracket")
            if len(opened) > MAX_NESTING:
                raise ValueError(f"{where}: lists nest deeper than the limit of {MAX_NESTING}")
        goes_on = len(opened) > 1 or text.endswith(("...", ","))
        if len(pending) > CODE_LENGTHS[-1] and not goes_on:  # Too long for a printed vector.
            yield from pending
            pending, is_matlab = [], True
    if opened:
        raise ValueError(
            f"{opened[-1][1]}: {opened[-1][0]!r} is never closed; is the list cut off?"
        )


def _checked(text: str, where: str) -> str:
    if "..." in text[:-1] or text in ("...", "⋮") or "…" in text:
        raise ValueError(f"{where}: '...' stands for values left out; save the whole array")
    if "." not in text and len(list(islice(_DECIMAL_COMMA.finditer(text), 3))) == 3:
        raise ValueError(f"{where}: the commas could be decimal commas; use points in a list")
    if re.search(r",\s*+,", text):
        parse_llrs([""], where)
    return text.removesuffix("...")


def _unwrapped(lines: list[_Row], n: int | None, is_named: bool) -> list[_Row]:
    """Join the lines over which NumPy printed a vector: all but the last are equally full."""
    widths = [len(values) for _, values in lines]
    if len(set(widths[:-1])) != 1 or widths[-1] > widths[0]:
        return lines
    if widths[-1] == widths[0] and widths[0] in CODE_LENGTHS:
        if is_named or widths[0] == n or not (n or fits(sum(widths), None)):
            return lines
        if n is None:
            raise ValueError(
                f"{lines[0][0]}: this could be one word of {sum(widths)} values or {len(widths)} "
                f"words of {widths[0]}; end each word with ';', or put the word on one line"
            )
    is_vector = fits(sum(widths), n) or not fits(widths[0], n)
    return [(lines[0][0], [v for _, values in lines for v in values])] if is_vector else lines
