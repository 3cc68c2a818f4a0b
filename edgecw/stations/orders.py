"""What may be changed while a listener runs."""

from __future__ import annotations

import math
from dataclasses import dataclass

MOST_STATIONS = 32  # in the passband
MOST_GLANCES_PER_S = 1.8  # on average; each costs about as much as a window

Span = tuple[float, float]


@dataclass
class Orders:
    pitch_hz: float | None = None
    glances_per_s: float = 0  # for live copy
    # While skimming:
    max_stations: int = MOST_STATIONS
    selected: int | None = None  # the channel that is copied live
    spotted: frozenset[int] = frozenset()  # channels that may be read less often
    skipped_windows: int = 0  # how many those sit out after each one that is read
    spans_hz: tuple[Span, ...] = ((-math.inf, math.inf),)  # where new stations are looked for
