"""What several commands build from their settings and flags."""

from __future__ import annotations

from pathlib import Path

from edgecw.config.settings import DecoderSettings
from edgecw.stations.listener import Listener
from edgecw.stations.script import Style


def make_listener(settings: DecoderSettings) -> Listener:
    return Listener(
        pitch_hz=settings.pitch_hz,
        skim=settings.skim,
        engine=settings.engine,
        model=Path(settings.model) if settings.model else None,
        style=Style(settings.literal, settings.alphabet),
        advance_samples=settings.advance_samples,
    )
