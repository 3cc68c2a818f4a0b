"""Reads the small text files that users edit, however their editor saved them."""

from __future__ import annotations

import codecs
from pathlib import Path

from edgecw.errors import ConfigError, cause


def read_text(path: Path, largest_bytes: int, errors: str = "strict") -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark, with any line ends."""
    try:
        with path.open("rb") as file:
            content = file.read(largest_bytes + 1)
    except OSError as error:
        raise ConfigError(f"{path}: {cause(error)}") from error
    if len(content) > largest_bytes:
        raise ConfigError(f"{path}: over the limit of {largest_bytes >> 10} KiB")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        text = content.decode(encoding, errors)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ConfigError(f"{path}: line {line} is not UTF-8 or UTF-16; save the file as UTF-8") from error
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
