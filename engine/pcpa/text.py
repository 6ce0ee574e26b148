"""Text as people save it: any common encoding, line end and spelling of numbers."""

import codecs
import io
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, pairwise
from pathlib import Path
from typing import BinaryIO

MAX_LINE_CHARACTERS = 32 << 20
BLOCK_BYTES = 2 << 20
FALLBACK_ENCODING = "Windows-1252"
ENCODING_NOTE = f"the text is not Unicode, so its encoding is taken to be {FALLBACK_ENCODING}"
_RETRY_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4)

Block = tuple[int, list[str]]
"""A line number and consecutive lines that start there."""

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive, as .xlsx and .docx files are",
    b"\xd0\xcf\x11\xe0": "an Office document, such as .xls",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich text document",
}
_CONTROLS = "\0\1\2\3\4\5\6"
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + b: bytes([b]).decode(FALLBACK_ENCODING, "replace") for b in range(0x80, 0x100)
}

_SPELLINGS = str.maketrans(
    dict.fromkeys("−–—‐‑‒－", "-")
    | dict.fromkeys("\u00a0\u2009\u202f’'", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f")
    | {"∞": "inf", "＋": "+", "．": "."}
)
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.,])d(?=[+-]?\d+$)")
_POWER_OF_TEN = re.compile(r"(?:^|(?<=\d) ?[x×*·] ?)10\^[({]?([+-]?\d+)[)}]?$")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")


def excerpt(text: str) -> str:
    """Quote `text` for a message, shortened if it is long."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


@contextmanager
def open_input(path: Path) -> Iterator[BinaryIO]:
    """Open a file or pipe; a failure to open or read it is a ValueError that names it."""
    try:
        with _open_patiently(path) as stream:
            yield stream
    except FileNotFoundError:
        raise ValueError(f"{path}: there is no such file") from None
    except OSError as error:
        cause = "it is a folder" if error.errno and _is_folder(path) else error.strerror or error
        raise ValueError(f"{path}: cannot be read: {cause}") from None


def _open_patiently(path: Path) -> BinaryIO:
    """Windows denies access for a moment while a run replaces the file with its next save."""
    for seconds in _RETRY_SECONDS if os.name == "nt" else ():
        with suppress(PermissionError):
            return path.open("rb")
        time.sleep(seconds)
    return path.open("rb")


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def read_text(path: Path, limit_bytes: int) -> str:
    """Return a file's text with "\\n" line ends, refusing binary files and those past the limit."""
    return "".join(text for text, _ in _decode([read_bytes(path, limit_bytes)], str(path)))


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """Return a file's contents, refusing one past the limit."""
    with open_input(path) as stream:
        data = bytearray()  # In blocks, as `read` first allocates all that it is asked for.
        while len(data) <= limit_bytes and (block := stream.read(BLOCK_BYTES)):
            data += block
    if len(data) > limit_bytes:
        limit = f"{limit_bytes >> 20} MiB" if limit_bytes >> 20 else f"{limit_bytes} bytes"
        raise ValueError(f"{path}: the file is larger than the limit of {limit}")
    return bytes(data)


def decode_text(data: bytes, source: str, encoding: str | None = None) -> tuple[str, bool]:
    """The text with its line ends as they are, and whether `FALLBACK_ENCODING` was assumed."""
    if encoding:
        try:
            data = data.decode(encoding).encode(errors="replace")
        except LookupError:
            raise ValueError(
                f"{excerpt(encoding)} is not a known encoding; some are cp1251, gbk and shift_jis"
            ) from None
        except UnicodeError:
            raise ValueError(f"{source}: the text is not in the encoding {encoding}") from None
    text = "".join(text for text, _ in _decode([data], source, translate_newlines=False))
    return text, _is_legacy(data)


def encoding_note(path: Path, limit_bytes: int) -> str:
    """What to tell the user if `read_text` must assume the file's encoding."""
    is_readable = path.is_file() and path.stat().st_size <= limit_bytes
    if is_readable and _is_legacy(read_bytes(path, limit_bytes)):
        return f"{path.name}: {ENCODING_NOTE}; if names look wrong, save it as UTF-8"
    return ""


def is_binary(head: bytes) -> bool:
    """Whether a file's first bytes are neither text nor of a format that we can name."""
    if _marked_encoding(head[:4096]) or head.startswith(tuple(_OTHER_FORMATS)):
        return False
    has_numbers = re.search(rb"\d[\s.,;]\W?\d|[01]{8}", head)
    return any(map(head.__contains__, _CONTROLS.encode())) or (_is_legacy(head) and not has_numbers)


