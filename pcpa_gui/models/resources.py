"""Reading the data files that ship with the application."""

import tomllib
from functools import cache
from importlib.resources import as_file, files
from typing import Any

from pcpa.storage.workspace import Document, read_workspace

LESSONS = {
    "why-code": "Why code at all",
    "first-order-codes": "First-order codes and the FHT",
    "plotkin-construction": "(u | u + v)",
    "reeds-decoder": "Reed's decoder, and how its checks become PCPA's projections",
    "reed-muller-codes": "Fold, score and vote",
    "how-pcpa-decodes": "How PCPA decodes",
    "why-these-subspaces": "Why these subspaces",
    "beyond-the-paper": "Beyond the paper",
}
"""The built-in lessons' titles, by the names of their files, in the order of the course."""


def lesson_after(title: str) -> str | None:
    """The name of the lesson that follows the built-in one with this title."""
    following = zip(LESSONS.values(), list(LESSONS)[1:], strict=False)
    return dict(following).get(title)


def read_bytes(name: str) -> bytes:
    return (files("pcpa_resources") / name).read_bytes()


@cache
def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads(read_bytes(name).decode())


@cache
def opening_document() -> Document:
    """What a new window shows. Its word is stored, so that no kernel is needed to show it."""
    with as_file(files("pcpa_resources") / "opening.json") as path:
        return read_workspace(path)


def lesson_document(name: str) -> Document:
    with as_file(files("pcpa_resources") / "lessons" / f"{name}.pcpa") as path:
        return read_workspace(path)
