"""The tree of codes, with the node that is at work."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.decoders.textbook.plotkin import Node
from pcpa.storage import step_names
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.steps.actions import Action
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.plotkin.frame import LEAVES, PlotkinFrame, code_name
from pcpa_gui.steps.page import Page, Panel, grown
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import mix

_NODE, _LEVEL = (4.9, 1.7), 3.3  # In type sizes.


def tree_panel(page: Page, frame: PlotkinFrame) -> Panel:
    """LLRs travel down an edge as an arrow, and bits come up as two."""
    tree, nodes = frame.annotated, frame.annotated.nodes
    leaves = [node for node in nodes if not node.children]
    levels = 1 + max(len(node.path) for node in leaves)
    across = {node: index + 0.5 for index, node in enumerate(leaves)}
    for node in reversed(nodes):
        if node.children:
            across[node] = sum(across[child] for child in node.children) / 2
    edges = [(node, child) for node in nodes for child in node.children]

    def step_of(node: Node, split: str) -> tuple[str, int]:
        return split if node.children else "leaf", tree.indices[node]

    decided = {node: frame.progress(*step_of(node, "join")) == 1 for node in nodes}

    def tip(index: int) -> str:
        node = nodes[index]
        kind = "split into v and u" if node.children else LEAVES[node.kind]
        return f"**{code_name(node)}**, of length {len(node.llr)}: {kind}"

    def click(index: int) -> Action:
        kind, part = step_of(nodes[index], "combine")
        return lambda workspace: workspace.playback.go_to(step_names.name(kind, 0, part))

    def draw(painter: Painter, rect: QRectF) -> None:
        theme, u = painter.theme, painter.unit
        pitch = min(rect.width() / (len(leaves) + 0.5 * page.pinned), 1.6 * _NODE[0] * u)
        level = min(rect.height() / levels, 1.6 * _LEVEL * u)
        named = pitch >= 3.3 * u
        width = min(0.92 * pitch, _NODE[0] * u) if named else np.clip(0.8 * pitch, 3, u)
        height = min(_NODE[1] * u, 0.55 * level) if named else max(width, 0.45 * u)
        corner = rect.center() - QPointF(pitch * len(leaves), level * (levels - 1)) / 2
        boxes = {
            node: QRectF(-width / 2, -height / 2, width, height).translated(
                corner + QPointF(across[node] * pitch, len(node.path) * level)
            )
            for node in nodes
        }

        def ends(node: Node, child: Node) -> tuple[QPointF, QPointF]:
            half = QPointF(0, height / 2)
            return boxes[node].center() + half, boxes[child].center() - half

        lines = [(a.x(), a.y(), b.x(), b.y()) for a, b in (ends(*edge) for edge in edges)]
        painter.lines(lines, theme.muted, max(1, u / 16))
        for node, child in edges if named else ():
            middle = (boxes[node].center() + boxes[child].center()) / 2
            side = -1.9 * u if child.path[-1] == "v" else 0.9 * u
            painter.text(
                QRectF(middle.x() + side, middle.y() - 1.05 * u, u, 1.3 * u), child.path[-1], CENTRE
            )

        def ink(node: Node) -> int:
            if not decided[node]:
                return (theme.placeholder if named else theme.line).rgb()
            colour = theme.wrong if tree.is_wrong(node) else theme.right
            return mix(
                theme.base, colour if tree.known else theme.muted, 0.3 if named else 0.9
            ).rgb()

        rects = np.array([box.getRect() for box in boxes.values()])
        painter.fills(rects, np.array([ink(node) for node in nodes], np.uint32), 0.25 * height)
        if named:
            painter.labels(rects, map(code_name, nodes), min(u, width / 4.7, 0.75 * height))
        if named and page.pinned and tree.known:
            reached = {nodes[0]} | {
                child
                for node, child in edges
                if frame.progress("combine" if child.path[-1] == "v" else "add", tree.indices[node])
            }
            for node in filter(reached.__contains__, nodes):
                errors = int(wrong_signs(node.llr, tree.sent_at(node)).sum())
                side = -width if node.path.endswith("v") else width
                place = boxes[node].translated(*((side, 0) if node.children else (0, height)))
                text = f"{errors or 'none'} wrong"
                painter.text(
                    place,
                    text,
                    CENTRE,
                    theme.wrong if errors else theme.muted,
                    0.9 if errors else 0.7,
                )
        wrong = [tree.indices[node] for node in leaves if decided[node] and tree.is_wrong(node)]
        painter.errors(rects[wrong])
        painter.outlines(grown(rects[[frame.step.part]], 2), theme.accent)
        painter.target("tree", rects, tip, click)

        kind, node = frame.step.kind, frame.node
        down = {"combine": node.children[:1], "add": node.children[1:]}.get(kind, ())
        ways = [ends(node, child) for child in down]
        ways += [
            (b, a) for a, b in (ends(node, child) for child in node.children if kind == "join")
        ]
        for start, end in ways if frame.t > 0.05 else ():
            painter.arrow(
                start, start + (end - start) * max(0.85 * ease(frame.t), 0.05), theme.accent
            )

    size = _NODE[0] * min(len(leaves), 4 if page.focused else 5), _LEVEL * min(levels, 3.3)
    return Panel(
        "tree", (size[0] + 4, size[1] + 1) if page.pinned else (size[0], 0.8 * size[1]), draw
    )
