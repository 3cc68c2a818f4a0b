"""What an operator tunes by: the input level and the spectrum."""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from edgecw.audio.source import Block
from edgecw.protocol.messages import (
    Spectrum,
)
from edgecw.units import RATE_HZ

_FRAME = 512
_HANN = np.hanning(_FRAME) / (_FRAME / 4)
_BLOCKS = 60  # about 1.5 s


class Meters:
    def __init__(self) -> None:
        self._blocks: deque[Block] = deque(maxlen=_BLOCKS)

    def add(self, block: Block) -> None:
        self._blocks.append(block)

    def clear(self) -> None:
        self._blocks.clear()

    @property
    def level_dbfs(self) -> float:
        return round(20 * math.log10(max([1e-6, *(block.peak for block in self._blocks)])), 1)

    @property
    def clipping(self) -> bool:
        return any(block.clipped for block in self._blocks)

    def spectrum(self) -> Spectrum:
        """Of the last quarter of a second, in dB below a full-scale tone."""
        audio = np.concatenate([np.zeros(4 * _FRAME), *(block.audio for block in self._blocks)])[-4 * _FRAME :]
        power = (np.abs(np.fft.rfft(audio.reshape(4, _FRAME) * _HANN)) ** 2).mean(axis=0)
        levels = np.round(10 * np.log10(power[:-1] + 1e-14)).astype(int)
        return {"type": "spectrum", "first_hz": 0.0, "bin_hz": RATE_HZ / _FRAME, "db": levels.tolist()}
