"""What goes to standard output."""

from __future__ import annotations

from edgecw.protocol.messages import Message, json_line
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


def _lines(ended: list[Transmission]) -> str:
    return "".join(f"{sent.last['hz']:4.0f} Hz {sent.last['wpm']:2} WPM  {sent.text}\n" for sent in ended)
