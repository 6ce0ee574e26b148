"""The panel that sets the code, the collection and the decoder."""

import math

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QProgressBar

from pcpa.channels.base import MAX_SEED
from pcpa.code import MAX_M, MAX_ORDER, MIN_ORDER, ReedMuller
from pcpa.limits import MAX_SUBSPACES
from pcpa.subspaces.collection import count_subspaces, usual_size
from pcpa.subspaces.correlation import format_correlation
from pcpa.subspaces.recipe import Recipe, Strategy
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.presets import presets
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.setup.decoder_section import DecoderSection
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.rich_text import explain

_STRATEGIES = {
    "lowest": "Least overlap",
    "random": "Random",
    "target": "Target overlap",
    "all": "All subspaces",
}


class SetupPanel(ModelWidget):
    preset_chosen = Signal()

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._setup = workspace, workspace.setup
        super().__init__(self._setup.changed, self._setup.building.busy_changed)
        workspace.selection.changed.connect(self._offer_collection)
        self._refusal = ""
        self._asked = self._setup.code
        self._setup.building.failed.connect(self._show_problem)
        self._setup.collection_changed.connect(lambda: self._show_problem(""))
        self._setup.progressed.connect(self._show_progress)

        names = dict(enumerate(preset.name for preset in presets()))
        self.preset = controls.combo("Preset", names, self._apply_preset)
        self.preset.setPlaceholderText("Choose a preset…")
        self.preset.setCurrentIndex(-1)
        self.preset.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.preset.view().setMinimumWidth(self.preset.view().sizeHintForColumn(0) + 40)

        self.order = controls.spin(
            "Order r", MIN_ORDER, MAX_ORDER, self._set_order, explain("RM(r,m)")
        )
        self.m = controls.spin("m", MIN_ORDER + 1, MAX_M, self._set_m, explain("RM(r,m)"))
        self.code_title, self.facts = Label(), Label(tone="muted", tip=explain("RM(r,m)"))

        self.strategy = controls.combo(
            "Strategy", _STRATEGIES, self._set_strategy, explain("S", "r_S")
        )
        self.strategy.setPlaceholderText("By hand")
        self.size_box = controls.spin(
            "Number of subspaces", 1, MAX_SUBSPACES, self._build, explain("S")
        )
        self.target = controls.decimal("Target r_S", (0, 1e9), 1, self._build, explain("r_S"))
        self.seed = controls.BigSpin("Seed of the collection", MAX_SEED, self._build)
        self._recipe_form = controls.form(
            {
                "Choose": self.strategy,
                "Size |S|": self.size_box,
                "Target r_S": self.target,
                "Seed": self.seed,
            }
        )
        self.summary = Label(wrap=True, tip=explain("r_S"))
        self.problem = Label(tone="wrong", wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.cancel = controls.button(controls.action(self, "Cancel", self._setup.building.cancel))

        self.decoder = DecoderSection(workspace)
        self.add_curve = controls.action(
            self,
            "&Add as a Curve",
            workspace.add_curve,
            ["Ctrl+K"],
            "chart-line",
            "Add this code, collection and decoder to the simulation",
        )

        keep = controls.action(
            self, "Keep This Setup", self._setup.keep_replayed, tip="End the replay at this word"
        )
        text = "This is the **replayed curve's** setup. Change one thing to try it on this word."
        self.replaying = controls.panel(
            controls.column(Label(text, wrap=True), controls.button(keep))
        )
        self._collection = controls.panel(
            controls.column(Label("**Collection**"), self._recipe_form, self.summary)
        )
        self._collection.setContentsMargins(0, 9, 0, 0)
        layout = controls.column(self.preset, self.replaying, margin=7)
        for section in (
            (
                self.code_title,
                controls.row(Label("r"), self.order, Label(" m"), self.m, None),
                self.facts,
                self._collection,
                controls.row(self.progress, self.cancel),
                self.problem,
            ),
            (self.decoder,),
            (controls.button(self.add_curve),),
        ):
            layout.addSpacing(9)
            layout.addLayout(controls.column(*section))
        layout.addStretch(1)
        self.setLayout(layout)

    def refresh(self) -> None:
        building = self._setup.building.busy
        curves = math.prod(map(len, self._setup.sweep.values()))
        self.add_curve.setText("&Add as a Curve" if curves == 1 else f"&Add as {curves} Curves")
        self.replaying.setVisible(self._setup.scene.replay is not None)
        self.progress.setVisible(building)
        self.cancel.setVisible(building)
        self.problem.set_text_or_hide(
            self._refusal or (not building and self._setup.shortfall) or ""
        )
        if building:
            self.progress.setRange(0, 0)
            self.summary.set_text("Building…")
        else:
            self._show_collection()
        strategy = self.strategy.currentData()
        self._recipe_form.setRowVisible(self.target, strategy == "target")
        self.size_box.setEnabled(strategy != "all")
        self.seed.setEnabled(strategy != "all")
        self._offer_collection()

    def _offer_collection(self) -> None:
        """Only where the decoder takes one, or it is what the user is looking at."""
        looking = self._workspace.selection.state.view == "subspaces"
        wanted = looking or self._setup.shown.settings.takes_collection
        self._collection.setVisible(wanted and self._setup.code.r > 1)

    def _show_collection(self) -> None:
        code, collection, recipe = self._setup.code, self._setup.collection, self._setup.recipe
        self._asked = code
        self.code_title.set_text(f"**Code {code}**")
        self.facts.set_text(f"n = {code.n},  k = {code.k},  d = {code.d}")
        with controls.signals_blocked(self.order, self.m, self.size_box, self.target):
            self.order.setValue(code.r)
            self.m.setValue(code.m)
            if code.r == 1:  # The recipe is kept for the next higher order.
                self.size_box.setValue(1)
                return
            controls.select(self.strategy, recipe.strategy if recipe else "")
            self.size_box.setValue(len(collection))
            self.target.setValue(
                recipe.target if recipe and recipe.target else collection.correlation
            )
            self.seed.set_value(recipe.seed if recipe else self.seed.value)
        text = f"{len(collection):,} of {count_subspaces(code):,} subspaces\n"
        text += f"r_S = {format_correlation(collection.correlation)}"
        pruned = len(collection) < count_subspaces(code)
        if code.r > 2 and pruned and collection.correlation == collection.correlation_bound:
            text += " (optimal)"
        self.summary.set_text(text)

    def _show_progress(self, share: float, best: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * share))
        self.summary.set_text(f"Searching…\nr_S = {format_correlation(best)} so far")

    def _show_problem(self, problem: str) -> None:
        self._refusal = problem and sentence(problem)

    def _apply_preset(self) -> None:
        self._workspace.apply(presets()[self.preset.currentData()])
        self.preset.setCurrentIndex(-1)
        self.preset_chosen.emit()

    def _set_order(self) -> None:
        self._set_code(ReedMuller(self.order.value(), max(self.m.value(), self.order.value() + 1)))

    def _set_m(self) -> None:
        self._set_code(ReedMuller(min(self.order.value(), self.m.value() - 1), self.m.value()))

    def _set_code(self, code: ReedMuller) -> None:
        """A size that the user chose is kept. A target, or all subspaces, may not carry over."""
        strategy, size, total = (
            self.strategy.currentData(),
            self.size_box.value(),
            count_subspaces(code),
        )
        if strategy == "all" or size == usual_size(self._asked):
            size = usual_size(code)
        self._asked = code
        with controls.signals_blocked(self.order, self.m, self.size_box):
            self.order.setValue(code.r)
            self.m.setValue(code.m)
            self.size_box.setValue(min(size, total))
        if strategy == "target" or (strategy == "all" and total > MAX_SUBSPACES):
            controls.select(self.strategy, "lowest")
        self._build()

    def _set_strategy(self) -> None:
        recipe = self._setup.recipe
        if recipe and recipe.strategy == "all":
            with controls.signals_blocked(self.size_box, self.target):
                self.size_box.setValue(usual_size(self._asked))
                self.target.setValue(3 * usual_size(self._asked))
        self._build()

    def _build(self) -> None:
        self._refusal = ""
        strategy: Strategy = self.strategy.currentData() or "lowest"
        recipe = Recipe(strategy, self.size_box.value(), self.target.value(), self.seed.value)
        self._setup.build(self._asked, recipe)
