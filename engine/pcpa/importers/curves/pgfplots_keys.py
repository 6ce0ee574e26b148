"""The keys of pgfplots: some only style a plot, some choose its data, and the rest are refused."""

import re

from pcpa.importers.curves import latex

Keys = list[tuple[str, str]]

_MAX_KEYS = 10_000  # Styles may include each other without end.
_UNDERSTOOD = re.compile(
    r"table/(?:[xy](?: index| expr)?|(?:col|row) sep|header|skip first n|comment chars)"
    r"|[xy]label|legend entries|forget plot|restrict (?:expr|x) to domain"
)
_CHANGES_DATA = re.compile(
    r"\b(?:(?:[xyz]|pre) ?filter|filter point|trafo|restrict|discard if|each nth|skip|stack plots"
    r"|[xy]bar stacked|data cs|hist|boxplot|ignore chars|white space chars|read comma)\b"
)
# A key only styles if one of its words starts so, as in `xmajorgrids` or `mark size`.
_STYLES = re.compile(
    r"(?:^|[ /])(?:[xyz] ?)?(?:major|minor|sub)?(?:above|alias|align|anchor|area|arrow|at\b|auto"
    r"|ax[ei]s|bar|baseline|below|bounding|buffer|cap|cells|clip|colou?r|comb|compat|const|corners"
    r"|cycle|dash|decorat|description|dir|disable|domain|dot|double|draw|enlarge|error|every|fill"
    r"|font|footnotesize|grid|group|height|inner|join|jump|label|layer|left|legend|limit|line|log"
    r"|lua|mark|max|mesh|meta|min|mode|name|node|normalsize|number format|opacity|outer|overlay"
    r"|pattern|picture|pin|plot|pos|precision|refstyle|right|rotate|samples|scal|scatter|semithick"
    r"|sep|shad|shape|shift|shorten|small|smooth|solid|spy|style|symbolic|tension|text|thi[cn]|tick"
    r"|tiny|title|trig|trim|unbounded|unit|view|visuali|warning|width)|^[xyz]$|^[<>-]"
)
_COLOUR = re.compile(
    r"(?i)!|(?:red|green|blue|cyan|magenta|yellow|black|gr[ae]y|white|brown|lime|olive|orange|pink"
    r"|purple|teal|violet)\b"
)


def parse_keys(text: str, folder: str = "") -> Keys:
    """Each key, by its path below `/pgfplots` or `/tikz`, and its value."""
    keys = []
    for item in filter(None, latex.split(text)):
        key, _, value = (part.strip() for part in item.partition("="))
        key = " ".join(key.split())
        key = re.sub(r"^/(?:pgfplots|tikz)/", "", key if key[:1] == "/" else folder + key)
        if key.endswith(".cd"):
            folder = key.removesuffix(".cd")
        else:
            keys.append((key, re.sub(r"^\{((?:[^{}]|\{[^{}]*\})*)\}$", r"\1", value)))
    return keys


def data_keys(keys: Keys) -> tuple[Keys, list[str], str]:
    """With styles applied: the keys that choose data, undefined names, and any reason to refuse.

    An undefined name is a colour or a style of the document. With a value, it may be a filter.
    """
    styles: dict[str, Keys] = {}
    understood, undefined, refusal = Keys(), list[str](), ""
    rest = [(key, value, key) for key, value in reversed(keys)]
    for _ in range(_MAX_KEYS):
        if not rest:
            return understood, undefined, refusal
        key, value, written = rest.pop()
        name, _, handler = key.partition("/.")
        if _UNDERSTOOD.fullmatch(key):
            understood.append((key, value))
        elif handler and not re.match(r"(?:[xyz]|pre) (?:filter|coord trafo)|filter point", name):
            body = re.sub(r"(?s)^(?:\{\d\}\s*)?\{(.*)\}$", r"\1", value)
            kept = [] if handler.startswith(("style", "estyle")) else styles.get(name, [])
            is_code = "code" in handler and not _STYLES.search(name)
            styles[name] = kept + parse_keys(body if "style" in handler else "pre filter" * is_code)
        elif key in styles:
            rest += [(k, v.replace("#1", value), key) for k, v in reversed(styles[key])]
        elif key.startswith("table/"):  # What a table does not know, it passes to the plot.
            rest.append((key[6:], value, key[6:]))
        elif _CHANGES_DATA.search(key):
            refusal = (
                f"a filter changes its points, as {written.partition('/.')[0]!r} is not understood"
            )
        elif _STYLES.search(key):
            continue
        elif value:
            refusal = f"{key!r} is not understood, and may change its points"
        elif not _COLOUR.search(key):
            undefined.append(key)
    return [], [], "its styles include each other without end"
