"""Standard output."""

from __future__ import annotations

import select
import sys
from collections.abc import Callable

from edgecw.outputs.base import BlockedError, Output
from edgecw.protocol.messages import Message
from edgecw.protocol.printing import Printer


def _write_some(content: bytes) -> int:
    if sys.platform != "win32":  # where select takes only sockets
        if not select.select([], [1], [], 1)[1]:
            raise BlockedError("nothing is reading it")
        content = content[: select.PIPE_BUF]
    # Unlike os.write, this gives a Windows console letters, and not bytes in its own code page.
    with open(1, "wb", buffering=0, closefd=False) as raw:
        return raw.write(content) or 0


class Stdout(Output):
    types = ("text", "gap", "spot")
    owes_copy = True

    def __init__(self, output_format: str, skim: bool, on_closed: Callable[[], None] | None) -> None:
        super().__init__("stdout")
        self._printer, self._on_closed = Printer(output_format, skim), on_closed
        self._unsent = b""
        self._closed = False

    def write(self, message: Message) -> None:
        self._unsent += self._printer.render(message).encode()

    def is_ready(self) -> bool:
        return len(self._unsent) < 2048

    def unsent(self) -> int:
        return len(self._unsent)

    def tend(self) -> None:
        if self.status and self.backlog() == self.unsent():
            self.write(self.status)  # time passes, which ends silent transmissions
        if self.is_finishing and self.backlog() == self.unsent():
            self._unsent += self._printer.finish().encode()
        try:
            while self._unsent and not self._closed:
                self._unsent = self._unsent[_write_some(self._unsent) :]
        except BrokenPipeError:
            self._closed = True
            if self._on_closed:
                self._on_closed()
        self._unsent = b""
