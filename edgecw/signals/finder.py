"""Finds the tones in a window: peaks over a noise floor that is flattened morphologically (Liu)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from edgecw.signals.runs import runs
from edgecw.signals.sliding import opening, running_max
from edgecw.signals.track import Track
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
_PART_OF_NOTE_HZ = 20.0
_HUMP_FLOOR_CELLS = 101  # wider than the widest note
_HUMP_SMOOTHING = np.hanning(9) / np.hanning(9).sum()
_HUMP = 3.0  # times the floor
_HUMP_EDGE = 0.3  # of its top
_NARROWEST_HUMP_CELLS, _MOST_HUMPS = 5, 2
_NO_LINE, _ONE_LINE = 0.16, 0.33  # the most of a hump's power that lies within 2 Hz


@dataclass(frozen=True, eq=False)
class Tone:
    hz: float
    power: float  # comparable within one window
    clarity: float  # 1 at the threshold of detection
    width_hz: float = 0  # of a hump: a note that is no line, or that has moved
    has_lines: bool = False  # a hump that may as well be two carriers, or one that fades fast
    track: Track | None = None  # the way that it took to `hz`

    @property
    def is_line(self) -> bool:
        return not (self.track or self.width_hz)

    def covers(self, hz: float) -> bool:
        """Whether a line at `hz` is only a part of this note."""
        if self.track:
            return self.track.passes(hz, _PART_OF_NOTE_HZ)
        return abs(hz - self.hz) < _PART_OF_NOTE_HZ + 0.75 * self.width_hz


def _is_sideband(hz: float, power: float, stronger: Tone, excess: Array) -> bool:
    """Keying spreads alike to both sides, so a sideband has a twin and a weak neighbour has none."""
    offset_hz = abs(hz - stronger.hz)
    if power * offset_hz**2 > stronger.power * _SKIRT_HZ2:
        return False
    twin = int((2 * stronger.hz - hz) / _CELL_HZ)
    return (
        offset_hz < 2.5 * _CELL_HZ or not 0 < twin < len(excess) or bool(excess[twin - 1 : twin + 2].max() > power / 5)
    )


def _humps(cells: Array, hertz: Array, least: float) -> list[Tone]:
    smooth = np.convolve(cells, _HUMP_SMOOTHING, "same")
    floor = np.maximum(
        opening(np.pad(smooth, _HUMP_FLOOR_CELLS, "edge"), _HUMP_FLOOR_CELLS)[_HUMP_FLOOR_CELLS:-_HUMP_FLOOR_CELLS],
        least,
    )
    excess = (smooth - floor) * (smooth > _HUMP * floor)
    humps: list[Tone] = []
    for _ in range(_MOST_HUMPS):
        if not excess[top := int(excess.argmax())] > 0:
            break
        start, stop = next(run for run in runs(excess > _HUMP_EDGE * excess[top]) if run[0] <= top < run[1])
        own = excess[start:stop]
        hz = float(own @ np.arange(start, stop) / own.sum() + 0.5) * _CELL_HZ
        lines = hertz[start * _FINE // 4 : stop * _FINE // 4]
        line = (lines[1:] + lines[:-1]).max() / lines.sum()
        if line < _ONE_LINE and LOWEST_PITCH_HZ < hz < HIGHEST_PITCH_HZ:
            has_lines = bool(line > _NO_LINE) or stop - start < _NARROWEST_HUMP_CELLS
            clarity = float(smooth[top] / floor[top] / _HUMP)
            humps.append(Tone(hz, float(own.sum()), clarity, (stop - start) * _CELL_HZ, has_lines))
        start, stop = next(run for run in runs(excess > 0) if run[0] <= top < run[1])
        excess[start:stop] = 0
    return humps


def find_tones(window: Window) -> list[Tone]:
    """Strongest first, without the sidebands of stronger ones. Humps come last, for `notes` to look into."""
    recent = window.samples[: window.live.stop][-_SAMPLES:].copy()
    fade_edges(recent)
    spectrum = np.fft.rfft(recent, _SAMPLES, norm=FLOAT32_FFT)[:-1]
    bins = spectrum.real**2 + spectrum.imag**2
    hertz = bins[0::4] + bins[1::4] + bins[2::4] + bins[3::4]
    cells = bins.reshape(-1, _FINE) @ np.full(_FINE, 1 / _FINE, np.float32)
    smooth = np.convolve(cells, (0.25, 0.5, 0.25), "same")
    # An opening follows the dips of the noise, so it lies a little under the mean.
    least = cells[round(LOWEST_PITCH_HZ / _CELL_HZ) - 2 :].max() / _DYNAMIC_RANGE
    floor = 1.12 * np.maximum(opening(smooth, _FLOOR_CELLS), least) + 1e-16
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
    return tones + _humps(cells, hertz, least + 1e-16)
