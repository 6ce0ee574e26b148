"""Which columns of a table form curves: what the user chose, and otherwise what the titles say."""

import re
from dataclasses import dataclass

from pcpa.importers.curves.table import Table
from pcpa.importers.curves.titles import (
    XAxis,
    axis_in,
    axis_of,
    changes_in_a_run,
    compact,
    rate_of,
    rates_in,
    roles,
)
from pcpa.text import excerpt

_PREFERENCE = ["ebn0", "ebn0-linear", "esn0", "crossover", "unclear", None]


@dataclass(frozen=True)
class Choice:
    """What the user says about a file. Whatever is left out is taken from the file.

    Tables and columns are counted from 1; a column may be given by its title instead.
    """

    table: int | None = None
    transpose: bool = False
    x_columns: tuple[str, ...] = ()
    wer_columns: tuple[str, ...] = ()
    ber_columns: tuple[str, ...] = ()
    name_columns: tuple[str, ...] = ()
    x_axis: XAxis | None = None
    code_rate: float | None = None
    encoding: str | None = None


class TableError(ValueError):
    """Why a table gives no curves, and what to do about it, on the command line and in the window.

    If `is_choice`, another `Choice` may read the table as it is.
    """

    def __init__(self, place: str, cause: str, advice: str = "", is_choice: bool = False) -> None:
        super().__init__(f"{place}: {cause}; {advice}" if advice else f"{place}: {cause}")
        self.place, self.cause, self.is_choice = place, cause, is_choice
        self.advice = self.window_advice = advice


@dataclass(frozen=True)
class Columns:
    """The columns of one curve, counted from 0."""

    name: str
    x: int
    axis: XAxis
    wer: int | None
    ber: int | None


def find_columns(table: Table, choice: Choice) -> tuple[list[Columns], list[str]]:
    """The columns of each curve, and a note on whatever was assumed."""
    titles = table.titles
    xs, wers, bers = (
        chosen(table, each) for each in (choice.x_columns, choice.wer_columns, choice.ber_columns)
    )
    is_chosen = bool(wers or bers)
    axes, rates, notes = _named_columns(table)
    names = {i: rates.get(i, ("", title))[1] for i, title in enumerate(titles)}
    xs = xs or [i for i in axes if i not in wers + bers]
    if not is_chosen:
        wers = [i for i, (kind, _) in rates.items() if kind == "wer" and i not in xs]
        bers = [i for i, (kind, _) in rates.items() if kind == "ber" and i not in xs]
    has_other_axis = any(axis_of(t) and compact(t) != "ep" for t in titles)  # EP is AFF3CT's.
    if table.is_erasure_channel and not (choice.x_axis or has_other_axis):
        cause = "no header names an Eb/N0 column, and the erasure channel has no axis here"
        raise TableError(table.place, cause)
    causes = [] if xs else ["no header names an Eb/N0 column"]
    causes += [] if wers or bers else ["no column has WER, FER or BLER in its title"]
    if causes:
        advice = "it needs a column of rates between 0 and 1, and one of different x values"
        raise TableError(table.place, ", and ".join(causes), advice, is_choice=True)

    pairs: list[tuple[int, int | None]] = [(wer, None) for wer in wers]
    if is_chosen and len(wers) == len(bers):
        pairs = list(zip(wers, bers, strict=True))
    elif is_chosen or not wers:
        pairs += [(ber, ber) for ber in bers]
    else:  # A BER goes with the only WER of its name.
        for index, wer in enumerate(wers):
            same = [i for i in wers + bers if names[i].lower() == names[wer].lower()]
            pairs[index] = wer, same[1] if len(same) == 2 and same[1] in bers else None
    columns, notes = [], [] if is_chosen else notes
    for rate, ber in pairs:
        best = xs if choice.x_columns else _best_axes(table, xs, rate, wers, names[rate])
        x = max((x for x in best if x < rate), default=best[0])
        axis = choice.x_axis or axis_of(titles[x])
        if not axis and titles[x] == "x":
            axis = next(filter(None, map(axis_in, reversed(table.captions))), None)
        if axis == "unclear":
            title = "SNR" if titles[x] == "x" else titles[x]
            raise TableError(table.place, f"{excerpt(title)} is not known to be Eb/N0", "", True)
        if axis == "crossover" and table.is_erasure_channel:
            notes.append("the file speaks of the erasure channel, but this axis is a BSC's")
        notes += [] if axis else ["the x axis is taken to be Eb/N0 in dB"]
        name = names[rate] if len(titles) > 2 or rate in rates else ""
        if len(pairs) > 1:
            name = name or titles[rate] or f"column {rate + 1}"
        columns.append(Columns(name, x, axis or "ebn0", rate if rate in wers else None, ber))
    return columns, notes


