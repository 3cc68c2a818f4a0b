"""The shipped word lists, which `tools.words` builds. Words are sorted, so those that begin alike are one range."""

from __future__ import annotations

from bisect import bisect_left
from functools import cache
from pathlib import Path

import numpy as np

from edgecw.units import Array

PATH = Path(__file__).with_name("lexicon.bin")
STEPS_PER_NAT, NEVER = 10, 255  # a chance is stored as one byte, its cost
SPELT = " ABCDEFGHIJKLMNOPQRSTUVWXYZ"
# Inside a word, every sign is one character.
SHORT = {"<BT>": "=", "<AR>": "+", "<KN>": "(", "<AS>": "&", "<SK>": "*", "<KA>": "^", "<SN>": "~", "<HH>": "%"}
_CHANCES = np.append(np.exp(-np.arange(NEVER) / STEPS_PER_NAT), 0)


def _running(costs: Array) -> memoryview[float]:
    """Element n is the sum of the first n chances. A memoryview is quicker to index than an array."""
    return np.append(0, _CHANCES[costs].cumsum()).data  # type: ignore[return-value]


class Pairs:
    """Which words follow which."""

    def __init__(self, counts: Array, followers: Array, costs: Array) -> None:
        self._starts = np.append(0, counts.cumsum()).astype(np.int32).data
        self._followers, self._running = followers.data, _running(costs)

    def total(self, word: int) -> float:
        return self._running[self._starts[word + 1]] - self._running[self._starts[word]]

    def chance(self, word: int, first: int, stop: int) -> float:
        """That one of the words from `first` up to `stop` follows `word`."""
        start, end = self._starts[word], self._starts[word + 1]
        if start == end:
            return 0.0
        start = bisect_left(self._followers, first, start, end)
        return self._running[bisect_left(self._followers, stop, start, end)] - self._running[start]


class Lexicon:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            text, lists, spelling, *pairs = (np.load(file) for _ in range(9))
        self.words: list[str] = text.tobytes().decode().split()
        self._lists = [_running(costs) for costs in lists]
        self._spelling = _CHANCES[spelling].data
        self.phrases, self.english_pairs = Pairs(*pairs[:3]), Pairs(*pairs[3:])
        # In a pair, these two stand for any call and any number.
        self.call, self.number = self.span("call")[0], self.span("number")[0]

    def span(self, beginning: str) -> tuple[int, int]:
        first = bisect_left(self.words, beginning)
        return first, bisect_left(self.words, beginning + "\uffff", first)

    def chances(self, first: int, stop: int) -> list[float]:
        """Of the words from `first` up to `stop`: in jargon, in English, and in other languages."""
        return [running[stop] - running[first] for running in self._lists]

    def spelling(self, three: str) -> float:
        """The chance of the last of `three` letters after the others, in a word that no list has."""
        a, b, c = map(SPELT.find, three)
        return self._spelling[a, b, c] if min(a, b, c) >= 0 else 0.0


@cache
def lexicon() -> Lexicon:
    return Lexicon(PATH)
