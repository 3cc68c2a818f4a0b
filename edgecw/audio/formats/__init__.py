"""One module for each kind of recording. Each gives a file's parts, in order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from edgecw.units import Array

Warn = Callable[[str], None]


@dataclass(frozen=True)
class Part:
    """Most files have one. Files that were joined have several, which need not be alike."""

    rate_hz: float
    channels: int
    frames: Iterator[Array]  # float32, (samples, channels); read to the end before the next part is asked for
    duration_s: float | None = None  # of the whole file, as far as is known
    center_khz: float | None = None
