"""Knows when an over has begun, and when it has gone on long enough to show its speed.

A T at 35 WPM is an E at 12. A causal network cannot tell them apart in time, and hedges; so the opening is
read again, by a network that has just heard how fast it goes.
"""

from __future__ import annotations

from edgecw.engines.network.frames import KEY_DOWN
from edgecw.units import Array

_QUIET_S = 2.5  # before an over
_MARKS, _SILENCE_S, _LONGEST_S = 7, 1.0, 3.0  # whichever comes first ends the opening


class Opening:
    def __init__(self) -> None:
        self.began_s: float | None = None
        self.ended_s = 0.0  # its last whole mark
        self._down_s, self._marks, self._is_down = -_QUIET_S, 0, False

    def hear(self, frame: Array, now_s: float) -> None:
        is_down = bool(frame[KEY_DOWN] > 0.5)
        if is_down and self.began_s is None and now_s - self._down_s > _QUIET_S:
            self.began_s, self._marks = now_s, 0
        if self._is_down and not is_down:
            self._marks, self.ended_s = self._marks + 1, now_s
        self._is_down, self._down_s = is_down, now_s if is_down else self._down_s

    def is_over(self, now_s: float) -> bool:
        if self.began_s is None:
            return False
        return self._marks >= _MARKS or now_s - self._down_s > _SILENCE_S or now_s - self.began_s > _LONGEST_S

    def end(self) -> None:
        self.began_s = None
