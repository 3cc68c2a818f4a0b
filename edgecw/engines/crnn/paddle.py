"""Reads code sent with a paddle: a keyer times each letter, and a hand the gaps between them."""

from __future__ import annotations

from collections import deque

import numpy as np

from edgecw.engines.crnn import free_trellis
from edgecw.engines.crnn.coherent import cell_odds, cell_of_frame
from edgecw.engines.network.frames import CLASSES, KEY_DOWN, MORSE
from edgecw.morse import BLANK, SPACE
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FRAME_S, WINDOW_FRAMES, Array

# The median error of the beats in a letter, as a share of their length. A keyer shows 0.03, a straight key 0.1.
_STEADY, _UNSTEADY = 0.04, 0.065
# Where the trellis disputes letters that the network is sure of, the carrier has chirped or jumped in phase.
# It never gets much more than half the say: in the null of a fade the phase flips, and it misses a dit.
_AGREEMENTS, _TRUSTS = (0.4, 0.8, 0.95), (0, 0.35, 0.55)
_SUREST = 2.5  # nats that a cell counts on average, at most: in a strong signal a slip of timing must not cost more
_NEARBY = np.hanning(41) / np.hanning(41).sum()


def _beats_s(frames: Array) -> Array:
    """From one key-down to the next within a letter: two dits or four, however heavy the keying."""
    down = frames[:, KEY_DOWN]
    before = np.flatnonzero((down[1:] > 0.5) & (down[:-1] <= 0.5))
    times_s = (before + (0.5 - down[before]) / (down[before + 1] - down[before])) * FRAME_S
    gaps = np.cumsum(frames[:, BLANK] + frames[:, SPACE] > 0.1)
    return np.diff(times_s)[gaps[before[1:] + 1] == gaps[np.minimum(before[:-1] + 2, WINDOW_FRAMES - 1)]]


class Paddle:
    def __init__(self, alphabet: str) -> None:
        self._alphabet = alphabet
        self._dits_s: deque[float] = deque(maxlen=3)

    def _timing(self, frames: Array, rough_dit_s: float) -> tuple[float, float]:
        """The length of a dit, and how far the sender can be trusted to keep to it."""
        beats_s = _beats_s(frames)
        dits = np.where(beats_s < 3 * rough_dit_s, 2, 4)
        plain = abs(np.log(beats_s / dits / rough_dit_s)) < 0.2
        if plain.sum() < 4:
            return rough_dit_s, 0.0
        self._dits_s.append(beats_s[plain].sum() / dits[plain].sum())
        dit_s = float(np.mean([earlier for earlier in self._dits_s if abs(earlier / self._dits_s[-1] - 1) < 0.05]))
        error = np.median(abs(np.log(beats_s / dits / dit_s)))
        return dit_s, float(np.interp(error, (_STEADY, _UNSTEADY), (1, 0)))

    def sharpen(self, frames: Array, odds: Array, rough_dit_s: float) -> Array:
        """`frames` with the trellis's view mixed in, if the elements keep time."""
        dit_s, trust = self._timing(frames, rough_dit_s)
        if not trust:
            return frames
        cell = dit_s * BASEBAND_HZ / free_trellis.CELLS_PER_DIT
        edges = np.arange(0, BASEBAND_SAMPLES + cell, cell)
        per_cell, frame_of_cell = cell_odds(odds, edges)
        down, busy = frames[frame_of_cell, KEY_DOWN], frames[frame_of_cell, MORSE]
        sureness = np.convolve(per_cell * (2 * down - 1), _NEARBY, "same").clip(0)
        tempered = per_cell / np.hypot(1, sureness / _SUREST)
        reading = free_trellis.read(tempered, down, (1 - busy) ** 2, self._alphabet)
        if reading is None:
            return frames
        signs, heard = reading[cell_of_frame(edges)], frames[:, SPACE + 1 : CLASSES]
        sure = heard > 0.8
        trust *= float(np.interp((signs[sure].sum() + 1) / (sure.sum() + 1), _AGREEMENTS, _TRUSTS))
        mixed = frames.copy()
        mixed[:, SPACE + 1 : CLASSES] += trust * (signs - heard)
        # Which gaps are word spaces is the network's to say, since it has learnt how senders differ.
        gap = frames[:, : SPACE + 1] + 1e-9
        mixed[:, : SPACE + 1] = gap * ((1 - mixed[:, SPACE + 1 : CLASSES].sum(axis=1)) / gap.sum(axis=1))[:, None]
        return mixed
