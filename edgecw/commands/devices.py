"""edgecw devices: list the sound cards that can record."""

from __future__ import annotations

import argparse
import logging

from edgecw.audio.drivers.portaudio import input_names


def main(args: argparse.Namespace) -> int:
    names = input_names()
    for name in names:
        print(name)
    if not names:
        logging.getLogger("edgecw").warning("no sound card can record; `edgecw doctor` says why")
    return 0
