"""The part of the setup panel that chooses the decoder and the channel."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QToolButton

from pcpa.channels.registry import CHANNELS, ChannelSettings
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.sweep import split_lists
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, dialogs, rich_text, theme
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.parameter_form import ParameterForm

_LOAD = "Load Decoder…"
_SWEEP_TIP = (
    "Values for one or more parameters, such as scale=1,2,4 rule=exact,min-sum. "
    "Each combination is added as a curve, and the Cost tab plots them against the parameter."
)


class DecoderSection(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace) -> None:
        self._setup, self._decoders = workspace.setup, workspace.decoders
        super().__init__(self._setup.changed, self._decoders.changed)
        self._listed: list[DecoderSettings] = []
        self.load = controls.action(
            self, "&Load Decoder…", self._choose_file, tip="Run your own decoder, from a .py file"
        )
        self.reload = controls.action(
            self,
            "Reloa&d",
            self._decoders.reload,
            ["Ctrl+L"],
            "reload",
            "Read the file again, and start a new curve beside the old one",
        )
        self.kind = controls.combo("Decoder", {}, self._set_kind)
        self.kind.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        titles = {kind: cls.title for kind, cls in CHANNELS.items()}
        self.channel = controls.combo("Channel", titles, self._set_channel)
        self.parameters = ParameterForm(after=self.kind, takes_lists=True)
        self.channel_parameters = ParameterForm(after=self.channel)
        self.parameters.edited.connect(self._set_parameter)
        self.parameters.listed.connect(self._sweep_parameter)
        self.sweep = QLineEdit(placeholderText="scale=1,2,4")
        self.sweep.setToolTip(rich_text.tooltip(_SWEEP_TIP))
        self.sweep.editingFinished.connect(self._read_sweep)
        self._sweep_row = controls.panel(controls.form({"Sweep": self.sweep}))
        self.channel_parameters.edited.connect(self._set_channel_parameter)
        self.more = QToolButton(autoRaise=True)
        self.more.setCheckable(True)
        self.more.setText("Channel and more")
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.toggled.connect(self.refresh)
        self.source, self.problem = Label(tone="muted", wrap=True), Label(tone="wrong", wrap=True)
        self._reload_button = controls.button(self.reload)
        self._channel_rows = controls.panel(
            controls.column(
                controls.row(Label("**Channel**"), self.channel, grow=self.channel),
                self.channel_parameters,
            )
        )
        self.setLayout(
            controls.column(
                controls.row(Label("**Decoder**"), self.kind, grow=self.kind),
                *(self.parameters, self.source, self._reload_button),
                *(self.more, self._sweep_row, self._channel_rows, self.problem),
            )
        )

    def refresh(self) -> None:
        settings, channel = self._setup.shown.settings, self._setup.shown.channel
        advanced = self.more.isChecked()
        self._list_decoders(settings)
        forced = {"rule": "min-sum"} if settings.fixed_point else {}
        self.parameters.show_settings(settings, advanced, forced)
        self.channel_parameters.show_settings(channel, advanced)
        lists = self._setup.sweep.items()
        self.sweep.setText(" ".join(f"{name}={','.join(values)}" for name, values in lists))
        self.sweep.setCursorPosition(0)
        self._sweep_row.setVisible(bool(lists) or (advanced and bool(settings.declared)))
        controls.select(self.channel, channel.kind)
        self.channel.setToolTip(getattr(channel.find_class(), "__doc__", ""))
        self._channel_rows.setVisible(advanced or not channel.is_plain_awgn)
        self.more.setArrowType(Qt.ArrowType.DownArrow if advanced else Qt.ArrowType.RightArrow)
        loaded = settings.user_class
        reloadable = bool(loaded and loaded.path)
        self.reload.setEnabled(reloadable)
        self._reload_button.setVisible(reloadable)
        origin = f"{settings.kind.partition(':')[0]}, source {settings.source[:6]}"
        self.source.set_plain_text(origin if loaded else "")
        obstacle = settings.obstacle or channel.obstacle
        self.problem.set_plain_text(obstacle and f"This {obstacle}.")

    def _list_decoders(self, chosen: DecoderSettings) -> None:
        listed = self._decoders.choices(chosen)
        if listed != self._listed:
            self._listed = listed
            self.kind.clear()
            for index, each in enumerate(listed):
                self.kind.addItem(each.title)
                tip = rich_text.tooltip(rich_text.literal(each.summary or each.kind))
                self.kind.setItemData(index, tip, Qt.ItemDataRole.ToolTipRole)
            self.kind.insertSeparator(len(listed))
            self.kind.addItem(_LOAD)
            self.kind.view().setMinimumWidth(self.kind.view().sizeHintForColumn(0) + 30)
        for index, each in enumerate(listed):
            ink = theme.current().muted if each.misfit(self._setup.code) else None
            self.kind.setItemData(index, ink, Qt.ItemDataRole.ForegroundRole)
        keys = [(each.kind, each.source) for each in listed]
        self.kind.setCurrentIndex(keys.index((chosen.kind, chosen.source)))
        self.kind.setToolTip(self.kind.currentData(Qt.ItemDataRole.ToolTipRole))

    def _set_kind(self) -> None:
        if (index := self.kind.currentIndex()) < len(self._listed):
            if reason := self._listed[index].misfit(self._setup.code):
                self._show_problem(ValueError(reason))
            self._decoders.choose(self._listed[index])
        else:
            self.refresh()
            self._choose_file()

    def _choose_file(self) -> None:
        dialogs.choose_file(self, "Load Decoder", "Python files (*.py)", self._decoders.load)

    def _set_parameter(self, name: str, value: object) -> None:
        try:
            self._setup.configure(self._setup.shown.settings.with_values(**{name: value}))
        except ValueError as error:
            self._show_problem(error)

    def _sweep_parameter(self, name: str, values: list[str]) -> None:
        try:
            self._setup.set_sweep({**self._setup.sweep, name: values})
        except ValueError as error:
            self._show_problem(error)

    def _read_sweep(self) -> None:
        """Faulty text stays in the field, to be mended."""
        try:
            if self.sweep.isModified():
                parts = re.split(r"[\s:;]+(?=[\w-]+\s*=)", self.sweep.text().strip(" :"))
                self._setup.set_sweep(split_lists(filter(None, parts)))
        except ValueError as error:
            self.problem.set_plain_text(sentence(str(error)))

    def _set_channel(self) -> None:
        self._setup.set_channel(ChannelSettings(self.channel.currentData()))

    def _set_channel_parameter(self, name: str, value: object) -> None:
        try:
            self._setup.set_channel(self._setup.shown.channel.with_values(**{name: value}))
        except ValueError as error:
            self._show_problem(error)

    def _show_problem(self, error: ValueError) -> None:
        self.refresh()
        self.problem.set_plain_text(sentence(str(error)))
