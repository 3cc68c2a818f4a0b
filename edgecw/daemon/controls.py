"""What the console and the button can change: the pitch lock, and the station on the serial outputs."""

from __future__ import annotations

import contextlib
import queue

from edgecw.protocol.messages import (
    Command,
)
from edgecw.stations.listener import Listens

_FOLLOW_SILENCE_S = 8.0


class Controls:
    """Any thread may `ask`; only the decode loop touches the decoder."""

    def __init__(self, listener: Listens, skim: bool) -> None:
        self._listener, self._skim = listener, skim
        self._asked: queue.Queue[Command] = queue.Queue(64)
        self.selected: int | None = None if skim else 0
        self.pinned = False  # the user chose `selected`
        self._selected_heard_s = 0.0

    def ask(self, command: Command) -> None:
        with contextlib.suppress(queue.Full):
            self._asked.put_nowait(command)

    def apply(self) -> bool:
        """Whether there was anything to do."""
        changed = not self._asked.empty()
        for _ in range(self._asked.qsize()):
            command = self._asked.get_nowait()
            kind: str = command["type"]
            if kind == "toggle":
                kind = "release" if self.pinned or self._listener.orders.pitch_hz else "lock"
            if self._skim:
                self.selected = command.get("channel", self.selected)
                self.pinned = kind != "release" and self.selected is not None
            elif kind == "release":
                self._listener.orders.pitch_hz = None
            elif kind == "lock":
                heard = [min(max(station.hz, 200), 3600) for station in self._listener.stations()]
                self._listener.orders.pitch_hz = command.get("hz") or next(iter(heard), self._listener.orders.pitch_hz)
        return changed

    def is_selected(self, channel: int, t: float) -> bool:
        """Until the user picks one, the strongest station is followed for as long as it sends."""
        if self._skim and not self.pinned and (self.selected is None or t - self._selected_heard_s > _FOLLOW_SILENCE_S):
            sending = [station for station in self._listener.stations() if station.sending]
            self.selected = max(sending, key=lambda station: station.snr_db).channel if sending else channel
            self._selected_heard_s = t
        if channel == self.selected:
            self._selected_heard_s = t
        return channel == self.selected

    def forget_channels(self) -> None:
        if self._skim:
            self.selected, self.pinned = None, False
