"""Advice on a table that gave no curves. Flags are suggested only once they have read it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from pcpa.importers.curves.columns import Choice, TableError
from pcpa.importers.curves.rate_table import read_curves
from pcpa.importers.curves.table import Table
from pcpa.importers.curves.titles import X_AXES, XAxis, axis_of, compact, rate_of
from pcpa.text import excerpt

_MAX_COLUMNS = 20  # More are neither listed nor tried.


def advise(table: Table, choice: Choice, error: TableError) -> tuple[str, str]:
    """What to do on the command line, and in the window."""
    for other in _candidates(table, choice) if error.is_choice else ():
        with suppress(TableError):
            read_curves(table, other)
            return _describe(table, choice, other)
    return error.advice, error.advice


def _candidates(table: Table, choice: Choice) -> Iterator[Choice]:
    """The user's own columns and then the likely ones, with an axis and names as needed."""
    is_wide = not table.header and len(table.titles) > len(table.rows)
    turns = [choice.transpose] if choice.transpose or table.is_titled else [is_wide, not is_wide]
    for turn in turns:
        shown = table.transposed() if turn else table
        is_sigma = any(compact(title) in ("sigma", "σ") for title in shown.header)
        # A column names curves only if it is the same at several points.
        sizes = [(len(set(shown.column(i))), i) for i in range(len(shown.titles))[:_MAX_COLUMNS]]
        names = [(str(i + 1),) for size, i in sorted(sizes) if 1 < size < len(shown.rows)]
        for base in filter(None, (choice, _likely_columns(shown, replace(choice, transpose=turn)))):
            axes: list[XAxis | None] = [
                base.x_axis,
                base.x_axis or ("sigma" if is_sigma else "ebn0"),
            ]
            for name, axis in product([base.name_columns, *names], axes):
                yield replace(base, x_axis=axis, name_columns=name)


def _likely_columns(table: Table, choice: Choice) -> Choice | None:
    """Rates lie between 0 and 1. If they rise along an unnamed x axis, that is the noise."""
    titles, rates, axis = table.titles, table.rate_columns(), choice.x_axis
    if len(titles) == len(table.header) + 1 and not any(rate_of(titles[i]) for i in rates):
        titles = ["", *table.header]  # R and pandas put an untitled label before each row.
    wers = [i for i in rates if (rate_of(titles[i]) or ("",))[0] == "wer"][:1] or rates[-1:]
    others = {i: xs for i in range(len(titles)) if i not in wers and (xs := table.values(i))}
    if not (wers and others):
        return None
    x = min(others, key=lambda i: (not axis_of(titles[i]), len(set(others[i])) < len(others[i])))
    if not any(map(rate_of, titles)) and all(titles[i] for i in rates):  # These name curves.
        wers = [i for i in rates if i != x][:8]
    points = sorted(zip(others[x], table.values(wers[0]), strict=False))
    if not axis_of(titles[x]) and points[0][1] < points[-1][1] and points[0][0] > 0:
        axis = axis or ("crossover" if points[-1][0] <= 0.5 else "sigma")
    columns = tuple(str(i + 1) for i in wers)
    return replace(choice, x_columns=(str(x + 1),), wer_columns=columns, x_axis=axis)


def _describe(table: Table, old: Choice, new: Choice) -> tuple[str, str]:
    steps, lists = {}, []  # Each flag, and what does the same in the window.
    if new.transpose != old.transpose:
        steps["--transpose"] = "swap rows and columns"
    if (new.x_columns, new.wer_columns) != (old.x_columns, old.wer_columns):
        flags = " --wer-column ".join([f"--x-column {new.x_columns[0]}", *new.wer_columns])
        steps[flags] = "say what each column is under “Use as”"
    if new.name_columns != old.name_columns:
        number = new.name_columns[0]
        steps[f"--name-column {number}"] = f"choose column {number} as “Curve name”"
    if steps:
        table = table.transposed() if new.transpose else table
        titles = enumerate(table.titles[:_MAX_COLUMNS])
        shown = (f"{i + 1} {excerpt(title or table.column(i)[0] + ', …')}" for i, title in titles)
        lists.append("the columns are " + ", ".join(shown))
    if new.x_axis != old.x_axis:
        steps[f"--overlay-axis {new.x_axis}"] = "choose what the x axis is"
        lists.append("the axes are " + ", ".join(f"{key} ({X_AXES[key]})" for key in X_AXES))
        lists += ["the erasure channel has no axis here"] * (new.x_axis == "crossover")
    verb = "choose other columns" if old.x_columns or old.wer_columns else "say how to read it"
    text = "; ".join([f"{verb}, as in {' '.join(steps)}", *lists])
    return text, ", and ".join(steps.values())
