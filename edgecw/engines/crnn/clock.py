"""Reads machine-sent code on its dit clock, which runs on through the gaps."""

from __future__ import annotations

import numpy as np

from edgecw.engines.crnn import trellis
from edgecw.engines.crnn.coherent import cell_odds, cell_of_frame
from edgecw.engines.network.frames import CLASSES, KEY_DOWN, MORSE, sigmoid
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FLOAT32_FFT, Array

_CLOCK_BINS = 32768
_SPEED_ERROR = 0.12  # of the network's estimate, at most
# Nats for each dit by which Morse beats coin tosses. A machine gives about 0.3, and a hand less than nothing.
_NO_TRUST, _FULL_TRUST = 0.1, 0.25
_MOST_TRUST = 0.85
_IDLE_FIT = 0.6  # what a dit of a pause adds to the fit, with or without a clock


class DitClock:
    def __init__(self, alphabet: str) -> None:
        self._alphabet = alphabet
        self._rate_hz = 0.0  # dits a second, if the last window fitted
        self._word_gaps = 0 * trellis.USUAL_WORD_GAPS

    def sharpen(self, frames: Array, odds: Array, dit_s: float) -> Array | None:
        """`frames` with the trellis's view mixed in, or None if the code does not keep time."""
        edges = self._dit_edges(odds, dit_s)
        per_dit, frame_of_dit = cell_odds(odds, edges)
        busy = frames[frame_of_dit, MORSE]
        reading = trellis.read(per_dit, (1 - busy) ** 2, trellis.USUAL_WORD_GAPS + self._word_gaps, self._alphabet)
        fit = (reading.fit - _IDLE_FIT * (1 - busy).sum()) / busy.sum()
        self._rate_hz = 0.0
        if not fit > _NO_TRUST:
            return None
        self._rate_hz = BASEBAND_HZ / (edges[1] - edges[0])
        self._word_gaps = 0.85 * self._word_gaps + 0.3 * reading.word_gaps
        dit_of_frame = cell_of_frame(edges)
        mixed, trust = frames.copy(), _MOST_TRUST * min(1, (fit - _NO_TRUST) / (_FULL_TRUST - _NO_TRUST))
        mixed[:, :CLASSES] += trust * (reading.classes[dit_of_frame] - frames[:, :CLASSES])
        mixed[:, KEY_DOWN] += trust / 2 * (sigmoid(per_dit)[dit_of_frame] - frames[:, KEY_DOWN])
        return mixed

    def _dit_edges(self, odds: Array, dit_s: float) -> Array:
        """A filter one dit long is surest when it lies exactly on a dit, so its sureness beats with the clock."""
        taps = round(dit_s * BASEBAND_HZ)
        sureness = np.minimum(np.abs(odds[taps:] - odds[:-taps]), 30)[::2].astype(np.float32)
        spectrum = np.fft.rfft(sureness - sureness.mean(), _CLOCK_BINS // 2, norm=FLOAT32_FFT)
        bin_hz = BASEBAND_HZ / _CLOCK_BINS
        bins = np.arange(round((1 - _SPEED_ERROR) / dit_s / bin_hz), round((1 + _SPEED_ERROR) / dit_s / bin_hz))
        as_before = abs(bins * bin_hz - self._rate_hz) < 0.03
        best = bins[(np.abs(spectrum[bins]) ** 2 * (1 + as_before)).argmax()]
        period = _CLOCK_BINS / best
        first = (-np.angle(spectrum[best]) / (2 * np.pi) % 1 - 1) * period - (period - taps) / 2
        return first + period * np.arange(-1, BASEBAND_SAMPLES / period + 3)
