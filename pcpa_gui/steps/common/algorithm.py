"""Pseudocode as HTML, with the current line marked."""

import re
from collections.abc import Iterable

from pcpa_gui.widgets import theme
from pcpa_gui.widgets.rich_text import typeset, unbroken


def table(lines: Iterable[tuple[int, str, str]], kind: str, key: str) -> str:
    """Each line has its depth, its text, and the kinds of its steps with spaces between them."""
    colours, rows = theme.current(), []
    tint = theme.mix(colours.base, colours.accent, 0.22).name()
    for depth, text, kinds in lines:
        shade, mark = (f" bgcolor={tint}", "▸") if kind in kinds.split() else ("", "")
        markup = typeset(_breakable(text)).replace("vote_j", "vote<sub>j</sub>")
        rows.append(
            f"<tr{shade}><td width=6%>{mark}</td>"
            f"<td style='padding-left:{14 * depth}px'>{markup}</td></tr>"
        )
    return (
        f"<table width=100% cellspacing=0 cellpadding=2>{''.join(rows)}</table>"
        f"<p style='color:{colours.muted.name()}'>{typeset(key)}</p>"
    )


def _breakable(line: str) -> str:
    """A line that can wrap after its arrow, a colon or a comma, but in no term."""
    return re.sub("([←:,])\u00a0", r"\1 ", unbroken(line))
