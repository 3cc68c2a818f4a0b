"""Cuts a stream of audio into windows, for a follower or a skimmer to copy."""

from __future__ import annotations

import copy
import itertools
import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from edgecw.engines import load_engine
from edgecw.engines.interface import Engine
from edgecw.errors import NoInterpreterError
from edgecw.events import Station
from edgecw.signals.window import Window
from edgecw.stations.copied import Copied
from edgecw.stations.follow import Follower
from edgecw.stations.script import Style
from edgecw.stations.skim import MOST_STATIONS, Skimmer
from edgecw.units import FRAME_SAMPLES, RATE_HZ, WINDOW_SAMPLES, Array

_TRAILING_SAMPLES = 10240  # silence after the end, which shows that the last letter is whole
_LARGEST_SAMPLE = 1e12


def _engine(name: str | None, model: Path | None, advance_samples: int, alphabet: str) -> tuple[str, Engine]:
    try:
        return name or "crnn", load_engine(name or "crnn", model, advance_samples, alphabet)
    except NoInterpreterError as error:
        if name or model:
            raise
        logging.getLogger("edgecw").warning("%s: using the som engine, which needs stronger signals", error)
        return "som", load_engine("som", None, advance_samples, alphabet)


class Listener:
    """What the public Decoder wraps. Its arguments have been checked, and it tells more of each letter."""

    def __init__(
        self,
        *,
        pitch_hz: float | None,
        skim: bool,
        engine: str | None,
        model: Path | None,
        advance_samples: int,
        style: Style,
    ) -> None:
        self.pitch_hz, self.max_stations, self._skim = pitch_hz, MOST_STATIONS, skim
        self.engine, self._engine = _engine(engine, model, advance_samples, style.alphabet)
        self._style = style
        self._channel_numbers = itertools.count()
        self._recent = np.zeros(2 * WINDOW_SAMPLES, np.float32)
        self._earlier_samples = self._samples = 0  # before and since the last flush
        self._filled = self._stepped = 0
        self._has_copied = False
        self._start_afresh()

    @property
    def dropped_stations(self) -> int:
        return self._copier.dropped

    def feed(self, audio: Array) -> list[Copied]:
        copied, advance = [], self._engine.advance_samples
        while len(audio):
            part, audio = np.split(audio, [advance - self._samples % advance])
            if self._filled + len(part) > len(self._recent):
                self._recent[:WINDOW_SAMPLES] = self._recent[self._filled - WINDOW_SAMPLES : self._filled]
                self._filled = WINDOW_SAMPLES
            self._recent[self._filled : self._filled + len(part)] = np.where(abs(part) < _LARGEST_SAMPLE, part, 0)
            self._filled += len(part)
            self._samples += len(part)
            if self._samples % advance == 0:
                copied += self._step(Window(self._recent[: self._filled], self._samples))
        return copied

    def flush(self) -> list[Copied]:
        copied = []
        if self._samples:
            trailing = _TRAILING_SAMPLES + -self._samples % 1024
            copied = self._step(Window(self._recent[: self._filled], self._samples, trailing))
        self._start_afresh()
        return copied

    def stations(self, *, fresh: bool = False) -> list[Station]:
        copier, beyond = self._copier, self._samples % FRAME_SAMPLES
        end = self._samples - beyond
        if fresh and not self._skim and end - self._stepped >= 2048:
            copier = copy.deepcopy(copier, {id(self._engine): self._engine})
            early = copier.step(Window(self._recent[: self._filled - beyond], end))
            ahead = "".join(one.text.text for one in early)
            return [replace(station, draft=ahead + station.draft) for station in copier.stations(end / RATE_HZ)]
        return copier.stations(self._stepped / RATE_HZ)

    def _start_afresh(self) -> None:
        self._copier = (
            Skimmer(self._engine, self._style, self._channel_numbers)
            if self._skim
            else Follower(self._engine, self._style)
        )
        self._earlier_samples += self._samples
        self._samples = self._stepped = self._filled = 0
        self._space_due = self._has_copied and not self._skim

    def _step(self, window: Window) -> list[Copied]:
        if isinstance(self._copier, Skimmer):
            self._copier.max_stations = self.max_stations
        else:
            self._copier.pitch_hz = self.pitch_hz
        self._stepped, copied = self._samples, []
        for one in self._copier.step(window):
            t = self._earlier_samples / RATE_HZ + min(max(one.text.t, 0), self._samples / RATE_HZ)
            text = replace(one.text, t=round(t, 3), text=" " * self._space_due + one.text.text)
            copied.append(replace(one, text=text))
            self._has_copied, self._space_due = True, False
        return copied
