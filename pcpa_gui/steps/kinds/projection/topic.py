"""The base of the topics that explain a projection decoder."""

from typing import ClassVar

from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame
from pcpa_gui.steps.page import UNKNOWN_CODEWORD, TopicPage


class ProjectionTopic(TopicPage):
    frame: ProjectionFrame

    needs_codeword: ClassVar[bool] = False

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if cls.needs_codeword and not origin.annotated.known:
            return UNKNOWN_CODEWORD
        if not isinstance(origin, ProjectionFrame):
            return "That needs a decoder that projects, such as PCPA."
        return origin.unexplained.get(cls.name, "")

    def subspaces(self) -> int:
        return self.frame.annotated.size
