"""One entry of the spectrum as the agreement of one codeword with the projection."""

from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa.decoders import rules
from pcpa_gui.models.formatting import coset_name, listing, number, percent, signed_sum
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.subspace_panels import draw_spectrum
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, beside, grown, heading, label
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.steps.topics.fold import folds_of
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_GUTTER, _TOTALS = 5.4, 7.0  # In type sizes, left and right of the rows.
_RANKED = 5


def _entry(frame: Frame) -> int:
    chosen = frame.view.candidate
    return frame.peak if chosen is None or chosen >= frame.butterfly.shape[1] else chosen


def _codeword(frame: Frame, entry: int) -> BitArray:
    """An entry's first-order word, or its complement if the entry is negative."""
    spectrum = frame.butterfly[-1]
    parity = np.bitwise_count(entry & np.arange(len(spectrum))) & 1
    bits: BitArray = parity ^ np.uint8(spectrum[entry] < 0)
    return bits


def _name(frame: Frame, entry: int) -> str:
    return f"{'opposite of' if frame.butterfly[-1, entry] < 0 else 'pattern'} {entry}"


def _caption(frame: Frame) -> Caption:
    entry, spectrum, bits = _entry(frame), frame.butterfly[-1], _codeword(frame, _entry(frame))
    if frame.step.kind == "lay":
        negative = int(spectrum[entry] < 0)
        which = "negative, so its opposite" if negative else "positive, so that pattern"
        return (
            f"Each bar stands for a **pattern**, a first-order codeword. Bar {entry} is {which} "
            "lies under the projection, with +1 for 0 and −1 for 1. Click another bar to try it.",
            f"c(T_t) = parity(t AND {entry}) ⊕ {negative} = {listing(bits, '', 32)}",
        )
    if frame.step.kind == "add":
        terms = frame.butterfly[0] * (1 - 2 * bits.astype(int))
        return (
            "Where the pattern agrees with an LLR's sign it gains that LLR's size, and "
            "elsewhere it loses it. This **score** is the bar's height: the FHT is only a "
            "quick way to make all these sums.",
            f"{signed_sum(terms)} = {number(abs(spectrum[entry]))} = |entry {entry}|",
        )
    other = frame.runner_up if entry == frame.peak else entry
    first, second = abs(spectrum[frame.peak]), abs(spectrum[other])
    unit = frame.annotated.unit
    scaling = "" if unit == 1 else f" · {number(unit)}"
    return (
        "An LLR is what going against its sign costs in log-likelihood, so a word's "
        "log-likelihood is half its score, plus a constant. The **tallest bar** is "
        "therefore the **likeliest** word.",
        f"ln p(word {frame.peak}) − ln p(word {other}) = ({number(first)} − "
        f"{number(second)}){scaling} / 2 = {number((first - second) * unit / 2)}",
    )


