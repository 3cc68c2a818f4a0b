"""Copy in the characters that a device has. Nothing else gets through, so no text can be a command."""

from __future__ import annotations

from collections.abc import Container

ASCII = frozenset(map(chr, range(32, 127)))

_STAND_INS = {
    "Ä": "AE",
    "Ö": "OE",
    "Ü": "UE",
    "Å": "AA",
    "É": "E",
    "Ñ": "N",
    "<": "(",
    ">": ")",
    "=": "(BT)",
    "+": "(AR)",
    "@": "(AT)",
    "$": "(SX)",
    '"': "''",
    ";": ",",
    "!": ".",
}


def spell(text: str, available: Container[str]) -> str:
    return "".join(sign if sign in available else _STAND_INS.get(sign, "?") for sign in text)
