"""Unmasks a tone that seems keyed only because it keeps hopping to other pitches, as in ALE and SSTV."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from edgecw.engines.interface import Letter
from edgecw.signals.identify import has_second_tone
from edgecw.signals.window import Window
from edgecw.units import FLOAT32_FFT, RATE_HZ

_SAMPLES = 64  # 8 ms, the shortest tone of such modes
_BIN_HZ = RATE_HZ / (2 * _SAMPLES)
_TAPER = np.hanning(_SAMPLES + 2)[1:-1].astype(np.float32) ** 0.5
_APART_HZ = 170.0
_AS_STRONG = 0.3  # more than the peaks of noise reach when a limiter lifts it into the gaps
_GONE = 0.3
_SLOWEST_FSK_WPM, _SHORTEST_BURST_S = 45, 0.5  # 45 baud reads as 54 WPM
_BURST_SHIFT_HZ, _ALTERNATING = 185.0, 0.8  # for shifts from 170 to 200 Hz


def _is_fsk_burst(window: Window, hz: float, letters: Sequence[Letter]) -> bool:
    """As that which names an SSTV station. It is too short to show in the whole window, and too narrow for 8 ms."""
    start_s, end_s = max(letters[0].start_s, window.start_s), min(letters[-1].end_s, window.end_s)
    if letters[0].wpm < _SLOWEST_FSK_WPM or end_s - start_s < _SHORTEST_BURST_S:
        return False
    return has_second_tone(window.between(start_s, end_s), hz, _ALTERNATING, _BURST_SHIFT_HZ)


def is_hopping(window: Window, hz: float, letters: Sequence[Letter], may_rest: bool) -> bool:
    """Whether another tone as strong fills the gaps among `letters`, and is gone during their marks.

    A beacon that is keyed by frequency shift `may_rest` on one other pitch.
    """
    if _is_fsk_burst(window, hz, letters):
        return True
    blocks = window.samples.reshape(-1, _SAMPLES)
    times_s = window.start_s + (np.arange(len(blocks)) + 0.5) * _SAMPLES / RATE_HZ
    # Only up to two dits from a letter: a station that answers in a pause is no part of this one.
    near = np.any([abs(times_s - x.middle_s) < (x.end_s - x.start_s) / 2 + 2.4 / x.wpm for x in letters], axis=0)
    if not near.any():
        return False
    power = np.abs(np.fft.rfft(blocks[near] * _TAPER, 2 * _SAMPLES, norm=FLOAT32_FFT)) ** 2
    own = power[:, round(hz / _BIN_HZ)]
    pitches_hz = np.arange(power.shape[1]) * _BIN_HZ
    elsewhere = abs(pitches_hz - hz) > _APART_HZ
    if may_rest:
        elsewhere &= abs(pitches_hz - pitches_hz[(power.sum(axis=0) * elsewhere).argmax()]) > _APART_HZ
    other = power[:, elsewhere].max(axis=1)
    level = np.sort(own)[len(own) * 9 // 10]
    marks, gaps = other[own > 0.6 * level], other[own < 0.25 * level]
    if not len(marks) or not len(gaps):
        return False
    # Nearly all of the marks must be clear, since another station is off for half of them by chance.
    in_gaps, in_marks = np.sort(gaps)[len(gaps) // 2], np.sort(marks)[len(marks) * 17 // 20]
    return bool(in_gaps > _AS_STRONG * level and in_marks < _GONE * in_gaps)
