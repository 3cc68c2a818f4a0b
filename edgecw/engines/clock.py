"""Reads weak machine-sent code coherently, on its dit clock.

The network's output says roughly when the key is down and how fast it goes. From that come the carrier's
phase and the clock, and with those a trellis does what the network, which must allow for any fist, cannot.
"""

from __future__ import annotations

import numpy as np

from edgecw.engines import trellis
from edgecw.engines.features import levelled
from edgecw.engines.frames import CLASSES, KEY_DOWN, LOG_SPEED, MORSE, sigmoid, wpm_of
from edgecw.morse import SPACE, dit_seconds
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FLOAT32_FFT, FRAME_S, WINDOW_FRAMES, Array

_PER_FRAME = BASEBAND_SAMPLES // WINDOW_FRAMES
_TIME_S = (np.arange(BASEBAND_SAMPLES) / BASEBAND_HZ).astype(np.float32)
_FRAME_HZ = np.fft.fftfreq(2 * WINDOW_FRAMES, FRAME_S)
_FADING_S = np.array([3.0, 0.8, 0.25])  # how long the carrier may stay the same
_SMOOTHERS = np.exp(-2 * (np.pi * _FRAME_HZ * _FADING_S[:, None]) ** 2)
_CLOCK_BINS = 32768
_SPEED_ERROR = 0.12  # of the network's estimate, at most
_LEAST_DOUBT = 0.5  # frames' worth of probability on other signs than the likeliest
# Nats for each dit by which Morse beats coin tosses. A keyer gives about 0.3, and a hand less than nothing.
_NO_TRUST, _FULL_TRUST = 0.1, 0.25
_MOST_TRUST = 0.85
_IDLE_FIT = 0.6  # what a dit of a pause adds to the fit, with or without a clock


def _by_frame(samples: Array) -> Array:
    return samples.reshape(-1, _PER_FRAME).mean(axis=1)


def _carrier(baseband: Array, key_down: Array) -> Array:
    """The signal as it would be with the key held down, for each sample."""
    spectrum = np.fft.fft(_by_frame(baseband) * key_down, 4 * WINDOW_FRAMES)
    hz = np.fft.fftfreq(len(spectrum), FRAME_S)
    angle = np.float32(2 * np.pi * hz[(np.abs(spectrum) * (abs(hz) < 10)).argmax()]) * _TIME_S
    tone = np.cos(angle) + 1j * np.sin(angle)
    frames = _by_frame(baseband * tone.conj())
    spectra = np.fft.fft([frames * key_down, key_down], len(_FRAME_HZ))
    sums, weights = np.fft.ifft(spectra[:, None] * _SMOOTHERS)[..., :WINDOW_FRAMES]
    gains = sums / (weights.real + 1e-3)
    # The shorter the memory, the more it fits the noise as well; that is charged for.
    noise = np.mean(np.abs(frames - gains[-1] * key_down) ** 2) + 1e-20
    errors = (np.abs(frames - gains) ** 2) @ key_down / noise + WINDOW_FRAMES * FRAME_S / _FADING_S
    return np.repeat(gains[errors.argmin()].astype(np.complex64), _PER_FRAME) * tone


def _running_odds(baseband: Array, key_down: Array, live: slice, taps: int) -> Array:
    """The log odds that the key is down from one sample to another are the difference of these."""
    carrier = _carrier(baseband, key_down)
    along, power = baseband * carrier.conj(), np.abs(carrier) ** 2
    # Noise is measured across the carrier, where there is no signal, and through a filter one dit long.
    across = np.cumsum(along.imag[live] / np.sqrt(power[live] + 1e-20))
    noise = np.mean((across[taps:] - across[:-taps]) ** 2) / taps + 1e-12
    wide = np.repeat(_by_frame(np.abs(baseband) ** 2), _PER_FRAME)
    crashes = np.maximum(wide / (2.5 * np.mean(np.minimum(wide[live], 3 * wide.mean()))), 1)
    return np.concatenate([[0], np.cumsum((along.real - power / 2) / (noise * crashes), dtype=float)])


class DitClock:
    def __init__(self) -> None:
        self._rate_hz = 0.0  # dits a second, if the last window fitted
        self._word_gaps = 0 * trellis.USUAL_WORD_GAPS

    def sharpen(self, baseband: Array, frames: Array, live: slice) -> Array:
        """`frames` with the trellis's view mixed in, if the network is in doubt and the code keeps time."""
        signs, sending = frames[128:-48, SPACE + 1 : CLASSES], frames[:, MORSE]
        if min(sending.sum() * FRAME_S, (live.stop - live.start) / BASEBAND_HZ) < 1.5:
            return frames
        if (signs.sum(axis=1) - signs.max(axis=1)).sum() < _LEAST_DOUBT:
            return frames
        dit_s = dit_seconds(wpm_of(np.average(frames[:, LOG_SPEED], weights=sending)))
        taps = round(dit_s * BASEBAND_HZ)
        odds = _running_odds(levelled(baseband), frames[:, KEY_DOWN], live, taps)
        edges = self._dit_edges(odds, taps, dit_s)
        per_dit = np.diff(np.interp(edges, np.arange(len(odds)), odds))
        busy = sending[((edges[1:] + edges[:-1]) / (2 * _PER_FRAME)).astype(int).clip(0, WINDOW_FRAMES - 1)]
        reading = trellis.read(per_dit, (1 - busy) ** 2, trellis.USUAL_WORD_GAPS + self._word_gaps)
        fit = (reading.fit - _IDLE_FIT * (1 - busy).sum()) / busy.sum()
        self._rate_hz = 0.0
        if not fit > _NO_TRUST:
            return frames
        self._rate_hz = BASEBAND_HZ / (edges[1] - edges[0])
        self._word_gaps = 0.85 * self._word_gaps + 0.3 * reading.word_gaps
        dit_of_frame = np.searchsorted(edges, (np.arange(WINDOW_FRAMES) + 0.5) * _PER_FRAME) - 1
        mixed, trust = frames.copy(), _MOST_TRUST * min(1, (fit - _NO_TRUST) / (_FULL_TRUST - _NO_TRUST))
        mixed[:, :CLASSES] += trust * (reading.classes[dit_of_frame] - frames[:, :CLASSES])
        mixed[:, KEY_DOWN] += trust / 2 * (sigmoid(per_dit)[dit_of_frame] - frames[:, KEY_DOWN])
        return mixed

    def _dit_edges(self, odds: Array, taps: int, dit_s: float) -> Array:
        """A filter one dit long is surest when it lies exactly on a dit, so its sureness beats with the clock."""
        sureness = np.minimum(np.abs(odds[taps:] - odds[:-taps]), 30)[::2].astype(np.float32)
        spectrum = np.fft.rfft(sureness - sureness.mean(), _CLOCK_BINS // 2, norm=FLOAT32_FFT)
        bin_hz = BASEBAND_HZ / _CLOCK_BINS
        bins = np.arange(round((1 - _SPEED_ERROR) / dit_s / bin_hz), round((1 + _SPEED_ERROR) / dit_s / bin_hz))
        as_before = abs(bins * bin_hz - self._rate_hz) < 0.03
        best = bins[(np.abs(spectrum[bins]) ** 2 * (1 + as_before)).argmax()]
        period = _CLOCK_BINS / best
        first = (-np.angle(spectrum[best]) / (2 * np.pi) % 1 - 1) * period - (period - taps) / 2
        return first + period * np.arange(-1, BASEBAND_SAMPLES / period + 3)