def _is_legacy(data: bytes) -> bool:
    if data.isascii() or _marked_encoding(data[:4096]) in _WIDE_ENCODINGS:
        return False
    return bool(_ESCAPED_BYTE.search(data.decode(errors="surrogateescape")))


def read_lines(chunks: Iterable[bytes], source: str) -> Iterator[Block]:
    """Decode a stream as `read_text` does, and yield its lines a chunk at a time."""
    number, unfinished = 1, ""
    for text, is_last in _decode(chunks, source):
        lines = (unfinished + text).split("\n")
        if len(lines[0]) > MAX_LINE_CHARACTERS:
            raise ValueError(
                f"{source}, line {number}: the line is longer than the limit of "
                f"{MAX_LINE_CHARACTERS:,} characters"
            )
        unfinished = "" if is_last else lines.pop()
        yield number, lines
        number += len(lines)


def _marked_encoding(head: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes around ASCII characters."""
    for encoding in ("utf-8", *_WIDE_ENCODINGS):
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    if b"\0" in head:
        for encoding in _WIDE_ENCODINGS:
            text = head.decode(encoding, errors="replace")
            if 2 * sum(" " <= c <= "~" or c in "\t\r\n" for c in text) > len(text):
                return encoding
    return None


def _decode(
    chunks: Iterable[bytes], source: str, translate_newlines: bool = True
) -> Iterator[tuple[str, bool]]:
    """Yield each chunk's text and whether it is the last. What is not Unicode is Windows-1252."""
    chunks = filter(None, chunks)
    first = next(chunks, b"")
    for magic, kind in _OTHER_FORMATS.items():
        if first.startswith(magic):
            raise ValueError(f"{source}: the file is {kind}; save its contents as plain text")
    marked = _marked_encoding(first[:4096])
    errors = "strict" if marked in _WIDE_ENCODINGS else "surrogateescape"
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(marked or "utf-8")(errors), translate_newlines
    )
    for index, (chunk, following) in enumerate(pairwise(chain([first], chunks, [b""]))):
        try:
            text = decoder.decode(chunk, final=not following)
        except UnicodeDecodeError:
            raise ValueError(f"{source}: the {marked} text is damaged or cut off") from None
        if any(control in text for control in _CONTROLS):
            raise ValueError(f"{source}: the file holds binary data, not text")
        if not text.isascii() and _ESCAPED_BYTE.search(text):
            text = text.translate(_WINDOWS_1252)
        if index == 0:
            text = text.lstrip("\ufeff")
        yield text.removesuffix("\x1a"), not following  # Ctrl-Z ends DOS files.


def parse_number(cell: str) -> float:
    """Return the number in a cell, however it is spelled. A lone comma is a decimal comma.

    As with `float`, the result may be infinite or NaN.

    >>> [parse_number(cell) for cell in ("−1,5", "2.5D-1", "-∞", "1,234.5", "3×10^-2", "5%")]
    [-1.5, 0.25, -inf, 1234.5, 0.03, 0.05]
    """
    try:
        return float(cell if "_" not in cell else "")
    except ValueError:
        pass
    try:
        return _parse_respelled(cell if len(cell) < 100 and "_" not in cell else "")
    except ValueError:
        raise ValueError(f"{excerpt(cell)} is not a number") from None


def parse_whole_number(text: str) -> int:
    """
    >>> [parse_whole_number(text) for text in ("12", "1,000", "10 000", "1e7")]
    [12, 1000, 10000, 10000000]
    """
    if re.fullmatch(r"\d{1,20}|[1-9]\d{0,2}([\s,.'])\d{3}(\1\d{3}){0,5}", text.strip()):
        return int(re.sub(r"\D", "", text))
    if not parse_number(text).is_integer():
        raise ValueError(f"{excerpt(text)} is not a whole number")
    return int(parse_number(text))


def _parse_respelled(cell: str) -> float:
    text = cell.translate(_SPELLINGS).strip().removeprefix("=").strip('" ').lower()
    if text.endswith("%"):
        return _parse_respelled(text[:-1]) / 100
    text = _FORTRAN_EXPONENT.sub("e", text)
    text = _POWER_OF_TEN.sub(lambda power: ("e" if power.start() else "1e") + power[1], text)
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[3] or grouped[2] == " " or text.count(grouped[2]) > 1):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return float(text.replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether `parse_number` accepts the cell."""
    try:
        parse_number(cell)
    except ValueError:
        return False
    return True
