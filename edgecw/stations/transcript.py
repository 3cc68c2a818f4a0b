"""How far one station's copy has come: which of its letters are final, and where its words begin."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from edgecw.engines.interface import Letter
from edgecw.stations.spacing import Spacing

_HAND_OVER = {"K", "KN", "<KN>", "BK", "AR", "<AR>", "SK", "<SK>", "TU", "TEST", "UP", "EE", "73"}


@dataclass(frozen=True)
class Final:
    letter: Letter
    starts_word: bool
    chance: float  # that it is right, calibrated


class Transcript:
    def __init__(self, modesty: float, literal: bool) -> None:
        self._modesty, self._literal = modesty, literal
        self._done_s = -math.inf
        self._spacing = Spacing()
        self._word: deque[str] = deque(maxlen=8)

    @property
    def done_s(self) -> float:
        """Nothing before this will be copied any more."""
        return self._done_s

    @property
    def word_gap_s(self) -> float:
        return self._spacing.word_gap_s

    def has_handed_over(self) -> bool:
        word = "".join(self._word)
        return word in _HAND_OVER or word.endswith("?")

    def skip_to(self, at_s: float) -> None:
        self._done_s = max(self._done_s, at_s)

    def resume_after(self, other: Transcript) -> None:
        """Another station has been copied meanwhile, so the next letter starts a word."""
        self.skip_to(other.done_s)
        self._spacing.interrupt()

    def pending(self, letters: Sequence[Letter]) -> list[Letter]:
        return [letter for letter in letters if letter.middle_s > self._done_s]

    def take(self, letters: Sequence[Letter], until_s: float = math.inf) -> list[Final]:
        """Make final what can be, of the `letters` in the newest window."""
        finals, pending = [], self.pending(letters)
        for n, letter in enumerate(pending):
            ready = letter.settled or (letter.sure and self._spacing.is_plain(letter))
            if not ready or letter.middle_s > until_s:
                break
            starts_word = self._spacing.is_new_word(letter, pending[n + 1 :])
            if starts_word:
                self._word.clear()
            self._word.append(letter.sign)
            self._done_s = letter.end_s
            chance = self._modesty * letter.confidence / (1 + (self._modesty - 1) * letter.confidence)
            finals.append(Final(letter, starts_word, chance))
        return finals

    def draft(self, letters: Sequence[Letter]) -> str:
        return "".join(" " * (letter.space > 0.5) + letter.sign for letter in self.pending(letters))
