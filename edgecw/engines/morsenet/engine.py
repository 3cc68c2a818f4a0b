"""Detection and recognition in one network, after MorseNet (Li, Wang and You)."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from edgecw.engines.interface import Letter, Reader
from edgecw.engines.morsenet.spectrogram import BIN_HZ, COLUMNS, FRONT_END, REGION_ROWS, ROW_HZ, magnitudes, picture
from edgecw.engines.network.frames import sigmoid
from edgecw.engines.network.model import Model
from edgecw.engines.network.stitch import Stitcher
from edgecw.signals.finder import Tone
from edgecw.signals.sliding import running_max
from edgecw.signals.window import Window
from edgecw.units import HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, RATE_HZ, Array

_FIRST_BIN, BINS = 10, 286
_FIRST_ROW_HZ = (_FIRST_BIN + 0.5) * BIN_HZ
_ON_LINE = 0.3


def read_region(model: Model, shared: Array, row: int) -> Array:
    """The recognition branch's output for the region around `row` of the shared feature map."""
    top = min(max(row - REGION_ROWS // 2, 0), len(shared) - REGION_ROWS)
    region = shared[top : top + REGION_ROWS].transpose(1, 0, 2)
    return model.run("read", rows=region.reshape(1, 1, len(region), -1))["frames"]


class MorsenetEngine:
    name = "morsenet"
    glances = False
    evidence_to_open = 6.0
    modesty = 1.0

    def __init__(self, model: Model, advance_samples: int) -> None:
        self._model, self.advance_samples = model, advance_samples
        self._window: Window | None = None
        self._maps: dict[str, Array] = {}

    def _look(self, window: Window) -> dict[str, Array]:
        """The shared convolutions run once for each window, however many stations it holds."""
        if window is not self._window:
            spectra = magnitudes(window.samples, RATE_HZ, slice(_FIRST_BIN, _FIRST_BIN + BINS))
            self._window = window
            self._maps = {**self._model.run("detect", picture=picture(spectra)[None]), "spectra": spectra}
        return self._maps

    def find(self, window: Window) -> list[Tone]:
        maps = self._look(window)
        recent = maps["centerlines"][0, :, COLUMNS * 3 // 8 :]
        heat = sigmoid(recent[..., 0])
        scores = np.sort(heat, axis=1)[:, -2:].mean(axis=1)
        # Non-maximum suppression: regions all have one height, so overlap is distance in rows.
        best = (scores > _ON_LINE) & (scores >= running_max(scores, 3, 1))
        tones = []
        for row in np.flatnonzero(best):
            hz = float(_FIRST_ROW_HZ + ROW_HZ * (row + np.average(recent[row, :, 1], weights=heat[row] ** 2)))
            power = float(np.mean(maps["spectra"][2 * row : 2 * row + 2, :, 0] ** 2))
            if LOWEST_PITCH_HZ - BIN_HZ < hz < HIGHEST_PITCH_HZ + BIN_HZ:
                tones.append(Tone(hz, power, float(scores[row] / _ON_LINE)))
        return sorted(tones, key=lambda tone: -tone.power)

    def frames(self, window: Window, hz: float) -> Array:
        row = round((hz - _FIRST_ROW_HZ) / ROW_HZ)
        return self._model.probabilities(read_region(self._model, self._look(window)["shared"][0], row))

    def reader(self) -> RegionReader:
        return RegionReader(self)


class RegionReader(Reader):
    def __init__(self, engine: MorsenetEngine) -> None:
        self._engine = engine
        self._stitcher = Stitcher(engine.advance_samples)

    def read(self, window: Window, hz: float) -> list[Letter]:
        return self._stitcher.letters(window, self._stitcher.add(window, self._engine.frames(window, hz)))


def load(model: Path | None, advance_samples: int, alphabet: str) -> MorsenetEngine:
    return MorsenetEngine(Model.load(model, "morsenet", FRONT_END, alphabet), advance_samples)
