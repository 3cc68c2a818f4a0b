"""Reads one window's frames as letters."""

from __future__ import annotations

import math
from collections.abc import Callable

from edgecw.engines.interface import Letter
from edgecw.engines.network.frames import CLASSES, LOG_SPEED, MORSE, wpm_of
from edgecw.engines.network.segment import segment
from edgecw.morse import ALPHABET, SPACE, dit_seconds
from edgecw.units import FRAME_S, Array

Readiness = Callable[[float, float], tuple[bool, bool]]  # from a letter's end and confidence: settled, sure
_CLOSE = 0.01  # the least chance of an alternative
_MOST_ALTERNATIVES = 6


def _alternatives(mean: Array, best: int) -> tuple[tuple[str, float], ...]:
    if mean[best] > 1 - _CLOSE:
        return ()
    close = (SPACE + 1 + (mean[SPACE + 1 : CLASSES] > _CLOSE).nonzero()[0]).tolist()
    others = sorted(((ALPHABET[n], float(mean[n])) for n in close if n != best), key=lambda other: -other[1])
    return tuple(others[:_MOST_ALTERNATIVES])


def read_letters(frames: Array, first_s: float, readiness: Readiness) -> list[Letter]:
    letters, gap_start = [], 0
    for start, stop, best, mean in segment(frames):
        wpm = wpm_of(mean[LOG_SPEED])
        # A word gap is marked on its first four dits.
        marked = min(start, gap_start + math.ceil(3 * dit_seconds(wpm) / FRAME_S))
        space = float(frames[gap_start:marked, SPACE].max(initial=0)) if gap_start else 1.0
        start_s, end_s = first_s + start * FRAME_S, first_s + stop * FRAME_S
        confidence, morse = float(mean[best]), float(mean[MORSE])
        settled, sure = readiness(end_s, confidence)
        others = _alternatives(mean, best)
        letters.append(Letter(ALPHABET[best], start_s, end_s, wpm, confidence, morse, space, settled, sure, others))
        gap_start = stop
    return letters
