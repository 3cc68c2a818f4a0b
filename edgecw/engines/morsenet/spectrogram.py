"""The morsenet engine's front end. Training calls it on 500 Hz of baseband, the engine on the whole band."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edgecw.signals.sliding import running_max
from edgecw.units import FLOAT32_FFT, FRAME_S, Array

FRONT_END = "spectrogram-2/1"
BIN_HZ = 12.5
ROW_HZ = 2 * BIN_HZ  # after the shared convolutions
REGION_ROWS = 5
COLUMNS = 16  # of the centerline map
_DYNAMIC_RANGE = 100.0
_FRAMES_AT_ONCE = 64  # so many stay in the cache


def magnitudes(signal: Array, rate_hz: int, bins: slice = slice(None)) -> Array:
    """(bins, frames, 2) through Hann windows of 80 and 40 ms. Baseband has 0 Hz in the middle."""
    size, hop = round(rate_hz / BIN_HZ), round(rate_hz * FRAME_S)
    n = (np.arange(size) + 0.5) / size - 0.5
    windows = np.array([np.cos(np.pi * n) ** 2, (abs(n) < 0.25) * np.cos(2 * np.pi * n) ** 2 * 2**0.5], np.float32)
    frames = sliding_window_view(np.pad(signal, (size - hop) // 2), size)[::hop]
    result = np.empty((len(range(size)[bins]), len(frames), 2), np.float32)
    for start in range(0, len(frames), _FRAMES_AT_ONCE):
        part = slice(start, start + _FRAMES_AT_ONCE)
        if np.isrealobj(signal):
            spectra = np.fft.rfft(frames[part, None] * windows, norm=FLOAT32_FFT)
        else:
            spectra = np.fft.fftshift(np.fft.fft(frames[part, None] * windows), 2)
        result[:, part] = np.abs(spectra)[..., bins].transpose(2, 0, 1)
    return result


def picture(spectra: Array) -> Array:
    """`magnitudes` as the network takes them: the logarithm, over the noise floor at each frequency."""
    long = spectra[:, ::4, 0]
    heard = long[:, long.max(axis=0) >= 1e-4 * long.max()]  # not the padding around a recording
    quiet = np.partition(heard, heard.shape[1] // 4, axis=1)[:, heard.shape[1] // 4]
    floor = np.sort(sliding_window_view(np.pad(quiet, 5, "reflect"), 11), axis=1)[:, 4]
    crest = running_max(long.max(axis=1), 11, 5)
    floor = np.maximum(floor, np.maximum(crest, crest.max() / 30) / _DYNAMIC_RANGE) + 1e-20
    scaled = spectra * (1 / floor[:, None, None])
    scaled += 1
    return np.subtract(np.log(scaled, out=scaled), 1, out=scaled)
