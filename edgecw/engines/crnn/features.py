"""The crnn engine's front end: one window of baseband as 48 values for every 8 ms.

Training calls the same function. A change to its output needs a new FRONT_END name and a new model.
"""

from __future__ import annotations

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
_HZ = np.fft.fftfreq(2 * ROWS, STEP / BASEBAND_HZ).astype(np.float32)
_KEYING_BAND = np.exp(-((_HZ / 40) ** 2))
_REFERENCE_BANDS = np.array([np.exp(-np.minimum((_HZ / width) ** 2, 30)) for width in _REFERENCE_WIDTHS_HZ])
_TUNING_BINS = np.flatnonzero(abs(_HZ) <= _TUNING_RANGE_HZ)


def _noise_floor(magnitudes: Array) -> Array:
    """The window's noise level for each row, bent only where the gain plainly changed."""
    blocks = magnitudes[::4, 21:30].reshape(16, -1)
    local = np.partition(blocks, 43, axis=1)[:, 43]
    live = np.sort(local[local >= 1e-3 * local.max()])
    floor = np.clip(live[len(live) // 2], local / 2, local * 2) + 1e-12
    return np.exp(np.interp(np.arange(ROWS), np.arange(32, ROWS, 64), np.log(floor))).astype(np.float32)


def _tune(baseband: Array) -> tuple[Array, Array]:
    """The baseband with its carrier at 0 Hz, and the middle quarter of its spectrum."""
    # Padded, so that the narrow references do not wrap round the window.
    spectrum = np.fft.fft(baseband, 2 * BASEBAND_SAMPLES, norm=FLOAT32_FFT)
    near = np.concatenate([spectrum[:ROWS], spectrum[-ROWS:]])
    offset = (int(_TUNING_BINS[np.abs(near[_TUNING_BINS]).argmax()]) + ROWS) % (2 * ROWS) - ROWS
    spectrum = np.roll(spectrum, -offset)
    tuned = np.fft.ifft(spectrum, norm=FLOAT32_FFT)[:BASEBAND_SAMPLES].astype(np.complex64, copy=False)
    return tuned, np.concatenate([spectrum[:ROWS], spectrum[-ROWS:]]) * (2 * BASEBAND_SAMPLES) ** 0.5 / STEP


def features(baseband: Array, wpm_hint: float | None = None) -> Array:
    """(ROWS, FEATURES) float32, the same at any input level. `wpm_hint` is the sender's speed so far."""
    tuned, spectrum = _tune(levelled(baseband))
    magnitudes = filter_bank(tuned)
    centres = magnitudes[:, CENTRES] / CENTRE_GAINS

    crest = np.maximum(centres[:, 1] * 0.8, np.ascontiguousarray(magnitudes[:, 15:18].T).max(axis=0) / CENTRE_GAINS[2])
    crest = running_max(crest, 4, 0)[::4]
    floor = np.maximum(_noise_floor(magnitudes), np.repeat(closing(crest, 96), 4) * (4 / DYNAMIC_RANGE))
    floor = np.maximum(floor, 1e-5)[:, None]
    key_down = np.maximum(np.repeat(closing(crest, 28), 4)[:, None], 0.7 * floor)

    keyed = np.fft.ifft(spectrum * _KEYING_BAND)[:ROWS, None]
    references = np.fft.ifft(spectrum * _REFERENCE_BANDS)[:, :ROWS].T
    carrier = np.abs(references)
    coherent = keyed * references.conj() / (carrier + 1e-12)

    rows = np.empty((ROWS, FEATURES), np.float32)
    rows[:, :30] = np.log(1 + magnitudes / floor) - 1
    rows[:, 30:34] = 2 * centres / key_down - 0.8
    rows[:, 34:38] = 2 * coherent.real / key_down - 0.6
    rows[:, 38:42] = 3 * carrier / key_down - 1
    rows[:, 42:44] = np.arcsinh(coherent.real[:, :2] / floor)
    rows[:, 44:45] = 2 * np.abs(coherent.imag[:, 1:2]) / key_down - 0.5
    rows[:, 45:46] = np.log(1 + np.abs(tuned).reshape(-1, STEP).mean(axis=1, keepdims=True) / floor) - 1
    rows[:, 46:] = (1, 1.5 * np.log(wpm_hint / 22)) if wpm_hint else (0, 0)
    return np.clip(rows, -4, 6, out=rows)
