"""What the console knows, built from the daemon's messages."""

from __future__ import annotations

from collections import deque

from edgecw.protocol.messages import (
    GapMessage,
    Message,
    Spectrum,
    StationEntry,
    Status,
    TextMessage,
)
from edgecw.protocol.transmissions import Transmission, Transmissions

_SCROLLBACK = 2000  # transmissions


class State:
    def __init__(self) -> None:
        self.status: Status | None = None
        self.spectra: deque[Spectrum] = deque(maxlen=40)
        self.notice = ""
        self._ended: deque[Transmission] = deque(maxlen=_SCROLLBACK)
        self._transmissions = Transmissions()
        self._newest: TextMessage | GapMessage | None = None
        self._awaiting_history = False

    def take(self, message: Message) -> None:
        if message["type"] == "hello":
            self._awaiting_history, self.notice = True, ""
            self._ended += self._transmissions.end_all()
        elif message["type"] == "history":
            # After a reconnection, the part that was seen before is skipped.
            earlier, self._awaiting_history = message["messages"], False
            for old in earlier[earlier.index(self._newest) + 1 if self._newest in earlier else 0 :]:
                self.take(old)
        elif message["type"] in ("text", "gap") and not self._awaiting_history:
            self._ended += self._transmissions.add(message)
            self._newest = message
        elif message["type"] == "status":
            self.status = message
        elif message["type"] == "spectrum":
            self.spectra.appendleft(message)
        elif message["type"] == "error":
            self.notice = message["reason"]

    def copy(self, channel: int | None) -> list[str]:
        """A paragraph for each transmission."""
        every = [*self._ended, *self._transmissions.open.values()]
        return [sent.text for sent in every if sent.first["channel"] == channel]

    @property
    def stations(self) -> list[StationEntry]:
        return list(self.status["stations"]) if self.status else []

    @property
    def selected(self) -> StationEntry | None:
        return next((s for s in self.stations if self.status and s["channel"] == self.status["selected"]), None)
