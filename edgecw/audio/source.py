"""Live samples for the daemon: a thread fills a bounded queue with blocks, and marks every gap."""

from __future__ import annotations

import atexit
import contextlib
import logging
import threading
import time
from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from edgecw.audio.convert import Converter
from edgecw.audio.files import Recording
from edgecw.audio.iq.band import IqBand, IqSetup
from edgecw.audio.pcm import Pcm
from edgecw.audio.stream import StoppedError
from edgecw.units import RATE_HZ, Array

if TYPE_CHECKING:
    from edgecw.audio.iq.mirror import Mirror

_QUEUED_S, _MOST_QUEUED_BYTES = 30, 24 << 20
_ITEM_BYTES = 128  # so that empty blocks count too
_FULL_SCALE = 0.99  # eight bits reach no higher
_ENDING_S = 1.0


@dataclass(frozen=True)
class Block:
    audio: Array  # 8 kHz mono, or complex samples of the source's band; it may be empty
    peak: float  # before conversion; 1 is full scale
    clipped: bool
    unix_s: float  # when it ended


@dataclass(frozen=True)
class Gap:
    reason: str


@dataclass(frozen=True)
class End:
    error: Exception | None = None


def _size(item: Block | Gap | End) -> int:
    return _ITEM_BYTES + (item.audio.nbytes if isinstance(item, Block) else 0)


class _Queue:
    """Bounded in bytes."""

    def __init__(self, most_bytes: int) -> None:
        self._items: deque[Block | Gap | End] = deque()
        self._room, self._closed, self._changed = most_bytes, False, threading.Condition()

    def qsize(self) -> int:
        return len(self._items)

    def put(self, item: Block | Gap | End) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._room > 0 or self._closed)
            self._items.append(item)
            self._room -= _size(item)
            self._changed.notify_all()

    def get(self, wait_s: float) -> Block | Gap | End | None:
        with self._changed:
            if not self._changed.wait_for(lambda: self._items, wait_s):
                return None
            self._room += _size(self._items[0])
            self._changed.notify_all()
            return self._items.popleft()

    def close(self) -> None:
        """The last few items no longer wait for room."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()


class Source:
    def __init__(self, name: str, band: IqBand | None = None) -> None:
        self.name, self.band = name, band
        self.fault: str | None = None
        self.gaps = 0
        self.mirror: Mirror | None = None  # what has been learnt of I and Q
        self._queue = _Queue(min(_QUEUED_S * (8 * band.rate_hz if band else 4 * RATE_HZ), _MOST_QUEUED_BYTES))
        self._closed = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        self._thread = threading.Thread(target=self._run, name="source", daemon=True)
        self._thread.start()
        atexit.register(self.close)

    def get(self, wait_s: float) -> Block | Gap | End | None:
        return self._queue.get(wait_s)

    def close(self) -> None:
        """Waits for the thread, which would crash if it were inside a C library as the interpreter ends."""
        atexit.unregister(self.close)
        self._closed.set()
        self._queue.close()
        self._interrupt()
        if self._thread:
            self._thread.join(_ENDING_S)

    def _interrupt(self) -> None:
        """Ends whatever wait the thread is in."""

    def _produce(self) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        try:
            self._produce()
        except Exception as error:  # the decode loop raises it again
            self._queue.put(End(error))
        else:
            self._queue.put(End())

    def _put(self, converter: Converter, frames: Array) -> None:
        peak = float(max(frames.max(initial=0), -frames.min(initial=0)))
        clipped = False
        if not peak < _FULL_SCALE:  # a NaN too
            size = np.nan_to_num(np.abs(frames))
            peak, clipped = float(size.max()), bool(np.count_nonzero(size >= _FULL_SCALE) > max(2, len(size) // 500))
        audio = converter.convert(frames)
        if converter.fault and converter.fault != self.fault:
            logging.getLogger("edgecw").warning("%s: %s", self.name, converter.fault)
        self.fault, self.mirror = converter.fault, getattr(converter, "mirror", None)
        self._queue.put(Block(audio, peak, clipped, time.time()))

    def _finish(self, converter: Converter) -> None:
        self._queue.put(Block(converter.finish(), 0, False, time.time()))


class Playback(Source):
    """A recording, at the pace at which it was made."""

    def __init__(self, path: str, raw: Pcm | None = None, iq: IqSetup | None = None) -> None:
        self._recording = Recording(path, raw, iq)
        super().__init__(self._recording.name, self._recording.band)

    def _interrupt(self) -> None:
        self._recording.stop()

    def _produce(self) -> None:
        recording, due_s = self._recording, time.monotonic()
        # A live pipe has its own clock, which may run a little fast; holding it back would make it overrun.
        paced = bool(recording.duration_s) or not recording.is_pipe
        with contextlib.closing(recording), contextlib.suppress(StoppedError):
            for rate_hz, pieces, converter in recording.parts():
                size = int(rate_hz // 40)
                try:
                    for block in (frames[at : at + size] for frames in pieces for at in range(0, len(frames), size)):
                        due_s += len(block) / rate_hz
                        if self._closed.wait(max(0, due_s - time.monotonic()) if paced else 0):
                            return
                        self._put(converter, block)
                finally:
                    self._finish(converter)
