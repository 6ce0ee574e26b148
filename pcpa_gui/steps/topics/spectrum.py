"""One entry of the spectrum as the agreement of one codeword with the projection."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa_gui.models.formatting import coset_name, listing, number, percent, signed_sum
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.kinds.projection.subspace_panels import draw_spectrum
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import mix

_GUTTER, _TOTALS = 7.6, 12.0  # In type sizes, left and right of the rows.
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


def _chances(frame: Frame) -> FloatArray:
    """Of each entry's codeword, given the projection: in proportion to exp(agreement / 2)."""
    sizes = np.abs(frame.butterfly[-1])
    weights, complements = np.exp((sizes - sizes.max()) / 2), np.exp((-sizes - sizes.max()) / 2)
    chances: FloatArray = weights / (weights.sum() + complements.sum())
    return chances


class SpectrumPage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, size = self.u, self.area, frame.butterfly.shape[1]
        self.entry = _entry(frame)
        self.signs = 1 - 2.0 * _codeword(frame, self.entry)
        room = area.adjusted(_GUTTER * u, 1.4 * u, -_TOTALS * u, 0)
        room.setHeight(0.23 * area.height())
        self.spectrum = Grid.filling(room, 1, size)
        row = round(min(0.06 * area.height(), 2.4 * u))
        self.projection = self.spectrum.moved(room.bottom() + 1.9 * u, row)
        self.candidate = self.spectrum.moved(self.projection.rect.bottom() + 0.2 * u, row)
        self.terms = self.spectrum.moved(self.candidate.rect.bottom() + 0.5 * u, row)
        top = self.terms.rect.bottom() + 0.8 * u
        self.sums = self.spectrum.moved(top, area.bottom() - top)
        order = np.argsort(-np.abs(frame.butterfly[-1]), kind="stable")[:_RANKED].tolist()
        self.ranked = order if self.entry in order else [*order[:-1], self.entry]
        height = min((self.sums.cell_height - 1.8 * u) // len(self.ranked), row)
        self.ranking = self.spectrum.moved(top + 1.8 * u, height, len(self.ranked))

    @staticmethod
    def caption(frame: Frame) -> Caption:
        entry, spectrum, bits = _entry(frame), frame.butterfly[-1], _codeword(frame, _entry(frame))
        if frame.step.kind == "lay":
            negative = int(spectrum[entry] < 0)
            which = "negative, so its complement" if negative else "positive, so that word"
            return (
                f"Each bar stands for one first-order codeword. Bar {entry} is {which} lies under "
                "the projection, with +1 for 0 and −1 for 1. Click another bar to try its word.",
                f"c(T_t) = parity(t AND {entry}) ⊕ {negative} = {listing(bits, '', 32)}",
            )
        if frame.step.kind == "add":
            terms = frame.butterfly[0] * (1 - 2.0 * bits)
            return (
                "Where the candidate agrees with an LLR's sign it gains that LLR's size, and "
                "elsewhere it loses it. This **agreement** is the bar's height: the FHT is only a "
                "quick way to make all these sums.",
                f"{signed_sum(terms)} = {number(abs(spectrum[entry]))} = |entry {entry}|",
            )
        other = frame.runner_up if entry == frame.peak else entry
        first, second = abs(spectrum[frame.peak]), abs(spectrum[other])
        return (
            "An LLR is what going against its sign costs in log-likelihood, so a word's "
            "log-likelihood is half its agreement, plus a constant. The **tallest bar** is "
            "therefore the **likeliest** word.",
            f"ln p(word {frame.peak}) − ln p(word {other}) = ({number(first)} − "
            f"{number(second)}) / 2 = {number((first - second) / 2)}",
        )

    def draw(self, painter: CellPainter) -> None:
        frame, theme, shown = self.frame, painter.theme, self.frame.shown_butterfly[0]
        painter.qpainter.fillRect(
            self.spectrum.cell(self.entry), mix(theme.base, theme.accent, 0.14)
        )
        painter.headings(self.spectrum, str, 0.9)
        draw_spectrum(painter, self.spectrum, frame, 1)
        self.label(painter, self.spectrum.rect, "spectrum", _GUTTER)
        bar = f"bar {self.entry}:  **{number(abs(frame.butterfly[-1, self.entry]))}**"
        painter.text(self.after(self.spectrum.rect, _TOTALS), bar, ink=theme.accent, size=1.1)

        painter.headings(self.projection, coset_name, 0.9)
        painter.cells(self.projection, shown)
        self.label(
            painter, self.projection.rect, "projection" + unit_text(frame.butterfly[0]), _GUTTER
        )
        self.label(painter, self.candidate.rect, f"× word {self.entry}", _GUTTER)
        with painter.faded(ease(frame.progress("lay"))):
            painter.cells(self.candidate, 6 * self.signs, numbers=False)
            size = painter.type_size(self.candidate.cell_width, self.candidate.cell_height, 1.5)
            names = ("+1" if sign > 0 else "−1" for sign in self.signs)
            painter.labels(self.candidate.boxes(), names, size)

        terms, added = shown * self.signs, int(np.ceil(frame.progress("add") * len(shown)))
        self.label(painter, self.terms.rect, "= agreement", _GUTTER)
        painter.placeholder(self.terms)
        if added:
            tints = theme.tints((theme.right, 0.25), (theme.wrong, 0.35))[(terms < 0).astype(int)]
            with painter.clipped(self.terms.cell(0).united(self.terms.cell(added - 1))):
                painter.cells(self.terms, terms, pixels=tints)
            total = number(float((frame.butterfly[0] * self.signs)[:added].sum()))
            room = self.after(self.terms.rect, _TOTALS)
            painter.text(room, f"sum:  **{total}**", ink=theme.accent, size=1.1)
        if frame.step.kind == "rank":
            with painter.faded(ease(frame.t)):
                self._rank(painter)
        else:
            self._staircase(painter, terms, added)

    def _staircase(self, painter: CellPainter, terms: FloatArray, added: int) -> None:
        """Each term as a step up or down from the sum before it."""
        theme, rect, sums = painter.theme, self.sums.rect, np.cumsum([0, *terms])
        best = float(np.abs(self.frame.shown_butterfly[-1]).max())
        low, high = sums.min(), max(sums.max(), best)
        scale = (rect.height() - self.u) / ((high - low) or 1)
        ys = rect.bottom() - (sums - low) * scale
        self.label(painter, rect, "running sum", _GUTTER)
        peak = rect.bottom() - (best - low) * scale
        for y, text, dashed in ((ys[0], "0", False), (peak, "the peak", True)):
            painter.lines(np.array([rect.left(), y, rect.right(), y]), theme.muted, dashed=dashed)
            line = QRectF(rect.x(), min(y, rect.bottom() - 0.4 * self.u), rect.width(), 0)
            painter.text(self.after(line, _TOTALS), text, ink=theme.muted, size=0.9)
        boxes = self.sums.boxes()
        boxes[:, 1], boxes[:, 3] = np.minimum(ys[:-1], ys[1:]), np.maximum(np.abs(np.diff(ys)), 2)
        tints = theme.tints((theme.right, 0.6), (theme.wrong, 0.7))[(terms < 0).astype(int)]
        painter.loose_cells(boxes[:added], terms[:added], False, tints[:added])

    def _rank(self, painter: CellPainter) -> None:
        frame, theme, u, grid = self.frame, painter.theme, self.u, self.ranking
        words = np.stack([_codeword(frame, entry) for entry in self.ranked])
        title = f"**The likeliest of all {2 * grid.columns} first-order words**"
        painter.text(self.above(grid), f"{title}, framed where they go against an LLR")
        painter.bits(grid, words)
        against = np.flatnonzero(frame.butterfly[0] * (1 - 2.0 * words) < 0)
        painter.outlines(grid.boxes(against) + np.array([1, 1, -1, -1]), theme.ink, 0.6)
        heading = self.after(self.above(grid), _TOTALS)
        painter.title(heading, "sum", "chance", theme.ink)
        chances, truth = _chances(frame), frame.truth(-1)
        for row, entry in enumerate(self.ranked):
            ink = theme.accent if entry == self.entry else theme.muted
            self.label(painter, grid.row(row), f"word {entry}", _GUTTER, ink)
            if truth is not None and (words[row] == truth).all():
                painter.tick(QPointF(self.area.x() + u, grid.row(row).center().y()), True, 0.4 * u)
            room = self.after(grid.row(row), _TOTALS)
            painter.text(room, number(abs(frame.butterfly[-1, entry])), ink=ink)
            bar = room.adjusted(4.4 * u, 2, 0, -2)
            painter.qpainter.fillRect(bar, theme.placeholder)
            share = QRectF(bar.x(), bar.y(), bar.width() * chances[entry], bar.height())
            painter.qpainter.fillRect(share, mix(theme.base, theme.accent, 0.4))
            painter.text(bar.adjusted(0, 0, -3, 0), percent(chances[entry]), RIGHT)

    def targets(self) -> list[Target]:
        projected, spectrum = self.frame.butterfly[0], self.frame.butterfly[-1]

        def bar(entry: int) -> str:
            return f"**Entry {entry}** = {number(spectrum[entry])}\nClick to try its codeword"

        def product(t: int) -> str:
            factors = f"{number(projected[t])} × {number(self.signs[t], 0)}"
            return f"**T_{t}**:  {factors} = {number(projected[t] * self.signs[t])}"

        found = [Target(self.spectrum, bar, lambda entry: ("candidate", entry))]
        found += [Target(grid, product) for grid in (self.projection, self.candidate, self.terms)]
        if self.frame.step.kind == "rank":
            entries = np.repeat(self.ranked, self.ranking.columns).tolist()
            found.append(
                Target(self.ranking, lambda i: bar(entries[i]), lambda i: ("candidate", entries[i]))
            )
        return found
