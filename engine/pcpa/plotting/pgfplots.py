"""The error-rate plot as pgfplots source, with its data inline."""

import re
import unicodedata

from pcpa.importers.curves.pgfplots import ANNOTATION_STYLE
from pcpa.plotting.layout import Layout
from pcpa.plotting.plot_data import BAND_OPACITY, GainArrow, Mark, Series, Symbol

CHARACTER_IN = 0.064
"""The mean width of a character in a legend. TeX's font is wider than matplotlib's."""

_MARKS = {
    "o": "*",
    "s": "square*",
    "^": "triangle*",
    "v": "triangle*",
    "D": "diamond*",
    "p": "pentagon*",
    "h": "otimes*",
    "*": "10-pointed star",
    "x": "x",
    "+": "+",
}
_DASHES = {"-": "solid", "--": "dashed", "-.": "dashdotted", ":": "dotted"}
_CORNERS = {"lower": "south", "upper": "north", "left": "west", "right": "east"}
_ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
}
# What pdfLaTeX sets with no package: accents, a few letters and dashes, and symbols of mathematics.
_NEEDS_NO_PACKAGE = re.compile(
    r"""\\(?:[`'^"~=.]|[uvHcr](?=\{))\{?\\?[A-Za-z]\}?|\\(?:ss|ae|AE|oe|OE|o|O|l|L|i)"""
    r"|\\text(?:e[nm]dash|quote(?:dbl)?(?:left|right)|times|degree|pm|ellipsis|mu|\w+superior)"
    r"|\\ensuremath\{\\(?:leq|geq|approx|infty|times|pm|rightarrow|oplus|ell|cdot)\}"
)


def source(layout: Layout) -> str:
    """A file that compiles by itself, and that a document with pgfplots can `\\input`."""
    data, (width, height) = layout.data, layout.size_in
    settings = [
        rf"width=0.98\linewidth, height={height / width:.2f}\linewidth",
        f"xmin={data.x_range[0]:.6g}, xmax={data.x_range[1]:.6g}",
        f"ymin={data.rate_range[0]:.6g}, ymax={data.rate_range[1]:.6g}",
        f"xlabel={{{data.x_label}}}",
        f"ylabel={{{data.y_label}}}",
        r"font=\footnotesize, xticklabel style={/pgf/number format/.cd, fixed, precision=4}",
        "scaled x ticks=false, grid=both, major grid style={black!18}, minor grid style={black!7}",
        "every axis plot/.append style={semithick, mark size=1.6pt, mark options={solid, thin}}",
        r"legend cell align=left, legend style={font=\scriptsize, draw=black!30, row sep=-2pt}",
    ]
    if (against := data.against) and against.ticks:
        places = ",".join(f"{place:.8g}" for place, _ in against.ticks)
        names = ",".join(f"{{{latex(name)}}}" for _, name in against.ticks)
        settings.append(f"xtick={{{places}}}, xticklabels={{{names}}}")
    if against and against.logarithmic:
        settings.append("xmode=log")
    environment = "axis" if data.in_db else "semilogyaxis"
    if layout.title:
        settings.append(f"title={{{latex(layout.title)}}}, title style={{yshift=-1ex}}")
    if layout.legend == "below":
        place = "at={(0.5,0)}, yshift=-3.2em, anchor=north, draw=none, column sep=0.4em"
        settings.append(f"legend columns={layout.legend_columns}, legend style={{{place}}}")
    elif layout.legend != "none":
        settings.append(
            "legend pos=" + " ".join(map(_CORNERS.__getitem__, layout.legend.split("-")))
        )
    colours = {style.colour: f"pcpa{style.colour[1:]}" for style in layout.styles}
    lines = [
        "% Run pdflatex on this file, or \\input it in a document that has \\usepackage{pgfplots}.",
        f"% \\caption{{{latex(layout.caption)}}}",
        r"\ifx\tikzpicture\undefined",
        # The class standalone would do this, but small installations lack it.
        r"  \documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.16}\begin{document}",
        rf"  \linewidth={width}in \hoffset=-1in \voffset=-1in \setbox0=\hbox\bgroup%",
        r"  \def\pcpaend{\egroup \pdfpagewidth=\dimexpr\wd0+2pt \pdfpageheight=\ht0",
        r"    \shipout\box0 \end{document}}%",
        r"\else\def\pcpaend{}\fi%",
        *(f"\\definecolor{{{name}}}{{HTML}}{{{colour[1:]}}}%" for colour, name in colours.items()),
        r"\begin{tikzpicture}",
        f"\\pgfplotsset{{{ANNOTATION_STYLE}/.style={{forget plot}}}}",
        f"\\begin{{{environment}}}[",
        *(f"  {setting}," for setting in settings),
        "]",
    ]
    for series, style in zip(data.series, layout.styles, strict=True):
        lines += _band(series, colours[style.colour])
        lines += _plots(series, colours[style.colour])
    if data.arrow:
        lines += _arrow(data.arrow, data.x_range[0], colours[layout.arrow_colour])
    if layout.legend == "none":  # The entries stay, as they name the curves.
        lines.append(r"\legend{}")
    return "\n".join([*lines, f"\\end{{{environment}}}", r"\end{tikzpicture}%", r"\pcpaend", ""])


