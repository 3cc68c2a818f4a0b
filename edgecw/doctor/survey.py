"""The level and the tones of whatever is heard, in constant memory, to tell why it gives no copy."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from edgecw.audio.iq.band import IqBand
from edgecw.units import FLOAT32_FFT, HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, RATE_HZ, Array

SILENT_DBFS = -70.0
_SHORTEST_S = 1.0
_WIDEST_BIN_HZ = 32
_THOROUGH_S = 10  # after which a wide band is only sampled
_FLOOR_BINS = 32
_STEADY = 0.93  # mean amplitude squared over mean power: 1 for a carrier, 0.79 for noise, less for Morse
_HELD_HZ = 40


@dataclass(frozen=True)
class Tone:
    hz: float
    is_steady: bool


class Survey:
    """Of 8 kHz audio, or of a band of I/Q."""

    def __init__(self, band: IqBand | None = None) -> None:
        self._band, self._rate_hz = band, band.rate_hz if band else RATE_HZ
        bins = 1 << math.ceil(math.log2(self._rate_hz / _WIDEST_BIN_HZ))
        self.hz = np.fft.fftshift(np.fft.fftfreq(bins, 1 / self._rate_hz))
        self._hann = np.hanning(bins).astype(np.float32)
        self._waiting: Array = np.empty(0, np.float32)
        self._sums, self._frames, self._samples, self._skip, self._peak = np.zeros((2, bins)), 0, 0, 0, 0.0

    @property
    def seconds(self) -> float:
        return self._samples / self._rate_hz

    @property
    def power(self) -> Array:
        """At each of `hz`."""
        return np.fft.fftshift(self._sums[1]) / max(self._frames, 1)

    def add(self, samples: Array) -> None:
        bins, self._samples = len(self.hz), self._samples + len(samples)
        samples, self._skip = samples[self._skip :], max(0, self._skip - len(samples))
        self._waiting = np.concatenate([self._waiting, samples])
        if not (count := len(self._waiting) // bins):
            return
        frames, self._waiting = self._waiting[: count * bins].reshape(count, bins), self._waiting[count * bins :]
        size = np.abs(np.fft.fft(frames * self._hann, norm=FLOAT32_FFT)).astype(float)
        self._sums += size.sum(axis=0), (size**2).sum(axis=0)
        self._frames, self._peak = self._frames + count, max(self._peak, float(abs(frames).max()))
        if self._band and self.seconds > _THOROUGH_S:
            self._skip, self._waiting = count * bins * (self._rate_hz // RATE_HZ), self._waiting[:0]

    def tones(self) -> list[Tone]:
        """Strongest first."""
        power, mean = self.power, np.fft.fftshift(self._sums[0]) / max(self._frames, 1)
        floor = np.median(power.reshape(-1, _FLOOR_BINS), axis=1).repeat(_FLOOR_BINS)
        floor = np.maximum(floor, np.maximum(np.roll(floor, _FLOOR_BINS // 2), np.roll(floor, -_FLOOR_BINS // 2)))
        around = np.max([np.roll(power, step) for step in (-2, -1, 1, 2)], axis=0)
        low_hz, high_hz = (self._band.low_hz, self._band.high_hz) if self._band else (0, RATE_HZ / 2)
        found = (power > around) & (power > floor * (2 + 12 / max(self._frames, 1) ** 0.5))
        [bins] = np.nonzero(found & (self.hz >= low_hz) & (self.hz <= high_hz) & (abs(self.hz) > _WIDEST_BIN_HZ))
        bins = bins[np.argsort(-power[bins])]
        return [Tone(float(self.hz[n]), bool(mean[n] ** 2 > _STEADY * power[n])) for n in bins]

    def why_no_copy(self, pitch_hz: float | None = None) -> str:
        """As one line. `pitch_hz` is the one that was held, if any."""
        if self.seconds < _SHORTEST_S:
            return f"it lasts only {self.seconds:.1f} s"
        level_dbfs, tones = 20 * math.log10(max(self._peak, 1e-6)), self.tones()
        keyed = [tone.hz for tone in tones if not tone.is_steady]
        if not tones and level_dbfs < SILENT_DBFS:
            return f"it is silent ({level_dbfs:.0f} dBFS); check the cable and the level with which it was recorded"
        if self._band:
            return "no signal in the band is keyed in Morse" if tones else "the band holds only noise"
        within = [hz for hz in keyed if LOWEST_PITCH_HZ <= hz <= HIGHEST_PITCH_HZ]
        if pitch_hz and within and all(abs(hz - pitch_hz) > _HELD_HZ for hz in within):
            return f"the tone is near {within[0]:.0f} Hz, not at {pitch_hz:.0f} Hz; leave --pitch out"
        pitches = f"between {LOWEST_PITCH_HZ:.0f} and {HIGHEST_PITCH_HZ:.0f} Hz"
        if within:
            return f"the sound near {within[0]:.0f} Hz is not Morse, or is too weak or too rough to read"
        if keyed:
            return f"the tone near {keyed[0]:.0f} Hz is out of range; Morse is copied {pitches}"
        if tones:
            return f"the tone near {tones[0].hz:.0f} Hz is steady, not keyed"
        return f"no tone stands out of the noise {pitches}"
