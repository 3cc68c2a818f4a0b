"""How many stations, and how wide a band, this board can follow in real time."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from edgecw.audio.iq.band import IqBand
from edgecw.daemon.governor import TOO_BUSY
from edgecw.doctor import Finding
from edgecw.stations.listener import Listener, Listens
from edgecw.stations.orders import MOST_STATIONS
from edgecw.units import RATE_HZ, Array

_SECONDS = 10
_BAND = IqBand(RATE_HZ, None, 0, 3000)
_BAND_SECONDS = 24
_BUSY_STATIONS = 7  # in those 3 kHz, as in a contest
_WIDEST_KHZ = 192
_PARIS = "10111011101000101110001011101000101000101010000000"  # dit by dit


def _band(stations: int, length_s: int = _SECONDS) -> Array:
    seconds = np.arange(length_s * RATE_HZ) / RATE_HZ
    keyed = np.array(list(_PARIS), float)
    audio = np.random.default_rng(0).normal(size=len(seconds))
    for n in range(stations):
        audio += keyed[(seconds * (17 + 2.3 * n) + 7 * n).astype(int) % len(keyed)] * np.sin(
            2 * np.pi * (600 + 380 * n) * seconds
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


def band_capacity(make_listener: Callable[[IqBand], Listens], cores: int) -> Finding:
    """From the processor time that 3 kHz of a contest takes, and 3 kHz with nobody on it."""
    widths_khz = []
    for stations in (_BUSY_STATIONS, 0):
        listener, iq = make_listener(_BAND), _band(stations, _BAND_SECONDS).astype(np.complex64)
        began_s = time.process_time()
        listener.feed(iq)
        listener.flush()
        load = max(time.process_time() - began_s, 1e-6) / _BAND_SECONDS
        widths_khz.append(min(int(cores * TOO_BUSY / load * _BAND.high_hz / 1000), _WIDEST_KHZ))
    fact = "from an SDR, {} core(s) can skim about {} kHz of a contest, or {} kHz of a quiet band"
    return Finding("board", fact.format(cores, *widths_khz))
