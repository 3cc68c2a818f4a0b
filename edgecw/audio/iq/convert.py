"""From an input's I and Q to complex samples at the band's rate."""

from __future__ import annotations

import numpy as np

from edgecw.audio.iq.band import IqBand, IqSetup
from edgecw.units import Array


class IqConverter:
    """For one unbroken run of samples."""

    channels = 2

    def __init__(self, rate_hz: float, band: IqBand, setup: IqSetup) -> None:
        self._swap = setup.swap
        self._resampler = None
        if rate_hz != band.rate_hz:
            import soxr

            self._resampler = soxr.ResampleStream(rate_hz, band.rate_hz, 2)

    def convert(self, frames: Array, last: bool = False) -> Array:
        """`frames` is float32, (samples, 2)."""
        frames = np.where(abs(frames) < 1e12, frames, np.float32(0))
        if self._resampler:
            frames = self._resampler.resample_chunk(frames, last)
        return np.ascontiguousarray(frames[:, ::-1] if self._swap else frames).view(np.complex64)[:, 0]

    def finish(self) -> Array:
        return self.convert(np.empty((0, 2), np.float32), last=True)
