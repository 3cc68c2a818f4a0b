"""Copy as five-bit codes, in ITA2 or US-TTY."""

from __future__ import annotations

from edgecw.outputs.serial.spelling import spell
from edgecw.outputs.serial.terminal import Wrapper

_LF, _SPACE, _CR, _FIGS, _LTRS = 2, 4, 8, 27, 31
# By code. A ~ is never sent: that covers the bell, who-are-you (FIGS D) and motor stop (FIGS H) in both tables.
_LETTERS = "~E~A~SIU~DRJNFCKTZLWHYPQOBG~MXV~"
_FIGURES = {
    "ita2": "~3~-~'87~~4~,~:(5+)2~6019?~~./=~",
    "us-tty": "~3~-~~87~~4',!:(5\")2~6019?&~./;~",
}
_LINE_END = bytes([_CR, _CR, _LF, _LTRS])  # the second CR and the LTRS give the carriage time


class Teleprinter:
    def __init__(self, table: str, columns: int) -> None:
        self._codes = {
            sign: (shift, code)
            for shift, signs in ((_LTRS, _LETTERS), (_FIGS, _FIGURES[table]))
            for code, sign in enumerate(signs)
            if sign != "~"
        }
        self._wrapper = Wrapper(columns)
        self._shift: int | None = _LTRS

    def begin(self) -> bytes:
        return _LINE_END

    def encode(self, text: str) -> bytes:
        codes = bytearray()
        for sign in self._wrapper.wrap(spell(text, {*self._codes, " ", "\n"})):
            if sign == "\n":
                codes += _LINE_END
                self._shift = _LTRS
            elif sign == " ":
                codes.append(_SPACE)
                if self._shift == _FIGS:
                    self._shift = None  # some machines unshift on a space, and some do not
            else:
                shift, code = self._codes[sign]
                codes += bytes([code] if shift == self._shift else [shift, code])
                self._shift = shift
        return bytes(codes)
