"""The HTML file: the player, its styles and fonts, and a lesson's data, with nothing to fetch."""

import html
import io
from base64 import b64encode
from dataclasses import fields
from hashlib import sha256
from importlib.resources import files
from string import Template

from pcpa.plotting.fonts import bundled_folder
from pcpa_gui.widgets import theme

_FACES = {
    "DejaVuSans": "",
    "DejaVuSans-Bold": "font-weight: bold",
    "DejaVuSans-Oblique": "font-style: italic",
    "DejaVuSans-BoldOblique": "font-weight: bold; font-style: italic",
}
# DejaVu's own would leave subscripts on the baseline. These are in 2048ths of the type size.
_SCRIPT_PLACES = {
    "SubscriptShiftDown": 400,
    "SuperscriptShiftUp": 780,
    "SuperscriptBottomMin": 250,
    "SuperscriptBaselineDropMax": 750,
}


def document(title: str, data: bytes, characters: set[str]) -> bytes:
    """`characters` are those that the data's texts use."""
    names = "page.html", "page.css", "drawing.js", "player.js"
    folder = files("pcpa_resources") / "web"
    page, style, *scripts = ((folder / name).read_text("utf-8") for name in names)
    # The root sign is drawn without being in any text.
    used = "".join(characters.union("√", title, page, style, *scripts))
    hashes = (b64encode(sha256(script.encode()).digest()).decode() for script in scripts)
    rules = [_font_face(name, face, used) for name, face in _FACES.items()]
    rules += [_colours("light"), f"@media (prefers-color-scheme: dark) {{ {_colours('dark')} }}"]
    text = Template(page).substitute(
        title=html.escape(title),
        style="\n".join([*rules, style]),
        data=b64encode(data).decode(),
        script_hashes=" ".join(f"'sha256-{each}'" for each in hashes),
        scripts="\n".join(f"<script>{script}</script>" for script in scripts),
    )
    return text.encode()


def _colours(name: str) -> str:
    colours = theme.named(name)
    values = (f"--{each.name}: {getattr(colours, each.name).name()};" for each in fields(colours))
    return f":root {{ {' '.join(values)} }}"


def _font_face(name: str, face: str, characters: str) -> str:
    """The window's font, cut down to these characters, so that every text fits as it does there."""
    from fontTools import subset

    options = subset.Options(flavor="woff", hinting=False, name_IDs=["*"])  # With the licence.
    options.layout_features, options.drop_tables = ["kern", "mark"], ["FFTM", "GSUB"]
    cutter, data = subset.Subsetter(options), io.BytesIO()
    cutter.populate(text=characters)
    path = bundled_folder() / f"{name}.ttf"
    with subset.load_font(path, options, dontLoadGlyphNames=True) as font:
        cutter.subset(font)
        for constant, value in _SCRIPT_PLACES.items() if "MATH" in font else ():
            getattr(font["MATH"].table.MathConstants, constant).Value = value
        subset.save_font(font, data, options)
    source = f"url(data:font/woff;base64,{b64encode(data.getvalue()).decode()})"
    return f"@font-face {{ font-family: Lesson; src: {source}; {face} }}"
