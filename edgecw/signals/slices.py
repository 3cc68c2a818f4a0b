"""Cuts a band of I/Q into overlapping slices, each as audio from an upper-sideband receiver would be."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from edgecw.units import FLOAT32_FFT, RATE_HZ, Array

SLICE_HZ = 3000
LOWEST_OWN_HZ = 500  # the pitch at which a slice's own part begins
HOP_SAMPLES = 2048  # of audio
# One transform serves every slice. With these sizes each hop moves every slice by whole turns of its phase.
_MARGIN_SAMPLES = HOP_SAMPLES // 8
_BLOCK_SAMPLES = HOP_SAMPLES + 2 * _MARGIN_SAMPLES
_PITCH_HZ = np.fft.rfftfreq(_BLOCK_SAMPLES, 1 / RATE_HZ)
_SKIRT_HZ = 180
_PASSBAND = (np.sin(np.minimum(np.minimum(_PITCH_HZ, _PITCH_HZ[::-1]) / _SKIRT_HZ, 1) * np.pi / 2) ** 2).astype(
    np.float32
)


def slices_of(low_hz: float, high_hz: float) -> range:
    """Slice n has the frequencies from n to n + 1 times SLICE_HZ for its own."""
    return range(math.floor(low_hz / SLICE_HZ), math.ceil(high_hz / SLICE_HZ))


def zero_hz(number: int) -> int:
    """The frequency that the slice would give a pitch of 0 Hz."""
    return number * SLICE_HZ - LOWEST_OWN_HZ


class Slicer:
    """`rate_hz` is a multiple of 125."""

    def __init__(self, rate_hz: int, numbers: Sequence[int]) -> None:
        self._rate_hz = rate_hz
        self._hop, self._margin = (size * rate_hz // RATE_HZ for size in (HOP_SAMPLES, _MARGIN_SAMPLES))
        self._block = np.zeros(self._hop + 2 * self._margin, np.complex64)
        self._filled = self._margin
        first_bins = np.array([zero_hz(number) * _BLOCK_SAMPLES // RATE_HZ for number in numbers])
        self._bins = (first_bins[:, None] + np.arange(len(_PITCH_HZ))) % len(self._block)

    def feed(self, iq: Array) -> list[Array]:
        """(slices, HOP_SAMPLES) for each hop that is now whole."""
        hops = []
        while len(iq):
            part, iq = iq[: len(self._block) - self._filled], iq[len(self._block) - self._filled :]
            self._block[self._filled : self._filled + len(part)] = part
            self._filled += len(part)
            if self._filled == len(self._block):
                spectra = np.fft.fft(self._block, norm=FLOAT32_FFT)[self._bins] * _PASSBAND
                audio = np.fft.irfft(spectra, norm=FLOAT32_FFT)[:, _MARGIN_SAMPLES:-_MARGIN_SAMPLES]
                hops.append(audio.astype(np.float32, copy=False))
                self._filled = 2 * self._margin
                self._block[: self._filled] = self._block[self._hop :]
        return hops

    def flush(self) -> Array:
        """The rest, to the last sample. It then starts afresh."""
        left = (self._filled - self._margin) * RATE_HZ // self._rate_hz
        rest = np.hstack(self.feed(np.zeros(2 * len(self._block), np.complex64)))[:, :left]
        self._block[:], self._filled = 0, self._margin
        return rest
