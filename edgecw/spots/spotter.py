"""Spots each station once its call is proved. It reads the copy and never changes it.

letters -> words -> overs, and whose each call is -> hearings -> evidence on one frequency -> spots
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from edgecw.spots.evidence import Evidence
from edgecw.spots.hearings import Ear, Hearing
from edgecw.spots.overs import LONGEST_PAUSE_S
from edgecw.spots.signs import Sign
from edgecw.stations.copied import Copied

_LATE_S, _LATEST_S = 4.0, 20.0  # text comes this long after it was sent, or later if it is seen to
_AGAIN_S, _MOVED_HZ = 600.0, 200.0
_FORGET_EVERY_S = 30.0


@dataclass(frozen=True)
class Spot:
    channel: int
    t: float
    call: str
    cq: bool
    hz: float
    wpm: int
    snr_db: float


class Spotter:
    def __init__(self, known_calls: Collection[str] = ()) -> None:
        self._known = known_calls
        self._now_s, self._late_s = 0.0, _LATE_S
        self._start_afresh()

    def hear(self, copied: Iterable[Copied], now_s: float) -> list[Spot]:
        """`now_s` is how much audio there has been, on the clock of the texts."""
        self._now_s, hearings = now_s, []
        for one in copied:
            channel, self._late_s = one.text.channel, min(max(self._late_s, now_s - one.text.t), _LATEST_S)
            if channel not in self._ears:
                self._ears[channel] = Ear(channel, self._known, self._since_s)
            hearings += self._ears[channel].hear(Sign.of(one))
        ended_s = now_s - self._late_s - LONGEST_PAUSE_S
        for channel in [channel for channel, ear in self._ears.items() if ear.heard_s < ended_s]:
            hearings += self._ears.pop(channel).finish(now_s)
        if now_s - self._forgot_s > _FORGET_EVERY_S:
            self._forget(now_s)
        return self._spots(hearings)

    def flush(self) -> list[Spot]:
        """End every over. The receiver may be on another frequency next, so each call may be spotted again."""
        spots = self._spots([hearing for ear in self._ears.values() for hearing in ear.finish(self._now_s)])
        self._start_afresh()
        return spots

    def _start_afresh(self) -> None:
        self._ears: dict[int, Ear] = {}
        self._evidence = Evidence(self._known)
        self._spotted: dict[str, list[Spot]] = {}
        self._since_s = self._forgot_s = self._now_s

    def _forget(self, now_s: float) -> None:
        # A spot outlasts the hearings that made it, or they would make it again.
        self._evidence.forget(now_s - _AGAIN_S + _FORGET_EVERY_S)
        recent = {call: [s for s in spots if now_s - s.t < 2 * _AGAIN_S] for call, spots in self._spotted.items()}
        self._spotted, self._forgot_s = {call: spots for call, spots in recent.items() if spots}, now_s

    def _spots(self, hearings: list[Hearing]) -> list[Spot]:
        for hearing in hearings:
            self._evidence.add(hearing)
        spots = []
        for call, cq, last in filter(None, map(self._evidence.proof, hearings)):
            spot = Spot(last.channel, last.t, call, cq, round(last.hz, 1), round(last.wpm), round(last.snr_db, 1))
            if self._is_news(spot):
                self._spotted.setdefault(call, []).append(spot)
                spots.append(spot)
        return spots

    def _is_news(self, spot: Spot) -> bool:
        return not any(
            spot.t - old.t < _AGAIN_S and abs(old.hz - spot.hz) < _MOVED_HZ and old.cq >= spot.cq
            for old in self._spotted.get(spot.call, ())
        )
