"""The daemon with a log, a socket client and a serial port, on a day of audio fed as fast as it will take it."""

from __future__ import annotations

import argparse
import os
import random
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from edgecw.audio.source import Block, Gap, Source
from edgecw.commands.common import make_listener
from edgecw.config.settings import Config, LogSettings, SerialSettings, SocketSettings
from edgecw.daemon.loop import Daemon
from edgecw.protocol.client import Link
from edgecw.units import RATE_HZ, Array
from tools.benchmark.common import ragchew
from tools.simulate.audio import keyed

_BLOCK = 4096
_CLIP_S = 60
_MOST_GROWTH_MB = 5


def _usage() -> tuple[float, int, int]:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return (
        pages * os.sysconf("SC_PAGE_SIZE") / 1e6,
        len(os.listdir("/proc/self/task")),
        len(os.listdir("/proc/self/fd")),
    )


class _Day(Source):
    """Minutes with a new station each, minutes of noise, and a gap every hour."""

    def __init__(self, hours: float, seed: int) -> None:
        super().__init__("soak")
        self._minutes, self._rng = round(hours * 60), random.Random(seed)
        self.usage: list[tuple[float, int, int]] = []

    def _minute(self) -> Array:
        rng = self._rng
        audio = np.random.default_rng(rng.getrandbits(32)).standard_normal(_CLIP_S * RATE_HZ, np.float32)
        if rng.random() < 0.5:
            keying = ragchew(rng.uniform(10, _CLIP_S), rng.uniform(10, 40), rng.getrandbits(32))
            signal = keyed(keying, rng.uniform(300, 3000), rng.uniform(-10, 20))[: len(audio)]
            audio[: len(signal)] += signal
        return audio / 50

    def _produce(self) -> None:
        unix_s = time.time()
        for minute in range(1, self._minutes + 1):
            for audio in np.array_split(self._minute(), _CLIP_S * RATE_HZ // _BLOCK):
                unix_s += len(audio) / RATE_HZ
                while self._queue.qsize() > 120:  # as much as a sound card could leave waiting, and no more
                    time.sleep(0.05)
                self._queue.put(Block(audio, 0.1, False, unix_s))
            if minute % 60 == 0:
                self._queue.put(Gap("overrun"))
                self.usage.append(_usage())
                print(
                    "hour {:2}: {:.1f} MB, {} threads, {} descriptors".format(minute // 60, *self.usage[-1]),
                    file=sys.stderr,
                )


def _read_all(terminal: int, path: str) -> None:
    link = Link(path)
    os.set_blocking(terminal, False)
    while True:
        time.sleep(0.05)
        link.receive()
        try:
            os.read(terminal, 1 << 16)
        except BlockingIOError:
            continue


def main(args: argparse.Namespace) -> None:
    if args.hours < 3:
        sys.exit("a soak needs at least 3 hours of audio")
    terminal, port = os.openpty()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with tempfile.TemporaryDirectory() as folder:
        serial = SerialSettings(os.ttyname(port), baud=115200)
        config = Config(
            log=LogSettings(f"{folder}/copy.log"), socket=SocketSettings(f"{folder}/socket"), serial=(serial,)
        )
        threading.Thread(target=_read_all, args=(terminal, f"{folder}/socket"), daemon=True).start()
        day = _Day(args.hours, args.seed)
        Daemon(config, make_listener(config.decoder), day).run()
        logs = list(Path(folder).glob("copy*"))
        print(f"{sum(log.stat().st_size for log in logs)} bytes of log in {len(logs)} files", file=sys.stderr)
    # Medians, because the simulator runs in this process too, and its arrays come and go.
    third = len(day.usage) // 3
    growth = np.median(day.usage[-third:], axis=0) - np.median(day.usage[:third], axis=0)
    print(
        "growth from the first third to the last: {:.1f} MB, {:.0f} threads, {:.0f} descriptors".format(*growth),
        file=sys.stderr,
    )
    sys.exit(bool(growth[0] > _MOST_GROWTH_MB or growth[1] or growth[2] > 1))  # the log's folder is open for a moment
