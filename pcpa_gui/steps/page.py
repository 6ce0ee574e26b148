"""A page is one frame's picture: its panels, and which of them the step is about."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa_gui.models.formatting import number
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.models.step.catalogue import Topic
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps import actions
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.widgets.grid import Grid, position_margin
from pcpa_gui.widgets.painting import panels
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.painting.panels import Size
from pcpa_gui.widgets.theme import Pixels, Theme, as_llr

Caption = tuple[str, str]
"""A plain sentence, and a formula with this word's numbers, both for `rich_text.typeset`."""
Arrangement = Sequence[str | Sequence[str]]
"""Names of panels. Those of an inner list stay one above the other, and are equally wide."""

UNKNOWN_CODEWORD = "That needs the codeword sent, which is unknown for your own LLRs."

_INVITATION = re.compile(r" (Click|Press|\*\*Why\? →) [^.]*\.")
_MOST_MARKS = 64  # More marks of errors would hide colours that already show them.
_GUTTER = 5.6  # In type sizes, for the names of rows.


@dataclass(frozen=True)
class StepType:
    """One kind of step."""

    stage: str
    seconds: float
    caption: Callable[[Any], Caption]
    """Gets the frame."""
    focus: Arrangement = ()
    """The panels that it is about. Those that the page lacks are left out. With none, all."""
    context: Sequence[str] = ()
    """Those of them that are dimmed."""
    narrowed: Sequence[str] = ()
    """The grids in which all but the cells of `Page.about` are dimmed."""
    link: str = ""
    """The topic that its caption offers."""
    motion: Callable[[Any, Painter, Any], None] | None = None
    """Gets the page and the frame, and draws the cells that are on their way."""
    changing: Sequence[str] | None = None
    """The only panels that change while it plays, if it says. The others are drawn once."""
    looped: bool = False
    """Whether it comes in every iteration."""


class Panel(panels.Panel):
    def __init__(self, name: str, size: Size, draw: Callable[[Painter, QRectF], None]) -> None:
        self.name, self.size, self._draw = name, size, draw

    def draw(self, painter: Painter, rect: QRectF) -> None:
        self._draw(painter, rect)


