"""Other people's error-rate curves, from CSV tables and AFF3CT result files."""

import math
import re
from pathlib import Path

import msgspec

from pcpa.files import aff3ct
from pcpa.files.rate_table import Curve, read_curves
from pcpa.files.text import find_delimiter, read_table, read_text

MAX_OVERLAY_BYTES = 32 << 20
MAX_CURVES = 200

_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class Overlay(msgspec.Struct, frozen=True):
    """A curve measured elsewhere: error rates against Eb/N0, and the name of its file."""

    name: str
    ebn0_db: tuple[float, ...]
    wer: tuple[float, ...]
    ber: tuple[float, ...] | None = None
    source: str = ""

    def __post_init__(self) -> None:
        if not self.ebn0_db:
            raise ValueError("an overlay needs at least one point")
        if not all(map(math.isfinite, self.ebn0_db)):
            raise ValueError("an overlay's Eb/N0 values must be finite")
        for label, rates in (("WER", self.wer), ("BER", self.ber)):
            if rates is None:
                continue
            if len(rates) != len(self.ebn0_db):
                raise ValueError(
                    f"an overlay needs one {label} for each Eb/N0, "
                    f"but has {len(rates)} for {len(self.ebn0_db)}"
                )
            if not all(0 <= rate <= 1 for rate in rates):
                raise ValueError(f"an overlay's {label} values must be between 0 and 1")


def read_overlays(path: Path) -> list[Overlay]:
    """Return every WER curve in a file, each sorted by Eb/N0.

    A curve that the file does not name takes the name of the file.
    """
    source = str(path)
    text = _TERMINAL_COLOUR.sub("", read_text(path, MAX_OVERLAY_BYTES))
    if tables := aff3ct.tables(text, source):
        name = aff3ct.title(text) or path.stem
        curves = [curve for rows in tables for curve in read_curves(rows, source, ragged=False)]
    else:
        name = path.stem
        curves = read_curves(read_table(text, source), source, ragged=find_delimiter(text) != " ")
    if not curves:
        raise ValueError(f"{source}: there are no error rates below the header")
    if len(curves) > MAX_CURVES:
        raise ValueError(f"{source}: {len(curves)} curves are more than the limit of {MAX_CURVES}")
    return [_overlay(curve, name, path.name) for curve in curves]


def _overlay(curve: Curve, default_name: str, file_name: str) -> Overlay:
    ebn0_db, rates = zip(*sorted(curve.points.items()), strict=True)
    wer, ber = zip(*rates, strict=True)
    return Overlay(
        curve.name or default_name, ebn0_db, wer, None if None in ber else ber, file_name
    )
