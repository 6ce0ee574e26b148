"""Bits as people write them: packed or in groups, named, and with erasures."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from pcpa.importers.llr.shape import Line, fits

ERASED = 0.5

_LINE = re.compile(
    r"""(?:[^#%=:]*[=:]|\s*[^\W\d][\w.]*[,;\s](?=\s*["']?[01?]{4}))?"""  # A name
    r"""[\s"']*+(?:0b|\[(?=[01]{4}.*\]))?(?P<bits>[01?*xXeEε_|,;\s-]{8,}+)"""
    r"""(?:(?<=[01]{4})\])?["',;.\s]*+(?:[#%].*)?"""
)


class BitsError(ValueError):
    """The values are bits, and were to be read as something else."""


def spaced_bits(lines: Iterable[Line], n: int | None) -> Iterator[Line]:
    """The lines, with those such as `r = 10?0 0001` written as rows of numbers."""
    return ((at, " ".join(_bits(text, n)) or text.replace("?", str(ERASED))) for at, text in lines)


def without_bits(lines: Iterator[Line], source: str) -> Iterator[Line]:
    """The lines, unless they start with packed bits. A power of ten may be a very large LLR."""
    for number, text in islice(lines, 20):
        if fits(len(_bits(text, None)), None) and re.search(r"\?|\b(?!10*\b)(0b)?[01]{4}", text):
            cause = "these look like bits, not LLRs; read them with --input bits"
            raise BitsError(f"{source}, line {number}: {cause}")
        yield number, text
    yield from lines


def _bits(line: str, n: int | None) -> list[str]:
    text = found["bits"] if (found := _LINE.fullmatch(line[: 1 << 13])) else ""
    if not re.search("[01]", text) or re.search(r"(?<![\w?-])-10*\b", text):  # −1 is a number.
        return []
    packed = re.sub(r"[\s,;|]", "", text)
    if not fits(len(packed), n):  # Dashes and underscores are then between groups, not erasures.
        packed = re.sub("[-_]", "", packed)
    is_word = fits(len(packed), n) or re.search("[01]{4}", text)
    return [bit if bit in "01" else str(ERASED) for bit in packed] if is_word else []
