"""Lays the console out as rows of styled text, for a screen of any size. It knows nothing of curses."""

from __future__ import annotations

import statistics
import textwrap

from edgecw.console.state import State
from edgecw.protocol.messages import (
    Spectrum,
)

Row = list[tuple[str, str]]  # (text, style)

SHADES = " .:+*#"
_LOW_HZ, _HIGH_HZ = 200, 3600
_SHADE_DB, _FIRST_SHADE_DB = 6, 5


def _headline(state: State, link_fault: str | None) -> Row:
    status, station = state.status, state.selected
    if link_fault or not status:
        return [(f" edgecw  {link_fault or 'connecting'} ", "fault")]
    if status["input"]["fault"]:
        return [(f" edgecw  {status['input']['fault']} ", "fault")]
    signal = (
        f"{station['hz']:4.0f} Hz  {station['wpm']:2} WPM  SNR {station['snr_db']:3.0f} dB" if station else "no signal"
    )
    mode = f"LOCK {status['lock_hz']:.0f} Hz" if status["lock_hz"] else "SKIM" if status["skim"] else "AUTO"
    row = [(f" {signal}  {mode}  input {status['level_dbfs']:3.0f} dBFS ", "bar")]
    row += [(" CLIPPING ", "fault")] * status["clipping"]
    return row + [(f" OVERLOAD: {status['dropped_stations']} dropped ", "fault")] * bool(status["dropped_stations"])


def _column(hz: float, width: int) -> int:
    return min(max(int((hz - _LOW_HZ) / (_HIGH_HZ - _LOW_HZ) * width), 0), width - 1)


def _waterfall_row(spectrum: Spectrum, width: int) -> Row:
    band = spectrum["db"][round(_LOW_HZ / spectrum["bin_hz"]) : round(_HIGH_HZ / spectrum["bin_hz"])]
    floor = max(statistics.median(band), max(band) - 42)
    row = []
    for x in range(width):
        first = x * len(band) // width
        level = max(band[first : max((x + 1) * len(band) // width, first + 1)]) - floor
        shade = min(max(int((level - _FIRST_SHADE_DB) // _SHADE_DB) + 1, 0), len(SHADES) - 1)
        row.append((SHADES[shade], f"shade{shade}"))
    return row


def _scale(state: State, width: int) -> Row:
    cells = [("-", "dim")] * width
    for hz in range(500, _HIGH_HZ, 500 if width >= 60 else 1000):
        at, label = _column(hz, width), f"|{hz}"
        if at + len(label) <= width:
            cells[at : at + len(label)] = [(digit, "dim") for digit in label]
    for station in state.stations:
        cells[_column(station["hz"], width)] = ("v", "bold")
    if state.status and state.status["lock_hz"]:
        cells[_column(state.status["lock_hz"], width)] = ("L", "bar")
    return cells


def _station_rows(state: State, width: int, height: int) -> list[Row]:
    stations, rows = state.stations, []
    at = stations.index(state.selected) if state.selected else 0
    for station in stations[max(0, min(at - height // 2, len(stations) - height)) :][:height]:
        chosen = station is state.selected
        label = f"{'>' if chosen else ' '}{station['hz']:5.0f} Hz {station['wpm']:2} WPM {station['snr_db']:3.0f} dB "
        latest = " ".join(state.copy(station["channel"])[-3:])[-max(1, width - len(label) - 1) :]
        rows.append([(label, "bar" if chosen else "bold" if station["sending"] else "dim"), (" " + latest, "plain")])
    return [*rows, [("-" * width, "dim")]] if rows else []


def _copy_rows(state: State, width: int, needed: int) -> list[Row]:
    """At least the last `needed` rows, if there are so many."""
    paragraphs = state.copy(state.status["selected"] if state.status else 0) or [""]
    draft = state.selected["draft"] if state.selected else ""
    rows: list[Row] = []
    for paragraph in reversed(paragraphs):
        lines = textwrap.wrap((paragraph + draft).lstrip(), width, break_on_hyphens=False, drop_whitespace=False)
        final, wrapped = len(paragraph), []
        for line in lines:
            wrapped.append([(line[: max(final, 0)].lstrip(), "plain"), (line[max(final, 0) :], "dim")])
            final -= len(line)
        rows, draft = wrapped + rows, ""
        if len(rows) >= needed:
            break
    return rows


def _health(state: State) -> Row:
    row = [(f" {state.notice} ", "fault")] if state.notice else []
    for output in sorted(state.status["outputs"] if state.status else [], key=lambda output: not output["fault"]):
        dropped = f", {output['dropped']} dropped" if output["dropped"] else ""
        row += [
            (f"{output['name']}: {output['fault'] or 'ok'}{dropped}", "fault" if output["fault"] else "dim"),
            ("  ", "dim"),
        ]
    return row


def layout(state: State, link_fault: str | None, width: int, height: int, scrolled: int) -> tuple[list[Row], int]:
    """The rows, and `scrolled` cut down to what there is. A small screen keeps the copy and sheds the rest."""
    skim = bool(state.status and state.status["skim"])
    top = [_headline(state, link_fault)] if height >= 2 else []
    if height >= 14:
        waterfall = [_waterfall_row(spectrum, width) for spectrum in list(state.spectra)[: height // 4]]
        top += [_scale(state, width), *waterfall, *[[]] * (height // 4 - len(waterfall)), [("-" * width, "dim")]]
    if skim and height >= 8:
        top += _station_rows(state, width, (height - len(top)) // 2 - 1)
    keys = "Left/Right pick station  r automatic" if skim else "l lock  Left/Right move  r release"
    bottom = [_health(state), [(f"{keys}  Up/Down scroll  q quit", "dim")]] if height >= 6 else []
    room = height - len(top) - len(bottom)
    rows = _copy_rows(state, width, room + scrolled)
    scrolled = min(scrolled, max(0, len(rows) - room))
    shown = rows[max(0, len(rows) - room - scrolled) :][:room]
    return top + shown + [[]] * (room - len(shown)) + bottom, scrolled
