"""The top of the picture: the stages, or a topic's question."""

from functools import partial

from PySide6.QtCore import QRectF

from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps import actions
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.page import Page
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix


def draw(painter: Painter, rect: QRectF, page: Page) -> None:
    theme, u, room = painter.theme, painter.unit, QRectF(rect)
    if isinstance(page, KindPage):
        room.setLeft(_draw_stages(painter, rect, page))
        painter.text(room, page.subtitle(), RIGHT)
        return
    if painter.interactive:
        back = QRectF(rect.x(), rect.y(), 6.8 * u, rect.height())
        button(painter, "back", back, "‹  Decoder", lambda w: w.playback.close(), "Backspace")
        room.setLeft(back.right() + u)
    room.setLeft(room.x() + painter.text(room, f"**{page.frame.title}**", size=1.15) + u)
    painter.text(room, page.subtitle(), RIGHT, theme.muted)


def button(
    painter: Painter, name: str, rect: QRectF, text: str, action: actions.Action, tip: str = ""
) -> None:
    painter.pill(rect, mix(painter.theme.base, painter.theme.accent, 0.2))
    painter.text(rect.adjusted(4, 0, -4, 0), text, CENTRE, size=0.95)
    painter.target(name, rect, lambda _: tip, lambda _: action)


def _draw_stages(painter: Painter, rect: QRectF, page: KindPage) -> float:
    """Returns where they end."""
    theme, u, x = painter.theme, painter.unit, rect.x()
    stages = list(dict.fromkeys(step.stage for step in page.frame.timeline.steps))

    def play(number: int, workspace: Workspace) -> None:
        workspace.playback.play_part(stages[number], stages[number])
        if topic := page.STAGE_TOPICS.get(stages[number]):
            actions.open_topic(topic)(workspace)

    for number, stage in enumerate(stages):
        place = QRectF(x, rect.y(), (1.4 + 0.6 * len(stage)) * u, rect.height())
        if stage == page.frame.step.stage:
            painter.pill(place, theme.accent)
            painter.text(place, f"**{stage}**", CENTRE, theme.on_accent)
        else:
            painter.text(place, stage, CENTRE, theme.muted)
        if painter.interactive:
            painter.target("stage", place, click=lambda i: partial(play, i), ids=[number])
        x = place.right() + 0.8 * u
        if stage != stages[-1]:
            painter.text(
                QRectF(place.right(), rect.y(), 0.8 * u, rect.height()), "›", CENTRE, theme.muted
            )
    return x
