"""As much of LaTeX's syntax as a figure needs. Nothing is expanded or run."""

import re

_DISABLED = re.compile(
    r"(?s)\\iffalse\b.*?(?:\\fi\b|\Z)|\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)"
)
_NAMES = ["backslash", "less", "greater", "bar", "asciitilde", "asciicircum"]
_CHARACTERS = dict(zip(_NAMES, "\\<>|~^", strict=True))


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    text = re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text)
    return _DISABLED.sub(lambda match: "\n" * match[0].count("\n"), text)


def group(text: str, start: int, brackets: str = "{}") -> tuple[str, int]:
    """What the brackets that come next hold, and where they end; nothing if none come next."""
    if not (opening := re.compile(rf"\s*\{brackets[0]}").match(text, start)):
        return "", start
    depth = 0
    for match in re.compile(r"\\.|[{}\]]").finditer(text, opening.end()):
        if not depth and match[0] == brackets[1]:
            return text[opening.end() : match.start()], match.end()
        depth += {"{": 1, "}": -1}.get(match[0], 0)
    line = text.count("\n", 0, opening.end()) + 1
    raise SyntaxError(f"line {line}: {brackets[0]!r} is never closed; is the file cut off?")


def split(text: str, separator: str = ",") -> list[str]:
    """Split at the separators that are outside braces."""
    items, depth = [""], 0
    for token in re.findall(r"(?s)\\.|.", text):
        depth += {"{": 1, "}": -1}.get(token, 0)
        if token == separator and not depth:
            items.append("")
        else:
            items[-1] += token
    return [item.strip() for item in items]


def plain(latex: str) -> str:
    """The text that this prints, without citations."""
    from pylatexenc.latex2text import LatexNodes2Text

    latex = re.sub(r"~?\\cite\w*(?:\[[^\]]*\])?\{[^}]*\}", "", latex[:1000])
    # pylatexenc drops these, so they pass through it as private-use characters.
    for name, character in _CHARACTERS.items():
        latex = re.sub(rf"\\text{name}\b(?:\{{\}})?", chr(0xE000 + ord(character)), latex)
    try:
        text = str(LatexNodes2Text().latex_to_text(latex))
    except Exception:  # It has many ways to fail on a macro that lacks its arguments.
        text = latex
    return " ".join(text.translate({0xE000 + ord(c): c for c in _CHARACTERS.values()}).split())
