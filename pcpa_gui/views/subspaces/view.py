"""The subspaces view: its parts put together, and the r_ij matrix in the middle."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from pcpa.plotting import figures
from pcpa.storage.collection import write_collection
from pcpa.subspaces.correlation import format_correlation
from pcpa_gui.models.subspaces import texts
from pcpa_gui.models.subspaces.overlap import MAX_SHOWN
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.subspaces.frequency import FrequencyPage
from pcpa_gui.views.subspaces.listing import Listing
from pcpa_gui.views.subspaces.pair import PairPage
from pcpa_gui.views.subspaces.panels.coverage import CoveragePanel
from pcpa_gui.views.subspaces.panels.matrices import FrequencyPanel, OverlapsPanel
from pcpa_gui.views.subspaces.theorem import TheoremPage
from pcpa_gui.widgets import controls, dialogs, rich_text, tab_state
from pcpa_gui.widgets.exporter import export
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas, ViewFocus, Zoom

_PANELS = ("pair", "theorem", "frequency")
_FIRST_ORDER = (
    "**A first-order code has no subspaces to choose.**\n"
    "A projection lowers a code's order until one FHT can decode it, and this code is there "
    "already.\nChoose r = 2 or more to see a collection."
)


class SubspacesView(ModelWidget):
    feeds_menus = True

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._overlap, self._selection = (
            workspace,
            workspace.overlap,
            workspace.selection,
        )
        super().__init__(self._overlap.changed)
        signals = self._overlap.changed, self._overlap.measured, self._selection.changed
        self.listing, self.zoom = Listing(workspace), Zoom(self)
        self.summary = controls.Label(wrap=True, tip=rich_text.explain("r_ij", "r_S"))
        self.matrix, frequencies = (
            PanelCanvas(name, partial(self._matrix, kind), *signals, zoom=self.zoom)
            for name, kind in (
                ("Correlation matrix", OverlapsPanel),
                ("Frequency matrix", FrequencyPanel),
            )
        )
        self.matrix.linked, frequencies.linked = frequencies, self.matrix
        for canvas in (self.matrix, frequencies):
            canvas.clicked.connect(lambda ij: self._selection.move(subspace=ij[0], partner=ij[1]))
        self._hint, self._size = controls.hint_over(self.matrix), 0
        self.coverage = PanelCanvas("How many subspaces hold each vector", self._coverage, *signals)
        self.pair, self.theorem = PairPage(workspace), TheoremPage(workspace)
        self.frequency = FrequencyPage(workspace, frequencies)
        pages = {"A pair": self.pair, "Theorem 1": self.theorem, "Frequency matrix": self.frequency}
        self.pages = controls.tabs("Why overlap hurts", pages)
        tab_state.bind(self.pages, self._selection, "panel", _PANELS)

        self.exports = [
            controls.action(self, "The &Collection…", self._export_collection),
            controls.action(self, "The Co&rrelation Matrix…", self._export_correlations),
            controls.action(self, "The Fre&quency Matrix…", self._export_frequencies),
        ]
        self._export = controls.menu_button("Export", "export", self.exports)
        self._heading = controls.panel(controls.row(self.summary, self._export, grow=self.summary))
        middle = controls.column(self._heading, self.matrix, self.coverage)
        middle.setStretch(1, 3)
        middle.setStretch(2, 1)
        self._middle, self._presenting = controls.panel(middle), False
        layout = controls.row(self.listing, margin=5)
        for half in (self._middle, self.pages):
            half.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
            layout.addWidget(half, 1)
        self._body = controls.panel(layout)
        self.note = controls.Label(_FIRST_ORDER, "muted", wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(controls.column(self._body, self.note))
        self.first_focus = self.pages.tabBar()
        canvases = {"overlaps": self.matrix, "coverage": self.coverage, "pair": self.pair.canvas}
        canvases |= {"theorem": self.theorem.plot, "frequency": frequencies}
        self._focus = ViewFocus(self, self._selection, canvases, self._hidden)

    def refresh(self) -> None:
        found, collection = self._overlap.correlations, self._workspace.setup.collection
        projects = collection.code.r > 1
        self._body.setVisible(projects)
        self.note.setVisible(not projects)
        for action in self.exports:
            action.setEnabled(projects)
        if not projects:
            return
        self.summary.set_text(texts.total_overlap(collection, found))
        self._hint.set_text_or_hide("" if found else "Comparing…")
        if (size := min(len(collection), MAX_SHOWN)) != self._size:
            self._size, self.zoom.smallest = size, min(3 / size, 1)
            self.zoom.show()

    def set_presenting(self, presenting: bool) -> None:
        self._presenting = presenting
        self._focus.arrange()

    def _hidden(self, focus: str) -> list[QWidget]:
        """What gives its room to the panel in focus, or to the pictures of a presentation."""
        if focus == "overlaps":
            return [self.listing, self._heading, self.coverage, self.pages]
        if focus == "coverage":
            return [self.listing, self._heading, self.matrix, self.pages]
        if focus:
            words = self.theorem.words, self.frequency.text
            return [self.listing, self._middle, self.pages.tabBar(), *words]
        return [self.listing, self.coverage, self._heading] if self._presenting else []

    def _matrix(self, kind: type[OverlapsPanel]) -> OverlapsPanel | None:
        found, measured = self._overlap.correlations, self._overlap.measurement
        if found is None or (kind is FrequencyPanel and measured is None):
            return None
        return kind(found, measured, self._selection.pair(len(found.collection)), self.zoom.part)

    def _coverage(self) -> CoveragePanel | None:
        if (found := self._overlap.correlations) is None:
            return None
        return CoveragePanel(found, self._selection.subspace(len(found.collection)))

    def _export_collection(self) -> None:
        write = partial(write_collection, collection=self._workspace.setup.collection)
        export(self, self._workspace, "collection", {"Collection": "json"}, write)

    def _export_correlations(self) -> None:
        if found := self._overlap.correlations:
            title = f"{self._title()}, $r_S$ = {format_correlation(found.collection.correlation)}"
            write = partial(
                figures.write_correlation_figure,
                dimensions=found.dimensions,
                s=found.shown.code.r - 1,
                title=title,
            )
            export(self, self._workspace, "correlation", dialogs.FIGURES, write)

    def _export_frequencies(self) -> None:
        if (found := self._overlap.measurement) is None:
            self._selection.move(view="subspaces", panel="frequency")
            self._workspace.failed.emit("There is no frequency matrix yet. Press Measure first.")
            return
        title = f"{self._title()}, {found.frequencies.words:,} words at {found.ebn0_db:g} dB"
        write = partial(
            figures.write_frequency_figure, frequencies=found.frequencies.matrix, title=title
        )
        export(self, self._workspace, "frequency", dialogs.FIGURES, write)

    def _title(self) -> str:
        collection = self._workspace.setup.collection
        part = f"first {MAX_SHOWN:,} of " if len(collection) > MAX_SHOWN else ""
        return f"{collection.code}, {part}{len(collection):,} subspaces"
