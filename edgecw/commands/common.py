"""What several commands build from their settings and flags."""

from __future__ import annotations

import argparse
from pathlib import Path

from edgecw.audio.pcm import Pcm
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


def raw_format(args: argparse.Namespace) -> Pcm | None:
    return None if args.rate is None else Pcm(args.rate, args.channels, args.sample_format or "s16")
