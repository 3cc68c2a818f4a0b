"""Simulated receiver audio at 8 kHz, for tests, benchmarks and the demo. The noise has unit variance."""

from __future__ import annotations

import math
import random

import numpy as np

from edgecw.units import BASEBAND_HZ, RATE_HZ, SNR_BANDWIDTH_HZ, Array
from tools.simulate.keying import KEYER, Fist, Keying, send


def tone(envelope: Array, hz: Array | float, snr_db: float) -> Array:
    amplitude = math.sqrt(2 * 10 ** (snr_db / 10) * SNR_BANDWIDTH_HZ / (RATE_HZ / 2))
    return amplitude * envelope * np.sin(2 * np.pi * np.cumsum(np.broadcast_to(hz, envelope.shape)) / RATE_HZ)


def keyed(keying: Keying, hz: float, snr_db: float) -> Array:
    return tone(keying.envelope(round((keying.end_s + 0.01) * RATE_HZ), RATE_HZ), hz, snr_db)


def morse(
    text: str | list[list[str]],
    wpm: float = 22,
    hz: float = 700,
    snr_db: float = 15,
    start_s: float = 1,
    fist: Fist = KEYER,
    seed: int = 0,
) -> Array:
    """Without noise; it ends with its last element."""
    return keyed(send(random.Random(seed), text, wpm, fist, start_s), hz, snr_db)


def from_baseband(baseband: Array, hz: float, snr_db: float) -> Array:
    """Baseband of amplitude 1, moved up to `hz`."""
    spectrum = np.zeros(len(baseband) * RATE_HZ // BASEBAND_HZ, complex)
    spectrum[np.fft.fftfreq(len(baseband), 1 / len(baseband)).round().astype(int)] = np.fft.fft(baseband)
    slow = np.fft.ifft(spectrum) * RATE_HZ / BASEBAND_HZ
    return tone(np.abs(slow), hz + np.diff(np.unwrap(np.angle(slow)), prepend=0) * RATE_HZ / (2 * np.pi), snr_db)


def on_air(*signals: Array, after_s: float = 1, seed: int = 0) -> Array:
    """The signals together over noise, as float32 with peaks at half of full scale."""
    audio = np.random.default_rng(seed).normal(size=max(map(len, signals)) + round(after_s * RATE_HZ))
    for signal in signals:
        audio[: len(signal)] += signal
    return np.asarray(audio / (2 * np.abs(audio).max()), np.float32)


def ends_s(signal: Array) -> float:
    return len(signal) / RATE_HZ
