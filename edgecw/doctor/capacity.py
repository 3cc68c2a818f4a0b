"""How many stations this board can follow in real time."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from edgecw.daemon.governor import TOO_BUSY
from edgecw.doctor import Finding
from edgecw.stations.listener import Listener
from edgecw.stations.orders import MOST_STATIONS
from edgecw.units import RATE_HZ, Array

_SECONDS = 10
_PARIS = "10111011101000101110001011101000101000101010000000"  # dit by dit


def _band(stations: int) -> Array:
    seconds = np.arange(_SECONDS * RATE_HZ) / RATE_HZ
    keyed = np.array(list(_PARIS), float)
    audio = np.random.default_rng(0).normal(size=len(seconds))
    for n in range(stations):
        audio += keyed[(seconds * (17 + 2.3 * n) + 7 * n).astype(int) % len(keyed)] * np.sin(
            2 * np.pi * (600 + 410 * n) * seconds
        )
    return audio


def capacity(make_skimmer: Callable[[], Listener]) -> Finding:
    """From the processor time that one station takes, and what four more add."""
    loads = []
    for stations in (1, 5):
        listener, audio = make_skimmer(), _band(stations)
        began_s = time.process_time()
        listener.feed(audio)
        listener.flush()
        loads.append((time.process_time() - began_s) / _SECONDS)
    each = max(loads[1] - loads[0], loads[0] / 2) / 4
    count = max(0, int(1 + (TOO_BUSY - loads[0]) / each))
    fact = f"one station takes {loads[0]:.1%} of a core; it can follow about {count} stations in real time"
    fact += f" (--skim stops at {MOST_STATIONS})" * (count > MOST_STATIONS)
    return Finding("board", fact, None if count else "Use --engine som, or a faster board.")
