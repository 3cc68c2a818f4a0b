"""Builds the listener that the settings ask for."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from pathlib import Path

from edgecw.audio.iq.band import IqBand
from edgecw.config.settings import Config, DecoderSettings
from edgecw.engines import load_engine
from edgecw.engines.interface import Engine
from edgecw.stations.listener import Listener, Listens
from edgecw.stations.script import Style
from edgecw.units import WINDOW_SAMPLES

_MOST_PROCESSES = 8
_BAND_ADVANCE_SAMPLES = (
    WINDOW_SAMPLES * 13 // 16
)  # under a third of the usual cost, for text that comes up to 4 s later


def _engine_maker(settings: DecoderSettings, usual_advance_samples: int) -> Callable[[], Engine]:
    model, advance_samples = (
        Path(settings.model) if settings.model else None,
        settings.advance_samples or usual_advance_samples,
    )
    return functools.partial(load_engine, settings.engine, model, advance_samples, settings.alphabet)


def make_listener(settings: DecoderSettings) -> Listener:
    """For audio."""
    engine = _engine_maker(settings, WINDOW_SAMPLES // 4)()
    listener = Listener(engine, Style(settings.literal, settings.alphabet), settings.skim)
    listener.orders.pitch_hz = settings.pitch_hz
    return listener


def cores() -> int:
    return min(
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MOST_PROCESSES
    )


def listener_for(band: IqBand | None, config: Config, live: bool, processes: int | None = None) -> Listens:
    if band is None:
        return make_listener(config.decoder)
    from edgecw.wide.listener import BandListener

    engine, style = (
        _engine_maker(config.decoder, _BAND_ADVANCE_SAMPLES),
        Style(config.decoder.literal, config.decoder.alphabet),
    )
    return BandListener(
        band, engine, style, digital=config.iq.digital_segments, live=live, processes=processes or cores()
    )
