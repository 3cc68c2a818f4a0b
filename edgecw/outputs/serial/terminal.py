"""Copy for a serial terminal, and the word wrap that a teleprinter shares."""

from __future__ import annotations

from edgecw.outputs.serial.spelling import ASCII, spell


class Wrapper:
    """Wraps without holding text back: a new line begins at the first word that starts near the margin."""

    def __init__(self, columns: int) -> None:
        self._columns, self._last_start = columns, columns - min(12, columns // 3)
        self._column = 0

    def wrap(self, text: str) -> str:
        wrapped = ""
        for sign in text:
            if sign in " \n" and not self._column:
                continue
            if sign == "\n" or (sign == " " and self._column >= self._last_start):
                wrapped, self._column = wrapped + "\n", 0
            elif self._column == self._columns:
                wrapped, self._column = wrapped + "\n" + sign, 1
            else:
                wrapped, self._column = wrapped + sign, self._column + 1
        return wrapped


class Terminal:
    def __init__(self, columns: int) -> None:
        self._wrapper = Wrapper(columns)

    def begin(self) -> bytes:
        return b"\r\n"

    def encode(self, text: str) -> bytes:
        return self._wrapper.wrap(spell(text, ASCII | {"\n"})).replace("\n", "\r\n").encode()
