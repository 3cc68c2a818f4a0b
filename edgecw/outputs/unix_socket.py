"""The Unix socket: JSON lines out, commands in. docs/socket.md is the protocol."""

from __future__ import annotations

import contextlib
import json
import os
import socket
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

from edgecw import __version__
from edgecw.outputs.server import Client, LineServer
from edgecw.protocol.messages import (
    Command,
    Message,
    json_line,
)
from edgecw.units import HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ

PROTOCOL = 1
_HISTORY = 3000


def _fault(command: Any) -> str | None:
    if not isinstance(command, dict) or command.get("type") not in ("lock", "release", "select", "watch", "history"):
        return "a command is a JSON object whose type is lock, release, select, watch or history"
    hz = command.get("hz", LOWEST_PITCH_HZ)
    if type(hz) not in (int, float) or not LOWEST_PITCH_HZ <= hz <= HIGHEST_PITCH_HZ:
        return f"hz must be a number from {LOWEST_PITCH_HZ:.0f} to {HIGHEST_PITCH_HZ:.0f}"
    if (command["type"] == "select" or "channel" in command) and type(command.get("channel")) is not int:
        return "channel must be a whole number"
    return None


class UnixSocket(LineServer):
    types = ("text", "gap", "spot", "status", "spectrum")

    def __init__(self, path: str, ask: Callable[[Command], None]) -> None:
        super().__init__("socket")
        self._path, self._ask = Path(path), ask
        self._history: deque[bytes] = deque(maxlen=_HISTORY)
        self._bound = False

    @property
    def is_watched(self) -> bool:
        return any(client.watching for client in self.clients)

    def offer(self, message: Message) -> None:
        if not self.fault:  # with no socket there is nobody to lose it
            super().offer(message)

    def listen(self) -> socket.socket:
        if self._path.is_socket():
            with socket.socket(socket.AF_UNIX) as probe:
                probe.settimeout(1)
                if probe.connect_ex(str(self._path)) == 0:
                    raise OSError(f"another program is serving {self._path}")
            self._path.unlink()  # left by a daemon that was killed
        elif self._path.exists():
            raise OSError(f"{self._path} exists and is not a socket")
        with contextlib.ExitStack() as on_failure:
            listener = on_failure.enter_context(socket.socket(socket.AF_UNIX))
            listener.bind(str(self._path))
            self._bound = True
            os.chmod(self._path, 0o660)
            listener.listen()
            on_failure.pop_all()
        return listener

    def release(self) -> None:
        if self._bound:
            self._path.unlink(missing_ok=True)
        self._bound = False
        super().release()

    def greet(self, client: Client) -> None:
        self.send(client, json_line({"type": "hello", "protocol": PROTOCOL, "version": __version__}).encode())

    def refusal(self, reason: str) -> bytes:
        return json_line({"type": "error", "reason": reason}).encode()

    def write(self, message: Message) -> None:
        line = json_line(message).encode()
        if message["type"] in ("text", "gap"):
            self._history.append(line[:-1])
        for client in self.clients:
            if client.watching or message["type"] != "spectrum":
                self.send(client, line)

    def answer(self, client: Client, line: bytes) -> None:
        if not line.strip():
            return
        try:
            command = json.loads(line)
        except (ValueError, RecursionError):
            command = None
        if fault := _fault(command):
            self.send(client, self.refusal(fault))
        elif command["type"] == "watch":
            client.watching = True
        elif command["type"] == "history":
            self.send(client, b'{"type": "history", "messages": [' + b", ".join(self._history) + b"]}\n")
        else:
            self._ask(command)
