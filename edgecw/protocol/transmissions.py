"""Gathers single characters into transmissions, one channel apart from another."""

from __future__ import annotations

import math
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
        self._oldest_s = math.inf  # no open one was last heard before this; it spares a search for each character

    def add(self, message: Message) -> list[Transmission]:
        """Take any message, and return the transmissions that it ends."""
        if message["type"] == "gap":
            return self.end_all()
        ended = self.end_silent(message["t"]) if message["type"] in ("text", "spot", "status") else []
        if message["type"] == "text":
            self._oldest_s = min(self._oldest_s, message["t"])
            going = self.open.get(message["channel"])
            if going and going.is_continued_by(message):
                going.text += message["text"]
                going.last = message
            else:
                ended += [self.open.pop(message["channel"])] if going else []
                self.open[message["channel"]] = Transmission(message, message, message["text"].lstrip())
        return ended

    def end_silent(self, now_s: float) -> list[Transmission]:
        since_s = now_s - _SILENCE_S - _UNDECIDED_S
        if self._oldest_s >= since_s:
            return []
        ended = [self.open.pop(channel) for channel, going in list(self.open.items()) if going.last["t"] < since_s]
        self._oldest_s = min((going.last["t"] for going in self.open.values()), default=math.inf)
        return ended

    def end_all(self) -> list[Transmission]:
        ended, self.open = list(self.open.values()), {}
        return ended
