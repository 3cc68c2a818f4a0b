"""Opens the recording or the live source that the settings and flags name."""

from __future__ import annotations

import argparse

from edgecw.audio.card import Card
from edgecw.audio.files import Recording
from edgecw.audio.iq.band import IqSetup
from edgecw.audio.pcm import Pcm
from edgecw.audio.source import Playback, Source
from edgecw.config.settings import Config

_COMPLEX_FORMATS = {"cu8": "u8", "cs16": "s16", "cf32": "f32"}


def _iq_setup(config: Config) -> IqSetup | None:
    return IqSetup(config.iq.center_khz, config.iq.width_khz) if config.iq.enabled else None


def _raw(config: Config, args: argparse.Namespace) -> Pcm | None:
    if getattr(args, "rate", None) is None:
        return None
    named = args.sample_format or "s16"
    return Pcm(args.rate, 2 if config.iq.enabled else args.channels, _COMPLEX_FORMATS.get(named, named))


def open_recording(path: str, config: Config, args: argparse.Namespace) -> Recording:
    return Recording(path, _raw(config, args), _iq_setup(config))


def open_source(config: Config, args: argparse.Namespace) -> Source:
    if args.input:
        return Playback(args.input, _raw(config, args), _iq_setup(config))
    return Card(config.audio.device)