def chosen(table: Table, references: tuple[str, ...]) -> list[int]:
    """The columns with these numbers or titles."""
    titles, columns = table.titles, []
    for reference in references:
        if reference.isdecimal() and 1 <= int(reference) <= len(titles):
            columns.append(int(reference) - 1)
        elif same := [i for i, title in enumerate(titles) if title.lower() == reference.lower()]:
            columns += same
        else:
            raise TableError(table.place, f"there is no column {excerpt(reference)}", "", True)
    return columns


def _named_columns(table: Table) -> tuple[list[int], dict[int, tuple[str, str]], list[str]]:
    """The x axes, each rate's kind and name, and notes. What no title says, a caption may."""
    titles = table.titles
    # WebPlotDigitizer titles its columns "name X" and "name Y".
    ys = [i for i, title in enumerate(titles) if title.split()[-1:] == ["Y"]]
    if ys and all(titles[i - 1] == titles[i][:-1] + "X" for i in ys):
        rates = {i: ((rate_of(titles[i]) or ("wer",))[0], titles[i][:-2]) for i in ys}
        return [i - 1 for i in ys], rates, ["Y is taken to be the word error rate"]
    axes, kinds = roles(titles)[0], rates_in("\n".join(table.captions))
    rates = {i: rate for i, title in enumerate(titles) if (rate := rate_of(title))}
    if not axes and titles[:1] == ["x"]:
        axes = [0] if any(map(axis_in, table.captions)) or "dB" in table.column(0)[0] else []
    others = [i for i, title in enumerate(titles) if title and i not in axes]
    are_names = not any(rates_in(title) or changes_in_a_run(title) for title in titles)
    if axes and are_names and len(kinds) == 1 and set(others) <= set(table.rate_columns()):
        note = f"the values are taken to be the {kinds[0].upper()} that the text speaks of"
        return axes, {i: (kinds[0], titles[i]) for i in others}, [note]
    return axes, rates, []


def _best_axes(table: Table, xs: list[int], rate: int, wers: list[int], name: str) -> list[int]:
    """Of the axes that stand together before a rate, or that share its name, Eb/N0 is the best."""
    titles = table.titles
    xs = [x for x in xs if axis_of(titles[x]) != "unclear"] or xs
    starts = [x for x in xs if x < rate and x - 1 in wers]
    if table.is_ordered and starts and min(xs) < min(wers):
        xs = [x for x in xs if starts[-1] <= x < rate]
    best = min((axis_of(titles[x]) for x in xs), key=_PREFERENCE.index)
    xs = [x for x in xs if axis_of(titles[x]) == best]
    if table.is_ordered:
        return xs
    rests = {x: re.sub(r"eb(?:over)?n[0o]|e[sc]n[0o]|snr|db", "", compact(titles[x])) for x in xs}
    xs = [x for x in xs if rests[x] == compact(name)] or [x for x in xs if not rests[x]] or xs
    xs = [x for x in xs if "db" in compact(titles[x])] or xs
    if len({tuple(table.column(x)) for x in xs}) > 1:
        cause = f"{excerpt(titles[rate])} could belong to any of several axes"
        raise TableError(table.place, cause, is_choice=True)
    return xs
