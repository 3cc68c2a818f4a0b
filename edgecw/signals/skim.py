"""Copies every station in the passband, each on its own channel."""

from __future__ import annotations

from collections.abc import Iterator

from edgecw.engines.interface import Engine
from edgecw.events import Station, Text
from edgecw.signals.band import Band
from edgecw.signals.channel import Channel
from edgecw.signals.compare import is_echo
from edgecw.signals.window import Window

MOST_STATIONS = 32
_SAME_STATION_HZ = 38.0
_TRIED_AT_ONCE = 8  # unproven tones, on top of the stations
_LISTED_S = 60.0


class Skimmer:
    def __init__(self, engine: Engine, numbers: Iterator[int]) -> None:
        self.max_stations = MOST_STATIONS
        self.dropped = 0  # stations left unread in the last window
        self._band = Band(engine, _SAME_STATION_HZ, most_tones=2 * MOST_STATIONS)
        self._numbers = numbers

    def step(self, window: Window) -> list[Text]:
        self._band.update(window)
        texts: list[Text] = []
        stations: list[Channel] = []
        failures = self.dropped = 0
        for channel in self._band.due(window.end_s):
            if len(stations) >= self.max_stations:
                self.dropped += channel.looks_like_station(window.end_s)
            elif failures < min(_TRIED_AT_ONCE, self.max_stations) or channel.is_active(window.end_s):
                channel.read(window)
                if any(
                    is_echo(channel.letters, station.letters) for station in stations if station.power > channel.power
                ):
                    channel.letters = []
                stations += [channel] * bool(channel.letters)
                failures += not channel.letters
                texts += self._copy(channel)
        return sorted(texts, key=lambda text: text.t)

    def stations(self, now_s: float) -> list[Station]:
        heard = sorted((c for c in self._band.channels if now_s - c.heard_s < _LISTED_S), key=lambda c: c.hz)
        return [channel.station(channel.number, now_s) for channel in heard if channel.number is not None]

    def _copy(self, channel: Channel) -> list[Text]:
        is_new = channel.number is None
        if channel.number is None:
            if not any(letter.settled for letter in channel.letters):
                return []
            channel.number = next(self._numbers)
        return channel.take(channel.number, first_word=is_new)
