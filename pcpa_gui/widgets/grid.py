"""Where the cells of a word or a matrix are."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Grid:
    """Cells are numbered along the rows."""

    x: float
    y: float
    cell_width: float
    cell_height: float
    rows: int
    columns: int

    @classmethod
    def filling(cls, rect: QRectF, rows: int, columns: int) -> Self:
        """Cells get a whole number of pixels where that wastes little, so that edges are crisp."""
        width, height = (
            int(size) if size >= 12 else size
            for size in (max(rect.width(), 1) / columns, max(rect.height(), 1) / rows)
        )
        return cls(round(rect.x()), round(rect.y()), width, height, rows, columns)

    @classmethod
    def for_word(cls, rect: QRectF, m: int) -> Self:
        return cls.filling(rect, 1 << m // 2, 1 << (m + 1) // 2)

    @classmethod
    def single(cls, rect: QRectF) -> Self:
        return cls(rect.x(), rect.y(), max(rect.width(), 1), max(rect.height(), 1), 1, 1)

    def moved(self, y: float, cell_height: float, rows: int = 1) -> "Grid":
        """Another grid, whose columns line up with this one's."""
        return Grid(self.x, round(y), self.cell_width, max(cell_height, 1e-3), rows, self.columns)

    @property
    def rect(self) -> QRectF:
        return QRectF(self.x, self.y, self.cell_width * self.columns, self.cell_height * self.rows)

    @property
    def shape(self) -> tuple[float, float, int, int]:
        """The size of a cell, and the numbers of rows and columns."""
        return self.cell_width, self.cell_height, self.rows, self.columns

    def cell(self, index: int) -> QRectF:
        row, column = divmod(int(index), self.columns)
        width, height = self.cell_width, self.cell_height
        return QRectF(self.x + column * width, self.y + row * height, width, height)

    def row(self, row: int) -> QRectF:
        return self.cell(row * self.columns).united(self.cell((row + 1) * self.columns - 1))

    def column(self, column: int) -> QRectF:
        return self.cell(column).united(self.cell((self.rows - 1) * self.columns + column))

    def boxes(self, indices: IntArray | None = None) -> FloatArray:
        """Rows of x, y, width and height, for these cells or all."""
        chosen = np.arange(self.rows * self.columns) if indices is None else np.ravel(indices)
        rows, columns = np.divmod(chosen, self.columns)
        boxes = np.empty((len(chosen), 4))
        boxes[:] = self.x, self.y, self.cell_width, self.cell_height
        boxes[:, 0] += columns * self.cell_width
        boxes[:, 1] += rows * self.cell_height
        return boxes

    def at(self, point: QPointF) -> tuple[int, int] | None:
        """The row and column under a point."""
        row, column = (
            (point.y() - self.y) // self.cell_height,
            (point.x() - self.x) // self.cell_width,
        )
        return (
            (int(row), int(column)) if 0 <= row < self.rows and 0 <= column < self.columns else None
        )

    def index_at(self, point: QPointF) -> int | None:
        found = self.at(point)
        return None if found is None else found[0] * self.columns + found[1]


def position_margin(rows: int, binary: bool) -> float:
    """The room that a word's row numbers take on its left, in type sizes."""
    return max(2.0, 0.52 * rows.bit_length()) if binary else 2.0


def stride_for(spacing: float, needed: float) -> int:
    """The power of two such that labelling every so many cells gives each label room."""
    return 1 << (math.ceil(needed / max(spacing, 1e-3)) - 1).bit_length()
