"""A sound card as a source: it is waited for, watched, and opened again whenever it fails."""

from __future__ import annotations

import contextlib
import fcntl
import json
import logging
import select
import subprocess
import sys
import time
from pathlib import Path
from typing import IO

import numpy as np

from edgecw.audio import capture
from edgecw.audio.convert import Converter
from edgecw.audio.source import Gap, Source
from edgecw.errors import InputError, cause

_STALL_S = 2.0
_OPENING_S = 4.0
_LONGEST_OPENING_S = 20.0
_RETRY_S = 0.7
_REPEAT_WARNING_S = 60.0
_RUN_CAPTURE = "import sys; sys.path.append(sys.argv.pop()); from edgecw.audio.capture import main; main()"

log = logging.getLogger("edgecw")


class _CardLostError(Exception):
    pass


def _read(pipe: IO[bytes], count: int, wait_s: float) -> bytes:
    content = b""
    while len(content) < count:
        if not select.select([pipe], [], [], wait_s)[0]:
            raise _CardLostError("the sound card has stalled")
        if not (part := pipe.read(count - len(content))):
            raise _CardLostError("the sound card has gone")
        content += part
    return content


class Card(Source):
    def __init__(self, device: str | None) -> None:
        super().__init__(device or "sound card")
        self._device = device
        self._child: subprocess.Popen[bytes] | None = None
        self._converter: Converter | None = None
        self._opening_s = _OPENING_S
        self._warn_from_s = 0.0

    def close(self) -> None:
        super().close()
        if self._child:
            self._child.kill()

    def _produce(self) -> None:
        while not self._closed.is_set():
            try:
                self._record()
            except (_CardLostError, OSError) as error:
                if self._closed.is_set():
                    return
                if self.fault is None:
                    log.warning("%s; trying again until it works", cause(error))
                self.fault = cause(error)
                self._break_off(self.fault)
            self._closed.wait(_RETRY_S)

    def _break_off(self, reason: str) -> None:
        if self._converter:
            self._finish(self._converter)
            self._queue.put(Gap(reason))
            self.gaps += 1
            self._converter = None

    def _record(self) -> None:
        command = [sys.executable, "-c", _RUN_CAPTURE, self._device or "", str(Path(__file__).parents[2])]
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        with subprocess.Popen(command, 0, None, pipe, pipe, nowhere, start_new_session=True) as child:
            self._child = child
            try:
                assert child.stdout
                with contextlib.suppress(OSError, AttributeError):
                    fcntl.fcntl(child.stdout, fcntl.F_SETPIPE_SZ, 1 << 20)
                self._listen(child.stdout)
            finally:
                child.kill()

    def _listen(self, pipe: IO[bytes]) -> None:
        rate_hz, channels, delivering = 0, 0, False
        # A slow board gets longer to open the card each time that was not enough.
        opening_s, self._opening_s = self._opening_s, min(self._opening_s + 2, _LONGEST_OPENING_S)
        while not self._closed.is_set():
            wait_s = _STALL_S if delivering else opening_s
            kind, length = capture.PACKET.unpack(_read(pipe, capture.PACKET.size, wait_s))
            body, self._opening_s = _read(pipe, length, _STALL_S), opening_s
            if kind == capture.HOPELESS:
                raise InputError(body.decode())
            if kind == capture.FAILED:
                raise _CardLostError(body.decode())
            if kind == capture.OPENED:
                self.name, rate_hz, channels = json.loads(body)
            elif kind == capture.OVERRUN:
                if time.monotonic() >= self._warn_from_s:
                    log.warning("the sound card overran or paused; some audio is lost")
                self._warn_from_s = time.monotonic() + _REPEAT_WARNING_S
                self._break_off("overrun")
            else:
                if not delivering:
                    log.info("listening to %s at %d Hz", self.name, rate_hz)
                self.fault, delivering = None, True
                self._converter = self._converter or Converter(rate_hz, channels)
                self._put(self._converter, np.frombuffer(body, np.int16).reshape(-1, channels) / np.float32(32768))
