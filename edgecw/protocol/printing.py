"""What goes to standard output."""

from __future__ import annotations

from edgecw.protocol.messages import Message, TextMessage, json_line
from edgecw.protocol.transmissions import Transmission, Transmissions


class Printer:
    """JSON lines; or the copy as it comes; or, when skimming, a line for each transmission."""

    def __init__(self, output_format: str, skim: bool) -> None:
        self._json = output_format == "jsonl"
        self._transmissions = Transmissions() if skim else None
        self._in_line = False

    def render(self, message: Message) -> str:
        if self._json:
            return json_line(message) if message["type"] in ("text", "gap", "spot") else ""
        if self._transmissions:
            return _lines(self._transmissions.add(message))
        if message["type"] == "text":
            text: str = message["text"] if self._in_line else message["text"].lstrip()
            self._in_line = True
            return text
        return self.finish() if message["type"] == "gap" else ""

    def finish(self) -> str:
        ending, self._in_line = "\n" * self._in_line, False
        return _lines(self._transmissions.end_all()) if self._transmissions else ending


def readable(name: str) -> str:
    """A file's name, to be shown. Bytes that are not UTF-8 are taken for Latin-1."""
    signs = (chr(ord(sign) - 0xDC00) if "\udc80" <= sign <= "\udcff" else sign for sign in name)
    return "".join(sign if sign.isprintable() else "?" for sign in signs)


def frequency(message: TextMessage) -> str:
    """On the air if that is known, as with I/Q; or else the pitch."""
    khz = message.get("khz")
    return f"{message['hz']:4.0f} Hz" if khz is None else f"{khz:8.2f} kHz"


def _lines(ended: list[Transmission]) -> str:
    return "".join(f"{frequency(sent.last)} {sent.last['wpm']:2} WPM  {sent.text}\n" for sent in ended)
