"""Notices that a stereo recording is really I/Q."""

from __future__ import annotations

import numpy as np

from edgecw.units import HIGHEST_PITCH_HZ, Array

_BINS = 512
_FRAMES = 64  # judged together
_LONGEST_S = 10


class QuadratureWatch:
    """In I/Q every station is equally loud on both sides, and a right angle apart. In stereo sound that is chance."""

    def __init__(self, rate_hz: float) -> None:
        self._beyond_audio = np.fft.rfftfreq(_BINS, 1 / rate_hz) > HIGHEST_PITCH_HZ
        self._left = _LONGEST_S * rate_hz
        self._waiting = np.empty((0, 2), np.float32)

    def sees_iq(self, frames: Array) -> bool:
        """True once at most."""
        if self._left <= 0:
            return False
        self._left -= len(frames)
        self._waiting = np.concatenate([self._waiting, frames])
        if len(self._waiting) < _FRAMES * _BINS:
            return False
        block, self._waiting = self._waiting[: _FRAMES * _BINS], self._waiting[:0]
        block = np.where(abs(block) < 1e12, block, 0).T.reshape(2, _FRAMES, _BINS)
        left, right = np.fft.rfft(block * np.hanning(_BINS))
        power = (abs(left) ** 2 + abs(right) ** 2).sum(axis=0)
        alike = 2 * (left * right.conj()).sum(axis=0) / (power + 1e-30)
        tones = (abs(alike) > 0.8) & (power > 4 * np.median(power))
        square = tones & (abs(alike.real) < 0.3)
        if square.sum() < 0.8 * tones.sum() or not (square & self._beyond_audio).any():
            return False
        self._left = 0
        return True
