"""Reads a weak signal again where the network is in doubt, if a keyer timed it.

The network must allow for any fist. Its output says roughly when the key is down and how fast it goes; from
that come the carrier's phase and the length of a dit, and with those a trellis can match whole letters.
"""

from __future__ import annotations

import numpy as np

from edgecw.engines.crnn.clock import DitClock
from edgecw.engines.crnn.coherent import running_odds
from edgecw.engines.crnn.paddle import Paddle
from edgecw.engines.network.filters import levelled
from edgecw.engines.network.frames import CLASSES, KEY_DOWN, LOG_SPEED, MORSE, wpm_of
from edgecw.morse import SPACE, dit_seconds
from edgecw.units import BASEBAND_HZ, FRAME_S, Array

_LEAST_SENDING_S = 1.5
_LEAST_DOUBT = 0.5  # frames' worth of probability on other signs than the likeliest


class Sharpener:
    def __init__(self, alphabet: str) -> None:
        self._clock, self._paddle = DitClock(alphabet), Paddle(alphabet)

    def sharpen(self, baseband: Array, frames: Array, live: slice) -> Array:
        signs, sending = frames[128:-48, SPACE + 1 : CLASSES], frames[:, MORSE]
        if min(sending.sum() * FRAME_S, (live.stop - live.start) / BASEBAND_HZ) < _LEAST_SENDING_S:
            return frames
        if (signs.sum(axis=1) - signs.max(axis=1)).sum() < _LEAST_DOUBT:
            return frames
        dit_s = dit_seconds(wpm_of(np.average(frames[:, LOG_SPEED], weights=sending)))
        odds = running_odds(levelled(baseband), frames[:, KEY_DOWN], live, round(dit_s * BASEBAND_HZ))
        clocked = self._clock.sharpen(frames, odds, dit_s)
        return self._paddle.sharpen(frames, odds, dit_s) if clocked is None else clocked
