"""Audio and measurements that several benchmarks use."""

from __future__ import annotations

import itertools
import random
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from edgecw import Decoder, Text
from edgecw.units import RATE_HZ, Array
from tools.simulate import text
from tools.simulate.audio import keyed, on_air
from tools.simulate.keying import Keying, send

EDGECW = (sys.executable, "-m", "edgecw", "decode")
# A child starts with its parent's peak memory, so a small process stands between.
_MEASURE = """
import os, subprocess, sys, time
began = time.monotonic()
_, status, used = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).pid, 0)
print(used.ru_utime + used.ru_stime, time.monotonic() - began, used.ru_maxrss * 1024 / 1e6)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    wall_s: float
    peak_mb: float


def cost_of(command: Sequence[str | Path]) -> Cost:
    """Of one whole process, start-up included."""
    printed = subprocess.run(
        [sys.executable, "-S", "-c", _MEASURE, *command], capture_output=True, text=True, check=True
    )
    return Cost(*map(float, printed.stdout.split()))


def ragchew(seconds: float, wpm: float, seed: int) -> Keying:
    """A keyer that never stops, in a new style every ten words."""
    rng = random.Random(seed)
    words = itertools.chain.from_iterable(itertools.islice(text.words(rng), 10) for _ in itertools.count())
    return send(rng, words, wpm, start_s=0.5, stop_s=seconds - 2)


def busy_band(seconds: float, stations: int, seed: int, snr_db: float = 10) -> Array:
    signals = np.zeros(round(seconds * RATE_HZ))
    for n in range(stations):
        signal = keyed(ragchew(seconds, 20 + 0.7 * n, seed * 100 + n), 700 + 131 * n, snr_db)[: len(signals)]
        signals[: len(signal)] += signal
    return on_air(signals, after_s=0, seed=seed)


def copy_of(audio: Array, skim: bool = False) -> list[Text]:
    decoder = Decoder(skim=skim)
    return decoder.feed(audio) + decoder.flush()
