"""From baseband to marks without a network: band-pass, AGC, and two adaptive thresholds."""

from __future__ import annotations

import numpy as np

from edgecw.signals.runs import runs
from edgecw.signals.sliding import running_max
from edgecw.units import BASEBAND_HZ, Array

Mark = tuple[float, float, float]  # start and end in seconds, and height over the noise

_BLOCK = 16  # samples that share one gain
_LEAST_CONTRAST = 5.1  # the gain never lifts noise nearer than this to a mark


def _envelope(baseband: Array, dit_s: float) -> Array:
    hann = np.hanning(2 * round(min(max(0.55 * dit_s, 0.01), 0.05) * BASEBAND_HZ) + 1).astype(np.float32)
    return np.hypot(np.convolve(baseband.real, hann, "same"), np.convolve(baseband.imag, hann, "same"))


def _gain_controlled(envelope: Array, live: slice, dit_s: float) -> tuple[Array, float]:
    """The envelope over the marks before or after it, whichever are lower, which follows a fade; and the noise."""
    peaks, reach = envelope.reshape(-1, _BLOCK).max(axis=1), max(8, round(9 * dit_s * BASEBAND_HZ / _BLOCK))
    held = running_max(peaks, reach, reach - 1, peaks.max() / 2)
    crest = np.minimum(held[: len(peaks)], held[reach - 1 :])
    heard = np.sort(envelope[live][np.repeat(crest > peaks.max() / 3000, _BLOCK)[live]][::4])  # less digital silence
    noise = heard[len(heard) // 5] * 1.55 if len(heard) else 0
    # The gain is limited beside a strong mark too, or its echo and the noise in a word gap would be lifted.
    nearby = np.maximum(held[: len(peaks)], held[reach - 1 :])
    crest = np.maximum(np.maximum(crest, 0.3 * nearby), max(_LEAST_CONTRAST * noise, peaks.max() / 300) + 1e-20)
    return envelope / np.repeat(crest, _BLOCK), noise + 1e-20


def find_marks(baseband: Array, live: slice, dit_s: float) -> tuple[list[Mark], float]:
    """The marks, and their level over that of the spaces."""
    envelope = _envelope(baseband, dit_s)
    level, noise = _gain_controlled(envelope, live, dit_s)
    space, mark = 0.15, 0.85
    for _ in range(2):  # the two levels are a codebook, and the thresholds lie between them
        is_mark = level[live] > (space + mark) / 2
        if is_mark.all() or not is_mark.any():
            return [], 1.0
        space, mark = float(level[live][~is_mark].mean()), float(level[live][is_mark].mean())
    high, low = space + 0.55 * (mark - space), space + 0.42 * (mark - space)
    decided = np.maximum.accumulate(np.where((level > high) | (level < low), np.arange(len(level)), 0))

    marks: list[Mark] = []
    for start, stop in runs(level[decided] > high):
        start_s, end_s = start / BASEBAND_HZ, stop / BASEBAND_HZ
        if marks and start_s - marks[-1][1] < min(0.3 * dit_s, 0.03):
            start_s = marks.pop()[0]  # a drop-out, bridged
        marks.append((start_s, end_s, float(envelope[round(start_s * BASEBAND_HZ) : stop].max()) / float(noise)))
    without_spikes = [mark for mark in marks if mark[1] - mark[0] > min(0.4 * dit_s, 0.04)]
    return without_spikes, mark / (space + 1e-6)
