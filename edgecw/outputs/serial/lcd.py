"""Copy for a serial LCD. The screen's image is kept here, and changed rows are written whole."""

from __future__ import annotations

from edgecw.outputs.serial.spelling import ASCII, spell

# A bar starts a SerLCD setting; the usual font has other shapes for the backslash and the tilde.
_SHOWN = ASCII - set("|\\~") | {"\n"}


class Lcd:
    def __init__(self, command_set: str, columns: int, rows: int) -> None:
        self._serlcd, self._columns = command_set == "serlcd", columns
        self._rows = [""] * rows
        self._shown = [""] * rows

    def begin(self) -> bytes:
        # With autoscroll on, writing the last cell would shift the screen. It goes into EEPROM: set it only here.
        return b"\x7c\x2d" if self._serlcd else b"\xfe\x52\xfe\x58"

    def encode(self, text: str) -> bytes:
        for sign in spell(text, _SHOWN):
            self._add(sign)
        changed = [n for n, row in enumerate(self._rows) if row != self._shown[n]]
        self._shown = list(self._rows)
        return b"".join(self._go_to(n) + self._rows[n].ljust(self._columns).encode() for n in changed)

    def _add(self, sign: str) -> None:
        last = self._rows[-1]
        if sign in " \n" and not last:
            return
        if sign != "\n" and len(last) < self._columns:
            self._rows[-1] += sign
            return
        kept, space, word = last.rpartition(" ")
        if sign in " \n":
            kept, word = last, ""
        elif not space:
            kept, word = last, sign
        else:
            word += sign
        self._rows = [*self._rows[:-1], kept, word][1:]

    def _go_to(self, row: int) -> bytes:
        if self._serlcd:
            return bytes([0xFE, 0x80 + (0x00, 0x40, 0x14, 0x54)[row]])
        return bytes([0xFE, 0x47, 1, row + 1])
