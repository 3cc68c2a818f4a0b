"""Other ways to divide a doubtful stretch of frames among letters.

Frames give the chance of each letter and of each gap alone. A row of letters has the product of its letters'
chances over that of the gaps that join them, since each gap is counted in both its neighbours.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgecw.engines.network.frames import CLASSES
from edgecw.morse import ALPHABET, BLANK, SPACE, length_dits
from edgecw.units import Array

_HEARD = 0.016  # the least chance of a rival's letter
_FIRST_SIGN = SPACE + 1
_DITS = [length_dits(sign) for sign in ALPHABET[_FIRST_SIGN:]]
_LEAST_ODDS = 0.01
_LEAST_GAP_DITS, _LETTER_GAP_DITS = 1.3, 3
_MOST_LETTERS, _MOST_ROWS = 3, 60
_NEVER = 1e-6


class Span(NamedTuple):
    start: int
    stop: int
    sign: int
    chance: float


Row = tuple[float, int, tuple[Span, ...]]  # its odds, how many chosen letters it replaces, and its own


def _heard(frames: Array, chosen: Sequence[Span], dit: float) -> list[Span]:
    """Wherever a sign that was not chosen there stands out for as long as it takes to send."""
    signs = frames[:, _FIRST_SIGN:CLASSES].T.copy()
    for start, stop, sign, _ in chosen:
        if sign:
            signs[sign - _FIRST_SIGN, max(start - 2, 0) : stop + 2] = 0
    some = (signs.max(axis=1) > _HEARD).nonzero()[0]
    totals = np.zeros((len(some), len(frames) + 1), np.float32)
    np.cumsum(signs[some], axis=1, out=totals[:, 1:])
    spans = []
    for total, sign in zip(totals, some.tolist(), strict=True):
        length = min(max(round(_DITS[sign] * dit), 1), len(frames))
        sums = total[length:] - total[:-length]
        while (chance := sums.item(start := int(sums.argmax())) / length) > _HEARD:
            spans.append(Span(start, start + length, _FIRST_SIGN + sign, chance))
            sums[max(start - length - 1, 0) : start + length + 2] = 0
    return sorted(spans)


class Rows:
    """`chosen` begins and ends with a letter that is not in question, or an empty span. `dit` is in frames."""

    def __init__(self, frames: Array, chosen: Sequence[Span], dit: float) -> None:
        self._chosen, self._heard, self._dit = chosen, _heard(frames, chosen, dit), dit
        self._chosen_starts, self._heard_starts = [s.start for s in chosen], [s.start for s in self._heard]
        self._quiet = (frames[:, BLANK] + frames[:, SPACE]).tolist()
        self._least_gap, self._edge = max(round(_LEAST_GAP_DITS * dit), 1), round(_LETTER_GAP_DITS * dit) + 1
        self._so_far = [1.0]  # the weight of the chosen row, up to and with each letter
        for a, b in pairwise(chosen):
            self._so_far.append(self._so_far[-1] * self._join(a, b))

    def instead_of(self, n: int) -> list[Row]:
        """The rows that could stand for chosen letter `n` and some after it, likeliest first."""
        return sorted(self._rows(n, (), self._so_far[n - 1]), reverse=True)[:_MOST_ROWS]

    def _join(self, a: Span, b: Span) -> float:
        """The chance of `b` and of nothing else, once `a` has ended."""
        gap, edge = self._quiet[a.stop : b.start] or [1.0], self._edge
        if len(gap) <= 1.3 * edge:
            quiet, least = max(gap), max(a.chance, b.chance)
            return b.chance * min(quiet / least, 1) / max(quiet, least) + _NEVER
        first, last = max(gap[:edge]), max(gap[-edge:])
        dip = min(first, last, *gap[edge // 2 + 1 : -edge // 2 - 1])
        return b.chance * dip / (max(first, a.chance) * max(last, b.chance)) + _NEVER

    def _rows(self, n: int, row: tuple[Span, ...], weight: float) -> Iterator[Row]:
        chosen, end = self._chosen, len(self._chosen) - 1
        last = row[-1] if row else chosen[n - 1]
        free = min(bisect_left(self._chosen_starts, last.stop + self._least_gap, n), end + 1)  # the next that fits
        for back in range(free if row else n + 1, min(free + 1, end) + 1):
            odds = weight * self._join(last, chosen[back]) / self._so_far[back]
            plainest = max([span.chance for span in chosen[n:back]], default=0.5)
            if (odds := min(odds, 1, (1 - plainest) / plainest)) > _LEAST_ODDS:
                yield (odds, back - n, row) if back > n else (odds, 1, (*row, chosen[n]))
        if len(row) == _MOST_LETTERS or free > end:
            return
        # A row that meets the chosen one in a gap is two rows.
        shares_gap = bool(row) and free > n and last.stop > chosen[free - 1].stop - self._dit
        before = chosen[free].start - self._dit if shares_gap else chosen[min(free + 1, end)].start - self._least_gap
        for span in self._heard[bisect_left(self._heard_starts, last.stop + self._least_gap) :]:
            if span.start >= before:
                break
            onward = weight * self._join(last, span)
            if onward > _LEAST_ODDS * self._so_far[bisect_left(self._chosen_starts, span.stop, n) - 1]:
                yield from self._rows(n, (*row, span), onward)