class Spectrum(ProjectionTopic):
    name, rank = "spectrum", 40
    question, button = "Why does the peak name the likeliest word?", "Why the peak?"
    STEPS: ClassVar = {
        "lay": StepType("A pattern", 1.0, _caption, [("spectrum", "agreement")]),
        "add": StepType("Its score", 3.0, _caption, [("agreement", "staircase")]),
        "rank": StepType("The likeliest", 1.2, _caption, [("spectrum", "ranking")], ["spectrum"]),
    }

    def subtitle(self) -> str:
        frame, k = self.frame, self.frame.step.iteration
        return f"{frame.annotated.code} · B_{frame.subspace + 1} · iteration {k + 1}"

    def panels(self) -> list[Panel]:
        width, kind = 31 if self.focused else 50, self.frame.step.kind
        rows = 2 if self.guided and kind == "lay" else 3
        last = ("ranking", self._ranking) if kind == "rank" else ("staircase", self._staircase)
        return [
            Panel("spectrum", (width, 6.5), self._spectrum),
            Panel("agreement", (width, 1.9 + 2.3 * rows), partial(self._agreement, rows)),
            Panel(last[0], (width, 5.5 if self.focused and kind != "rank" else 11), last[1]),
        ]

    def whole(self) -> Arrangement:
        return [[panel.name for panel in self.panels()]]

    @property
    def _terms(self) -> FloatArray:
        frame = self.frame
        return np.asarray(
            frame.butterfly[0] * (1 - 2 * _codeword(frame, _entry(frame)).astype(int))
        )

    def _grid(self, painter: Painter, rect: QRectF, top: float, rows: int = 1) -> Grid:
        """In focus, only the ranking has anything on the right."""
        u, totals = painter.unit, _TOTALS * (not self.focused or self.frame.step.kind == "rank")
        room = rect.adjusted(_GUTTER * u, top * u, -totals * u, -0.3 * u)
        return Grid.filling(room, rows, self.frame.butterfly.shape[1])

    def _spectrum(self, painter: Painter, rect: QRectF) -> None:
        theme, grid = painter.theme, self._grid(painter, rect, 0)
        painter.fill(grid.cell(_entry(self.frame)), mix(theme.base, theme.accent, 0.14))
        draw_spectrum(self, painter, self.frame, grid, 1)
        label(painter, grid.rect, "spectrum", _GUTTER)

    def _agreement(self, rows: int, painter: Painter, rect: QRectF) -> None:
        frame, theme, terms, projected = (
            self.frame,
            painter.theme,
            self._terms,
            self.frame.butterfly[0],
        )
        table, signs = (
            self._grid(painter, rect, 1.6, rows),
            1 - 2.0 * _codeword(frame, _entry(frame)),
        )
        upper, middle, lower = (
            table.moved(table.y + row * table.cell_height, table.cell_height - 3)
            for row in range(3)
        )

        def tip(t: int) -> str:
            return (
                f"**T_{t}**:  {number(projected[t])} × {number(signs[t], 0)} = {number(terms[t])}"
            )

        painter.headings(upper, coset_name, 0.9)
        label(painter, upper.rect, "projection" + unit_text(projected), _GUTTER)
        self.cells(painter, "projection", upper, projected, tip=tip)
        label(painter, middle.rect, _name(frame, _entry(frame)), _GUTTER)
        with (
            painter.faded(ease(frame.progress("lay"))),
            painter.sized(self.digit_unit(painter, middle)),
        ):
            painter.cells(middle, 6 * signs, numbers=False)
            size = painter.type_size(middle.cell_width, middle.cell_height, 1.6)
            painter.labels(middle.boxes(), ("+1" if sign > 0 else "−1" for sign in signs), size)
            painter.target("candidate", middle, tip, values=signs)
        if rows > 2:
            label(painter, lower.rect, "product", _GUTTER)
            self.waiting(painter, "terms", lower)
        if added := int(np.ceil(frame.progress("add") * len(terms))):
            tints = theme.tints((theme.right, 0.25), (theme.wrong, 0.35))[(terms < 0).astype(int)]
            with painter.clipped(lower.cell(0).united(lower.cell(added - 1))):
                self.cells(painter, "terms", lower, terms, like=projected, pixels=tints, tip=tip)

    def _staircase(self, painter: Painter, rect: QRectF) -> None:
        """Each term as a step up or down from the sum before it."""
        frame, theme, u, grid = (
            self.frame,
            painter.theme,
            painter.unit,
            self._grid(painter, rect, 1.4),
        )
        terms, area = self._terms, grid.rect
        sums, best = np.cumsum([0, *terms]), float(abs(frame.butterfly[-1, frame.peak]))
        added, low = int(np.ceil(frame.progress("add") * len(terms))), sums.min()
        ys = (
            area.bottom()
            - (np.append(sums, best) - low) / (max(*sums, best) - low or 1) * area.height()
        )
        label(painter, area, "running sum", _GUTTER)
        for y, dashed in ((ys[0], False), (ys[-1], True)):
            painter.lines([area.left(), y, area.right(), y], theme.muted, dashed=dashed)
        above = QRectF(area.x(), ys[-1] - 1.4 * u, area.width(), 1.4 * u)
        painter.text(above, f"the best of all: {number(best)}", ink=theme.muted, size=0.9)
        end = QRectF(area.x(), ys[added // 2 : added + 1].min() - 1.4 * u, area.width(), 1.4 * u)
        painter.text(
            end, f"score:  **{number(sums[added])}**" * bool(added), RIGHT, theme.accent, 1.1
        )
        boxes, ys = grid.boxes(), ys[:-1]
        boxes[:, 1], boxes[:, 3] = np.minimum(ys[:-1], ys[1:]), np.maximum(np.abs(np.diff(ys)), 2)
        tints = theme.tints((theme.right, 0.6), (theme.wrong, 0.7))[(terms < 0).astype(int)]
        painter.loose_cells(boxes[:added], terms[:added], False, tints[:added])
        painter.target(
            "staircase", boxes[:added], lambda t: f"Up to T_{t} the sum is {number(sums[t + 1])}",
            values=sums[1 : added + 1],
        )  # fmt: skip

    def _ranking(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, chosen = self.frame, painter.theme, painter.unit, _entry(self.frame)
        costs = rules.codeword_costs(frame.butterfly[0] * frame.annotated.trace.unit)
        odds = np.exp(costs.min() - costs)
        order = np.argsort(-odds.max(axis=0), kind="stable").tolist()
        ranked = list(dict.fromkeys([frame.peak, *order]))[:_RANKED]
        ranked = ranked if chosen in ranked else [*ranked[:-1], chosen]
        words = np.stack([_codeword(frame, entry) for entry in ranked])
        grid, entries = (
            self._grid(painter, rect, 1.8, len(ranked)),
            np.repeat(ranked, words.shape[1]),
        )
        title = f"**The likeliest of all {2 * grid.columns} patterns**"
        with painter.faded(ease(frame.t)):
            heading(painter, rect.adjusted(_GUTTER * u, 0, 0, 0), title, "chance")
            self.cells(
                painter, "ranking", grid, words,
                tip=lambda _: "A frame shows where this pattern goes against an LLR",
                click=lambda i: actions.select(candidate=int(entries[i])),
            )  # fmt: skip
            against = np.flatnonzero(frame.butterfly[0] * (1 - 2.0 * words) < 0)
            painter.outlines(grown(grid.boxes(against), -1), theme.ink, 0.6)
            truth = folds_of(frame)[-1].bits if frame.annotated.known else None
            for row, entry in enumerate(ranked):
                place, chance = grid.row(row), odds[:, entry].max() / odds.sum()
                label(
                    painter,
                    place,
                    _name(frame, entry),
                    _GUTTER,
                    theme.accent if entry == chosen else None,
                )
                bar = beside(place, _TOTALS * u).adjusted(0, 2, 0, -2)
                painter.fill(bar, theme.placeholder)
                share = bar.adjusted(0, 0, (chance - 1) * bar.width(), 0)
                painter.fill(share, mix(theme.base, theme.accent, 0.4))
                painter.text(bar.adjusted(0, 0, -3, 0), percent(chance), RIGHT, size=1.2)
                if truth is not None and (words[row] == truth).all():
                    painter.tick(QPointF(bar.x() + 0.8 * u, bar.center().y()), True, 0.4 * u)
