"""From any rate and any number of channels to the decoder's 8 kHz mono."""

from __future__ import annotations

import numpy as np

from edgecw.audio.mono import Mixer
from edgecw.errors import InputError
from edgecw.units import RATE_HZ, Array

LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 2000, 768_000
MOST_CHANNELS = 8
_LARGEST = 1e12


def check_limits(name: str, rate_hz: float, channels: int) -> None:
    if not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        hint = "; if it is I/Q, give --iq" * (channels == 2 and rate_hz > HIGHEST_RATE_HZ)
        limits = f"{LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz"
        raise InputError(f"{name}: a sample rate of {rate_hz:.0f} Hz is outside {limits}{hint}")
    if not 1 <= channels <= MOST_CHANNELS:
        raise InputError(f"{name}: {channels} channels is outside the limit of 1 to {MOST_CHANNELS}")


class Converter:
    """For one unbroken run of audio."""

    def __init__(self, rate_hz: float, channels: int, to_hz: int = RATE_HZ) -> None:
        self.channels = channels
        self.fault: str | None = None  # why the samples are of no use
        self._mixer = Mixer(channels) if channels > 1 else None
        self._resampler = None
        if rate_hz != to_hz:
            import soxr

            self._resampler = soxr.ResampleStream(rate_hz, to_hz, channels)

    def convert(self, frames: Array, last: bool = False) -> Array:
        """`frames` is float32, (samples, channels)."""
        if not -_LARGEST < frames.min(initial=0) <= frames.max(initial=0) < _LARGEST:
            frames = np.where(abs(frames) < _LARGEST, frames, np.float32(0))  # a NaN would spread through the filters
        if self._resampler:
            frames = self._resampler.resample_chunk(frames, last)
        return self._combine(frames, last)

    def finish(self) -> Array:
        audio = self.convert(np.empty((0, self.channels), np.float32), last=True)
        self.close()
        return audio

    def close(self) -> None:
        """A traceback may keep this object to the very end, and soxr complains of a resampler that is alive then."""
        self._resampler = None

    def _combine(self, frames: Array, last: bool) -> Array:
        return self._mixer.mix(frames, last) if self._mixer else frames[:, 0]
