"""One stream of copy that follows the conversation by the rules in `turns`, or is held to one pitch."""

from __future__ import annotations

import math

from edgecw.engines.interface import Engine
from edgecw.events import Station
from edgecw.signals.finder import find_tones
from edgecw.signals.window import Window
from edgecw.stations import turns
from edgecw.stations.band import Band
from edgecw.stations.channel import Channel
from edgecw.stations.copied import Copied
from edgecw.stations.orders import Orders
from edgecw.stations.script import Style
from edgecw.stations.skim import Load

_SAME_STATION_HZ = 20.0  # the model copies all within this as one
_HELD_WITHIN_HZ = 40.0
_STEP_S = 0.9  # one stream of copy loses nothing if an answer is taken for a step in pitch
_JUST_HEARD_S = 0.7
_ANSWERS_TRIED, _PARTNERS_TRIED = 3, 2  # in one window


class Follower:
    load = Load()

    def __init__(self, engine: Engine, style: Style) -> None:
        self._live = False
        self._engine, self._style = engine, style
        self._band = Band(engine, style, _SAME_STATION_HZ, most_tones=16, step_s=_STEP_S)
        self._current: Channel | None = None
        self._next: Channel | None = None  # has begun to answer, but nothing of it is final yet
        self._held_hz: float | None = None
        self._last: Channel | None = None  # the source of the last text

    def watched(self, orders: Orders) -> Channel | None:
        return self._next or self._current

    def step(self, window: Window, orders: Orders) -> list[Copied]:
        self._next, self._live = None, orders.glances_per_s > 0
        if orders.pitch_hz != self._held_hz:
            self._held_hz = orders.pitch_hz
            if self._current and self._held_hz and abs(self._current.hz - self._held_hz) > _HELD_WITHIN_HZ:
                self._current = None
        if self._held_hz:
            return self._hold(window, self._held_hz)
        if not (window.is_glance and self._is_sending(window)):
            self._band.update(window)
        current, copied = self._current, []
        if current and current.is_due(window.end_s):
            copied = self._follow(window, current)
        if self._current is current and (successor := self._returned(window) or self._answer(window)):
            self._current = successor
            successor.take_up()
            copied += self._copy(window, successor)
        return copied

    def stations(self, now_s: float) -> list[Station]:
        shown = self._next or self._current
        return [shown.station(0, now_s)] if shown and now_s - shown.heard_s < turns.RIGHT_OF_RETURN_S else []

    def _is_sending(self, window: Window) -> bool:
        current = self._current
        if not current or not current.is_active(window.end_s) or not current.is_due(window.end_s):
            return False
        current.read(window, self._live)
        return window.end_s - current.heard_s < _JUST_HEARD_S and not turns.partner_within_hz(current)

    def _hold(self, window: Window, pitch_hz: float) -> list[Copied]:
        channel = self._current = self._current or Channel(self._engine, pitch_hz, self._style)
        if not (window.is_glance and channel.is_active(window.end_s)):
            near = [tone.hz for tone in self._engine.find(window) if abs(tone.hz - pitch_hz) <= _HELD_WITHIN_HZ]
            channel.hold_at(min(near, key=lambda hz: abs(hz - pitch_hz), default=channel.hz))
        self._band.keep_only(channel)
        return self._copy(window, channel)

    def _copy(self, window: Window, channel: Channel, until_s: float = math.inf) -> list[Copied]:
        channel.read(window, self._live)
        needs_no_space = self._last is None
        if self._last and self._last is not channel:
            channel.transcript.resume_at(turns.joined_at_s(channel, self._last, window))
            needs_no_space = turns.is_in_mid_word(channel, self._last)
        copied = channel.take(window, 0, needs_no_space, until_s)
        if copied:
            self._last = channel
        return copied

    def _follow(self, window: Window, current: Channel) -> list[Copied]:
        """The current station's text, with that of a station that takes turns with it inside one window."""
        current.read(window, self._live)
        for other in self._partners(window, current):
            other.read(window, self._live)
            if turn := turns.turn_of(other, current):
                if not turn[0].is_ready:
                    return self._copy(window, current, turn[0].start_s)
                resumes = turns.resumes_after(turn, current)
                copied = self._copy(window, current, turn[0].start_s)
                other.transcript.skip_to(turn[0].start_s)
                copied += self._copy(window, other, turn[-1].end_s)
                if resumes:
                    return copied + self._copy(window, current)
                self._current = other
                return copied
        return self._copy(window, current)

    def _partners(self, window: Window, current: Channel) -> list[Channel]:
        """The skirts of a strong station can hide its partner, so its pauses are searched and known ones are tried."""
        within_hz = turns.partner_within_hz(current)
        tones = [
            tone
            for pause in turns.pauses_of(current)
            for tone in find_tones(window.between(*pause))[:1]
            if tone.is_line
        ]
        heard = [self._band.channel_at(tone.hz) for tone in tones if abs(tone.hz - current.hz) < within_hz]
        known = [channel for channel in self._band.channels if window.end_s - channel.heard_s < turns.KNOWN_S]
        tried = dict.fromkeys(self._band.due(window.end_s) + heard + known)
        return [c for c in tried if c is not current and abs(c.hz - current.hz) < within_hz][:_PARTNERS_TRIED]

    def _others(self, window: Window) -> list[Channel]:
        """A glance is not spent on a tone that may be anything."""
        due = [channel for channel in self._band.due(window.end_s) if channel is not self._current]
        return [
            c
            for c in due
            if not window.is_glance or (c.tone and (c.looks_like_station(window.end_s) or c.is_known(window.end_s)))
        ]

    def _returned(self, window: Window) -> Channel | None:
        for other in self._others(window):
            if self._current and turns.has_better_right(other, self._current, window.end_s):
                other.read(window, self._live)
                if turns.sends_at_once(other, self._current):
                    return other
        return None

    def _answer(self, window: Window) -> Channel | None:
        current = self._current
        is_kept = current is not None and turns.keeps_copy(current, window.end_s)
        if is_kept and not window.is_last:
            return None
        tried = self._others(window)[:_ANSWERS_TRIED]
        for channel in tried:
            channel.read(window, self._live)
        copied_until_s = self._last.transcript.done_s if self._last else -math.inf
        answer = turns.best_answer(tried, copied_until_s, only_new=is_kept)
        if answer and not turns.is_ready(answer, copied_until_s):
            self._next, answer = answer, None
        if answer and current and window.end_s - answer.left_s > turns.KNOWN_S:
            current.leave()
        return answer
