"""What the letters of two tones say about each other: an echo, a conversation, or neither."""

from __future__ import annotations

from collections.abc import Sequence

from edgecw.engines.interface import Letter

SURE = 0.75
_SAME_MOMENT_S = 0.04


def is_echo(letters: Sequence[Letter], stronger: Sequence[Letter]) -> bool:
    """A harmonic or a click that is too weak to correlate still starts and stops when its station does."""
    twins = sum(
        any(abs(a.end_s - b.end_s) < _SAME_MOMENT_S and abs(a.start_s - b.start_s) < _SAME_MOMENT_S for b in stronger)
        for a in letters
    )
    return twins >= max(2, 0.6 * len(letters))


def turn_of(other: Sequence[Letter], own: Sequence[Letter], after_s: float) -> list[Letter]:
    """The first run of letters that only `other` is sure of. There is none if both ever send at once."""
    turn: list[Letter] = []
    for letter in other:
        same_time = [mine for mine in own if mine.start_s < letter.end_s and letter.start_s < mine.end_s]
        best = max(same_time, key=lambda mine: mine.confidence, default=None)
        if letter.confidence < SURE:
            continue
        if best and best.confidence > SURE and best.sign != letter.sign:
            return []
        if letter.middle_s > after_s and (not best or best.confidence < letter.confidence - 0.2):
            turn.append(letter)
    if not turn:
        return []
    resumed_s = min(
        (m.start_s for m in own if m.confidence > 0.95 and m.start_s > turn[0].start_s), default=turn[-1].end_s
    )
    turn = [letter for letter in turn if letter.start_s < resumed_s]
    return turn if len(turn) > 1 else []