class Page:
    """Made anew for each frame. A subclass gives `STEPS` and `panels`."""

    STEPS: ClassVar[Mapping[str, StepType]]

    def __init__(self, frame: Frame) -> None:
        self.frame, self.type = frame, self.STEPS[frame.step.kind]
        self.grids: dict[str, Grid] = {}
        """By name, those drawn so far. A motion finds its start and its end here."""
        self.focused, self.pinned = bool(frame.view.focus), True
        self.pinned = frame.view.focus not in ("", "auto") and any(
            panel.name == frame.view.focus for panel in self.panels()
        )
        """Whether the user has chosen one panel, whatever the step."""

    @classmethod
    def listed(cls, iteration: int, *kinds: str | tuple[str, int]) -> list[Step]:
        """One step of each kind, or as many parts of it as its count says."""
        counts = (kind if isinstance(kind, tuple) else (kind, 1) for kind in kinds)
        return [
            Step(kind, iteration, part, each.stage, each.seconds, each.looped)
            for kind, count in counts
            for each in [cls.STEPS[kind]]
            for part in range(count)
        ]

    @classmethod
    def caption(cls, frame: Frame, interactive: bool = False) -> Caption:
        """Only where the picture can be clicked does the sentence invite that."""
        sentence, formula = cls.STEPS[frame.step.kind].caption(frame)
        return sentence if interactive else _INVITATION.sub("", sentence), formula

    def panels(self) -> list[Panel]:
        raise NotImplementedError

    def whole(self) -> Arrangement:
        return [panel.name for panel in self.panels()]

    def focus(self) -> Arrangement:
        return self.type.focus or self.whole()

    def context(self) -> Sequence[str]:
        return self.type.context

    def changing(self) -> Sequence[str] | None:
        return self.type.changing

    def phase(self) -> Hashable:
        """What else the panels that are not `changing` depend on within a step."""
        return self.frame.t > 0

    def about(self) -> Mapping[str, ArrayLike]:
        """By their grid's name, the ids of the cells that the formula uses. They are framed."""
        return {}

    def link(self) -> str:
        return self.type.link

    def subtitle(self) -> str:
        """What the numbers belong to."""
        return f"{self.frame.annotated.code} · {self.frame.annotated.name}"

    def subspaces(self) -> int:
        """How many the keys ↑ and ↓ go through."""
        return 1

    @property
    def guided(self) -> bool:
        """Whether the step chooses what is shown."""
        return self.focused and not self.pinned

    # For panels to draw with

    def cells(
        self,
        painter: Painter,
        name: str,
        grid: Grid,
        values: NDArray[Any],
        truth: BitArray | None = None,
        *,
        like: FloatArray | None = None,
        pixels: Pixels | None = None,
        errors: bool = True,
        ids: IntArray | None = None,
        tip: Callable[[int], str] | None = None,
        click: Callable[[int], Any] | None = None,
        sources: Callable[[int], Iterable[Cell]] | None = None,
    ) -> None:
        """Draw LLRs, or bits if they are uint8, and give each cell its identity and its value.

        `truth` holds the bits that they should name, and where they do not, `errors` are marked.
        Tiny LLRs are rescaled, as those of `like` are. The rest is for `Painter.target`.
        """
        is_bits, lit = values.dtype == np.uint8, None
        llr = as_llr(values) if is_bits else rescaled(values, like)
        colours = self.pixels(painter.theme, llr, truth) if pixels is None else pixels
        if self.guided and name in self.type.narrowed:
            every = np.arange(values.size) if ids is None else ids.ravel()
            lit = np.flatnonzero(np.isin(every, self.about().get(name, [])))
        # Beside the large type of focus, tiny digits would only be clutter.
        digits = self.digits_in(name) and not (self.guided and grid.cell_width < 1.2 * painter.unit)
        with painter.sized(self.digit_unit(painter, grid)):
            if is_bits:
                painter.bits(grid, values, colours, lit)
            else:
                painter.cells(grid, llr, digits, colours, lit, self.decimals(painter, grid))
        wrong = np.flatnonzero(wrong_signs(llr, truth))
        if not self.digits_in(name) and not is_bits and grid.rows > 1:  # Errors are numbered.
            size = min(0.7 * grid.cell_height, grid.cell_width / (0.1 + 0.66 * len(str(llr.size))))
            painter.labels(grid.boxes(wrong), map(str, wrong.tolist()), size)
        if errors and (len(wrong) <= _MOST_MARKS or not self.by_agreement):
            painter.errors(grid.boxes(wrong))
        painter.target(name, grid, tip, click, values, ids, sources)
        self.grids[name] = grid

    def turned_cells(
        self,
        painter: Painter,
        name: str,
        grid: Grid,
        toward: FloatArray,
        tip: Callable[[int], str],
        click: Callable[[int], Any] | None = None,
        like: FloatArray | None = None,
    ) -> None:
        """Draw LLRs that are turned so that positive is right."""
        pixels = painter.theme.agreement_pixels(rescaled(toward, like))
        zeros = np.zeros(toward.shape, np.uint8)
        self.cells(
            painter, name, grid, toward, zeros, like=like, pixels=pixels, tip=tip, click=click
        )

    def digits_in(self, name: str) -> bool:
        """Whether a grid of LLRs shows their numbers, or only their colours."""
        return True

    def digit_unit(self, painter: Painter, grid: Grid) -> float:
        """In focus, digits fill their cells."""
        return max(painter.unit, 0.74 * grid.cell_height * self.focused)

    def decimals(self, painter: Painter, grid: Grid) -> int | None:
        """In focus, a second decimal is not worth smaller type."""
        return 1 if self.focused and grid.cell_width < 2.45 * grid.cell_height else None

    def waiting(self, painter: Painter, name: str, grid: Grid) -> None:
        """A place that the animation has yet to fill."""
        self.grids[name] = grid
        if not self.guided:
            painter.placeholder(grid)

    @property
    def by_agreement(self) -> bool:
        return self.frame.view.colouring == "agreement" and self.frame.annotated.known

    def pixels(self, theme: Theme, llr: FloatArray, truth: BitArray | None) -> Pixels:
        """The colours of cells: by their LLR, or by their agreement with the bits of `truth`."""
        if truth is None or not self.by_agreement:
            return theme.pixels(llr)
        return theme.agreement_pixels(llr * (1 - 2.0 * truth))

    def word_size(self, cell: float = 3.3, below: float = 0) -> Size:
        """For a panel with a title and a word, whose cells are so wide if there are eight."""
        m = self.frame.annotated.code.m
        return 2 + cell * min(1 << (m + 1) // 2, 8), 2.9 + below + 0.56 * cell * min(1 << m // 2, 5)

    def word_grid(
        self,
        painter: Painter,
        rect: QRectF,
        title: str,
        remark: str = "",
        ink: QColor | None = None,
        binary: bool = False,
        numbered: bool = True,
    ) -> Grid:
        """Draw a word's title and the numbers of its positions, and return its grid."""
        if not numbered:
            heading(painter, rect, title, remark, ink)
            room = rect.adjusted(0, 1.7 * painter.unit, 0, -0.3 * painter.unit)
            return Grid.for_word(room, self.frame.annotated.code.m)
        u, m, in_binary = (
            painter.unit,
            self.frame.annotated.code.m,
            binary or self.frame.view.binary,
        )
        margin = position_margin(1 << m // 2, in_binary) * u
        if self.focused and m <= 6 and not in_binary:  # Two digits need less.
            margin = 1.55 * u
        grid = Grid.for_word(rect.adjusted(margin, 2.6 * u, 0, -0.3 * u), m)
        painter.title(QRectF(grid.x, rect.y(), grid.rect.width(), 1.5 * u), title, remark, ink)
        painter.positions(grid, binary=in_binary)
        return grid

    def describe_bit(self, llr: FloatArray, z: int) -> str:
        annotated = self.frame.annotated
        text = f"**Bit {z}** ({z:0{annotated.code.m}b}):  L = {number(llr[z])}"
        if (sent := annotated.word.sent) is None:
            return text
        return f"{text}, sent {sent[z]}" + (": an error" if wrong_signs(llr, sent)[z] else "")

    def row_size(self, columns: int, height: float, above: float = 0) -> Size:
        """For a panel that `row_room` lays out, with room `above` it for headings."""
        if self.focused:
            return 3.3 * min(columns, 8), 1.45 * height + above + 1.9
        return 33, height + above + 0.45

    def row_room(
        self, painter: Painter, rect: QRectF, name: str, unit: str = "", above: float = 0
    ) -> QRectF:
        """Name a row of cells, on its left or in focus above it, and return the room for it."""
        u, muted = painter.unit, painter.theme.muted
        if self.focused:
            heading(painter, rect, f"**{name[0].upper()}{name[1:]}**{unit}")
            return rect.adjusted(0, (1.6 + above) * u, 0, -0.3 * u)
        room = rect.adjusted(_GUTTER * u, above * u, 0, -0.45 * u)
        label(painter, room.translated(0, -0.5 * u * bool(unit)), name, _GUTTER)
        painter.text(beside(room.translated(0, 0.55 * u), -_GUTTER * u), unit, RIGHT, muted, 0.85)
        return room


class Question:
    """An entry of the Why? menu."""

    question: ClassVar[str]
    rank: ClassVar[int | None]

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        raise NotImplementedError


class TopicPage(Page, Topic, Question):
    @classmethod
    def steps(cls, origin: Any) -> list[Step]:
        return cls.listed(origin.step.iteration, *cls.STEPS)

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        actions.open_topic(cls.name)(workspace)


def heading(
    painter: Painter, rect: QRectF, title: str, remark: str = "", ink: QColor | None = None
) -> None:
    """A title in the first line of a rectangle."""
    painter.title(QRectF(rect.x(), rect.y(), rect.width(), 1.5 * painter.unit), title, remark, ink)


def beside(row: QRectF, width: float) -> QRectF:
    """So many pixels on the right of a row, or if negative on its left, less a gap."""
    gap = 0.07 * abs(width)
    left = row.right() + gap if width > 0 else row.x() + width
    return QRectF(left, row.y(), abs(width) - gap, row.height())


def label(
    painter: Painter, row: QRectF, text: str, width: float, ink: QColor | None = None
) -> None:
    """Name a row, within so many type sizes on its left."""
    painter.text(beside(row, -width * painter.unit), text, RIGHT, ink or painter.theme.muted, 0.95)


def grown(boxes: FloatArray, pixels: float = 1) -> FloatArray:
    larger: FloatArray = boxes + pixels * np.array([-1, -1, 2, 2])
    return larger
