"""Turns one channel's letters into hearings of call signs."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

from edgecw.morse import dit_seconds
from edgecw.spots.overs import SHORTEST_PAUSE_S, Role, is_ended_by, overs_in, role_of
from edgecw.spots.signs import Sign, gap_dits
from edgecw.spots.spelling import Spelling
from edgecw.spots.words import Word, split

_READ_EVERY = 32  # letters, if no pause comes sooner
_CONTEXT = 24  # letters on either side of a call, which are enough to tell whose it is
_SUREST, _LEGIBLE = 0.997, 0.7  # of a letter
_ROOM_DITS, _ROOM_OF_E = 9, 1.9  # gaps in which a letter may have been lost; the second in the call's usual gaps
# The log odds that no letter is lost. In a silence they rise with the SNR: a fade takes a weak station's letters.
_WHOLE, _RAGGED, _CUT = 6.0, 1.5, 0.3
_WHOLE_AT_0_DB, _WHOLE_PER_DB = 2.2, 0.3


class Hearing(NamedTuple):
    spelling: Spelling
    role: Role
    channel: int
    t: float
    hz: float
    wpm: float
    snr_db: float


class Ear:
    """Holds a channel's letters until their over has shown whose calls they are."""

    def __init__(self, channel: int, listed: Collection[str], listening_since_s: float) -> None:
        self.heard_s = -math.inf
        self._channel, self._listed = channel, listed
        self._since_s, self._until_s = listening_since_s, math.inf
        self._signs: list[Sign] = []
        self._text = self._word = ""
        self._unread = 0
        self._taken_s = -math.inf

    def hear(self, sign: Sign) -> list[Hearing]:
        repeated = sign.spaced and len(self._word) > 2 and self._text.endswith(2 * self._word)
        full = self._unread > (_READ_EVERY if sign.spaced else 2 * _READ_EVERY)
        paused = sign.start_s - self.heard_s > SHORTEST_PAUSE_S
        hearings = self._read(sign.start_s) if repeated or full or paused else []
        self._signs.append(sign)
        self._text += sign.character
        self._word = sign.character if sign.spaced else self._word[-_CONTEXT:] + sign.character
        self._unread += 1
        self.heard_s = sign.end_s
        return hearings

    def finish(self, listened_until_s: float) -> list[Hearing]:
        self._until_s = listened_until_s
        return self._read(math.inf)

    def _read(self, silent_until_s: float) -> list[Hearing]:
        """The calls that more letters would not change."""
        self._unread = 0
        if not any(map(str.isdigit, self._text)):
            self._keep(_CONTEXT)
            return []
        words = split(self._signs, self._listed)
        overs = overs_in(words)
        unfinished = [] if is_ended_by(overs[-1], silent_until_s) else overs[-1]
        settled_s = self._signs[-_CONTEXT].start_s if len(self._signs) > _CONTEXT else -math.inf
        hearings = []
        places = [(over, n) for over in overs for n in range(len(over))]
        for place, (over, n) in enumerate(places):
            word = over[n]
            if word.is_call and word.start_s > self._taken_s:
                role = role_of(over, n)
                plain = role >= Role.SIGNED and sum(other.text == word.text for other in over) > 1
                if over is not unfinished or word.end_s < settled_s or plain:
                    sound = word.hz, word.wpm, word.snr_db
                    hearings.append(Hearing(self._spelling(words, place), role, self._channel, word.end_s, *sound))
                    self._taken_s = word.signs[-1].start_s
        self._keep(min(sum(len(word.signs) for word in unfinished), 2 * _CONTEXT))
        return hearings

    def _keep(self, count: int) -> None:
        start = max(len(self._signs) - count, 0)
        self._signs, self._text = self._signs[start:], self._text[start:]

    def _spelling(self, words: list[Word], n: int) -> Spelling:
        word = words[n]
        room_s = _ROOM_DITS * dit_seconds(word.wpm)
        start = _whole_beside(word.signs[0], words[n - 1].signs[-1] if n else None)
        end = _whole_beside(word.signs[-1], words[n + 1].signs[0] if n + 1 < len(words) else None)
        gaps = sorted(map(gap_dits, word.signs, word.signs[1:]))
        whole = (
            _CUT if word.start_s - self._since_s < room_s else min(start, word.ends[0]),
            _RAGGED if gaps[-1] > _ROOM_OF_E * max(gaps[len(gaps) // 2], 3) else _WHOLE,
            _CUT if self._until_s - word.end_s < room_s else min(end, word.ends[1]),
        )
        chances = (min(max(sign.confidence, 1 - _SUREST), _SUREST) for sign in word.signs)
        return Spelling(word.text, tuple(math.log(chance / (1 - chance)) for chance in chances), whole)


def _whole_beside(outermost: Sign, neighbour: Sign | None) -> float:
    """The log odds that a call has no letter beyond this one."""
    if neighbour is None or max(gap_dits(neighbour, outermost), gap_dits(outermost, neighbour)) > _ROOM_DITS:
        return min(max(_WHOLE_AT_0_DB + _WHOLE_PER_DB * outermost.snr_db, _RAGGED), _WHOLE)
    return _WHOLE if neighbour.confidence > _LEGIBLE else _RAGGED
