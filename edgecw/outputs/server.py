"""A line server that never waits for a client, under the Unix socket, telnet and the page."""

from __future__ import annotations

import contextlib
import socket
import time
from dataclasses import dataclass, field

from edgecw.outputs.base import Output

MOST_CLIENTS = 16
_LINES_A_SECOND, _BURST_LINES = 50, 200


@dataclass
class Client:
    connection: socket.socket
    received: bytes = b""
    unsent: bytearray = field(default_factory=bytearray)
    joined_s: float = field(default_factory=time.monotonic)
    active_s: float = field(default_factory=time.monotonic)  # when bytes last went either way
    allowance: float = _BURST_LINES
    leaving: bool = False  # once what is unsent has gone
    half_closed: bool = False
    name: str | None = None
    watching: bool = False


class LineServer(Output):
    tend_every_s = 0.05
    longest_line = 1024
    most_unsent = 1 << 20
    most_clients = MOST_CLIENTS

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.clients: list[Client] = []
        self._listener: socket.socket | None = None
        self._tended_s = time.monotonic()

    def listen(self) -> socket.socket:
        raise NotImplementedError

    def greet(self, client: Client) -> None:
        raise NotImplementedError

    def refusal(self, reason: str) -> bytes:
        raise NotImplementedError

    def answer(self, client: Client, line: bytes) -> None:
        raise NotImplementedError

    def split(self, received: bytes) -> list[bytes]:
        """Whole lines, then the rest."""
        return received.split(b"\n")

    def lines(self, client: Client, part: bytes) -> list[bytes]:
        """The lines that `part` completes."""
        *lines, client.received = self.split(client.received + part)
        return lines

    def admit(self, connection: socket.socket) -> Client:
        return Client(connection)

    def open(self) -> None:
        old, self._listener = self._listener, self.listen()
        self._listener.setblocking(False)
        if old:
            old.close()

    def release(self) -> None:
        for client in self.clients:
            client.connection.close()
        self.clients = []
        if self._listener:
            self._listener.close()
            self._listener = None

    def send(self, client: Client, content: bytes) -> None:
        if client.leaving:
            return
        client.unsent += content
        if len(client.unsent) > self.most_unsent:
            self._push(client)
        if len(client.unsent) > self.most_unsent:
            self.overflow(client)
            client.unsent, client.leaving = bytearray(), True

    def overflow(self, client: Client) -> None:
        """It has left too much unread, and is about to be cut off."""
        self.drop(client.unsent.count(b"\n"))

    def dismiss(self, client: Client, reason: str) -> None:
        self.send(client, self.refusal(reason))
        client.leaving = True

    def tend(self) -> None:
        self._accept()
        earned, self._tended_s = (time.monotonic() - self._tended_s) * _LINES_A_SECOND, time.monotonic()
        for client in self.clients:
            client.allowance = min(client.allowance + earned, _BURST_LINES)
            self._receive(client)
            self._push(client)
            if client.leaving:
                with contextlib.suppress(OSError):
                    client.connection.recv(1 << 16)  # unread input would turn the close into a reset
                client.connection.close()
        self.clients = [client for client in self.clients if not client.leaving]

    def _accept(self) -> None:
        assert self._listener
        for _ in range(MOST_CLIENTS):
            try:
                client = self.admit(self._listener.accept()[0])
            except (BlockingIOError, ConnectionAbortedError):
                return
            client.connection.setblocking(False)
            self.clients.append(client)
            if sum(not other.leaving for other in self.clients) > self.most_clients:
                self.dismiss(client, f"over the limit of {self.most_clients} clients")
            else:
                self.greet(client)

    def _receive(self, client: Client) -> None:
        if client.leaving:
            return
        try:
            part = client.connection.recv(4096)
        except BlockingIOError:
            return
        except OSError:
            client.leaving = True
            return
        client.half_closed = not part
        if part:
            client.active_s = time.monotonic()
        lines = self.lines(client, part)
        client.allowance -= len(lines)
        if max(map(len, [*lines, client.received])) > self.longest_line:
            self.dismiss(client, f"a line is over the limit of {self.longest_line} bytes")
        elif client.allowance < 0:
            self.dismiss(client, f"over the limit of {_LINES_A_SECOND} lines a second")
        for line in lines:
            if not client.leaving:
                self.answer(client, line)

    def _push(self, client: Client) -> None:
        try:
            if client.unsent:
                del client.unsent[: client.connection.send(client.unsent)]
                client.active_s = time.monotonic()
        except BlockingIOError:
            pass
        except OSError:
            client.unsent, client.leaving = bytearray(), True
