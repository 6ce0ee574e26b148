"""Why one bit got its new LLR: its votes in one iteration, as HTML."""

import numpy as np

from pcpa.storage import step_names
from pcpa_gui.models.formatting import bit_list, count, listing, number
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.actions import Action
from pcpa_gui.steps.kinds.projection import subspace_strip
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.widgets import theme
from pcpa_gui.widgets.rich_text import typeset

_STRONGEST = 10  # Listed for each side: all of the paper's nine, and a screenful of more.


def explain(frame: Frame, z: int) -> tuple[str, list[Action]]:
    """Returns the HTML, and what its links do."""
    annotated, colours, links = frame.annotated, theme.current(), list[Action]()
    flips = [k for k in range(annotated.iterations) if annotated.flipped(k)[z]]
    # Before and after the iterations, the one worth explaining is where the bit last flipped.
    k = flips[-1] if flips and not frame.step.looped else frame.step.iteration
    votes, right = annotated.trace.iterations[k].votes[:, z], annotated.right(k)
    seen = annotated.errors_seen(k)

    def link(markup: str, step: str, subspace: int | None = None) -> str:
        def act(workspace: Workspace) -> None:
            workspace.playback.go_to(step)
            if subspace is not None:
                subspace_strip.play(subspace)(workspace)

        links.append(act)
        return f"<a href='#{len(links) - 1}' style='color:{colours.accent.name()}'>{markup}</a>"

    def last_update(iteration: int) -> str:
        layers = len(annotated.trace.iterations[iteration].layers)
        return step_names.name("update", iteration, layers - 1)

    def row(j: int) -> str:
        others = np.sort(z ^ annotated.spans[j, 1:])
        faults = ["it decoded wrongly"] if right is not None and not right[j] else []
        if len(erring := others[seen[j, others]]):
            wording = "bit {} is wrong" if len(erring) == 1 else "bits {} are wrong"
            faults.append(wording.format(listing(erring, most=4)))
        remark = f"<br><span style='color:{colours.wrong.name()}'>{'; '.join(faults)}</span>"
        name = link(typeset(f"B_{j + 1}"), step_names.name("cosets", k), j)
        return (
            f"<tr><td style='white-space:nowrap'>{name}</td>"
            f"<td style='white-space:nowrap' align=right>&nbsp;{number(votes[j])}&nbsp;</td>"
            f"<td width=100%>from {bit_list(others, 4)}{remark if faults else ''}</td></tr>"
        )

    def side(bit: int) -> str:
        voters = np.flatnonzero((1 - 2 * bit) * votes > 0)
        strongest = voters[np.argsort(-np.abs(votes[voters]), kind="stable")[:_STRONGEST]]
        title, rows = (
            f"<b>For {bit}:</b> {count(len(voters), 'vote')}",
            map(row, strongest.tolist()),
        )
        if len(voters):
            title += f", sum {number(votes[voters].sum())}"
        weaker = f"and {len(voters) - len(strongest):,} weaker"
        rest = f"<tr><td colspan=3 style='color:{colours.muted.name()}'>{weaker}</td></tr>"
        return (
            "<table width=100% cellspacing=0 cellpadding=1 style='margin-top:6px'>"
            f"<tr><td colspan=3 bgcolor={colours.colour(2.0 - 4 * bit).name()}>{title}</td></tr>"
            f"{''.join(rows)}{rest if len(voters) > len(strongest) else ''}</table>"
        )

    before, after = (llr[z] for llr in annotated.levels[k : k + 2])
    now, sent = int(after < 0), annotated.word.sent
    text = f"**Iteration {k + 1}** takes L from {number(before)} to {number(after)}: the bit "
    text += f"**{'flips to' if k in flips else 'stays'} {now}**"
    if sent is not None:
        text += f", which is {'right' if now == sent[z] else 'wrong'}"
    markup = typeset(f"{text}.")
    if later := [link(str(i + 1), last_update(i)) for i in flips if i != k]:
        markup += f" It flips in iteration {listing(later)}{' too' if k in flips else ''}."
    return markup + side(now) + side(1 - now), links
