"""An author's caption as HTML: its words stay text, and its formulas become MathML."""

import html
from xml.etree.ElementTree import Element

from pcpa_gui.models.lessons import mathematics

# Only these are kept, because TeX can also ask for links and styles.
_ATTRIBUTES = {"accent", "accentunder", "displaystyle", "fence", "form", "linethickness", "lspace"}
_ATTRIBUTES |= {"mathvariant", "maxsize", "minsize", "rspace", "scriptlevel", "stretchy", "width"}


def to_html(caption: str) -> str:
    """
    >>> to_html("<b> is $2^m$").partition("<mrow>")[0]
    '&lt;b&gt; is <math>'
    """
    parts = mathematics.split(caption)
    return "".join(html.escape(p) if isinstance(p, str) else _mathml(p.tex) for p in parts)


def _mathml(tex: str) -> str:
    from latex2mathml.converter import convert_to_element

    try:
        return _serialised(convert_to_element(tex))
    except Exception:  # It has an exception of its own for each fault, with no common base.
        return html.escape(f"${tex}$")


def _serialised(element: Element, small: bool = False) -> str:
    """The converter's own output leaves the words of a `\\text` unescaped."""
    tag, text = element.tag, html.unescape(element.text or "")
    kept = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if tag == "mi" and len(text) == 1 and text.isalpha() and not kept:
        kept["class"] = "variable"
    if tag == "mo" and (small or text == "|"):  # As in TeX, these get no space around them.
        kept |= {"lspace": "0", "rspace": "0"}
    scripted = tag in ("msub", "msup", "msubsup")
    inner = (_serialised(each, small or (scripted and i > 0)) for i, each in enumerate(element))
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{html.escape(text)}{''.join(inner)}</{tag}>"
