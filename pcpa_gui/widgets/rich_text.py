"""Text as HTML, with the paper's symbols set with real subscripts."""

import html
import re
from functools import lru_cache

from pcpa_gui.models import resources

_SUBSCRIPT = re.compile(r"(?<![\w/.])([A-Za-z])_(\d+|max|ij|[A-Za-z])(?![A-Za-z_])")


class Markup(str):
    """Text that is typeset already."""


@lru_cache(maxsize=1024)
def typeset(text: str) -> str:
    """Our own text: `x_y` is a subscript, `2^m` a power, and `**…**` stress."""
    if isinstance(text, Markup):
        return text
    marked = _SUBSCRIPT.sub(r"<i>\1</i><sub>\2</sub>", html.escape(text, quote=False))
    marked = re.sub(r"\bE([bs])/N0", r"<i>E</i><sub>\1</sub>/<i>N</i><sub>0</sub>", marked)
    marked = re.sub(r"\^(?:(\w+)|\{(.+?)\})", r"<sup>\1\2</sup>", marked)
    marked = marked.replace("v̂", "<i>v̂</i>")  # Upright, DejaVu puts the hat on the line above.
    marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", marked)
    return re.sub(r" (?= )", "&nbsp;", marked).replace("\n", "<br>")


def unbroken(formula: str) -> str:
    """A formula that can wrap only before an equals sign, or at a wide gap between its parts."""
    joined = re.sub(r"(?<! ) (?![ =])", "\u00a0", formula)
    return re.sub(r"([/|}…])(?=[\w(|])", "\\1\u2060", joined)


def literal(text: str) -> str:
    """A user's text, such as a curve's name: it stays text, but for our own `r_S=`."""
    return html.escape(text, quote=False).replace("r_S=", "<i>r</i><sub>S</sub>&nbsp;=&nbsp;")


def named(name: str, text: str) -> Markup:
    """A user's name for something, above our own text."""
    return Markup(f"<b>{literal(name)}</b><br>{typeset(text)}")


def tooltip(markup: str) -> str:
    """Marked as rich text, which Qt also wraps."""
    return f"<qt>{markup}</qt>"


def unwrapped(markup: str) -> str:
    """A tooltip whose lines Qt leaves as they are."""
    return f"<p style='white-space:pre'>{markup}</p>"


def explain(*terms: str) -> str:
    """A tooltip with these entries of the glossary."""
    glossary = resources.read_toml("glossary.toml")
    return tooltip("<br><br>".join(typeset(f"**{term}**: {glossary[term]}") for term in terms))
