"""Importing other people's curves: the file's tables, what each column is, and the result."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from pcpa.analysis.overlay import Overlay
from pcpa.importers.curves.columns import Choice, TableError, find_columns
from pcpa.importers.curves.rate_table import parse_code_rate
from pcpa.importers.curves.reader import CurveFile, choose_curves, read_tables
from pcpa.importers.curves.table import Table
from pcpa.importers.curves.titles import X_AXES, axis_of, name_columns, rate_of
from pcpa.plotting.plot_data import Mark, PlotData, Series
from pcpa.text import FALLBACK_ENCODING
from pcpa_gui.models.formatting import count, sentence
from pcpa_gui.models.tasks import Task
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.simulate.picture import RatePanel
from pcpa_gui.widgets import controls, theme
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas

_SHOWN_ROWS, _SHOWN_COLUMNS = 50, 100
_ROLES = {"": "Ignore", "x": "x axis", "wer": "WER", "ber": "BER", "name": "Curve name"}
_ENCODINGS = {
    None: f"Western ({FALLBACK_ENCODING})",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (EUC-KR)",
    "mac_roman": "Western (Mac)",
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, file: CurveFile) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import Curves from {file.path.name}")
        self._workspace, self._file, self._choice = workspace, file, Choice()
        self._curves: list[Overlay] = []
        self.roles: list[QComboBox] = []
        self._reading = Task(self)
        self._reading.failed.connect(lambda problem: self._show([], [], problem))
        self.finished.connect(self._reading.cancel)

        self.table = controls.combo("Table", {}, self._show_table)
        self.transpose = QCheckBox("Swap rows and columns")
        self.transpose.toggled.connect(self._show_table)
        self.grid = QTableWidget()
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setAccessibleName("The table's cells")
        self.grid.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.grid.setTabKeyNavigation(False)
        self.axis = controls.combo("What the x axis is", {None: "Choose…"} | X_AXES, self._set_axis)
        self.code_rate = QLineEdit(placeholderText="as for the plotted curves, or such as 64/128")
        self.code_rate.setToolTip("It relates Es/N0 and the crossover probability to Eb/N0.")
        self.code_rate.textChanged.connect(self._read)
        self.encoding = controls.combo("Encoding", _ENCODINGS, self._read_again)
        rows = {"The x axis is": self.axis, "Code rate k/n": self.code_rate}
        self._form = controls.form(rows | {"Encoding": self.encoding})
        self._form.setRowVisible(self.encoding, file.is_encoding_assumed)
        self.list = QListWidget()
        self.list.setAccessibleName("Curves to import")
        self.list.itemChanged.connect(self._show_chosen)
        self.plot = PanelCanvas("Preview of the curves", self._preview)
        self._hint = controls.hint_over(self.plot)
        self.notes, self.problem = (controls.Label(tone=t, wrap=True) for t in ("muted", "wrong"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._import = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._take)
        buttons.rejected.connect(self.reject)

        top = controls.row(controls.Label("Table"), self.table, self.transpose, grow=self.table)
        self.table.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        result = controls.row(controls.column(self._form, self.list), self.plot)
        layout = controls.column(
            top, self.grid, result, self.notes, self.problem, buttons, margin=10
        )
        for box, index in ((layout, 1), (layout, 2), (result, 0), (result, 1)):
            box.setStretch(index, 1)
        self.setLayout(layout)
        self.resize(860, 600)
        self._list_tables(file)

    def _read_again(self) -> None:
        path, encoding = self._file.path, self.encoding.currentData()
        self._reading.start(lambda _: read_tables(path, encoding), self._list_tables)

    def _list_tables(self, file: CurveFile) -> None:
        self._file = file
        self.table.clear()
        if len(file.tables) > 1:
            self.table.addItem(f"All {len(file.tables)} tables (the largest is shown)", None)
        for number, table in enumerate(file.tables, start=1):
            parts = (table.name, f"{count(len(table.rows), 'row')} ({table.place})")
            self.table.addItem(f"{number}: {', '.join(filter(None, parts))}", number)
        self._show_table()

    def _shown_table(self) -> Table:
        number, tables = self._choice.table, self._file.tables
        table = tables[number - 1] if number else max(tables, key=lambda each: len(each.rows))
        return table.transposed() if self._choice.transpose else table

    def _show_table(self) -> None:
        self._choice = Choice(self.table.currentData(), self.transpose.isChecked())
        table = self._shown_table()
        titles, rows = table.titles[:_SHOWN_COLUMNS], table.rows[:_SHOWN_ROWS]
        self.grid.clear()
        self.grid.setRowCount(1 + len(rows))
        self.grid.setColumnCount(len(titles))
        self.grid.setHorizontalHeaderLabels(
            [t[:40] or f"Column {i + 1}" for i, t in enumerate(titles)]
        )
        self.grid.setVerticalHeaderLabels(["Use as", *(str(number) for number, _ in rows)])
        self.roles = []
        for column, role in enumerate(_roles(table)[: len(titles)]):
            self.roles.append(
                controls.combo(f"Use of column {column + 1}", _ROLES, self._set_roles)
            )
            controls.select(self.roles[-1], role)
            self.grid.setCellWidget(0, column, self.roles[-1])
        for row, (_, cells) in enumerate(rows, start=1):
            for column, cell in enumerate(cells[: len(titles)]):
                self.grid.setItem(row, column, QTableWidgetItem(cell[:40]))
        self.grid.resizeColumnsToContents()
        self.grid.resizeRowsToContents()
        self._read()

    def _set_roles(self) -> None:
        def columns(role: str) -> tuple[str, ...]:
            return tuple(
                str(i + 1) for i, box in enumerate(self.roles) if box.currentData() == role
            )

        self._choice = replace(
            self._choice,
            x_columns=columns("x"),
            wer_columns=columns("wer"),
            ber_columns=columns("ber"),
            name_columns=columns("name"),
        )
        roles = {box.currentData() for box in self.roles}
        if "x" in roles and roles & {"wer", "ber"}:
            self._read()
        else:
            self._reading.cancel()
            self._show(
                [], [], "under “Use as”, choose a column for the x axis and one for WER or BER"
            )

    def _set_axis(self) -> None:
        self._choice = replace(self._choice, x_axis=self.axis.currentData())
        self._read()

    def _read(self) -> None:
        file, choice, code_rate = self._file, self._choice, self.code_rate.text().strip()
        axis = choice.x_axis
        with suppress(TableError):
            axis = find_columns(self._shown_table(), choice)[0][0].axis
        self.axis.setCurrentIndex([None, *X_AXES].index(axis))
        needs_rate = axis not in (None, "ebn0", "ebn0-linear")
        self._form.setRowVisible(self.code_rate, needs_rate)
        self._import.setEnabled(False)

        def work(_: object) -> tuple[list[Overlay], list[str], str]:
            rate = parse_code_rate(code_rate) if code_rate and needs_rate else None
            try:
                return *choose_curves(file, replace(choice, code_rate=rate)), ""
            except TableError as error:
                place = error.place.removeprefix(f"{file.path}, ")
                return [], [], f"{place}: {error.cause}; {error.window_advice}".rstrip("; ")

        self._reading.start(work, lambda result: self._show(*result))

    def _show(self, curves: list[Overlay], notes: list[str], problem: str) -> None:
        self._curves = curves
        self.notes.set_plain_text(" ".join(map(sentence, notes)))
        self.problem.set_plain_text(problem and sentence(problem))
        with controls.signals_blocked(self.list):
            self.list.clear()
            for index, curve in enumerate(curves):
                item = QListWidgetItem(f"{curve.name}: {count(len(curve.wer), 'point')}", self.list)
                item.setCheckState(Qt.CheckState.Checked)
                item.setData(Qt.ItemDataRole.DecorationRole, theme.current().curve(index))
        self._show_chosen()

    def _chosen(self) -> dict[int, Overlay]:
        checked = Qt.CheckState.Checked
        return {
            i: c for i, c in enumerate(self._curves) if self.list.item(i).checkState() == checked
        }

    def _show_chosen(self) -> None:
        self.plot.update()
        self._hint.set_text_or_hide("" if self._chosen() else "No curve yet")
        self._import.setEnabled(bool(self._chosen()))

    def _preview(self) -> RatePanel:
        """Each curve against its own x axis, as the file has it."""
        chosen, series = self._chosen(), []
        has_wer = not chosen or any(any(curve.wer) for curve in chosen.values())
        for index, curve in chosen.items():
            points = zip(curve.ebn0_db, (curve.wer if has_wer else curve.ber) or (), strict=False)
            marks = tuple(Mark(x, max(rate, 1e-300)) for x, rate in points if rate)
            series.append(Series(curve.name, "overlay", marks, index, listed=False))
        xs = [mark.x for each in series for mark in each.marks] or [0, 6]
        rates = [mark.rate for each in series for mark in each.marks] or [1e-4, 1]
        pad = 0.04 * (max(xs) - min(xs)) or 0.1 * abs(xs[0]) or 1
        ranges = (min(xs) - pad, max(xs) + pad), (min(rates) / 2, max(rates))
        data = PlotData(tuple(series), None, "WER" if has_wer else "BER", "", *ranges)
        axes = dict.fromkeys(X_AXES[curve.axis] for curve in chosen.values())
        return RatePanel(data, " / ".join(axes))

    def _take(self) -> None:
        simulation = self._workspace.simulation
        simulation.set_overlays("import curves", (*simulation.overlays, *self._chosen().values()))
        self._workspace.selection.move(view="simulate")
        self.accept()


def _roles(table: Table) -> list[str]:
    """What each column is taken for, or where that fails, what its title says."""
    titles = table.titles
    roles = dict.fromkeys(name_columns(titles), "name")
    try:
        for curve in find_columns(table, Choice(x_axis="ebn0"))[0]:
            roles |= {curve.x: "x"} | {
                i: r for i, r in ((curve.wer, "wer"), (curve.ber, "ber")) if i is not None
            }
    except TableError:
        roles |= {i: rate[0] for i, title in enumerate(titles) if (rate := rate_of(title))}
        roles |= {i: "x" for i, title in enumerate(titles) if axis_of(title)}
    return [roles.get(column, "") for column in range(len(titles))]
