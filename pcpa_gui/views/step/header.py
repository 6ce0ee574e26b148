"""The top of the picture: the stages and the strip of subspaces, or a topic's question."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QRectF

from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.questions import question
from pcpa_gui.steps.kinds.projection import subspace_strip
from pcpa_gui.views.step.decoding import hit_test
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target, button
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.theme import mix

_STAGE_TIPS = {"Project": "Open it: see the codeword fold into a first-order word"}


def subject(frame: Frame) -> Hashable:
    """All that the header depends on."""
    step, view = frame.step, frame.view
    if view.opened:
        return frame.annotated.serial, view.opened, _about(frame)
    judged = frame.judged.tobytes() if frame.annotated.iterations else b""
    return frame.annotated.serial, step.iteration, step.stage, frame.subspace, judged


def draw(painter: CellPainter, layout: Layout, frame: Frame, controls: bool) -> None:
    if frame.view.opened:
        _draw_question(painter, layout, frame, controls)
        return
    _draw_stages(painter, layout, frame)
    if layout.has_strip:
        _draw_strip(painter, layout, frame)


def targets(layout: Layout, frame: Frame) -> list[Target]:
    if frame.view.opened:
        return [button(layout.back, "Back to the decoder (Backspace)", ("close", None))]
    found = [
        button(rect, _STAGE_TIPS.get(stage, ""), ("stage", stage))
        for stage, rect in layout.stage_labels.items()
        if _has_stage(frame, stage)
    ]
    if layout.has_strip:
        tip = partial(hit_test.describe_subspace, frame)
        found.append(Target(layout.strip, tip, lambda j: ("subspace", j)))
    return found


def _has_stage(frame: Frame, stage: str) -> bool:
    if stage == "Send":
        return frame.annotated.known
    return stage in ("Received", "Decide") or frame.annotated.iterations > 0


def _draw_question(painter: CellPainter, layout: Layout, frame: Frame, controls: bool) -> None:
    theme, room = painter.theme, QRectF(layout.question)
    if controls:
        painter.pill(layout.back, mix(theme.base, theme.accent, 0.2))
        painter.text(layout.back, "‹  Back", CENTRE, size=0.95)
    else:
        room.setLeft(layout.back.left())
    width = painter.text(room, f"**{question(frame)}**", size=1.15)
    room.adjust(width + painter.unit, 0, 0, 0)
    painter.text(room, _about(frame), RIGHT, theme.muted)


def _about(frame: Frame) -> str:
    """What a topic's numbers belong to."""
    topic, parts = frame.view.opened, [str(frame.annotated.code)]
    if topic in ("fold", "spectrum"):
        parts.append(f"B_{frame.subspace + 1}")
    elif topic not in ("compare", "tree"):
        parts.append(frame.annotated.name)
    if topic == "spectrum":
        parts.append(f"iteration {frame.step.iteration + 1}")
    return " · ".join(parts)


def _draw_stages(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    theme, annotated = painter.theme, frame.annotated
    for stage, rect in layout.stage_labels.items():
        if stage == frame.step.stage:
            painter.pill(rect, theme.accent)
            painter.text(rect, f"**{stage}**", CENTRE, theme.on_accent)
        else:
            painter.text(
                rect, stage, CENTRE, theme.muted if _has_stage(frame, stage) else theme.line
            )
        if stage != "Decide":
            arrow = QRectF(rect.right(), rect.y(), 0.8 * painter.unit, rect.height())
            painter.text(arrow, "›", CENTRE, theme.muted)
    title = f"{annotated.code} · {annotated.name}"
    if frame.in_iteration:
        title += f" · **iteration {frame.step.iteration + 1} of {annotated.iterations}**"
    painter.text(layout.title, title, RIGHT)


def _draw_strip(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    theme, strip, size = painter.theme, layout.strip, frame.annotated.size
    right, judged = frame.annotated.right(frame.step.iteration), frame.judged
    painter.text(layout.strip_label, f"{frame.annotated.noun.title()}s", ink=theme.muted)

    subspace_strip.draw(painter, strip, judged, right)
    if frame.in_iteration:
        chosen = strip.cell(frame.subspace)
        grow = max(0.0, 2.5 - chosen.width() / 2)
        painter.outline(chosen.adjusted(-grow, -1, grow, 1), theme.accent)
    done = int(judged.sum())
    if right is None or not done:
        score = f"{done:,} of {size:,} done" if done else f"{size:,} in use"
    elif frame.step.kind == "decide" and frame.diagnosis.failed:
        score = ""  # All may be right while errors hide from them. The verdict tells the cause.
    else:
        score = f"{int(right[judged].sum()):,} of {done:,} right"
    painter.text(layout.strip_score, score, RIGHT, theme.muted)
