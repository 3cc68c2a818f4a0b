"""Detects the key coherently: given roughly when it was down, the carrier's phase and level can be followed."""

from __future__ import annotations

import numpy as np

from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FRAME_S, WINDOW_FRAMES, Array

PER_FRAME = BASEBAND_SAMPLES // WINDOW_FRAMES
_TIME_S = (np.arange(BASEBAND_SAMPLES) / BASEBAND_HZ).astype(np.float32)
_FRAME_HZ = np.fft.fftfreq(2 * WINDOW_FRAMES, FRAME_S)
_FADING_S = np.array([3.0, 0.8, 0.3, 0.12])  # how long the carrier may stay the same
_SMOOTHERS = np.exp(-2 * (np.pi * _FRAME_HZ * _FADING_S[:, None]) ** 2)


def _by_frame(samples: Array) -> Array:
    return samples.reshape(-1, PER_FRAME).mean(axis=1)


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
    return np.repeat(gains[errors.argmin()].astype(np.complex64), PER_FRAME) * tone


def running_odds(baseband: Array, key_down: Array, live: slice, taps: int) -> Array:
    """The log odds that the key is down from one sample to another are the difference of these."""
    carrier = _carrier(baseband, key_down)
    along, power = baseband * carrier.conj(), np.abs(carrier) ** 2
    # Noise is measured across the carrier, where there is no signal, and through a filter one dit long.
    across = np.cumsum(along.imag[live] / np.sqrt(power[live] + 1e-20))
    noise = np.mean((across[taps:] - across[:-taps]) ** 2) / taps + 1e-12
    wide = np.repeat(_by_frame(np.abs(baseband) ** 2), PER_FRAME)
    crashes = np.maximum(wide / (2.5 * np.mean(np.minimum(wide[live], 3 * wide.mean()))), 1)
    return np.concatenate([[0], np.cumsum((along.real - power / 2) / (noise * crashes), dtype=float)])


def cell_odds(odds: Array, edges: Array) -> tuple[Array, Array]:
    """The log odds of key down between each two of `edges`, in samples; and the frame that each such cell is in."""
    frame_of_cell = ((edges[1:] + edges[:-1]) / (2 * PER_FRAME)).astype(int).clip(0, WINDOW_FRAMES - 1)
    return np.diff(np.interp(edges, np.arange(len(odds)), odds)), frame_of_cell


def cell_of_frame(edges: Array) -> Array:
    return np.searchsorted(edges, (np.arange(WINDOW_FRAMES) + 0.5) * PER_FRAME) - 1
