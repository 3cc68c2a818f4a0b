"""Copies every station in the passband, each on its own channel."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from edgecw.engines.interface import Engine, is_thrifty
from edgecw.events import Station
from edgecw.signals.window import Window
from edgecw.stations.band import Band
from edgecw.stations.channel import Channel
from edgecw.stations.copied import Copied
from edgecw.stations.echo import is_echo
from edgecw.stations.orders import MOST_STATIONS, Orders
from edgecw.stations.script import Style
from edgecw.units import RATE_HZ, WINDOW_S

_SAME_STATION_HZ = 38.0
_TRIED_AT_ONCE = 8  # unproven tones, on top of the stations
_STEP_S = 0.2  # after a longer gap, a tone on another pitch is an answer
_LISTED_S = 60.0
_WHOLE_AFTER_S = 0.3


class Load(NamedTuple):
    """How many stations the last window had, and what overload did to them."""

    copied: int = 0
    slowed: int = 0
    dropped: int = 0


def _is_wanted(channel: Channel, window: Window, orders: Orders, live: Channel | None) -> bool:
    is_in_span = channel.number is not None or any(low <= channel.hz < high for low, high in orders.spans_hz)
    return is_in_span and (channel is live or window.is_last or not channel.is_silent(window))


def _is_slowed(channel: Channel, orders: Orders) -> bool:
    return orders.skipped_windows > 0 and channel.number in orders.spotted and channel.number != orders.selected


class Skimmer:
    def __init__(self, engine: Engine, style: Style, numbers: Iterator[int]) -> None:
        self.load = Load()
        self._band = Band(
            engine,
            style,
            _SAME_STATION_HZ,
            2 * MOST_STATIONS,
            0 if is_thrifty(engine.advance_samples) else _STEP_S,
        )
        self._numbers, self._advance_s = numbers, engine.advance_samples / RATE_HZ

    def watched(self, orders: Orders) -> Channel | None:
        return next((c for c in self._band.channels if c.number is not None and c.number == orders.selected), None)

    def step(self, window: Window, orders: Orders) -> list[Copied]:
        live = self.watched(orders) if orders.glances_per_s else None
        if window.is_glance:
            return self._glance(window, live) if live else []
        self._band.update(window)
        due = [channel for channel in self._band.due(window.end_s) if _is_wanted(channel, window, orders, live)]
        slowed = [channel for channel in due if _is_slowed(channel, orders)]
        due = [c for c in due if c not in slowed or not self._sits_out(window, c, orders.skipped_windows)]
        # Every station's first stage, and then every station's second.
        list(zip_longest(*(c.prepare(window) for c in due[: orders.max_stations] if c.is_active(window.end_s))))
        stations, dropped = self._read(window, due, orders.max_stations, live)
        copied: list[Copied] = []
        for channel in stations:
            if channel in slowed and (orders.skipped_windows + 1) * self._advance_s > WINDOW_S / 2:
                channel.settle(window.end_s - _WHOLE_AFTER_S)  # its next window will no longer hold these
            copied += self._copy(window, channel)
        self.load = Load(len(stations), len(slowed), dropped)
        return sorted(copied, key=lambda one: one.text.t)

    def stations(self, now_s: float) -> list[Station]:
        heard = sorted((c for c in self._band.channels if now_s - c.heard_s < _LISTED_S), key=lambda c: c.hz)
        return [channel.station(channel.number, now_s) for channel in heard if channel.number is not None]

    def _read(self, window: Window, due: list[Channel], most: int, live: Channel | None) -> tuple[list[Channel], int]:
        """Those that gave letters, and how many more stations there was no room for."""
        stations: list[Channel] = []
        failures = dropped = 0
        for channel in due:
            if len(stations) >= most:
                dropped += channel.looks_like_station(window.end_s)
            elif failures < min(_TRIED_AT_ONCE, most) or channel.is_active(window.end_s):
                channel.read(window, channel is live)
                if any(is_echo(channel.letters, other.letters) for other in stations if other.power > channel.power):
                    channel.disown_letters()
                stations += [channel] * bool(channel.letters)
                failures += not channel.letters
        return stations, dropped

    def _sits_out(self, window: Window, channel: Channel, skipped_windows: int) -> bool:
        """They take turns by their numbers, so that every window costs the same."""
        turn = round(window.end_s / self._advance_s) + (channel.number or 0)
        return turn % (skipped_windows + 1) != 0 and not window.is_last

    def _glance(self, window: Window, channel: Channel) -> list[Copied]:
        channel.read(window, live=True)
        return self._copy(window, channel)

    def _copy(self, window: Window, channel: Channel) -> list[Copied]:
        if channel.number is not None:
            return channel.take(window, channel.number, first_word=False)
        if not any(letter.settled for letter in channel.letters):
            return []
        channel.number_as(number := next(self._numbers))
        return channel.take(window, number, first_word=True)
