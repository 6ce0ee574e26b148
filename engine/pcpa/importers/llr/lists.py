"""LLR words written as a MATLAB or Python list, or printed by NumPy. Nothing is evaluated."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from pcpa.importers.llr.shape import CODE_LENGTHS, MISSING_VALUE, Line, fits
from pcpa.text import excerpt

MAX_NESTING = 16

_Row = tuple[int, list[str]]

_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_PROMPT = re.compile(r"^(?:>>>?|Out\[\d+\]:)\s*")
_ASSIGNMENT = re.compile(r"[A-Za-z_][\w.]*+\s*+=\s*")
_SCALAR = re.compile(r"\b(?:(?:np|numpy)\.)?(?:float|u?int)\d*\(([^()\[\]]{1,99})\)")
_WRAPPER = re.compile(
    r"\b(?:(?:np|numpy|torch)\.)?(?:array|asarray|matrix|tensor|single|double)(?=\()"
    r"""|\b(?:np|numpy|math)\.(?=inf|nan)|['"](?=\[)|(?<=\])"(?=;?$)"""
    r"""|\b(?:dtype|device|shape)\s?=\s?(?:\([\d, ]*+\)|[\w.:<>'"]+),?"""
)
_START = re.compile(r"""[\[({][\[({\s]*+(?:$|['"]?[^\w\s"']?(?:\.?\d|inf|nan|∞|\.\.))""", re.I)
_PUNCTUATION = re.compile(r"([\[\](){};])[;\s]*+")
_FAULTS = {
    r"\.\.\..|^\.\.\.$|[⋮…]": "'...' stands for values left out; save the whole array",
    r"^(?=[^.]*$)(?>.*?(?<![\d,])\d++,\d++,?\s+(?=\S)){3}": "decimal commas need to be points",
    r",\s*+,": MISSING_VALUE,
}


def starts_list(line: str) -> bool:
    """Whether the line opens a list of numbers, as opposed to a title with brackets in it."""
    return bool(_START.match(_plain(line.strip()[:1000])[1]))


def list_rows(lines: Iterable[Line], n: int | None, source: str) -> Iterator[Line]:
    """The list as plain rows of numbers. A flat list may be many words, and becomes a column."""
    rows = _rows(lines, n, source)
    if len(head := list(islice(rows, 2))) == 1:
        return ((head[0][0], cell) for cell in head[0][1])
    return ((number, " ".join(cells)) for number, cells in chain(head, rows))


def _plain(line: str) -> tuple[bool, str]:
    """Whether the line assigns a variable, and its brackets and numbers without other syntax."""
    line = _WRAPPER.sub("", _SCALAR.sub(r"\1", _PROMPT.sub("", line.strip())))
    assignment = _ASSIGNMENT.match(line)
    return bool(assignment), line[assignment.end() if assignment else 0 :].strip()


def _rows(lines: Iterable[Line], n: int | None, source: str) -> Iterator[_Row]:
    """A row ends at a bracket or a semicolon, and in MATLAB's single brackets, at a line's end."""
    opened: list[tuple[str, str]] = []
    pending: list[_Row] = []  # The lines since the last bracket or semicolon.
    is_named = is_matlab = goes_on = False
    for index, (number, line) in enumerate(lines):
        where, (assigns, text) = f"{source}, line {number}", _plain(line)
        if assigns and index:
            raise ValueError(f"{where}: a second variable; keep only the list of LLRs")
        if fault := next((_FAULTS[each] for each in _FAULTS if re.search(each, text)), ""):
            raise ValueError(f"{where}: {fault}")
        is_named |= assigns
        for part in _PUNCTUATION.split(text.removesuffix("...")):
            if part in (*_CLOSERS, *_CLOSERS.values(), ";"):
                yield from (
                    pending if is_matlab or part == ";" else _unwrapped(pending, n, is_named, where)
                )
                pending, is_matlab = [], bool(opened)
                if part in _CLOSERS:
                    opened.append((part, where))
                elif part != ";" and (not opened or _CLOSERS[opened.pop()[0]] != part):
                    raise ValueError(f"{where}: {part!r} closes no matching bracket")
                if len(opened) > MAX_NESTING:
                    raise ValueError(f"{where}: lists nest deeper than the limit of {MAX_NESTING}")
            elif opened and (cells := part.replace(",", " ").split()):
                if not (pending and goes_on):
                    pending.append((number, []))
                pending[-1][1].extend(cells)
                is_matlab |= "," in part
            elif part.strip(", \t") not in ("", "'", ".'"):
                raise ValueError(f"{where}: {excerpt(part.strip())} is outside the list")
        goes_on = len(opened) > 1 or text.endswith(("...", ","))
        if len(pending) > CODE_LENGTHS[-1] and not goes_on:  # Too long for a printed vector.
            yield from pending
            pending, is_matlab = [], True
    for bracket, where in opened[-1:]:
        raise ValueError(f"{where}: {bracket!r} is never closed; is the list cut off?")


def _unwrapped(lines: list[_Row], n: int | None, is_named: bool, where: str) -> list[_Row]:
    """Join the lines over which NumPy printed a vector: all but the last are equally full."""
    widths = [len(values) for _, values in lines]
    if len(set(widths[:-1])) != 1 or widths[-1] > widths[0]:
        return lines
    if widths[-1] == widths[0] and widths[0] in CODE_LENGTHS:
        if is_named or widths[0] == n or not (n or fits(sum(widths), None)):
            return lines
        if n is None:
            raise ValueError(
                f"{where}: this could be one word of {sum(widths)} values or {len(widths)} "
                f"words of {widths[0]}; end each word with ';', or put the word on one line"
            )
    is_vector = fits(sum(widths), n) or not fits(widths[0], n)
    return [(lines[0][0], [v for _, values in lines for v in values])] if is_vector else lines
