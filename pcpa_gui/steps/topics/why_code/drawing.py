"""The picture that is sent: a boat and a lighthouse, in 16 colours."""

from functools import cache

import numpy as np

from pcpa.arrays import BitArray, BoolArray

WIDTH, HEIGHT, PIXEL_BITS = 64, 48, 4

_COLOURS = {
    "high sky": 0x7EC3F0,
    "hull": 0x7A3E1D,
    "sun": 0xFFD23F,
    "deep sea": 0x14568F,
    "red": 0xE0362C,
    "grass": 0x4BA94F,
    "dark": 0x232A3A,
    "white": 0xFDFDF8,
    "sea": 0x1F78B8,
    "orange": 0xF58A2B,
    "rock": 0x6D6875,
    "low sky": 0xC4E6FA,
    "bush": 0x22693A,
    "sky": 0xA0D5F6,
    "foam": 0x6DB8E2,
    "sand": 0xEBD49A,
}
"""Colours whose numbers differ in one bit are mostly unlike, so that an error shows."""
PALETTE = np.array([0xFF000000 | rgb for rgb in _COLOURS.values()], np.uint32)


@cache
def draw() -> BitArray:
    """Each pixel's number in the palette, shaped (HEIGHT, WIDTH)."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]

    def oval(across: float, down: float, width: float, height: float) -> BoolArray:
        return np.asarray(np.hypot((x - across) / width, (y - down) / height) < 1)

    def box(left: int, top: int, right: int, bottom: int) -> BoolArray:
        return np.asarray((left <= x) & (x <= right) & (top <= y) & (y <= bottom))

    tower = box(0, 13, WIDTH, 29) & (abs(x - 53) < 2.1 + (y - 13) / 8)
    layers = (
        ("sky", y >= 11),
        ("low sky", y >= 22),
        ("orange", oval(9, 9, 6.4, 6.4)),
        ("sun", oval(9, 9, 5.4, 5.4)),
        ("white", (oval(38, 7, 4.4, 3.4) | oval(42, 8, 4.4, 2.4) | oval(34, 8, 4, 2)) & (y < 10)),
        ("sea", y >= 32),
        ("deep sea", y >= 42 + np.sin(x / 3)),
        ("foam", (y > 33) & (y % 3 == 1) & ((x + 7 * y) % 17 < 4)),
        ("sand", oval(55, 34, 13, 3.6) & (y < 36)),
        ("grass", oval(55, 33, 10.5, 4.4) & (y < 34)),
        ("bush", oval(60, 29, 2.8, 2.4)),
        ("rock", oval(43, 34, 2.6, 1.8)),
        ("white", tower),
        ("red", tower & ((y - 13) // 3 % 2 == 1)),
        ("sun", box(52, 9, 54, 11)),
        ("dark", box(50, 12, 56, 12) | box(53, 27, 53, 29)),
        ("red", box(0, 6, WIDTH, 8) & (abs(x - 53) <= y - 6)),
        ("white", box(25, 13, WIDTH, 33) & (x - 25 <= 0.62 * (y - 13))),
        ("orange", box(0, 17, 23, 33) & (23 - x <= 0.66 * (y - 17))),
        ("dark", box(24, 10, 24, 35)),
        ("red", box(25, 10, 27, 11)),
        ("hull", box(0, 35, WIDTH, 39) & (abs(x - 24.5) < 15 - 1.3 * (y - 35))),
        ("sand", box(12, 36, 37, 36) & (x % 4 == 2)),
    )
    pixels = np.zeros((HEIGHT, WIDTH), np.uint8)
    for colour, shape in layers:
        pixels[shape] = list(_COLOURS).index(colour)
    return pixels
