"""A row of subspaces, each marked as right, wrong or left out."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF

from pcpa.arrays import BoolArray
from pcpa_gui.models.formatting import basis_text, number, subscript
from pcpa_gui.steps import actions
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter

_WAITING, _DONE, _RIGHT, _WRONG, _LEFT_OUT = range(5)


def name(j: int) -> str:
    return f"B{subscript(j + 1)}"


def play(j: int) -> actions.Action:
    return actions.play("cosets", "return", subspace=j)


def describe(annotated: ProjectionTrace, k: int, j: int) -> str:
    trace, right = annotated.trace, annotated.right(k)
    text = f"**B_{j + 1}**, {basis_text(trace.collection.array[j], annotated.code.m)}"
    if not annotated.reached(k)[j]:
        return f"{text}, is not needed: decoding stops before its layer"
    if not trace.iterations[k].chosen[j]:
        return f"{text}, is left out"
    if right is not None:
        text += f", decodes {'rightly' if right[j] else 'wrongly'}"
    if "weigh" in trace.overridden:
        text += f", weight {number(trace.iterations[k].weights[j])}"
    return text


def draw(
    painter: Painter, strip: Grid, annotated: ProjectionTrace, k: int, judged: BoolArray | bool
) -> None:
    """In iteration k. Only the subspaces that are `judged` show how they did."""
    theme, u, right = painter.theme, painter.unit, annotated.right(k)
    roomy, chosen = strip.cell_width >= 0.9 * u, annotated.trace.iterations[k].chosen
    reached = annotated.reached(k)
    chosen, judged = chosen | ~reached, judged & reached
    strengths = (0.8, 0.2, 0.25) if roomy else (1, 0.35, 1)
    colours = zip((theme.line, theme.right, theme.wrong), strengths, strict=True)
    tints = theme.tints((theme.placeholder, 1), *colours, (theme.base, 1))
    outcomes = _DONE if right is None else np.where(right, _RIGHT, _WRONG)
    states = np.where(chosen, np.where(judged, outcomes, _WAITING), _LEFT_OUT)

    def draw_roomy(_: Painter) -> None:
        painter.image(strip, tints[states])
        boxes, named = strip.boxes(), strip.cell_width >= 3.2 * u
        marked = np.isin(states, (_RIGHT, _WRONG))
        for j in np.flatnonzero(marked).tolist():
            centre = strip.cell(j).center() + QPointF(0.85 * u * named, 0)
            painter.tick(centre, states[j] == _RIGHT, 0.3 * u)
        boxes[marked, 2] -= 1.1 * u
        for some, ink in ((chosen, theme.ink), (~chosen, theme.muted)) if named else ():
            painter.labels(boxes[some], map(name, np.flatnonzero(some).tolist()), u, ink)
        x, y, width, height = boxes[~chosen].T
        strokes = np.stack([x + 2, y + height - 2, x + width - 2, y + 2], axis=1)
        painter.lines(strokes, theme.muted)

    if roomy:
        painter.layer(("strip", states.tobytes()), strip.rect, draw_roomy, opaque=True)
    else:  # With no room for a ✗, the wrong ones stand out by their height.
        painter.image(strip, tints[np.where(states == _WRONG, _WRONG, _LEFT_OUT)])
        edge = round(strip.cell_height / 4)
        middle = replace(strip, y=strip.y + edge, cell_height=strip.cell_height - 2 * edge)
        painter.image(middle, tints[states], row_gaps=False)