def _arrow(arrow: GainArrow, axis_start: float, colour: str) -> list[str]:
    def at(x: float) -> str:
        return f"(axis cs:{x:.8g},{arrow.gain.wer:.8g})"

    lines = [rf"\draw[<->, semithick, {colour}] {' -- '.join(map(at, arrow.ends))};"]
    for text, x, lines_up, align in arrow.labels(axis_start):
        place = f"anchor={'east' if align == 'right' else align}, yshift={lines_up:g}em"
        lines.append(rf"\node[{colour}, font=\scriptsize, {place}] at {at(x)} {{{latex(text)}}};")
    return lines


def _band(series: Series, colour: str) -> list[str]:
    if not series.band:
        return []
    corners = " ".join(f"({x:.8g},{rate:.6g})" for x, rate in series.band)
    look = f"{ANNOTATION_STYLE}, no markers, {colour}, fill={colour}, opacity={BAND_OPACITY}"
    return [f"\\addplot[{look}] coordinates {{{corners}}}; % 95 % band"]


def _plots(series: Series, colour: str) -> list[str]:
    measured = series.joined
    look = f"{colour}, {_DASHES[series.dashes]}, {_mark_options(series.symbol)}"
    if not series.listed:
        look += ", forget plot"
    if series.barred:
        bars = "error bars/.cd, y dir=both, y explicit, error bar style={solid, thin}"
        lines = [f"\\addplot[{look}, {bars}] table[y error minus=minus, y error plus=plus] {{"]
        lines += ["  x rate minus plus", *(f"  {_point(m)} {_spread(m)}" for m in measured), "};"]
    elif measured:
        lines = [
            f"\\addplot[{look}] table {{",
            "  x rate",
            *(f"  {_point(m)}" for m in measured),
            "};",
        ]
    else:
        lines = [f"\\addlegendimage{{{look}}}"]
    if series.listed:
        lines.append(f"\\addlegendentry{{{latex(series.name)}}}")
    if any(_latex_character(character) is None for character in series.name):
        lines[-1] += f" % pdfLaTeX cannot set all of: {' '.join(series.name.split())}"
    for state, symbol, marks in series.overprints:
        points = " ".join(f"({_point(mark, ',')})" for mark in marks)
        look = f"{ANNOTATION_STYLE}, {colour}, only marks, {_mark_options(symbol)}"
        lines.append(f"\\addplot[{look}] coordinates {{{points}}}; % {state}")
    return lines


def _mark_options(symbol: Symbol) -> str:
    if not symbol.marker:
        return "no markers"
    name = _MARKS[symbol.marker]
    if symbol.fill == "none":  # The starred marks are the filled ones.
        name = name.removesuffix("*") or "o"
    points = symbol.size * (2.1 if symbol.marker in "^vD" else 1.6)
    options = ["fill=white"] * (symbol.fill == "background") + ["rotate=180"] * (
        symbol.marker == "v"
    )
    text = f"mark={name}, mark size={points:.2g}pt"
    return f"{text}, mark options={{{', '.join(options)}}}" if options else text


def _point(mark: Mark, separator: str = " ") -> str:
    return f"{mark.x:.8g}{separator}{mark.rate:.8g}"


def _spread(mark: Mark) -> str:
    return f"{mark.rate - mark.low:.6g} {mark.high - mark.rate:.6g}" if mark.has_interval else "0 0"


def latex(text: str) -> str:
    r"""Text as LaTeX that prints it, with `?` for what pdfLaTeX cannot set.

    >>> print(latex("50% of Müller's r_S=3, α"))
    50\% of M{\"u}ller's $r_S$=3, {\ensuremath{\alpha}}
    """
    characters = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(_latex_character(each) or "?" for each in characters).replace(r"r\_S=", "$r_S$=")


def _latex_character(character: str) -> str | None:
    if character in _ESCAPES or " " <= character <= "~":
        return _ESCAPES.get(character, character)
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    macro = get_builtin_uni2latex_dict().get(ord(character), "")
    is_greek = "Α" <= character <= "ω" and macro
    return f"{{{macro}}}" if is_greek or _NEEDS_NO_PACKAGE.fullmatch(macro) else None
