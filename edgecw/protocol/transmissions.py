"""Gathers single characters into transmissions, one channel apart from another."""

from __future__ import annotations

from dataclasses import dataclass

from edgecw.protocol.messages import (
    Message,
    TextMessage,
)

_SILENCE_S = 8.0
_UNDECIDED_S = 6.0  # text may come this long after its time
_OTHER_STATION_HZ = 30.0
_LONG = 400  # characters; it is cut at the next word, or at twice this


@dataclass
class Transmission:
    first: TextMessage
    last: TextMessage
    text: str

    def is_continued_by(self, message: TextMessage) -> bool:
        if not message["text"].startswith(" "):
            return len(self.text) < 2 * _LONG
        same_station = abs(message["hz"] - self.last["hz"]) < _OTHER_STATION_HZ
        return same_station and message["t"] - self.last["t"] < _SILENCE_S and len(self.text) < _LONG


class Transmissions:
    def __init__(self) -> None:
        self.open: dict[int, Transmission] = {}

    def add(self, message: Message) -> list[Transmission]:
        """Take any message, and return the transmissions that it ends."""
        if message["type"] == "gap":
            return self.end_all()
        ended = self.end_silent(message["t"]) if message["type"] in ("text", "spot", "status") else []
        if message["type"] == "text":
            going = self.open.get(message["channel"])
            if going and going.is_continued_by(message):
                going.text += message["text"]
                going.last = message
            else:
                ended += [self.open.pop(message["channel"])] if going else []
                self.open[message["channel"]] = Transmission(message, message, message["text"].lstrip())
        return ended

    def end_silent(self, now_s: float) -> list[Transmission]:
        silent = [n for n, going in self.open.items() if now_s - going.last["t"] > _SILENCE_S + _UNDECIDED_S]
        return [self.open.pop(channel) for channel in silent]

    def end_all(self) -> list[Transmission]:
        ended, self.open = list(self.open.values()), {}
        return ended
