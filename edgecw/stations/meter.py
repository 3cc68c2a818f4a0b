"""Measures a station's SNR between and within the letters that were read."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from edgecw.engines.interface import Letter
from edgecw.morse import PATTERNS, length_dits
from edgecw.signals.window import NARROW_HZ, NARROW_NOISE_HZ, Window
from edgecw.units import SNR_BANDWIDTH_HZ

_RANGE_DB = (-25.0, 60.0)


def snr_db(window: Window, hz: float, letters: Sequence[Letter]) -> float:
    """Key-down power of the last few `letters` over the noise in 2500 Hz."""
    power = np.abs(window.narrow(hz)) ** 2
    key_up = np.zeros(len(power), bool)
    key_up[window.live_at(NARROW_HZ)] = True
    spans = []
    for letter in letters:
        start, stop = (max(0, round((at_s - window.start_s) * NARROW_HZ)) for at_s in (letter.start_s, letter.end_s))
        key_up[max(0, start - 2) : stop + 2] = False
        if letter.sign in PATTERNS and stop > start:
            duty = 1 - (len(PATTERNS[letter.sign]) - 1) / length_dits(letter.sign)
            spans.append((float(power[start:stop].sum()), stop - start, duty * (stop - start)))
    if not spans or not key_up.any():
        return _RANGE_DB[0]
    quiet = power[key_up]
    noise = float(np.partition(quiet, len(quiet) // 2)[len(quiet) // 2]) / math.log(2) + 1e-20
    energy, samples, key_down = np.sum(spans[-8:], axis=0)
    ratio = (energy - noise * samples) / key_down / noise * NARROW_NOISE_HZ / SNR_BANDWIDTH_HZ
    return min(max(10 * math.log10(max(ratio, 1e-9)), _RANGE_DB[0]), _RANGE_DB[1])
