"""The bank of filters that the crnn and stream front ends start from."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edgecw.units import BASEBAND_HZ, Array

STEP = 4  # baseband samples from one row to the next
# Hann filters: (taps, spacing in Hz, filters on each side of the tone).
_FILTERS = ((8, 90.0, 2), (16, 35.0, 3), (32, 15.0, 4), (64, 7.0, 4))
_TAPS = 64
CENTRES = [2, 8, 16, 25]
DYNAMIC_RANGE = 300.0  # keeps digital silence from looking infinitely quiet


def _filters() -> Array:
    n = np.arange(_TAPS) - (_TAPS - 1) / 2
    columns = []
    for taps, spacing_hz, side in _FILTERS:
        hann = np.where(abs(n) < taps / 2, np.cos(np.pi * n / taps) ** 2, 0)
        for hz in np.arange(-side, side + 1) * spacing_hz:
            columns.append(hann / np.linalg.norm(hann) * np.exp(-2j * np.pi * hz * n / BASEBAND_HZ))
    return np.array(columns, np.complex64).T.copy()


_BANK = _filters()
# What each centre filter makes of a carrier of amplitude 1.
CENTRE_GAINS = np.abs(_BANK[:, CENTRES].sum(axis=0))


def levelled(baseband: Array) -> Array:
    return np.asarray(baseband / (np.abs(baseband).max() + 1e-30), np.complex64)


def filter_bank(baseband: Array) -> Array:
    """The magnitudes of 30 filters, 16 to 128 ms long, for every STEP samples."""
    margin = np.zeros((_TAPS - STEP) // 2, baseband.dtype)
    taps = sliding_window_view(np.concatenate([margin, baseband, margin]), _TAPS)[::STEP]
    return np.abs(np.ascontiguousarray(taps) @ _BANK)
