"""Divides frames among letters, so that each is both likely and about as long as its sign takes to send."""

from __future__ import annotations

import numpy as np

from edgecw.engines.network.frames import CLASSES, KEY_DOWN, LOG_SPEED, OUTPUTS, SIDE_OUTPUTS, TYPICAL_WPM
from edgecw.morse import ALPHABET, BLANK, PATTERNS, SPACE, dit_seconds, length_dits
from edgecw.signals.runs import edges
from edgecw.units import FRAME_S, Array

_FIRST_SIGN = SPACE + 1
_DITS = np.array([length_dits(sign) for sign in ALPHABET[_FIRST_SIGN:]], np.float32)
_ELEMENTS = np.array([len(PATTERNS[sign]) for sign in ALPHABET[_FIRST_SIGN:]])
_DAHS = np.array([PATTERNS[sign].count("-") for sign in ALPHABET[_FIRST_SIGN:]], np.float32)
# In dits, a letter may be this much shorter than a keyer's, or this much longer with more for each dah.
_SHORTEST, _LONGEST, _LONGER_PER_DAH = 0.8, 1.15, 2.0
_COST_OF_LONG = 0.2  # for each frame too many, where one too few costs 1
_COST_OF_GAP = 0.6
_PLAIN, _UNHEARD = 0.85, 0.01
_MOST_PIECES = 14


def _pieces(on: Array, key_down: Array) -> tuple[Array, Array]:
    """Where a letter may start and stop: at an edge of a mark, or of a span of letter frames."""
    spans, marks = on > 0.5, (key_down > 0.45) & (on > 0.3)
    turns = [*edges(spans).tolist(), *edges(marks).tolist()]
    return np.array(sorted(set(turns[::2]))), np.array(sorted(set(turns[1::2])))


def segment(frames: Array) -> list[tuple[int, int, int, Array]]:
    """Each letter's first frame, the frame after its last, its class, and the mean of its frames."""
    on = 1 - frames[:, BLANK] - frames[:, SPACE]
    starts, stops = _pieces(on, frames[:, KEY_DOWN])
    if not len(starts):
        return []
    # Most signs are nowhere in the window, and summing them would take half the time.
    heard = np.flatnonzero(frames[:, _FIRST_SIGN:CLASSES].max(axis=0) > _UNHEARD)
    if not len(heard):
        return []
    columns, signs = np.r_[:_FIRST_SIGN, _FIRST_SIGN + heard, CLASSES:OUTPUTS], slice(_FIRST_SIGN, -SIDE_OUTPUTS)
    totals = np.zeros((len(columns), len(frames) + 1), np.float32)
    np.cumsum(frames.T[columns], axis=1, out=totals[:, 1:])
    # Every stop, with each of the last few starts before it that no sure gap cuts off.
    before = np.searchsorted(starts, stops)[:, None] - 1 - np.arange(_MOST_PIECES)
    barriers = np.concatenate([[0], np.cumsum(on < 0.08)])
    stop_at, nth = np.nonzero((before >= 0) & (barriers[starts[before.clip(0)]] == barriers[stops, None]))
    start, stop = starts[before[stop_at, nth]], stops[stop_at]

    sums, length = (totals[:, stop] - totals[:, start]).T, (stop - start).astype(np.float32)[:, None]
    dit = dit_seconds(TYPICAL_WPM) / FRAME_S * np.exp(-(sums[:, LOG_SPEED - OUTPUTS, None] / length).clip(-2, 2))
    too_short = np.maximum(_SHORTEST * _DITS[heard] * dit - 1 - length, 0)
    too_short[(start == 0) | (stop == len(frames))] = 0  # cut by the window
    too_long = np.maximum(length - (_LONGEST * _DITS + _LONGER_PER_DAH * _DAHS)[heard] * dit - 1, 0)
    # A plain letter that is long is two letters only if it has marks to spare.
    mark_ends = edges(frames[:, KEY_DOWN] > 0.5)[1::2]
    marks = 1 + np.searchsorted(mark_ends, stop - 1) - np.searchsorted(mark_ends, start + 1)
    too_long *= (marks[:, None] > _ELEMENTS[heard]) | (sums[:, signs] < _PLAIN * length)
    # A frame gains what it would save in errors: the chance of this sign, less the chance of no letter.
    gains = sums[:, signs] - _COST_OF_GAP * (sums[:, BLANK, None] + sums[:, SPACE, None])
    gains -= too_short + _COST_OF_LONG * too_long
    classes, gain = _FIRST_SIGN + heard[gains.argmax(axis=1)], gains.max(axis=1).tolist()

    best: list[tuple[float, int]] = [(0.0, -1)] * (len(stops) + 1)  # by stop: the total so far, and its last letter
    earlier = np.searchsorted(stops, start).tolist()  # how many stops come before each start
    for n, at in enumerate(stop_at.tolist()):
        total = best[earlier[n]][0] + gain[n]
        if total > best[at + 1][0]:
            best[at + 1 :] = [(total, n)] * (len(stops) - at)
    chosen: list[int] = []
    n = best[-1][1]
    while n >= 0:
        chosen.insert(0, n)
        n = best[earlier[n]][1]
    means = np.zeros((len(chosen), OUTPUTS), np.float32)
    means[:, columns] = sums[chosen] / length[chosen]
    return list(zip(start[chosen].tolist(), stop[chosen].tolist(), classes[chosen].tolist(), means, strict=True))
