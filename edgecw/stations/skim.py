"""Copies every station in the passband, each on its own channel."""

from __future__ import annotations

from collections.abc import Iterator

from edgecw.engines.interface import Engine
from edgecw.events import Station
from edgecw.signals.window import Window
from edgecw.stations.band import Band
from edgecw.stations.channel import Channel
from edgecw.stations.copied import Copied
from edgecw.stations.echo import is_echo
from edgecw.stations.script import Style

MOST_STATIONS = 32
_SAME_STATION_HZ = 38.0
_TRIED_AT_ONCE = 8  # unproven tones, on top of the stations
_LISTED_S = 60.0


class Skimmer:
    def __init__(self, engine: Engine, style: Style, numbers: Iterator[int]) -> None:
        self.max_stations = MOST_STATIONS
        self.dropped = 0  # stations left unread in the last window
        self._band = Band(engine, style, _SAME_STATION_HZ, most_tones=2 * MOST_STATIONS)
        self._numbers = numbers

    def step(self, window: Window) -> list[Copied]:
        self._band.update(window)
        copied: list[Copied] = []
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
                    channel.disown_letters()
                stations += [channel] * bool(channel.letters)
                failures += not channel.letters
                copied += self._copy(window, channel)
        return sorted(copied, key=lambda one: one.text.t)

    def stations(self, now_s: float) -> list[Station]:
        heard = sorted((c for c in self._band.channels if now_s - c.heard_s < _LISTED_S), key=lambda c: c.hz)
        return [channel.station(channel.number, now_s) for channel in heard if channel.number is not None]

    def _copy(self, window: Window, channel: Channel) -> list[Copied]:
        if channel.number is not None:
            return channel.take(window, channel.number, first_word=False)
        if not any(letter.settled for letter in channel.letters):
            return []
        channel.number_as(number := next(self._numbers))
        return channel.take(window, number, first_word=True)
