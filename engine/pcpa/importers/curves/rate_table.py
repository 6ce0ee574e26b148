"""From a table's cells to curves: what each value is, and which rows belong together."""

import math
import re

from pcpa.analysis.overlay import Overlay
from pcpa.channels.axes import Axis
from pcpa.importers.curves import titles as meanings
from pcpa.importers.curves.columns import Choice, Columns, TableError, chosen, find_columns
from pcpa.importers.curves.table import MAX_RATE, MISSING, Table, is_value, value_of
from pcpa.importers.curves.titles import NAME_TITLES, X_AXES, XAxis, compact, name_columns
from pcpa.text import excerpt, is_number, parse_number

_STORED_AXES: dict[XAxis, Axis] = {"ebn0": "ebn0", "ebn0-linear": "ebn0", "crossover": "crossover"}


def parse_code_rate(text: str) -> float:
    """Return k/n, given as a fraction or a number.

    >>> parse_code_rate("64/128"), parse_code_rate("0,25")
    (0.5, 0.25)
    """
    k, n = (parse_number(t) if is_number(t) else 0 for t in f"{text}/1".split("/")[:2])
    if not 0 < k <= n < math.inf or text.count("/") > 1:
        raise ValueError(f"{excerpt(text)} is no code rate; give k/n, such as 64/128 or 0.5")
    return k / n


def read_curves(table: Table, choice: Choice) -> tuple[list[Overlay], list[str]]:
    """A curve for each rate column and each decoder that the rows name, and notes on them.

    A curve that the table does not name has an empty name.
    """
    table = table.transposed() if choice.transpose else table
    (series, notes), titles = find_columns(table, choice), table.titles
    keys = chosen(table, choice.name_columns) or name_columns(titles)
    keys = [key for key in keys if any(table.column(key))] or table.settings(series[0].x)
    used = {i for one in series for i in (one.x, one.wer, one.ber, *keys) if i is not None}
    notes += _check_widths(table, choice, used)
    points: dict[tuple[Columns, tuple[str, ...]], dict[float, tuple[float | None, ...]]] = {}
    group = ("",) * len(keys)
    for number, cells in table.rows:
        place, cells = f"{table.row_label} {number}", cells + [""] * (len(titles) - len(cells))
        if any(cells[key] for key in keys):  # Merged cells name only the curve's first row.
            group = tuple(" ".join(cells[key].split()) for key in keys)
        for one in series:
            try:
                wer, ber = (
                    None if i is None else _rate(titles[i], cells[i]) for i in (one.wer, one.ber)
                )
                if (ber if one.wer is None else wer) is None:
                    if any(cell.startswith(("<", "≤")) for cell in cells):
                        notes.append(f"{place}: an upper limit was left out")
                    continue
                x = _x(cells[one.x], one.axis)
            except ValueError as error:
                other = "choose other columns" if choice.x_columns else "delete the row"
                raise TableError(place, str(error), f"correct it, or {other}") from None
            if wer and wer > 1:
                notes.append(f"{place}: {wer:g} is read as 1")
            rates = wer and min(wer, 1.0), ber and min(ber, 1.0)
            if points.setdefault((one, group), {}).setdefault(x, rates) != rates:
                advice = "delete one of the two, or tell the curves apart in a column titled name"
                raise TableError(place, f"a second, different rate at {cells[one.x]}", advice, True)
    if not points:
        raise TableError(table.place, "there are no error rates below the header")
    scaled = [titles[i] for i in used if meanings.is_scaled(titles[i])]
    notes += [f"the values under {excerpt(t)} were converted to plain rates" for t in scaled]
    names = _group_names({group for _, group in points}, [titles[key] for key in keys])
    curves = []
    for one, group in sorted(points, key=lambda key: series.index(key[0])):
        xs, pairs = zip(*sorted(points[one, group].items()), strict=True)
        wers, bers = zip(*pairs, strict=True)
        name = " ".join(filter(None, (table.name, names[group], one.name)))
        has_ber, axis = any(ber is not None for ber in bers), _STORED_AXES.get(one.axis, "esn0")
        curves.append(
            Overlay(name, xs, wers, bers if has_ber else None, "", axis, choice.code_rate)
        )
    return curves, table.notes + notes


