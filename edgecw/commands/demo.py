"""edgecw demo: copy the bundled recording."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

RECORDING = str(Path(__file__).resolve().parent.parent / "demo.flac")


def main(args: argparse.Namespace) -> int:
    from edgecw.commands import decode, run

    given = {**vars(args), "rate": None}
    if args.fast or not sys.stdout.isatty():
        return decode.main(argparse.Namespace(**given, files=[RECORDING], jobs=1, plot=None, spots=False))
    return run.main(argparse.Namespace(**given, input=RECORDING, config=None))
