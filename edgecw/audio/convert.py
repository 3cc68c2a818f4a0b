"""From any rate and any number of channels to the decoder's 8 kHz mono."""

from __future__ import annotations

import numpy as np

from edgecw.audio.mono import Mixer
from edgecw.errors import InputError
from edgecw.units import RATE_HZ, Array

LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 2000, 768_000
MOST_CHANNELS = 8


def check_limits(name: str, rate_hz: int, channels: int) -> None:
    if not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        raise InputError(f"{name}: a sample rate of {rate_hz} Hz is outside {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz")
    if not 1 <= channels <= MOST_CHANNELS:
        raise InputError(f"{name}: {channels} channels is outside the limit of 1 to {MOST_CHANNELS}")


class Converter:
    """For one unbroken run of audio."""

    def __init__(self, rate_hz: int, channels: int) -> None:
        self.channels = channels
        self._mixer = Mixer(channels) if channels > 1 else None
        self._resampler = None
        if rate_hz != RATE_HZ:
            import soxr

            self._resampler = soxr.ResampleStream(rate_hz, RATE_HZ, channels)

    def convert(self, frames: Array, last: bool = False) -> Array:
        """`frames` is float32, (samples, channels)."""
        frames = np.where(abs(frames) < 1e12, frames, np.float32(0))  # one NaN would spread through the filters
        if self._resampler:
            frames = self._resampler.resample_chunk(frames, last)
        return self._mixer.mix(frames, last) if self._mixer else frames[:, 0]

    def finish(self) -> Array:
        return self.convert(np.empty((0, self.channels), np.float32), last=True)
