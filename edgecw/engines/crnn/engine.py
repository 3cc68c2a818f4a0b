"""The default engine, after RXCWNN: a CRNN over overlapping windows of one signal's baseband."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from edgecw.engines.crnn.features import FRONT_END, features
from edgecw.engines.crnn.sharpen import Sharpener
from edgecw.engines.interface import Letter, is_thrifty
from edgecw.engines.network.model import Model
from edgecw.engines.network.stitch import Stitcher
from edgecw.signals.finder import Tone, find_tones
from edgecw.signals.window import Window
from edgecw.units import BASEBAND_HZ, Array

_SPEED_MEMORY_S = 15.0


class CrnnReader:
    def __init__(self, model: Model, advance_samples: int, alphabet: str) -> None:
        self._model = model
        self._stitcher = Stitcher(advance_samples)
        self._sharpener = None if is_thrifty(advance_samples) else Sharpener(alphabet)
        self._wpm, self._wpm_until_s = 0.0, 0.0
        self._prepared: dict[tuple[int, float], Array] = {}  # the model's output, for one window's end and pitch

    def prepare(self, window: Window, hz: float) -> Iterator[None]:
        rows = features(window.baseband(hz), self._wpm if window.end_s < self._wpm_until_s else None)
        yield
        self._prepared = {(window.end, hz): self._model.run("read", rows=rows[None, None])["frames"]}

    def read(self, window: Window, hz: float) -> list[Letter]:
        if (window.end, hz) not in self._prepared:
            list(self.prepare(window, hz))
        frames = self._model.probabilities(self._prepared.pop((window.end, hz)))
        if window.is_glance:  # only plain letters are wanted, and those need no sharpening
            return self._stitcher.letters(window, self._stitcher.add(window, frames))
        if self._sharpener:
            frames = self._sharpener.sharpen(window.baseband(hz), frames, window.live_at(BASEBAND_HZ))
        letters = self._stitcher.letters(window, self._stitcher.add(window, frames))
        speeds = [letter.wpm for letter in letters if letter.morse > 0.95 and letter.confidence > 0.5][-9:]
        if len(speeds) >= 3:
            self._wpm, self._wpm_until_s = sorted(speeds)[len(speeds) // 2], window.end_s + _SPEED_MEMORY_S
        return letters


class CrnnEngine:
    name = "crnn"
    glances = True
    evidence_to_open = 6.0
    modesty = 2.0  # measured with `tools.benchmark confidence`

    def __init__(self, model: Model, advance_samples: int, alphabet: str) -> None:
        self._model, self.advance_samples, self._alphabet = model, advance_samples, alphabet

    def find(self, window: Window) -> list[Tone]:
        return find_tones(window)

    def reader(self) -> CrnnReader:
        return CrnnReader(self._model, self.advance_samples, self._alphabet)


def load(model: Path | None, advance_samples: int, alphabet: str) -> CrnnEngine:
    return CrnnEngine(Model.load(model, "crnn", FRONT_END, alphabet), advance_samples, alphabet)
