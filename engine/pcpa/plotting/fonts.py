"""The fonts of exports. They come with matplotlib, so that exports look the same on any system."""

import importlib.util
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def bundled_folder() -> Path:
    """Found without importing matplotlib, which would slow the window's launch."""
    spec = importlib.util.find_spec("matplotlib")
    return Path(spec.origin if spec and spec.origin else "").parent / "mpl-data/fonts/ttf"


def needing_glyphs(text: str) -> list[str]:
    """A text's distinct characters, without ASCII, which every font has, and invisible ones."""
    return [each for each in dict.fromkeys(text) if not each.isascii() and _is_visible(each)]


def refuse_pdf(missing: list[str]) -> None:
    if missing:
        raise ValueError(
            f"no PDF was written, because no font on this computer has “{missing[0]}” "
            f"(U+{ord(missing[0]):04X}). Install a font that has it, such as one of Noto, or "
            "change that text"
        )


def add_fallbacks(figure: Any) -> list[str]:
    """Give a figure's texts the system's fonts that they need. Returns the characters left over."""
    from matplotlib.font_manager import fontManager
    from matplotlib.text import Text

    left_over: list[str] = []
    for text in figure.findobj(Text):
        families = list(text.get_fontfamily())
        missing = _not_in(families, text.get_text(), text)
        for family in sorted(fontManager.get_font_names()) if missing else ():
            if family.replace(" ", "").startswith("LastResort"):  # Its glyphs are placeholders.
                continue
            if (fewer := _not_in([family], "".join(missing), text)) != missing:
                families, missing = [*families, family], fewer
                # Mathtext cannot fall back on another font.
                text.set(fontfamily=families, parse_math=False)
                text.set_text(text.get_text().replace("$r_S$", "r_S"))
            if not missing:
                break
        left_over += missing
    return left_over


def _not_in(families: Iterable[str], characters: str, text: Any) -> list[str]:
    """The characters that none of these families has, in the style of a matplotlib `Text`."""
    from matplotlib.font_manager import findfont, get_font

    missing = needing_glyphs(characters)
    for family in families if missing else ():
        (wanted := text.get_fontproperties().copy()).set_family(family)
        try:
            font = get_font(findfont(wanted))
        except (OSError, RuntimeError):  # A font that has been removed, or has only bitmaps.
            continue
        missing = [each for each in missing if not font.get_char_index(ord(each))]
    return missing


def _is_visible(character: str) -> bool:
    if unicodedata.category(character) in ("Cc", "Cf", "Zs", "Zl", "Zp"):
        return False
    return not unicodedata.name(character, "").startswith("VARIATION SELECTOR")
