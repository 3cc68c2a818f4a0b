"""Sheds the weakest stations when the board cannot keep up, so that audio is never lost."""

from __future__ import annotations

from edgecw.stations.skim import MOST_STATIONS

_PERIOD_S = 2.0  # of audio: at least one window
TOO_BUSY, _AT_EASE = 0.8, 0.6


class Governor:
    def __init__(self) -> None:
        self.max_stations = MOST_STATIONS
        self.load = 0.0  # time spent decoding, over the length of the audio
        self._spent_s = self._audio_s = 0.0

    def account(self, spent_s: float, audio_s: float, stations: int) -> None:
        self._spent_s += spent_s
        self._audio_s += audio_s
        if self._audio_s < _PERIOD_S or spent_s < self._spent_s / 100:  # end a period just after a window
            return
        self.load = self._spent_s / self._audio_s
        self._spent_s = self._audio_s = 0.0
        if self.load > TOO_BUSY:
            copied = min(self.max_stations, max(stations, 1))
            self.max_stations = max(1, int(copied * _AT_EASE / self.load))
        elif self.load < _AT_EASE:
            self.max_stations = min(MOST_STATIONS, self.max_stations + (1 if self.load > _AT_EASE / 2 else 4))
