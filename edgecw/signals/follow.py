"""One stream of copy that follows the conversation, or is held to one pitch."""

from __future__ import annotations

import math

from edgecw.engines.interface import Engine
from edgecw.events import Station, Text
from edgecw.signals.band import Band
from edgecw.signals.channel import Channel
from edgecw.signals.compare import SURE, turn_of
from edgecw.signals.finder import find_tones
from edgecw.signals.identify import Kind
from edgecw.signals.window import Window

_SAME_STATION_HZ = 20.0  # the model copies all within this as one
_HELD_WITHIN_HZ = 40.0
_OVERHEARD_HZ = 55.0  # from here the model reads a station badly, or not at all
_PARTNER_HZ = 150.0
_TURN_S = 1.2  # a pause that could hold a short answer
_KNOWN_S = 60.0
_TRIED_AT_ONCE = 3
_PAUSE_S = 4.0  # a station keeps the copy this long, unless it has handed over
_AFTER_HAND_OVER_S = 1.0
_LONGEST_PAUSE_S = 5.5  # any longer and the start of an answer would leave the window
_RIGHT_OF_RETURN_S = 12.0


class Follower:
    dropped = 0

    def __init__(self, engine: Engine) -> None:
        self.pitch_hz: float | None = None
        self._engine = engine
        self._band = Band(engine, _SAME_STATION_HZ, most_tones=16)
        self._current: Channel | None = None
        self._next: Channel | None = None  # has begun to answer, but nothing of it is final yet
        self._held_hz: float | None = None
        self._last: Channel | None = None  # the source of the last text

    def step(self, window: Window) -> list[Text]:
        self._next = None
        if self.pitch_hz != self._held_hz:
            self._held_hz = self.pitch_hz
            if self._current and self.pitch_hz and abs(self._current.hz - self.pitch_hz) > _HELD_WITHIN_HZ:
                self._current = None
        if self.pitch_hz:
            return self._hold(window, self.pitch_hz)
        self._band.update(window)
        current, texts = self._current, []
        if current and current.is_due(window.end_s):
            texts = self._follow(window, current)
            if self._current is not current:
                return texts
        successor, keeps_copy = self._returned(window), self._keeps_copy(window)
        if not successor and (not keeps_copy or window.is_last):
            successor = self._answer(window, only_new=keeps_copy)
            if successor and current and window.end_s - successor.left_s > _KNOWN_S:
                current.left_s = current.done_s
        if successor:
            self._current, successor.left_s = successor, -math.inf
            texts += self._copy(window, successor)
        return texts

    def stations(self, now_s: float) -> list[Station]:
        shown = self._next or self._current
        return [shown.station(0, now_s)] if shown and now_s - shown.heard_s < _RIGHT_OF_RETURN_S else []

    def _hold(self, window: Window, pitch_hz: float) -> list[Text]:
        channel = self._current = self._current or Channel(self._engine, pitch_hz)
        near = [tone for tone in self._engine.find(window) if abs(tone.hz - pitch_hz) <= _HELD_WITHIN_HZ]
        if near:
            channel.hz = min(near, key=lambda tone: abs(tone.hz - pitch_hz)).hz
        self._band.channels, channel.kind = [channel], Kind.UNKNOWN
        return self._copy(window, channel)

    def _copy(
        self, window: Window, channel: Channel, until_s: float = math.inf, from_s: float = -math.inf
    ) -> list[Text]:
        channel.read(window)
        channel.done_s = max(channel.done_s, from_s)
        if self._last and self._last is not channel:
            channel.done_s = max(channel.done_s, self._last.done_s)
            channel.spacing.interrupt()
        texts = channel.take(0, self._last is None, until_s)
        if texts:
            self._last = channel
        return texts

    def _follow(self, window: Window, current: Channel) -> list[Text]:
        """The current station's text, with that of a station that takes turns with it inside one window."""
        current.read(window)
        own = current.pending()
        ends_s = [current.done_s, *(letter.end_s for letter in own)]
        pauses = [
            (end_s, letter.start_s)
            for letter, end_s in zip(own, ends_s, strict=False)
            if letter.settled and letter.start_s - end_s > max(_TURN_S, 1.3 * current.spacing.word_gap_s)
        ]
        unsure = any(letter.settled and letter.confidence < SURE for letter in own)
        for other in self._partners(window, current, pauses, unsure):
            other.read(window)
            turn = turn_of(other.letters, current.letters, current.done_s)
            if turn and turn[0].settled:
                texts = self._copy(window, current, turn[0].start_s)
                texts += self._copy(window, other, turn[-1].end_s, turn[0].start_s)
                resumed = [letter for letter in own if letter.start_s > turn[-1].end_s and letter.confidence > SURE]
                if not resumed or not turn[-1].settled:
                    self._current = other
                    return texts
                return texts + self._copy(window, current)
        return self._copy(window, current)

    def _partners(
        self, window: Window, current: Channel, pauses: list[tuple[float, float]], unsure: bool
    ) -> list[Channel]:
        """The skirts of a strong station can hide its partner, so its pauses are searched and known ones are tried."""
        within_hz = _PARTNER_HZ if pauses else _OVERHEARD_HZ if unsure else 0
        tones = [tone for pause in pauses for tone in find_tones(window.between(*pause))[:1]]
        heard = [self._band.channel_at(tone.hz) for tone in tones if abs(tone.hz - current.hz) < within_hz]
        known = [channel for channel in self._band.channels if window.end_s - channel.heard_s < _KNOWN_S]
        tried = dict.fromkeys(self._band.due(window.end_s) + heard + known)
        return [channel for channel in tried if channel is not current and abs(channel.hz - current.hz) < within_hz][:2]

    def _keeps_copy(self, window: Window) -> bool:
        current = self._current
        if current is None:
            return False
        pause_s = _AFTER_HAND_OVER_S if current.has_handed_over() else _PAUSE_S
        pause_s = min(max(pause_s, 1.5 * current.spacing.word_gap_s), _LONGEST_PAUSE_S)
        return (bool(current.pending()) and current.read_s == window.end_s) or window.end_s - current.heard_s < pause_s

    def _returned(self, window: Window) -> Channel | None:
        """A station that sends while the current one does, and has the better right to the copy.

        That is one which had only paused; or the one the receiver is tuned to, as its strength shows,
        when the copy has strayed to a station that merely leaks through the filter.
        """
        current, now_s = self._current, window.end_s
        if not current or not current.tone:
            return None
        for other in self._band.due(now_s):
            since_s, gain = now_s - other.left_s, other.power / current.power
            paused = since_s < _RIGHT_OF_RETURN_S and not other.has_handed_over()
            if other is not current and other.tone and (paused or gain > (10 if since_s < _KNOWN_S else 1000)):
                other.read(window)
                again = other.pending()
                if len(again) >= 2 and again[1].end_s < current.heard_s:
                    return other
        return None

    def _answer(self, window: Window, only_new: bool) -> Channel | None:
        """The strongest other station, and rather one that began when the last one stopped."""
        done_s = self._last.done_s if self._last else -math.inf
        tried = [channel for channel in self._band.due(window.end_s) if channel is not self._current][:_TRIED_AT_ONCE]
        for channel in tried:
            channel.read(window)
        sending = [c for c in tried if c.letters and c.letters[0 if only_new else -1].start_s > done_s]
        best = max(sending, key=lambda c: c.power * (10 if c.letters[0].start_s > done_s else 1), default=None)
        if best and not any(letter.settled and letter.start_s > done_s for letter in best.letters):
            self._next, best = best, None
        return best
