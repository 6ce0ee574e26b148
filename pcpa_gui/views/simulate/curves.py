"""The list of curves and overlays, and what can be done to one."""

from dataclasses import replace
from functools import partial

from msgspec import structs
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QListWidget, QListWidgetItem

from pcpa.analysis.report import code_prefixes
from pcpa.simulation.curve import Curve, can_split
from pcpa.storage.command import as_command
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.tasks import Task
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.simulate.picture import marker_icon
from pcpa_gui.widgets import controls, rich_text, theme
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.table import PREFIX_ROLE, RichDelegate


class CurveList(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._simulation, act = workspace, workspace.simulation, controls.action
        super().__init__(self._simulation.changed)
        self._copying = Task(self)
        self._shown: object = None
        self._keys: list[int] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Curves")
        self._hint = controls.hint_over(self.list, "No curves yet.\nUse **Add**, or **Start**.")
        self.list.setItemDelegate(RichDelegate(self.list, rich_text.literal, keeps_end=True))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemChanged.connect(self._take_edit, Qt.ConnectionType.QueuedConnection)
        self.list.currentRowChanged.connect(self._enable)
        simulation = self._simulation
        self.rename = act(self, "Re&name", lambda: self.list.editItem(self.list.currentItem()))
        self.remove = act(self, "Remo&ve", self._remove, ["Del"], "delete-outline")
        self.remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.stop = act(self, "Stop &It", lambda: simulation.stop(self._chosen))
        self.resume = act(self, "Res&ume It", lambda: simulation.resume(self._chosen))
        self.deeper = act(self, "Go &Deeper on It", lambda: simulation.go_deeper(self._chosen))
        self.commands = [
            self.rename,
            act(self, "More E&rrors for It", lambda: simulation.more_errors(self._chosen)),
            self.deeper,
            act(self, "E&xtend to the Run Tab's Points", lambda: simulation.extend(self._chosen)),
            self.stop,
            self.resume,
            act(self, "&Copy as Command", self._copy),
            self.remove,
        ]
        self.list.addActions(self.commands)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._menu = controls.menu_button("Selected", "dots-horizontal", self.commands)
        self.setLayout(
            controls.column(controls.row(controls.Label("**Curves**"), None, self._menu), self.list)
        )

    def refresh(self) -> None:
        curves, overlays = self._simulation.curves, self._simulation.overlays
        shown = (
            [(key, c.name, c.visible, c.standstill) for key, c in curves.items()],
            overlays,
            theme.current(),
        )
        if shown == self._shown:
            self._enable()
            return
        self._shown, self._keys, row = shown, list(curves), self.list.currentRow()
        with controls.signals_blocked(self.list):
            self.list.clear()
            prefixes = code_prefixes(list(curves.values()))
            for prefix, curve in zip(prefixes, curves.values(), strict=True):
                item = self._add_item(curve.name, _describe(curve))
                item.setData(PREFIX_ROLE, prefix)
                item.setCheckState(
                    Qt.CheckState.Checked if curve.visible else Qt.CheckState.Unchecked
                )
            for overlay in overlays:
                self._add_item(overlay.name, f"Imported from {overlay.source}")
            self.list.setCurrentRow(min(max(row, 0), self.list.count() - 1))
        self._hint.setVisible(not self.list.count())
        self._enable()

    def _add_item(self, name: str, tip: str) -> QListWidgetItem:
        item = QListWidgetItem(marker_icon(self.list.count()), name, self.list)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setToolTip(
            rich_text.tooltip(f"<b>{rich_text.literal(name)}</b><br>{rich_text.literal(tip)}")
        )
        return item

    @property
    def _chosen(self) -> list[int]:
        row = self.list.currentRow()
        return self._keys[row : row + 1] if row >= 0 else []

    def _enable(self) -> None:
        self._menu.setEnabled(self.list.currentRow() >= 0)
        for action in self.commands:
            general = action in (self.rename, self.remove)
            action.setEnabled(self.list.currentRow() >= 0 if general else bool(self._chosen))
        for curve in map(self._simulation.curves.get, self._chosen):
            self.deeper.setEnabled(curve is not None and can_split(curve.experiment))
            self.stop.setEnabled(curve is not None and curve.wants_work)
            self.resume.setEnabled(
                curve is not None and not curve.wants_work and replace(curve, halted="").wants_work
            )

    def _take_edit(self) -> None:
        """Carry the list's names and ticks over to the model."""
        simulation, items = self._simulation, [self.list.item(i) for i in range(self.list.count())]
        edits = [
            (item.text().strip(), item.checkState() == Qt.CheckState.Checked) for item in items
        ]
        keys, overlays, self._shown = self._keys, simulation.overlays, None
        names = [name for name, _ in edits[len(keys) :]]
        renamed = tuple(
            structs.replace(o, name=name or o.name) for o, name in zip(overlays, names, strict=True)
        )
        for key, (name, visible) in zip(keys, edits, strict=False):
            curve = simulation.curves[key]
            if (name, visible) != (curve.name, curve.visible):
                simulation.edit([key], partial(replace, name=name or curve.name, visible=visible))
        if renamed != overlays:
            simulation.set_overlays("rename overlay", renamed)
        self.refresh()

    def _remove(self) -> None:
        if self._chosen:
            self._simulation.remove(self._chosen[0])
        else:
            index, overlays = self.list.currentRow() - len(self._keys), self._simulation.overlays
            self._simulation.set_overlays(
                "remove overlay", overlays[:index] + overlays[index + 1 :]
            )
        self._workspace.status_message.emit("Removed. Undo brings it back.")

    def _copy(self) -> None:
        def put(command: str) -> None:
            QApplication.clipboard().setText(command)
            self._workspace.status_message.emit(f"Copied: {command[:200]}")

        curve = self._simulation.curves[self._chosen[0]]
        self._copying.start(lambda _: as_command(curve), put)


def _describe(curve: Curve) -> str:
    experiment = curve.experiment
    seeds = sorted({s.seed for point in curve.all_points for s in point.samples(experiment.seed)})
    noun = "seeds" if len(seeds) > 1 else "seed"
    parts = [f"{experiment.code}, {experiment.name}, {noun} {listing(seeds or [experiment.seed])}"]
    if experiment.settings.source:
        parts.append(f"{experiment.settings.kind}, source {experiment.settings.source[:6]}")
    return "; ".join(filter(None, [*parts, curve.standstill]))
