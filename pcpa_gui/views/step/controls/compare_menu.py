"""The menu that puts a second setup beside the first, and finds words on which they part."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from pcpa.decoders.registry import DECODERS, DecoderSettings
from pcpa_gui.models.step.comparing import FEW_BITS
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.decoder_actions import decoder_actions


class CompareMenu(QMenu):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__("&Compare Two Setups", parent)
        self._workspace, comparing = workspace, workspace.comparing
        act, kinds = partial(controls.action, self), map(DecoderSettings, DECODERS)
        self.addActions(
            [
                act("With &High Overlap", partial(comparing.with_overlap, True)),
                act("With the &Least Overlap", partial(comparing.with_overlap, False)),
                act("With the Other &Rule", comparing.with_other_rule),
                *decoder_actions(self, workspace.setup, "With {}", comparing.with_decoder, kinds),
                act("With a &Copy, to Change One Thing", comparing.with_itself),
            ]
        )
        self.addSeparator()
        self.addActions(
            [
                act("Where Soft &PCPA Beats PCPA", comparing.contrast_soft),
                act(f"Where {FEW_BITS} &Bits Are Too Few", comparing.contrast_bits),
            ]
        )
        self.addSeparator()
        find = workspace.words.find_repaired_by
        self._need_second = [
            act("Show Side by Si&de", partial(workspace.playback.open, "compare")),
            act("&Find a Word That Only the Left Repairs", partial(find, "left")),
            act("Find a Word That &Only the Right Repairs", partial(find, "right")),
            act("S&wap the Sides", comparing.swap),
            act("&Stop Comparing", comparing.stop),
        ]
        self.addActions(self._need_second)
        workspace.setup.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        second = self._workspace.setup.scene.compared
        for action in self._need_second:
            action.setEnabled(second is not None and not second.obstacle)
