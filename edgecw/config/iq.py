"""The settings of I/Q input: the table [iq]."""

from __future__ import annotations

from dataclasses import dataclass

from edgecw.audio.drivers import RECEIVERS
from edgecw.config.rules import like, one_of, within


@dataclass(frozen=True)
class IqSettings:
    enabled: bool = False
    sdr: str | None = like(f"({'|'.join(RECEIVERS)}).*", f"an address that starts with {' or '.join(RECEIVERS)}")
    center_khz: float | None = within(0, 300_000_000)
    width_khz: float = within(3, 192, 192)
    digital_segments: bool = False
    rate_hz: int | None = within(8000, 3_200_000)
    gain_db: float | None = within(-30, 120)
    ppm: float = within(-1000, 1000, 0)
    direct_sampling: str = one_of("off", "i", "q", default="off")
    swap: bool = False
