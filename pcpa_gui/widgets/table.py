"""A table of text, with real subscripts in its headings and cells."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QPointF,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionHeader,
    QStyleOptionViewItem,
    QTableView,
)

from pcpa_gui.widgets import rich_text, theme
from pcpa_gui.widgets.text_layout import draw_document, rich_document

Index = QModelIndex | QPersistentModelIndex
PREFIX_ROLE = Qt.ItemDataRole.UserRole
"""Text that is shown before an item's own, and is not edited with it."""
_ROOT = QModelIndex()


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QTableView, headings: Sequence[str]) -> None:
        super().__init__(parent)
        self.headings, self.count = headings, 0
        self.cells: Callable[[int], Sequence[str]] = lambda _: ()
        self.tip: Callable[[int], str] = lambda _: ""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return self.cells(index.row())[index.column()]
        return self.tip(index.row()) if role == Qt.ItemDataRole.ToolTipRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        named = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.headings[section] if named else None


def _draw_markup(painter: QPainter, rect: QRect, markup: str, font: QFont, ink: QColor) -> None:
    document = rich_document(markup, font.toString())
    top = rect.center().y() + 1 - document.size().height() / 2
    painter.save()
    painter.setClipRect(rect.adjusted(0, 0, -2, 0))
    draw_document(painter, document, QPointF(rect.left() + 3, top), ink)
    painter.restore()


class RichDelegate(QStyledItemDelegate):
    """Draws an item's text through `markup`, which must escape it."""

    def __init__(self, parent: Any, markup: Callable[[str], str], keeps_end: bool = False) -> None:
        super().__init__(parent)
        self._markup, self._keeps_end = markup, keeps_end

    def _fitted(self, text: str, width: int, font: QFont) -> str:
        """With `keeps_end`, words give way in the middle, as a sweep's names differ at the end."""
        first, *rest = text.split(" ")
        markup = self._markup(text)
        while self._keeps_end and rest[1:]:
            if rich_document(markup, font.toString()).size().width() <= width - 5:
                break
            rest = rest[1:]
            markup = self._markup(" ".join([first, "…", *rest]))
        return markup

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        item: Any = QStyleOptionViewItem(option)
        self.initStyleOption(item, index)
        style, colours = item.widget.style(), theme.current()
        text = (index.data(PREFIX_ROLE) or "") + item.text
        rect = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, item, item.widget)
        item.text = ""
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, item, painter, item.widget)
        if colours.is_dark and item.features & item.ViewItemFeature.HasCheckIndicator:
            check = QStyle.SubElement.SE_ItemViewItemCheckIndicator
            painter.setPen(colours.muted)  # Fusion's own border vanishes on dark.
            painter.drawRect(style.subElementRect(check, item, item.widget).adjusted(0, 0, -1, -1))
        ink = colours.on_accent if item.state & QStyle.StateFlag.State_Selected else colours.ink
        _draw_markup(painter, rect, self._fitted(text, rect.width(), item.font), item.font, ink)


class _Header(QHeaderView):
    def _markup(self, section: int) -> str:
        return rich_text.typeset(self.model().headerData(section, self.orientation()))

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        option: Any = QStyleOptionHeader()
        self.initStyleOption(option)
        option.rect = rect
        self.style().drawControl(QStyle.ControlElement.CE_HeaderSection, option, painter, self)
        _draw_markup(painter, rect, self._markup(section), self.font(), theme.current().muted)

    def sectionSizeFromContents(self, section: int) -> QSize:
        width = rich_document(self._markup(section), self.font().toString()).idealWidth()
        return QSize(int(width) + 10, self.fontMetrics().height() + 8)


class Table(QTableView):
    """Cells are asked for only as they come into view, so any number of rows will do."""

    def __init__(self, name: str, headings: Sequence[str], markup: Callable[[str], str]) -> None:
        """`markup` sets the first column, and the others are plain."""
        super().__init__()
        self.rows = _Rows(self, headings)
        self.setAccessibleName(name)
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal, self))
        self.setModel(self.rows)
        self.setItemDelegateForColumn(0, RichDelegate(self, markup))
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultSectionSize(5 * self.fontInfo().pixelSize())
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)

    def show_rows(
        self,
        count: int,
        cells: Callable[[int], Sequence[str]],
        widest: Sequence[str],
        tip: Callable[[int], str] = lambda _: "",
    ) -> None:
        """Columns are made wide enough for the texts in `widest`."""
        rows, metrics = self.rows, self.fontMetrics()
        resized = count != rows.count
        if resized:
            rows.beginResetModel()
        rows.count, rows.cells, rows.tip = count, cells, tip
        if resized:
            rows.endResetModel()
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        for number, text in enumerate(widest):
            heading = self.horizontalHeader().sectionSizeHint(number)
            self.setColumnWidth(number, max(heading, metrics.horizontalAdvance(text) + 10))
        self.viewport().update()

    def text(self, row: int) -> list[str]:
        return list(self.rows.cells(row))
