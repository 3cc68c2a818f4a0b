"""Makes one channel of several, wherever the signal is: on one side, on both, or in opposite phase."""

from __future__ import annotations

import numpy as np

from edgecw.units import HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, RATE_HZ, Array

_BLOCK = 1024  # long enough to tell the harmonics of hum apart
_BAND = slice(int(LOWEST_PITCH_HZ * _BLOCK / RATE_HZ), int(HIGHEST_PITCH_HZ * _BLOCK / RATE_HZ) + 2)
_HANN = np.hanning(_BLOCK).astype(np.float32)[:, None]
_MEMORY = 0.97  # from block to block: about four seconds
_MARGIN = 1.5


class Mixer:
    """Takes the mix in which one tone rises and falls the most, so louder hum or hiss elsewhere does not win."""

    def __init__(self, channels: int) -> None:
        stereo = np.array([[0.5, 0.5, 1, 0], [0.5, -0.5, 0, 1]])
        self._mixes = (stereo if channels == 2 else np.eye(channels)).astype(np.float32)
        self._waiting = np.empty((0, channels), np.float32)
        self._moments = np.zeros((2, _BAND.stop - _BAND.start, self._mixes.shape[1]))
        self._weight = 0.0
        self._chosen = 0

    def mix(self, frames: Array, last: bool) -> Array:
        frames = np.concatenate([self._waiting, frames])
        whole = len(frames) // _BLOCK * _BLOCK
        mixed = [self._mix_block(frames[start : start + _BLOCK]) for start in range(0, whole, _BLOCK)]
        self._waiting = frames[len(frames) if last else whole :]
        return np.concatenate([*mixed, frames[whole : len(frames) if last else whole] @ self._mixes[:, self._chosen]])

    def _mix_block(self, block: Array) -> Array:
        mixes = block @ self._mixes
        size = np.abs(np.fft.rfft(mixes * _HANN, axis=0)[_BAND]).astype(float)
        self._moments = _MEMORY * self._moments + [size, size**2]
        self._weight = _MEMORY * self._weight + 1
        mean, power = self._moments / self._weight
        typical = np.partition(power, len(power) // 2, axis=0)[len(power) // 2] + 1e-3 * power.max(axis=0) + 1e-30
        # In plain noise, prefer the side that is connected to anything.
        connected = np.where(power.sum(axis=0) < 0.01 * power.sum(axis=0).max(), 0.3, 1)
        scores = (0.5 + (power - mean**2).max(axis=0) / typical) * connected
        if scores.max() > _MARGIN * scores[self._chosen]:
            self._chosen = int(scores.argmax())
        return mixes[:, self._chosen]
