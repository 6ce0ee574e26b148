"""The texts beside the picture: the algorithm, and one bit's votes."""

from PySide6.QtWidgets import QFrame, QTextBrowser

from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.actions import Action
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.views.step.picture import page_of
from pcpa_gui.widgets import controls, theme
from pcpa_gui.widgets.model_widget import ModelWidget


class _Page(ModelWidget):
    def __init__(self, name: str, workspace: Workspace) -> None:
        super().__init__(workspace.playback.moved)
        self.playback = workspace.playback
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName(name)
        self.browser.setFrameShape(QFrame.Shape.NoFrame)
        self._shown: object = None

    def subject(self, frame: Frame) -> object:
        """What the page depends on. It is written again only when this changes."""
        raise NotImplementedError

    def write(self, page: KindPage) -> str:
        raise NotImplementedError

    def refresh(self) -> None:
        frame = self.playback.frame()
        subject = (frame and self.subject(frame), theme.current(), self.font().key())
        if subject != self._shown:
            self._shown = subject
            page = frame and page_of(frame)
            self.browser.setHtml(self.write(page) if isinstance(page, KindPage) else "")


class AlgorithmPage(_Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("The algorithm, with the current line marked", workspace)
        self.setLayout(controls.column(self.browser))

    def subject(self, frame: Frame) -> object:
        return frame.step.kind, frame.annotated

    def write(self, page: KindPage) -> str:
        return page.algorithm()


class BitPage(_Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("The chosen bit's votes", workspace)
        self._selection, self._links = workspace.selection, list[Action]()
        self.chooser = controls.spin("Bit to explain", -1, 0, self._choose)
        self.chooser.setSpecialValueText("none")
        self.browser.anchorClicked.connect(lambda url: self._links[int(url.fragment())](workspace))
        picker = controls.row(controls.Label("Bit"), self.chooser, None, margin=3)
        self.setLayout(controls.column(picker, self.browser))

    def subject(self, frame: Frame) -> object:
        return frame.annotated, frame.step.iteration, frame.step.looped, frame.bit

    def write(self, page: KindPage) -> str:
        bit = page.frame.bit
        with controls.signals_blocked(self.chooser):
            self.chooser.setMaximum(page.frame.annotated.code.n - 1)
            self.chooser.setValue(-1 if bit is None else bit)
        if bit is None:
            return "Click any bit in the picture to see how it was decided."
        markup, self._links = page.explain_bit(bit)
        return markup

    def _choose(self) -> None:
        self._selection.move(bit=None if self.chooser.value() < 0 else self.chooser.value())
