"""A sound card or a receiver as a source: it is waited for, watched, and opened again whenever it fails."""

from __future__ import annotations

import contextlib
import importlib
import json
import logging
import select
import subprocess
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from edgecw.audio import child
from edgecw.audio.convert import Converter
from edgecw.audio.drivers import RECEIVERS, Request
from edgecw.audio.iq.band import IqSetup
from edgecw.audio.pcm import Pcm
from edgecw.audio.source import Gap, Source
from edgecw.errors import InputError, cause

_STALL_S = 2.0
_OPENING_S = 4.0
_LONGEST_OPENING_S = 20.0
_RETRY_S = 0.7
_REPEAT_WARNING_S = 60.0

log = logging.getLogger("edgecw")


class _LostError(Exception):
    pass


class Live(Source):
    def __init__(self, name: str, driver: str, request: Request) -> None:
        module = importlib.import_module(f"edgecw.audio.drivers.{driver}")
        self.noun: str = module.NOUN
        self._driver, self._request = driver, request
        self._child: subprocess.Popen[bytes] | None = None
        self._converter: Converter | None = None
        self._opening_s, self._warn_from_s, self._lost = _OPENING_S, 0.0, False
        band = None
        if iq := request.iq:
            band = iq.band(name, module.rate_hz(iq) or self._ask_rate_hz() or iq.rate_hz or iq.least_rate_hz)
        super().__init__(name, band)

    def _ask_rate_hz(self) -> float | None:
        with contextlib.suppress(_LostError, OSError), self._started() as pipe:
            return json.loads(self._packet(pipe, _OPENING_S)[1])[1]
        return None

    def _interrupt(self) -> None:
        if self._child and self._child.stdin:
            self._child.stdin.close()

    @contextlib.contextmanager
    def _started(self) -> Iterator[IO[bytes]]:
        command, pipe = child.command(self._driver, self._request), subprocess.PIPE
        with subprocess.Popen(command, 0, None, pipe, pipe, subprocess.DEVNULL, start_new_session=True) as process:
            assert process.stdin and process.stdout
            self._child = process
            try:
                with contextlib.suppress(ImportError, OSError, AttributeError):
                    import fcntl

                    fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 1 << 20)
                yield process.stdout
            finally:
                process.stdin.close()
                process.stdout.close()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(child.RELEASE_S)
                process.kill()

    def _read(self, pipe: IO[bytes], count: int, wait_s: float) -> bytes:
        content = b""
        while len(content) < count:
            if not select.select([pipe], [], [], wait_s)[0]:
                raise _LostError(f"the {self.noun} has stalled")
            if not (part := pipe.read(count - len(content))):
                raise _LostError(f"the {self.noun} has gone")
            content += part
        return content

    def _packet(self, pipe: IO[bytes], wait_s: float) -> tuple[bytes, bytes]:
        kind, length = child.PACKET.unpack(self._read(pipe, child.PACKET.size, wait_s))
        body = self._read(pipe, length, _STALL_S)
        if kind == child.HOPELESS:
            raise InputError(body.decode())
        if kind == child.FAILED:
            raise _LostError(body.decode())
        return kind, body

    def _produce(self) -> None:
        try:
            while not self._closed.is_set():
                try:
                    with self._started() as pipe:
                        self._listen(pipe)
                except (_LostError, OSError) as error:
                    if self._closed.is_set():
                        return
                    if not self._lost:
                        log.warning("%s; trying again until it works", cause(error))
                    self.fault, self._lost = cause(error), True
                    self._break_off(self.fault)
                self._closed.wait(_RETRY_S)
        finally:
            if self._converter:
                self._finish(self._converter)

    def _break_off(self, reason: str) -> None:
        if self._converter:
            self._finish(self._converter)
            self._queue.put(Gap(reason))
            self.gaps += 1
            self._converter = None

    def _make_converter(self, pcm: Pcm) -> Converter:
        if not (self.band and (iq := self._request.iq)):
            return Converter(pcm.rate_hz, pcm.channels)
        from edgecw.audio.iq.convert import IqConverter

        if iq.band(self.name, pcm.rate_hz).high_hz < 0.99 * self.band.high_hz:
            raise _LostError(f"{self.name} gives only {pcm.rate_hz:.0f} samples a second; set iq.rate_hz to that")
        return IqConverter(pcm.rate_hz, self.band, iq.swap)

    def _listen(self, pipe: IO[bytes]) -> None:
        # A slow board gets longer to open the device each time that was not enough.
        began_s = time.monotonic()
        try:
            self.name, *layout = json.loads(self._packet(pipe, self._opening_s)[1])
        finally:
            if time.monotonic() - began_s >= self._opening_s:
                self._opening_s = min(self._opening_s + 2, _LONGEST_OPENING_S)
        pcm, self._request, delivering = Pcm(*layout), replace(self._request, last_name=self.name), False
        while not self._closed.is_set():
            kind, body = self._packet(pipe, _STALL_S if delivering else self._opening_s)
            if kind == child.OVERRUN:
                if time.monotonic() >= self._warn_from_s:
                    log.warning("the %s overran or paused; some audio is lost", self.noun)
                self._warn_from_s = time.monotonic() + _REPEAT_WARNING_S
                self._break_off("overrun")
                continue
            self._converter = self._converter or self._make_converter(pcm)
            if not delivering:
                log.info("listening to %s at %d Hz", self.name, round(pcm.rate_hz))
            self._lost, delivering = False, True
            self._put(self._converter, pcm.decode(body))


def card(device: str | None, iq: IqSetup | None = None) -> Live:
    return Live(device or "sound card", "portaudio", Request(device or "", iq))


def receiver(address: str, iq: IqSetup) -> Live:
    [prefix] = filter(address.startswith, RECEIVERS)
    return Live(address, RECEIVERS[prefix], Request(address.removeprefix(prefix), replace(iq, tunes=True)))
