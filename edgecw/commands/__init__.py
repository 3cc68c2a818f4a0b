"""One module for each subcommand, with a `main` that returns the exit status."""

from __future__ import annotations

import argparse

from edgecw.audio.pcm import Pcm
from edgecw.decoder import Decoder
from edgecw.settings import DecoderSettings


def make_decoder(settings: DecoderSettings) -> Decoder:
    return Decoder(
        pitch_hz=settings.pitch_hz,
        skim=settings.skim,
        engine=settings.engine,
        model=settings.model,
        advance_samples=settings.advance_samples,
    )


def raw_format(args: argparse.Namespace) -> Pcm | None:
    return None if args.rate is None else Pcm(args.rate, args.channels, args.sample_format)
