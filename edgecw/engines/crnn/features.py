"""The crnn engine's front end: one window of baseband as 48 values for every 8 ms.

Training calls the same function. A change to its output needs a new FRONT_END name and a new model.
"""

from __future__ import annotations

import math

import numpy as np

from edgecw.engines.network.filters import CENTRE_GAINS, CENTRES, DYNAMIC_RANGE, STEP, filter_bank, levelled
from edgecw.signals.sliding import closing, running_max
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FLOAT32_FFT, Array

FRONT_END = "baseband-48/1"
FEATURES = 48
ROWS = BASEBAND_SAMPLES // STEP

_TUNING_RANGE_HZ = 8.0
# A steady carrier needs the narrowest phase reference; fast fading needs the widest.
_REFERENCE_WIDTHS_HZ = (0.15, 0.5, 1.5, 4.0)
_KEYING_WIDTH_HZ = 40.0
_HZ = np.fft.fftfreq(2 * ROWS, STEP / BASEBAND_HZ).astype(np.float32)
_BANDS = np.exp(-np.minimum((_HZ / np.array([[_KEYING_WIDTH_HZ, *_REFERENCE_WIDTHS_HZ]], np.float32).T) ** 2, 30))
_NEAR_BINS = np.r_[:ROWS, -ROWS:0]
_TUNING_BINS = _NEAR_BINS[abs(_HZ) <= _TUNING_RANGE_HZ]
_MEAN = np.full(STEP, 1 / STEP, np.float32)
_SIDE = math.isqrt(BASEBAND_SAMPLES)


def _noise_floor(magnitudes: Array) -> Array:
    """The window's noise level for each row, bent only where the gain plainly changed."""
    blocks = magnitudes[::4, 21:30].reshape(16, -1)
    local = np.partition(blocks, 43, axis=1)[:, 43]
    live = np.sort(local[local >= 1e-3 * local.max()])
    floor = np.clip(live[len(live) // 2], local / 2, local * 2) + 1e-12
    return np.exp(np.interp(np.arange(ROWS), np.arange(32, ROWS, 64), np.log(floor)).astype(np.float32))


def _tune(baseband: Array) -> tuple[Array, Array]:
    """The baseband with its carrier at 0 Hz, and the middle quarter of its spectrum."""
    # Padded, so that the narrow references do not wrap round the window.
    spectrum = np.fft.fft(baseband, 2 * BASEBAND_SAMPLES, norm=FLOAT32_FFT)
    offset = int(_TUNING_BINS[np.abs(spectrum[_TUNING_BINS]).argmax()])
    turns = -offset / (2 * BASEBAND_SAMPLES) * np.arange(_SIDE)
    # A square of two short rows is far cheaper than one long one.
    mixer = np.outer(*np.exp(2j * np.pi * np.outer((_SIDE, 1), turns)).astype(np.complex64)).ravel()
    return baseband * mixer, spectrum[_NEAR_BINS + offset] * ((2 * BASEBAND_SAMPLES) ** 0.5 / STEP)


def features(baseband: Array, wpm_hint: float | None = None) -> Array:
    """(ROWS, FEATURES) float32, the same at any input level. `wpm_hint` is the sender's speed so far."""
    tuned, spectrum = _tune(levelled(baseband))
    magnitudes = filter_bank(tuned)
    centres = magnitudes.T[CENTRES] / CENTRE_GAINS[:, None]

    crest = np.maximum(centres[1] * 0.8, magnitudes.T[15:18].copy().max(axis=0) / CENTRE_GAINS[2])
    crest = running_max(crest, 4, 0)[::4]
    floor = np.maximum(_noise_floor(magnitudes), np.repeat(closing(crest, 96), 4) * (4 / DYNAMIC_RANGE))
    floor = np.maximum(floor, 1e-5)
    key_down = np.maximum(np.repeat(closing(crest, 28), 4), 0.7 * floor)

    bands = np.fft.ifft(spectrum * _BANDS)[:, :ROWS]
    keyed, references = bands[0], bands[1:]
    carrier = np.abs(references)
    coherent, to_unit = keyed * references.conj(), 1 / (carrier + 1e-12)
    in_phase, unfiltered = coherent.real * to_unit, np.abs(tuned).reshape(-1, STEP) @ _MEAN

    others = (
        2 * centres / key_down - 0.8,
        2 * in_phase / key_down - 0.6,
        3 * carrier / key_down - 1,
        np.arcsinh(in_phase[:2] / floor),
        2 * np.abs(coherent[1].imag) * to_unit[1] / key_down - 0.5,
        np.log(1 + unfiltered / floor) - 1,
    )
    rows = np.empty((ROWS, FEATURES), np.float32)
    rows[:, :30] = np.log(1 + magnitudes / floor[:, None]) - 1
    rows[:, 30:46] = np.vstack(others).T
    rows[:, 46], rows[:, 47] = (1, 1.5 * math.log(wpm_hint / 22)) if wpm_hint else (0, 0)
    return np.clip(rows, -4, 6, out=rows)
