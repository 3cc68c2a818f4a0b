"""Keeps the hearings of the last minutes by frequency, and says which station they prove."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection
from typing import NamedTuple

from edgecw.spots.calls import call_cost, home_call
from edgecw.spots.hearings import Hearing
from edgecw.spots.overs import Role
from edgecw.spots.spelling import agree, are_alike

_NEAR_HZ = 100.0  # a contact is within this of its frequency
_MOST_HEARINGS = 32  # for each such step
_SAME_MOMENT_S, _SAME_PITCH_HZ = 0.1, 10.0
_MOST_DOUBT = 0.08  # the chance that a spot's call is wrong, as the letters' confidences have it
_EASE_IF_LISTED = 6.0
_CAUTION_IF_ALONE = 4.0  # nothing but its form says that it is a call
_USUAL_COST, _CAUTION_IF_RARE = 24.0, 2.0  # a form that costs more is as often a misreading
_THANKS_OF_A_RUN = 3
_IMAGE_DB, _IMAGE_S = 15.0, 60.0


class Proof(NamedTuple):
    call: str
    cq: bool
    hearing: Hearing  # the latest that the station sent itself


class Evidence:
    def __init__(self, listed: Collection[str]) -> None:
        self._listed = listed
        self._places: dict[int, deque[Hearing]] = {}
        self._loudest: dict[str, Hearing] = {}

    def add(self, new: Hearing) -> None:
        # Two channels may read the same letters, and that is no second opinion.
        if any(abs(h.t - new.t) < _SAME_MOMENT_S and abs(h.hz - new.hz) < _SAME_PITCH_HZ for h in self._near(new.hz)):
            return
        self._places.setdefault(round(new.hz / _NEAR_HZ), deque(maxlen=_MOST_HEARINGS)).append(new)
        old = self._loudest.get(new.spelling.call)
        if new.role > Role.ANOTHER and (not old or new.snr_db > old.snr_db - _IMAGE_DB or new.t - old.t > _IMAGE_S):
            self._loudest[new.spelling.call] = new

    def forget(self, before_s: float) -> None:
        for hearings in self._places.values():
            while hearings and hearings[0].t < before_s:
                hearings.popleft()
        self._places = {place: hearings for place, hearings in self._places.items() if hearings}
        self._loudest = {call: hearing for call, hearing in self._loudest.items() if hearing.t >= before_s}

    def proof(self, newest: Hearing) -> Proof | None:
        """Whoever sent a call, it counts for the spelling. Only its owner's hearings say where the station is."""
        near = self._near(newest.hz)
        alike = [h for h in near if are_alike(h.spelling.call, newest.spelling.call)]
        own = [h for h in alike if h.role > Role.ANOTHER]
        if not own:
            return None
        call, doubt = agree(newest.spelling.call, (h.spelling for h in alike))
        if doubt * self._caution(call, alike) >= _MOST_DOUBT:
            return None
        calling = [h for h in own if h.role is Role.CALLING]
        # Where another station is calling, one hearing is more likely an answer that followed its CQ closely.
        is_held = sum(h.role is Role.CALLING for h in near) - len(calling) > 1
        cq = len(calling) > is_held or sum(h.role is Role.THANKING for h in own) >= _THANKS_OF_A_RUN
        latest = max(calling or own, key=lambda h: h.t)
        return None if self._is_image(call, latest) else Proof(call, cq, latest)

    def _near(self, hz: float) -> list[Hearing]:
        place = round(hz / _NEAR_HZ)
        return [h for p in (place - 1, place, place + 1) for h in self._places.get(p, ()) if abs(h.hz - hz) < _NEAR_HZ]

    def _caution(self, call: str, alike: list[Hearing]) -> float:
        alone = _CAUTION_IF_ALONE if all(h.role is Role.ALONE for h in alike) else 1
        if call in self._listed or home_call(call) in self._listed:
            return alone / _EASE_IF_LISTED
        if call_cost(call) == math.inf:
            return math.inf
        return alone * (_CAUTION_IF_RARE if call_cost(home_call(call)) > _USUAL_COST else 1)

    def _is_image(self, call: str, hearing: Hearing) -> bool:
        """A receiver's image or harmonic of a station that is far stronger elsewhere."""
        loudest = self._loudest.get(call, hearing)
        elsewhere = abs(loudest.hz - hearing.hz) > _NEAR_HZ and abs(loudest.t - hearing.t) < _IMAGE_S
        return elsewhere and loudest.snr_db - hearing.snr_db >= _IMAGE_DB