def _check_widths(table: Table, choice: Choice, used: set[int]) -> list[str]:
    """Refuse rows whose cells may stand under the wrong titles, or return notes on them."""
    widths, notes = {len(cells) for _, cells in table.rows}, []
    # With columns chosen by number, the header need not fit the rows.
    by_number = any(map(str.isdecimal, choice.wer_columns + choice.ber_columns))
    width = len(table.header) if table.header and not by_number else max(widths)
    for number, cells in table.rows:
        place, surplus = f"{table.row_label} {number}", list(filter(None, cells[width:]))
        if surplus and (is_number(surplus[0]) or not table.hides_gaps):
            cause = f"{len(cells)} cells under {width} titles"
            advice = "quote any cell that holds the delimiter, such as a decimal comma"
            raise TableError(place, cause, advice, is_choice=len(widths) == 1)
        if len(cells) < width and table.hides_gaps:
            is_sure, cause = used == set(range(len(used))), f"{len(cells)} of {width} cells"
            if max(used) >= len(cells) or not (is_sure or max(widths) >= width):
                advice = "complete the row, with NaN for a missing rate"
                raise TableError(place, f"only {cause}", advice, is_choice=len(widths) == 1)
            notes += [] if is_sure else [f"{place} has {cause}, taken to be the first"]
    return notes


def _x(cell: str, axis: XAxis) -> float:
    """The value on the axis that an overlay stores: Eb/N0, Es/N0 or the crossover probability."""
    if not is_value(cell) or not math.isfinite(x := value_of(cell)):
        raise ValueError(f"{X_AXES[axis]} must be a finite number, not {excerpt(cell)}")
    if axis not in ("ebn0", "esn0", "snr") and (x <= 0 or (axis == "crossover" and x > 0.5)):
        raise ValueError(f"{excerpt(cell)} cannot be {X_AXES[axis]}")
    if axis in ("sigma", "ebn0-linear"):
        x = (-20 if axis == "sigma" else 10) * math.log10(x)
    return x - 10 * math.log10(2) if axis in ("sigma", "snr") else x


def _rate(title: str, cell: str) -> float | None:
    """A rate may be a fraction or have a margin, and its title may give a factor or a logarithm."""
    if cell.lower() in MISSING or cell.startswith(("<", "≤")):
        return None
    if counts := re.fullmatch(r"(\d{1,18}) ?/ ?([1-9]\d{0,18})", cell):
        rate = int(counts[1]) / int(counts[2])
    else:
        rate = parse_number(re.split(r"±|\+/?-", cell)[0] or cell)
    if "%" in title and "%" not in cell:
        rate /= 100
    elif logarithm := meanings.LOGARITHM.search(title):
        rate = 10 ** min(-rate if logarithm[1] else rate, 1)
    elif scale := meanings.SCALE.search(title):  # "×10^3" and "×10^-3" are used to mean the same.
        rate /= 10 ** int(scale[1])
    if not 0 <= rate <= MAX_RATE:
        raise ValueError(f"{excerpt(cell)} under {excerpt(title)} is not a rate between 0 and 1")
    return rate


def _group_names(groups: set[tuple[str, ...]], titles: list[str]) -> dict[tuple[str, ...], str]:
    """Name each group of rows by its name column, and such others as tell the groups apart."""
    shown = [0] if titles and compact(titles[0]) in NAME_TITLES else []

    def distinct(columns: list[int]) -> int:
        return len({tuple(group[i] for i in columns) for group in groups})

    for column in range(len(titles)):
        if distinct([*shown, column]) > distinct(shown):
            shown.append(column)

    def part(title: str, cell: str) -> str:
        # An apostrophe keeps a spreadsheet from taking a name for a formula.
        cell = re.sub(r"^'(?=[=+@-])", "", cell)
        is_setting = len(title) == 1 or (is_number(cell) and compact(title) not in NAME_TITLES)
        return f"{title}={cell}" if title and is_setting else cell

    return {g: " ".join(part(titles[i], g[i]) for i in shown if g[i]) for g in groups}
