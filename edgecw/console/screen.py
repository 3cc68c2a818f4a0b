"""Draws the console with curses, and turns keys into commands."""

from __future__ import annotations

import contextlib
import curses
from collections.abc import Callable

from edgecw.console.state import State
from edgecw.console.view import SHADES, Row, layout
from edgecw.protocol.client import Link
from edgecw.protocol.messages import (
    Command,
)

_STEPS_HZ = {curses.KEY_LEFT: -10, curses.KEY_RIGHT: 10, curses.KEY_SLEFT: -100, curses.KEY_SRIGHT: 100}
_STEPS_HZ |= {ord(","): -10, ord("."): 10, ord("<"): -100, ord(">"): 100}


def _styles() -> dict[str, int]:
    styles = {
        "dim": curses.A_DIM,
        "bold": curses.A_BOLD,
        "bar": curses.A_REVERSE,
        "fault": curses.A_REVERSE | curses.A_BOLD,
    }
    with contextlib.suppress(curses.error, ValueError):
        if curses.has_colors():
            curses.use_default_colors()
            colours = (curses.COLOR_BLUE, curses.COLOR_CYAN, curses.COLOR_GREEN, curses.COLOR_YELLOW, curses.COLOR_RED)
            for n, colour in enumerate(colours, 1):
                curses.init_pair(n, colour, -1)
                styles[f"shade{n}"] = curses.color_pair(n) | (curses.A_REVERSE if n > 2 else 0)
            styles["fault"] |= curses.color_pair(len(SHADES) - 1)
    return styles


def _draw(screen: curses.window, rows: list[Row], styles: dict[str, int]) -> None:
    screen.erase()
    width = screen.getmaxyx()[1]
    for y, row in enumerate(rows):
        x = 0
        for text, style in row:
            shown = "".join(sign if sign.isprintable() else "?" for sign in text[: width - x])
            # Curses reports an error for the last cell, and for a screen that has just shrunk.
            with contextlib.suppress(curses.error):
                screen.addstr(
                    y, x, shown.encode(screen.encoding, "replace").decode(screen.encoding), styles.get(style, 0)
                )
            x += len(shown)
    screen.refresh()


def command_for(key: int, state: State) -> Command | None:
    status = state.status
    if key in list(b"lLrR"):
        return {"type": "lock" if key in b"lL" else "release"}
    if key not in _STEPS_HZ or not status:
        return None
    # The status is changed here too, so that keys pressed in a rush add up.
    if status["skim"]:
        channels = [station["channel"] for station in state.stations]
        if not channels:
            return None
        at = channels.index(state.selected["channel"]) + (1 if _STEPS_HZ[key] > 0 else -1) if state.selected else 0
        status["selected"] = channel = channels[at % len(channels)]
        return {"type": "select", "channel": channel}
    from_hz = status["lock_hz"] or (state.selected["hz"] if state.selected else 700)
    status["lock_hz"] = hz = min(max(round(from_hz) + _STEPS_HZ[key], 200), 3600)
    return {"type": "lock", "hz": hz}


def show(screen: curses.window, link: Link, explain: Callable[[str], str]) -> None:
    """Until the user quits. `explain` words a fault of the link."""
    state, styles, scrolled = State(), _styles(), 0
    with contextlib.suppress(curses.error):
        curses.curs_set(0)
    screen.timeout(100)
    while True:
        for message in link.receive():
            state.take(message)
            if message["type"] == "hello":
                link.send({"type": "history"})
                link.send({"type": "watch"})
        height, width = screen.getmaxyx()
        rows, scrolled = layout(state, link.fault and explain(link.fault), width, height, scrolled)
        _draw(screen, rows, styles)
        key = screen.getch()
        if key in (ord("q"), ord("Q")):
            return
        moves = {curses.KEY_UP: 1, curses.KEY_DOWN: -1, curses.KEY_PPAGE: height // 2, curses.KEY_NPAGE: -height // 2}
        scrolled = 0 if key == curses.KEY_END else max(0, scrolled + moves.get(key, 0))
        if command := command_for(key, state):
            link.send(command)
