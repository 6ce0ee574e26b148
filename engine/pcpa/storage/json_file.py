"""The frame of this project's JSON files: a format name, a version, and limits."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np

from pcpa.storage import atomic
from pcpa.text import read_text

MAX_BYTES = 128 << 20
MAX_NESTING = 32

T = TypeVar("T")


class _Header(msgspec.Struct):
    format: str = ""
    version: int = 0


def read(
    path: Path,
    name: str,
    version: int,
    shape: type[T],
    hook: Callable[[type, Any], Any] | None = None,
    migrate: Callable[[dict[str, Any]], None] | None = None,
) -> T:
    """Read a file of the format `pcpa-<name>`. `migrate` brings an older one up to this version."""
    text = read_text(path, MAX_BYTES)
    if not text.lstrip().startswith("{"):
        raise ValueError(f"{path}: this is no {name} file, which would be a JSON object")
    try:
        _check_nesting(text)
        header = msgspec.json.decode(text, type=_Header)
        if header.format != f"pcpa-{name}" or header.version < 1:
            found = f"; its format is {header.format[:40]!r}" if header.format else ""
            raise ValueError(f"this is no {name} file{found}")
        if header.version > version:
            raise ValueError(
                f"it has format version {header.version}, from a newer release; this release "
                f"reads up to version {version}. Update the program to open it"
            )
        if migrate and header.version < version:
            migrate(fields := msgspec.json.decode(text))
            return msgspec.convert(fields, shape, dec_hook=hook)
        return msgspec.json.decode(text, type=shape, dec_hook=hook)
    except msgspec.ValidationError as error:
        raise ValueError(f"{path}: the {name} is invalid: {error}") from None
    except msgspec.DecodeError as error:
        raise ValueError(
            f"{path}: the {name} is damaged or cut off: {_locate(error, text)}"
        ) from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def write(
    path: Path, name: str, version: int, body: object, hook: Callable[[Any], Any] | None = None
) -> None:
    """Write one top-level key a line."""
    fields = {"format": f"pcpa-{name}", "version": version} | msgspec.to_builtins(
        body, enc_hook=hook
    )
    lines = [f'  "{key}": {_encode(value)}' for key, value in fields.items()]
    # A name that came from a file name may hold bytes that are no text.
    data = ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="replace")
    if len(data) > MAX_BYTES:
        raise ValueError(f"{path}: cannot be saved: it would exceed {MAX_BYTES >> 20} MiB")
    atomic.write_bytes(path, data)


def _encode(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _check_nesting(text: str) -> None:
    # Setting the bit 0x20 turns [ and ] into { and }.
    bare = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"?', "", text).encode(), np.uint8) | 0x20
    brackets = bare[(bare == ord("{")) | (bare == ord("}"))]
    if (
        np.cumsum(np.where(brackets == ord("{"), np.int8(1), np.int8(-1)), dtype="i4").max()
        > MAX_NESTING
    ):
        raise ValueError(f"its nesting is deeper than the limit of {MAX_NESTING}")


def _locate(error: Exception, text: str) -> str:
    def line(found: re.Match[str]) -> str:
        return "(line " + str(text.encode()[: int(found[1])].count(b"\n") + 1) + ")"

    return re.sub(r"\(byte (\d+)\)", line, str(error))
