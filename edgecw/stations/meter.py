"""Measures the letters that were read: a station's SNR, and each letter's own pitch and strength."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edgecw.engines.interface import Letter
from edgecw.morse import PATTERNS, length_dits
from edgecw.signals.window import NARROW_HZ, NARROW_NOISE_HZ, Window
from edgecw.units import BASEBAND_HZ, SNR_BANDWIDTH_HZ, Array

_RANGE_DB = (-25.0, 60.0)
_LAST_LETTERS = 8
_MUTED = 0.01  # of the noise between the letters: below this, the receiver was squelched or muted
_REACH_HZ = 90  # an engine reads nothing that is further from its channel
_NOTE_SAMPLES = 512  # a second of each letter, which gives its pitch in steps of 1 Hz
_NOTE_HZ = np.fft.fftfreq(_NOTE_SAMPLES, 1 / BASEBAND_HZ)
_WITHIN_REACH = np.flatnonzero(abs(_NOTE_HZ) <= _REACH_HZ)


class Note(NamedTuple):
    """How one letter sounded. Two stations that share a channel seldom share these too."""

    offset_hz: float  # from the channel's pitch
    level_db: float  # key-down, on a scale that is the same in every window


def snr_db(window: Window, hz: float, letters: Sequence[Letter]) -> float:
    """Key-down power of the last few `letters` over the noise in 2500 Hz."""
    power = np.abs(window.narrow(hz)) ** 2
    key_up = np.zeros(len(power), bool)
    key_up[window.live_at(NARROW_HZ)] = True
    spans = []
    for letter in letters:
        start, stop = _span(window, letter, NARROW_HZ)
        key_up[max(0, start - 2) : stop + 2] = False
        if letter.sign in PATTERNS and stop > start:
            spans.append((float(power[start:stop].sum()), stop - start, _duty(letter) * (stop - start)))
    if not spans or not key_up.any():
        return _RANGE_DB[0]
    among = slice(_span(window, letters[-_LAST_LETTERS:][0], NARROW_HZ)[0], stop + NARROW_HZ // 10)
    if key_up[among].any():
        key_up &= power >= _MUTED * _median(power[among][key_up[among]])
    noise = _median(power[key_up]) / math.log(2) + 1e-20
    energy, samples, key_down = np.sum(spans[-_LAST_LETTERS:], axis=0)
    ratio = (energy - noise * samples) / key_down / noise * NARROW_NOISE_HZ / SNR_BANDWIDTH_HZ
    return min(max(10 * math.log10(max(ratio, 1e-9)), _RANGE_DB[0]), _RANGE_DB[1])


def notes(window: Window, hz: float, letters: Sequence[Letter]) -> list[Note]:
    """The strongest tone near `hz` during each of the `letters`."""
    if not letters:
        return []
    baseband = window.baseband(hz)
    cuts = np.zeros((len(letters), _NOTE_SAMPLES), np.complex64)
    key_down = np.ones(len(letters))
    for n, letter in enumerate(letters):
        cut = baseband[slice(*_span(window, letter, BASEBAND_HZ))][:_NOTE_SAMPLES]
        cuts[n, : len(cut)] = cut
        key_down[n] = max(1, _duty(letter) * len(cut))
    spectra = np.abs(np.fft.fft(cuts)[:, _WITHIN_REACH])
    levels_db = 20 * np.log10(spectra.max(axis=1) / key_down * window.peak + 1e-30)
    return list(map(Note, _NOTE_HZ[_WITHIN_REACH[spectra.argmax(axis=1)]].tolist(), levels_db.tolist()))


def _span(window: Window, letter: Letter, rate_hz: int) -> tuple[int, int]:
    start, stop = (max(0, round((at_s - window.start_s) * rate_hz)) for at_s in (letter.start_s, letter.end_s))
    return start, stop


def _duty(letter: Letter) -> float:
    """The share of its time for which the key is down."""
    return 1 - (len(PATTERNS[letter.sign]) - 1) / length_dits(letter.sign) if letter.sign in PATTERNS else 1


def _median(values: Array) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])
