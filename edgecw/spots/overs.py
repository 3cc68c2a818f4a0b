"""Tells one sender's over from the next, and whose each call in it is."""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence

from edgecw.morse import dit_seconds
from edgecw.spots.calls import LOCATOR, has_namesake
from edgecw.spots.jargon import (
    CALLING,
    CLOSING,
    EVENTS,
    EVENTS_THAT_CALL,
    FORMALITIES,
    GREETINGS,
    HANDING_OVER,
    INVITING,
    REPORT,
    SPEAKING_OF,
)
from edgecw.spots.spelling import are_alike
from edgecw.spots.words import Word

Over = list[Word]

LONGEST_PAUSE_S = 5.0  # within an over
SHORTEST_PAUSE_S, _PAUSE_DITS = 1.4, 30  # a pause that ends one, where it could end
_FURTHEST_HZ = 16.0  # from one word to the next, for a sender that drifts
# How much one sender changes from word to word, and how many such steps mean another sender.
_STEP_HZ, _STEP_SPEED, _STEP_DB, _OTHER_SENDER_STEPS = 2.5, 0.09, 7.0, 2.6
_MOST_WORDS_AFTER_CQ = 4


class Role(enum.IntEnum):
    """What a call is to the station that sent it."""

    ANOTHER = enum.auto()  # it is being called or spoken of
    ALONE = enum.auto()  # there is nothing else in the over, so it is probably the sender's
    THANKING = enum.auto()  # TU K1ABC, as a station that holds a frequency ends each contact
    SIGNED = enum.auto()
    CALLING = enum.auto()


def overs_in(words: Sequence[Word]) -> list[Over]:
    overs: list[Over] = []
    for word in words:
        if not overs or is_ended_by(overs[-1], word.start_s) or _is_other_sender(overs[-1], word):
            overs.append([])
        overs[-1].append(word)
    return overs


def is_ended_by(over: Over, silent_until_s: float) -> bool:
    last = over[-1]
    pause_s = max(SHORTEST_PAUSE_S, _PAUSE_DITS * dit_seconds(last.wpm)) if _may_end(over) else LONGEST_PAUSE_S
    return silent_until_s - last.end_s > pause_s


def _may_end(over: Over) -> bool:
    last = over[-1]
    return last.is_call or last.text in HANDING_OVER or last.text == "TEST" or REPORT.search(last.text) is not None


def _is_other_sender(over: Over, word: Word) -> bool:
    """It takes less of a change in the sound where the form of a contact expects one."""
    last = over[-1]
    if last.text in INVITING and (word.is_call or word.text in CALLING) and any(earlier.is_call for earlier in over):
        return True
    if "DE" in (last.text, word.text):
        return abs(word.hz - last.hz) > 2 * _FURTHEST_HZ
    if not _may_end(over):
        return abs(word.hz - last.hz) > _FURTHEST_HZ
    # Contesters hurry all but their calls, so only calls show a sender's speed.
    speed = math.log(word.wpm / last.wpm) / _STEP_SPEED if word.is_call and last.is_call else 0
    steps = math.hypot((word.hz - last.hz) / _STEP_HZ, (word.snr_db - last.snr_db) / _STEP_DB, speed)
    return steps > _OTHER_SENDER_STEPS


def role_of(over: Over, n: int) -> Role:
    """Of the call that is word `n`. Its repeats, and what is left of them, play the same part."""
    call = over[n].text
    before, after = ([word for word in side if not are_alike(word.text, call)] for side in (over[:n], over[n + 1 :]))
    previous, following = before[-1].text if before else "", after[0].text if after else ""
    introduced = previous == "DE" or previous in CALLING or previous in EVENTS
    addressed = following == "DE" or following in GREETINGS or REPORT.match(following)
    if (addressed or has_namesake(call)) and not introduced:
        return Role.ANOTHER
    if _is_call_to_all(before) or (following in EVENTS_THAT_CALL and (len(before) <= 1 or previous == "TU")):
        return Role.CALLING
    if previous == "DE":
        return Role.SIGNED
    if previous == "TU":
        return Role.THANKING
    if before and before[-1].is_call and following in HANDING_OVER:  # W9XYZ K1ABC K, with the DE left out
        return Role.SIGNED
    if all(word.text in FORMALITIES or LOCATOR.fullmatch(word.text) for word in before + after):
        return Role.ALONE
    return Role.ANOTHER


def _is_call_to_all(before: Sequence[Word]) -> bool:
    """Whether the words before a call are CQ and whom it is for, or the name of an event that opens the over."""
    for n, word in reversed(list(enumerate(before))[-1 - _MOST_WORDS_AFTER_CQ :]):
        if word.text in CALLING or (word.text in EVENTS_THAT_CALL and n <= 1):
            return not n or before[n - 1].text not in SPEAKING_OF
        if word.is_call or word.text in CLOSING or REPORT.fullmatch(word.text):
            return False
    return False
