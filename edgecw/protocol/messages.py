"""The JSON objects that standard output, the socket and MQTT carry. docs/socket.md says what each key means."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import datetime, timezone
from typing import Literal, TypedDict, cast

from edgecw.events import Station, Text
from edgecw.morse import spell_as_punctuation


class _Origin(TypedDict, total=False):
    file: str  # from `decode`
    utc: str  # from `run`
    khz: float | None
    seq: int  # on the socket and the page


class _Heard(_Origin):
    channel: int
    t: float
    hz: float
    wpm: int
    snr_db: float


class TextMessage(_Heard):
    type: Literal["text"]
    text: str
    confidence: float


class SpotMessage(_Heard):
    type: Literal["spot"]
    call: str
    cq: bool


class GapMessage(TypedDict):
    type: Literal["gap"]
    utc: str
    reason: str


class StationEntry(TypedDict):
    channel: int
    hz: float
    wpm: int
    snr_db: float
    sending: bool
    draft: str
    khz: float | None
    call: str | None  # the last one spotted there
    cq: bool


class InputHealth(TypedDict):
    name: str
    fault: str | None
    gaps: int


class Health(TypedDict):
    name: str
    fault: str | None
    queued: int
    dropped: int


class Status(TypedDict):
    type: Literal["status"]
    utc: str
    t: float
    engine: str
    skim: bool
    input: InputHealth
    level_dbfs: float
    clipping: bool
    lock_hz: float | None
    selected: int | None
    pinned: bool
    stations: list[StationEntry]
    dropped_stations: int
    slowed_stations: int
    iq: bool
    span_hz: list[float]
    band_khz: list[float] | None
    segments_khz: list[list[float]] | None
    outputs: list[Health]


class _Waterfall(TypedDict, total=False):
    rows: list[list[int]]  # for audio: since the last spectrum, in steps of 32 ms


class Spectrum(_Waterfall):
    type: Literal["spectrum"]
    first_hz: float
    bin_hz: float
    db: list[int]


class Hello(TypedDict):
    type: Literal["hello"]
    protocol: int
    version: str
    run: str


class History(TypedDict):
    type: Literal["history"]
    messages: list[TextMessage | GapMessage]
    spots: list[SpotMessage]
    seq: int
    missed: int
    more: bool


class Refusal(TypedDict):
    type: Literal["error"]
    reason: str


Message = TextMessage | SpotMessage | GapMessage | Status | Spectrum | Hello | History | Refusal


class _Target(TypedDict, total=False):
    hz: float
    channel: int
    after: int
    on: bool


class Command(_Target):
    """To the daemon. Only the button sends `toggle`."""

    type: Literal["lock", "release", "select", "watch", "history", "toggle"]


def utc(unix_s: float) -> str:
    return (
        datetime.fromtimestamp(max(unix_s, 0), timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    )


def text_message(text: Text, prosigns: str, **origin: str) -> TextMessage:
    """`origin` is the file, or the time in UTC."""
    spelled = spell_as_punctuation(text.text) if prosigns == "punctuation" else text.text
    return cast(TextMessage, {"type": "text", **origin, **vars(text), "text": spelled})


def spot_message(spot: Mapping[str, object], **origin: str) -> SpotMessage:
    return cast(SpotMessage, {"type": "spot", **origin, **spot})


def station_entry(station: Station, khz: float | None = None) -> StationEntry:
    return cast(StationEntry, {**vars(station), "khz": khz, "call": None, "cq": False})


def json_line(message: Mapping[str, object]) -> str:
    return json.dumps(message) + "\n"
