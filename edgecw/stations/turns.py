"""Whose turn it is in a single stream of copy: the rules of docs/decoding.md, each as one function.

They only judge channels that have been read, and change nothing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from edgecw.engines.interface import Letter
from edgecw.morse import dit_seconds
from edgecw.signals.window import Window
from edgecw.stations.channel import Channel
from edgecw.stations.echo import is_echo

KNOWN_S = 60.0  # for this long a station is remembered as part of the conversation
RIGHT_OF_RETURN_S = 12.0
_PAUSE_S, _PAUSE_AFTER_HAND_OVER_S = 4.0, 1.0
_PAUSE_IN_WORD_GAPS = 1.5
_LONGEST_PAUSE_S = 5.5  # any longer and the start of an answer would leave the window
_ROOM_FOR_ANSWER_S, _ROOM_IN_WORD_GAPS = 1.2, 1.3
_BETWEEN_OVERS_S = 1.2
_PARTNER_HZ = 150.0
_OVERHEARD_HZ = 55.0  # from here the model reads a station badly, or not at all
_SURE, _CERTAIN, _SURER_BY = 0.75, 0.95, 0.2
_NO_SPACE, _LONGEST_LETTER_GAP_DITS = 0.1, 4.0
# Ratios of power.
_TUNED_IN_IF_KNOWN, _TUNED_IN = 10, 1000
_ANSWER_BONUS = 10

Pause = tuple[float, float]


# Rule 1: a station keeps the copy through a pause.


def keeps_copy(current: Channel, now_s: float) -> bool:
    pause_s = _PAUSE_AFTER_HAND_OVER_S if current.transcript.has_handed_over() else _PAUSE_S
    pause_s = min(max(pause_s, _PAUSE_IN_WORD_GAPS * current.transcript.word_gap_s), _LONGEST_PAUSE_S)
    return (bool(current.pending()) and current.read_s == now_s) or now_s - current.heard_s < pause_s


# Rule 2: after that the strongest other station takes over, and rather one that began when the copy stopped.


def best_answer(others: Sequence[Channel], copied_until_s: float, only_new: bool) -> Channel | None:
    def claim(other: Channel) -> float:
        return other.power * (_ANSWER_BONUS if other.letters[0].start_s > copied_until_s else 1)

    sending = [c for c in others if c.letters and c.letters[0 if only_new else -1].start_s > copied_until_s]
    return max(sending, key=claim, default=None)


def is_ready(answer: Channel, copied_until_s: float) -> bool:
    return any(letter.is_ready and letter.start_s > copied_until_s for letter in answer.letters)


# Rule 3: a station nearby that sends only inside a pause is copied in its turn.


def pauses_of(current: Channel) -> list[Pause]:
    """Those that could hold a short answer."""
    own, room_s = current.pending(), max(_ROOM_FOR_ANSWER_S, _ROOM_IN_WORD_GAPS * current.transcript.word_gap_s)
    ends_s = [current.transcript.done_s, *(letter.end_s for letter in own)]
    return [
        (end_s, letter.start_s)
        for letter, end_s in zip(own, ends_s, strict=False)
        if letter.is_ready and letter.start_s - end_s > room_s
    ]


def partner_within_hz(current: Channel) -> float:
    """A partner shows as a pause, or from close by as letters that are read badly."""
    if pauses_of(current):
        return _PARTNER_HZ
    return _OVERHEARD_HZ if any(x.settled and x.confidence < _SURE for x in current.pending()) else 0


def turn_of(other: Channel, current: Channel) -> list[Letter]:
    """The first run of letters that only `other` is sure of. There is none if both ever send at once."""
    turn: list[Letter] = []
    for letter in other.letters:
        same_time = [own for own in current.letters if own.start_s < letter.end_s and letter.start_s < own.end_s]
        best = max(same_time, key=lambda own: own.confidence, default=None)
        if letter.confidence < _SURE:
            continue
        if best and best.confidence > _SURE and best.sign != letter.sign:
            return []
        is_surer = not best or best.confidence < letter.confidence - _SURER_BY
        if letter.middle_s > current.transcript.done_s and is_surer:
            turn.append(letter)
    if not turn:
        return []
    resumed_s = min(
        (own.start_s for own in current.letters if own.confidence > _CERTAIN and own.start_s > turn[0].start_s),
        default=turn[-1].end_s,
    )
    turn = [letter for letter in turn if letter.start_s < resumed_s]
    return turn if len(turn) > 1 else []


def resumes_after(turn: Sequence[Letter], current: Channel) -> bool:
    return turn[-1].is_ready and any(x.start_s > turn[-1].end_s and x.confidence > _SURE for x in current.pending())


# Rule 4: a station with the better right takes the copy back, even while the current one sends.


def has_better_right(other: Channel, current: Channel, now_s: float) -> bool:
    """It had only paused; or the receiver is tuned to it, and the current one merely leaks through the filter."""
    if not (other.tone and current.tone):
        return False
    away_s = now_s - other.left_s
    had_only_paused = away_s < RIGHT_OF_RETURN_S and not other.transcript.has_handed_over()
    return had_only_paused or other.power / current.power > (_TUNED_IN_IF_KNOWN if away_s < KNOWN_S else _TUNED_IN)


def sends_at_once(other: Channel, current: Channel) -> bool:
    again = other.pending()
    return len(again) >= 2 and again[1].end_s < current.heard_s


# Rule 5: a station that takes the copy is copied from the start of its over, if the window still holds that.


def joined_at_s(joined: Channel, left: Channel, window: Window) -> float:
    """Or else from where the copy had got to. One overheard, or heard by its image, has been copied so far."""
    until_s, ended_s, over_s = left.transcript.done_s, window.start_s if window.start_s > 0 else -math.inf, math.inf
    earlier = [letter for letter in joined.letters if letter.middle_s < until_s]
    if abs(joined.hz - left.hz) <= _OVERHEARD_HZ or is_echo(earlier, left.letters):
        return until_s
    for letter in joined.letters:
        if letter.start_s - ended_s > _BETWEEN_OVERS_S and letter.start_s < until_s:
            over_s = letter.start_s
        ended_s = letter.end_s
    return min(over_s, until_s) if ended_s > until_s else until_s


def is_in_mid_word(joined: Channel, left: Channel) -> bool:
    """Two channels that overhear one sender may take turns between two letters of a word."""
    pending = joined.pending()
    if not pending or abs(joined.hz - left.hz) > _OVERHEARD_HZ:
        return False
    gap_dits = (pending[0].start_s - left.transcript.done_s) / dit_seconds(pending[0].wpm)
    return pending[0].space < _NO_SPACE and 0 < gap_dits < _LONGEST_LETTER_GAP_DITS
