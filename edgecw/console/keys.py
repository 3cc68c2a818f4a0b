"""Turns keys into commands."""

from __future__ import annotations

import curses
import re

from edgecw.console.state import State
from edgecw.protocol.messages import Command, StationEntry, Status

_STEPS = {curses.KEY_LEFT: -1, curses.KEY_RIGHT: 1, curses.KEY_SLEFT: -10, curses.KEY_SRIGHT: 10}
_STEPS |= {ord(","): -1, ord("."): 1, ord("<"): -10, ord(">"): 10}
_STEP_HZ = 10
_ESCAPE, _LONGEST_WANTED = 27, 16


def _select(station: StationEntry, status: Status) -> Command:
    status["selected"] = station["channel"]  # at once, so that keys pressed in a rush add up
    return {"type": "select", "channel": station["channel"]}


def _find(wanted: str, state: State) -> StationEntry | None:
    """The station with that call, or else with that in its call or its text; for a number, the nearest."""
    if re.fullmatch(r"[+-]?\d+(\.\d*)?", wanted):
        per_unit = 1000 if state.status and state.status.get("iq") else 1  # as the list shows it

        def distance(station: StationEntry) -> float:
            shown = (station.get("khz"), station["hz"] / per_unit)
            return min(abs(value - float(wanted)) for value in shown if value is not None)

        return min(state.stations, key=distance, default=None)
    calls = [(station, station.get("call") or "") for station in state.stations]
    found = [station for station, call in calls if call == wanted]
    found += [station for station, call in calls if wanted in call]
    found += [station for station, _ in calls if wanted in state.latest(station["channel"])]
    return next(iter(found), None)


def _typed(key: int, wanted: str, state: State) -> Command | None:
    if key in (curses.KEY_ENTER, *b"\r\n"):
        state.wanted = None
        if wanted and state.status:
            if station := _find(wanted, state):
                return _select(station, state.status)
            state.notice = f"no station matches {wanted}"
    elif key == _ESCAPE:
        state.wanted = None
    elif key in (curses.KEY_BACKSPACE, *b"\b\x7f"):
        state.wanted = wanted[:-1]
    elif ord(" ") < key <= ord("~"):
        state.wanted = (wanted + chr(key).upper())[:_LONGEST_WANTED]
    return None


def command_for(key: int, state: State) -> Command | None:
    state.notice, status, selected = "", state.status, state.selected
    if state.wanted is not None:
        return _typed(key, state.wanted, state)
    if key in list(b"lLrR"):
        return {"type": "lock" if key in b"lL" else "release"}
    if key == ord("/") and state.skim:
        state.wanted = ""
    if key not in _STEPS or not status:
        return None
    if state.skim:
        at = state.stations.index(selected) + _STEPS[key] if selected else 0
        return _select(state.stations[at % len(state.stations)], status) if state.stations else None
    from_hz = status["lock_hz"] or (selected["hz"] if selected else 700)
    status["lock_hz"] = hz = min(max(round(from_hz) + _STEPS[key] * _STEP_HZ, 200), 3600)
    return {"type": "lock", "hz": hz}
