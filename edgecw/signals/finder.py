"""Finds the tones in a window: peaks over a noise floor that is flattened morphologically (Liu)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from edgecw.signals.sliding import opening, running_max
from edgecw.signals.window import Window, fade_edges
from edgecw.units import FLOAT32_FFT, HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, RATE_HZ, Array

_SAMPLES = 32768  # the newer half of the window, so that an answer is not hidden by the station before it
_FINE = 32  # FFT bins in a cell
_CELL_HZ = _FINE * RATE_HZ / _SAMPLES
_FLOOR_CELLS = 11  # wider than a station, narrower than a CW filter
# Power over the floor that noise seldom reaches: in one bin (a steady carrier), in 1 Hz (fading), in a cell (flutter).
_THRESHOLDS = (15.0, 6.3, 2.15)
_SKIRT_HZ2 = 40.0  # keying sidebands stay below this over the offset squared, as a share of their carrier
_DYNAMIC_RANGE = 1e6
_MARGIN_HZ = 15
_MOST_PEAKS = 96


@dataclass(frozen=True)
class Tone:
    hz: float
    power: float  # comparable within one window
    clarity: float  # 1 at the threshold of detection


def _is_sideband(hz: float, power: float, stronger: Tone, excess: Array) -> bool:
    """Keying spreads alike to both sides, so a sideband has a twin and a weak neighbour has none."""
    offset_hz = abs(hz - stronger.hz)
    if power * offset_hz**2 > stronger.power * _SKIRT_HZ2:
        return False
    twin = int((2 * stronger.hz - hz) / _CELL_HZ)
    return (
        offset_hz < 2.5 * _CELL_HZ or not 0 < twin < len(excess) or bool(excess[twin - 1 : twin + 2].max() > power / 5)
    )


def find_tones(window: Window) -> list[Tone]:
    """Strongest first, without the sidebands of stronger ones."""
    recent = window.samples[: window.live.stop][-_SAMPLES:].copy()
    fade_edges(recent)
    spectrum = np.fft.rfft(recent, _SAMPLES, norm=FLOAT32_FFT)[:-1]
    bins = spectrum.real**2 + spectrum.imag**2
    hertz = bins[0::4] + bins[1::4] + bins[2::4] + bins[3::4]
    cells = bins.reshape(-1, _FINE) @ np.full(_FINE, 1 / _FINE, np.float32)
    smooth = np.convolve(cells, (0.25, 0.5, 0.25), "same")
    # An opening follows the dips of the noise, so it lies a little under the mean.
    floor = 1.12 * np.maximum(
        opening(smooth, _FLOOR_CELLS), cells[round(LOWEST_PITCH_HZ / _CELL_HZ) - 2 :].max() / _DYNAMIC_RANGE
    )
    floor += 1e-16
    peaks = (running_max(bins, _FINE, 0)[::_FINE], running_max(hertz, _FINE // 4, 0)[:: _FINE // 4] / 4, cells)
    clarity = np.max([(peak / floor - 1) / (level - 1) for peak, level in zip(peaks, _THRESHOLDS, strict=True)], axis=0)

    excess = np.maximum(cells - floor, peaks[0] / _FINE)
    is_peak = (clarity > 1) & (excess >= running_max(excess, 5, 2))
    tones: list[Tone] = []
    for cell in sorted(np.flatnonzero(is_peak[2:-2]) + 2, key=lambda n: -excess[n])[:_MOST_PEAKS]:
        near = slice((cell - 1) * _FINE, (cell + 2) * _FINE)
        weights = np.maximum(bins[near] - floor[cell], 0).astype(float) ** 3
        hz = float(weights @ np.arange(near.start, near.stop) / weights.sum()) * RATE_HZ / _SAMPLES
        in_band = LOWEST_PITCH_HZ - _MARGIN_HZ < hz < HIGHEST_PITCH_HZ + _MARGIN_HZ
        if in_band and not any(_is_sideband(hz, excess[cell], tone, excess) for tone in tones):
            tones.append(Tone(hz, float(excess[cell]), float(clarity[cell])))
    return tones
