"""The streaming decoder: samples in, text out."""

from __future__ import annotations

import copy
import itertools
import logging
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from edgecw.engines import load_engine
from edgecw.errors import NoInterpreterError
from edgecw.events import Station, Text
from edgecw.signals.follow import Follower
from edgecw.signals.skim import MOST_STATIONS, Skimmer
from edgecw.signals.window import Window
from edgecw.units import FRAME_SAMPLES, HIGHEST_PITCH_HZ, LOWEST_PITCH_HZ, RATE_HZ, WINDOW_SAMPLES

_TRAILING_SAMPLES = 10240  # silence after the end, which shows that the last letter is whole
_LARGEST_SAMPLE = 1e12


class Decoder:
    """Turns mono audio at 8,000 samples a second, at any level, into text.

    Once its model is loaded it does no I/O and reads no clock, and the text does not depend on how the samples
    are cut into chunks. Use it from one thread at a time.

    pitch_hz: copy only the tone at this pitch.
    skim: copy every station, each on its own channel.
    engine: "crnn", "stream", "som" or "morsenet". By default crnn, or som where there is no TFLite interpreter.
    model: a .tflite file to use in place of the shipped one, with its manifest beside it.
    advance_samples: from one window to the next, for crnn and morsenet: a multiple of 128 from 2,048 to 32,768.
    """

    def __init__(
        self,
        *,
        pitch_hz: float | None = None,
        skim: bool = False,
        engine: str | None = None,
        model: str | os.PathLike[str] | None = None,
        advance_samples: int = WINDOW_SAMPLES // 4,
    ) -> None:
        if advance_samples not in range(2048, WINDOW_SAMPLES // 2 + 1, FRAME_SAMPLES):
            raise ValueError(f"advance_samples must be a multiple of 128 from 2048 to 32768, not {advance_samples}")
        self._skim, self._max_stations = skim, MOST_STATIONS
        self.pitch_hz = pitch_hz
        self._engine_name = engine or "crnn"
        try:
            self._engine = load_engine(self._engine_name, Path(model) if model else None, int(advance_samples))
        except NoInterpreterError as error:
            if engine or model:
                raise
            logging.getLogger("edgecw").warning("%s: using the som engine, which needs stronger signals", error)
            self._engine_name = "som"
            self._engine = load_engine("som", None, advance_samples)
        self._channel_numbers = itertools.count()
        self._recent = np.zeros(2 * WINDOW_SAMPLES, np.float32)
        self._earlier_samples = self._samples = 0  # before and since the last flush
        self._filled = self._stepped = 0
        self._has_copied = False
        self._start_afresh()

    @property
    def engine(self) -> str:
        """The name of the engine in use."""
        return self._engine_name

    @property
    def pitch_hz(self) -> float | None:
        """The pitch that the copy is held to, or None to follow the conversation. It may be set at any time."""
        return self._pitch_hz

    @pitch_hz.setter
    def pitch_hz(self, hz: float | None) -> None:
        if hz is not None and not LOWEST_PITCH_HZ <= hz <= HIGHEST_PITCH_HZ:
            raise ValueError(f"the pitch must be from {LOWEST_PITCH_HZ:.0f} to {HIGHEST_PITCH_HZ:.0f} Hz, not {hz}")
        if hz is not None and self._skim:
            raise ValueError("a pitch cannot be held while skimming")
        self._pitch_hz = hz

    @property
    def max_stations(self) -> int:
        """While skimming, only this many of the strongest stations are copied. It may be set at any time."""
        return self._max_stations

    @max_stations.setter
    def max_stations(self, count: int) -> None:
        if count not in range(1, MOST_STATIONS + 1):
            raise ValueError(f"max_stations must be from 1 to {MOST_STATIONS}, not {count}")
        self._max_stations = count

    @property
    def dropped_stations(self) -> int:
        """How many stations `max_stations` is leaving out now."""
        return self._listener.dropped

    def feed(self, samples: ArrayLike) -> list[Text]:
        """Take the next samples, and return the text that has become final. NaN and infinity count as silence."""
        audio = np.asarray(samples)
        if audio.ndim != 1 or audio.dtype.kind not in "fiu":
            raise ValueError(f"samples must be one row of real numbers, not {audio.dtype} of shape {audio.shape}")
        texts, advance = [], self._engine.advance_samples
        while len(audio):
            part, audio = np.split(audio, [advance - self._samples % advance])
            if self._filled + len(part) > len(self._recent):
                self._recent[:WINDOW_SAMPLES] = self._recent[self._filled - WINDOW_SAMPLES : self._filled]
                self._filled = WINDOW_SAMPLES
            self._recent[self._filled : self._filled + len(part)] = np.where(abs(part) < _LARGEST_SAMPLE, part, 0)
            self._filled += len(part)
            self._samples += len(part)
            if self._samples % advance == 0:
                texts += self._step(Window(self._recent[: self._filled], self._samples))
        return texts

    def flush(self) -> list[Text]:
        """End the audio, and return the rest of its text. Audio fed afterwards is never joined to it."""
        texts = []
        if self._samples:
            trailing = _TRAILING_SAMPLES + -self._samples % 1024
            texts = self._step(Window(self._recent[: self._filled], self._samples, trailing))
        self._start_afresh()
        return texts

    def stations(self, *, fresh: bool = False) -> list[Station]:
        """The stations being copied, by pitch; at most one unless skimming.

        They date from the last window. `fresh` reads one more, up to the last sample, and changes no final text.
        """
        listener, beyond = self._listener, self._samples % FRAME_SAMPLES
        end = self._samples - beyond
        if fresh and not self._skim and end - self._stepped >= 2048:
            listener = copy.deepcopy(listener, {id(self._engine): self._engine})
            early = listener.step(Window(self._recent[: self._filled - beyond], end))
            ahead = "".join(text.text for text in early)
            return [replace(station, draft=ahead + station.draft) for station in listener.stations(end / RATE_HZ)]
        return listener.stations(self._stepped / RATE_HZ)

    def _start_afresh(self) -> None:
        self._listener = Skimmer(self._engine, self._channel_numbers) if self._skim else Follower(self._engine)
        self._earlier_samples += self._samples
        self._samples = self._stepped = self._filled = 0
        self._space_due = self._has_copied and not self._skim

    def _step(self, window: Window) -> list[Text]:
        if isinstance(self._listener, Skimmer):
            self._listener.max_stations = self._max_stations
        else:
            self._listener.pitch_hz = self._pitch_hz
        self._stepped, texts = self._samples, []
        for text in self._listener.step(window):
            t = self._earlier_samples / RATE_HZ + min(max(text.t, 0), self._samples / RATE_HZ)
            texts.append(replace(text, t=round(t, 3), text=" " * self._space_due + text.text))
            self._has_copied, self._space_due = True, False
        return texts
