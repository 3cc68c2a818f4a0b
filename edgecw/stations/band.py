"""Keeps a channel on each tone in the passband, through pauses and drift."""

from __future__ import annotations

import math

from edgecw.engines.interface import Engine
from edgecw.signals.identify import identify
from edgecw.signals.window import Window
from edgecw.stations.channel import Channel
from edgecw.stations.script import Style

_FIND_EVERY_S = 0.5
_KEEP_STATION_S = 120.0
_KEEP_TONE_S = 5.0
_MOST_CHANNELS = 128


class Band:
    def __init__(self, engine: Engine, style: Style, same_station_hz: float, most_tones: int) -> None:
        self.channels: list[Channel] = []
        self._engine, self._same_station_hz, self._most_tones = engine, same_station_hz, most_tones
        self._style = style
        self._found_s = -math.inf

    def channel_at(self, hz: float) -> Channel:
        """The channel that a tone at `hz` belongs to, which is new if none is near."""
        near = [channel for channel in self.channels if abs(channel.hz - hz) <= self._same_station_hz]
        if near:
            return min(near, key=lambda channel: (channel.number is None, abs(channel.hz - hz)))
        self.channels.append(Channel(self._engine, hz, self._style))
        return self.channels[-1]

    def keep_only(self, channel: Channel) -> None:
        self.channels = [channel]

    def update(self, window: Window) -> None:
        now_s = window.end_s
        if now_s - self._found_s < _FIND_EVERY_S:
            return
        self._found_s = now_s
        for channel in self.channels:
            channel.lose_tone()
        tones = self._engine.find(window)[: self._most_tones]
        channels = {tone: self.channel_at(tone.hz) for tone in tones}
        proven = {tone for tone, channel in channels.items() if channel.is_proven(now_s)}
        for (tone, channel), kind in zip(channels.items(), identify(window, tones, proven), strict=True):
            if channel.tone is None:
                channel.observe(tone, kind, now_s)
        kept = [c for c in self.channels if now_s - c.heard_s < _KEEP_STATION_S or now_s - c.seen_s < _KEEP_TONE_S]
        self.channels = sorted(kept, key=lambda c: (-c.heard_s, -c.seen_s))[:_MOST_CHANNELS]

    def due(self, now_s: float) -> list[Channel]:
        """The channels worth reading: stations first, then likely Morse, then whichever has waited longest."""

        def rank(channel: Channel) -> tuple[int, float, float]:
            if channel.looks_like_station(now_s):
                return 0, 0, -channel.power
            return 1, max(channel.read_s, now_s - 6), -channel.power

        return sorted((channel for channel in self.channels if channel.is_due(now_s)), key=rank)
