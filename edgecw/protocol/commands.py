"""Reads what a client of the socket or of the page sends."""

from __future__ import annotations

import json
from typing import Any, cast

from edgecw.protocol.messages import Command
from edgecw.units import HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ


def _fault(command: Any) -> str | None:
    if not isinstance(command, dict) or command.get("type") not in ("lock", "release", "select", "watch", "history"):
        return "a command is a JSON object whose type is lock, release, select, watch or history"
    hz, after = command.get("hz", LOWEST_PITCH_HZ), command.get("after", 0)
    if type(hz) not in (int, float) or not LOWEST_PITCH_HZ <= hz <= HIGHEST_PITCH_HZ:
        return f"hz must be a number from {LOWEST_PITCH_HZ:.0f} to {HIGHEST_PITCH_HZ:.0f}"
    if (command["type"] == "select" or "channel" in command) and type(command.get("channel")) is not int:
        return "channel must be a whole number"
    if type(after) is not int or after < 0:
        return "after must be a whole number, from 0 up"
    if type(command.get("on", True)) is not bool:
        return "on must be true or false"
    return None


def read_command(line: bytes) -> Command:
    """Raises ValueError, with the reason to give the client."""
    try:
        command = json.loads(line)
    except (ValueError, RecursionError):
        command = None
    if fault := _fault(command):
        raise ValueError(fault)
    return cast(Command, command)
