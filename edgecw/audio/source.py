"""Live audio for the daemon: a thread fills a bounded queue with blocks, and marks every gap."""

from __future__ import annotations

import math
import queue
import threading
import time
from dataclasses import dataclass

import numpy as np

from edgecw.audio.convert import Converter
from edgecw.audio.files import Recording
from edgecw.audio.iq.band import IqBand, IqSetup
from edgecw.audio.iq.convert import IqConverter
from edgecw.audio.pcm import Pcm
from edgecw.units import Array

_QUEUED_BLOCKS = 1200  # 30 s from a sound card
_FULL_SCALE = 0.995


@dataclass(frozen=True)
class Block:
    audio: Array  # 8 kHz mono, or complex samples of the source's band
    peak: float  # before conversion; 1 is full scale
    clipped: bool
    unix_s: float  # when it ended


@dataclass(frozen=True)
class Gap:
    reason: str


@dataclass(frozen=True)
class End:
    error: Exception | None = None


class Source:
    def __init__(self, name: str) -> None:
        self.name = name
        self.band: IqBand | None = None
        self.fault: str | None = None
        self.gaps = 0
        self._queue: queue.Queue[Block | Gap | End] = queue.Queue(_QUEUED_BLOCKS)
        self._closed = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._run, name="source", daemon=True).start()

    def get(self, wait_s: float) -> Block | Gap | End | None:
        try:
            return self._queue.get(timeout=wait_s)
        except queue.Empty:
            return None

    def close(self) -> None:
        self._closed.set()

    def _produce(self) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        try:
            self._produce()
        except Exception as error:  # the decode loop raises it again
            self._queue.put(End(error))
        else:
            self._queue.put(End())

    def _put(self, converter: Converter | IqConverter, frames: Array, last: bool = False) -> None:
        size = np.nan_to_num(np.abs(frames))
        clipped = np.count_nonzero(size >= _FULL_SCALE) > max(2, len(size) // 500)
        self._queue.put(Block(converter.convert(frames, last), float(size.max(initial=0)), bool(clipped), time.time()))

    def _finish(self, converter: Converter | IqConverter) -> None:
        self._put(converter, np.empty((0, converter.channels), np.float32), last=True)


class Playback(Source):
    """A recording, at the pace at which it was made."""

    def __init__(self, path: str, raw: Pcm | None = None, iq: IqSetup | None = None) -> None:
        self._recording = Recording(path, raw, iq)
        super().__init__(self._recording.name)
        self.band = self._recording.band

    def _produce(self) -> None:
        recording, due_s = self._recording, time.monotonic()
        converter, size = recording.converter(), recording.rate_hz // 40
        # A live pipe has its own clock, which may run a little fast; holding it back would make it overrun.
        lead_s = 0 if recording.duration_s else math.inf
        try:
            for frames in recording.frames():
                for start in range(0, len(frames), size):
                    block = frames[start : start + size]
                    due_s += len(block) / recording.rate_hz
                    if self._closed.wait(max(0, due_s - time.monotonic() - lead_s)):
                        return
                    self._put(converter, block)
        finally:
            self._finish(converter)
            recording.close()
