"""Finds the call signs in a run of letters, and the words around them, wherever the copy put its spaces."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from edgecw.morse import REJECT, dit_seconds
from edgecw.spots.calls import DIGIT_COST, LETTER_COST, LOCATOR, LONGEST_CALL, call_cost
from edgecw.spots.jargon import ONE_CHARACTER, REPORT, WORD_COST
from edgecw.stations.copied import Copied

# A cost is minus the log of a chance.
_CALL_COST, _LISTED_CALL_COST, _REPEAT_COST = 1.5, 11.0, 3.0
_OTHER_WORD_COST, _MIXED_COST = 4.0, 2.5  # a word of unknown kind, and each change in it between letters and digits
_REPORT_COST, _LOCATOR_COST = 7.0, 4.0
_LAST_K_COST, _PAUSE_ODDS = 2.0, 10.0  # most overs end so
_LONGEST_OTHER_WORD = 9
_WORD_GAP = 1.42  # times the sender's letter gap: as likely within a word as between two
_GAP_WEIGHT, _SPACE_WEIGHT = 9.0, 1.0  # of the log of a gap's length, and of a space in the copy
_TIGHTEST = -4.5  # a sender may leave no gap at all between two words
_OTHER_SENDER_HZ, _OTHER_SENDER_WEIGHT = 12.0, 3.0


class Sign(NamedTuple):
    """All that spotting needs of one letter."""

    character: str
    spaced: bool
    confidence: float
    start_s: float
    end_s: float
    hz: float
    wpm: float
    snr_db: float

    @classmethod
    def of(cls, copied: Copied) -> Sign:
        text, letter, note = copied.text, copied.letter, copied.note
        character = letter.sign if len(letter.sign) == 1 else ONE_CHARACTER.get(letter.sign, REJECT)
        times_s = text.t - (letter.end_s - letter.start_s), text.t
        sound = text.hz + note.offset_hz, letter.wpm, note.snr_db
        return cls(character, text.text.startswith(" "), text.confidence, *times_s, *sound)


@dataclass
class Word:
    text: str
    signs: Sequence[Sign]
    is_call: bool
    ends: tuple[float, float] = (0.0, 0.0)  # for a call, the log odds that it starts, and that it stops, just there

    def __post_init__(self) -> None:
        self.start_s, self.end_s = self.signs[0].start_s, self.signs[-1].end_s
        *_, pitches, speeds, strengths = zip(*self.signs, strict=True)
        self.hz, self.wpm, self.snr_db = (sorted(all_)[len(all_) // 2] for all_ in (pitches, speeds, strengths))


class _Span(NamedTuple):
    start: int
    stop: int
    cost: float
    is_call: bool


def gap_dits(before: Sign, after: Sign) -> float:
    return (after.start_s - before.end_s) / dit_seconds((before.wpm + after.wpm) / 2)


def split(signs: Sequence[Sign], listed: Collection[str]) -> list[Word]:
    """The likeliest words, by the gaps and by what each word would be."""
    text = "".join(sign.character for sign in signs)
    spans = _spans(text, _word_gap_odds(signs), listed)
    before, after = [0.0] + [math.inf] * len(text), [math.inf] * len(text) + [0.0]
    first: dict[int, _Span] = {}
    for start, stop, cost, _ in spans:
        before[stop] = min(before[stop], before[start] + cost)
    for span in reversed(spans):
        if span.cost + after[span.stop] < after[span.start]:
            after[span.start], first[span.start] = span.cost + after[span.stop], span
    words, at = [], 0
    while at < len(text):
        span = first[at]
        words.append(word := Word(text[at : span.stop], signs[at : span.stop], span.is_call))
        if span.is_call:
            middle = (at + span.stop) // 2
            rivals = [(s, before[s.start] + s.cost + after[s.stop]) for s in spans if s.start <= middle < s.stop]
            word.ends = (
                min((cost for rival, cost in rivals if rival.start != at), default=math.inf) - after[0],
                min((cost for rival, cost in rivals if rival.stop != span.stop), default=math.inf) - after[0],
            )
        at = span.stop
    return words


def _word_gap_odds(signs: Sequence[Sign]) -> list[float]:
    """The log odds, by its sound alone, that each sign starts a word."""
    gaps = [max(gap_dits(*pair), 1.0) for pair in itertools.pairwise(signs)]
    usual = sorted([*gaps, 3.0])
    word_gap = _WORD_GAP * max(usual[len(usual) * 2 // 5], 3.0)
    odds = [0.0]
    for gap, (before, sign) in zip(gaps, itertools.pairwise(signs), strict=True):
        timed = _GAP_WEIGHT * math.log(gap / word_gap) + (_SPACE_WEIGHT if sign.spaced else -_SPACE_WEIGHT)
        odds.append(max(timed, _TIGHTEST) + _OTHER_SENDER_WEIGHT * (abs(sign.hz - before.hz) > _OTHER_SENDER_HZ))
    return odds


def _spans(text: str, odds: list[float], listed: Collection[str]) -> list[_Span]:
    """Every stretch of the text that could be a word, in the order of their starts."""
    spans = []
    for start in range(len(text)):
        for stop in range(start + 1, min(start + LONGEST_CALL, len(text)) + 1):
            piece = text[start:stop]
            cost, is_call = _reading(piece)
            if piece in listed:
                cost, is_call = min(cost, _CALL_COST + _LISTED_CALL_COST), True
            if is_call and odds[start] < 0 and text.endswith(piece, 0, start):
                cost = _REPEAT_COST  # sent twice with no gap
            if piece == "K" and (stop == len(text) or odds[stop] > _PAUSE_ODDS):
                cost = _LAST_K_COST
            if cost < math.inf:
                spans.append(_Span(start, stop, cost - odds[start], is_call))
    return spans


@functools.lru_cache(4096)
def _reading(piece: str) -> tuple[float, bool]:
    """Its cost as a word, and whether that word is a call."""
    if piece in WORD_COST:
        return WORD_COST[piece], False
    digits = sum(map(str.isdigit, piece))
    spelled = DIGIT_COST * digits + LETTER_COST * (len(piece) - digits)
    cost = _OTHER_WORD_COST + spelled if len(piece) <= _LONGEST_OTHER_WORD else math.inf
    if not digits:
        return cost, False
    if REPORT.fullmatch(piece):
        return _REPORT_COST, False
    if piece.strip("0123456789NT"):  # with these two for 9 and 0, it is still a number
        cost += _MIXED_COST * (len(list(itertools.groupby(piece, str.isdigit))) - 1)
    if LOCATOR.fullmatch(piece):
        cost = _LOCATOR_COST + spelled
    as_call = _CALL_COST + call_cost(piece)
    return min(cost, as_call), as_call < math.inf
