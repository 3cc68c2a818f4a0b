"""The default engine's finder beside morsenet's detector, on the same windows."""

from __future__ import annotations

import argparse
import random

import numpy as np

from edgecw.engines import load_engine
from edgecw.signals.window import Window
from edgecw.units import WINDOW_S, WINDOW_SAMPLES
from tools.benchmark.common import ragchew
from tools.simulate.audio import keyed, on_air

_SNRS_DB = (0, -8, -12, -14, -16)
_TRIALS = 100


def _trial(snr_db: float, seed: int) -> tuple[Window, float]:
    rng = random.Random(seed)
    hz = rng.uniform(300, 3400)
    audio = on_air(keyed(ragchew(WINDOW_S + 4, rng.uniform(15, 35), seed), hz, snr_db), seed=seed)
    return Window(audio[:WINDOW_SAMPLES], WINDOW_SAMPLES), hz


def main(args: argparse.Namespace) -> None:
    for name in ("crnn", "morsenet"):
        engine, others = load_engine(name, None, WINDOW_SAMPLES // 4), []
        print(f"{name:9}", end="")
        for snr_db in _SNRS_DB:
            trials = (_trial(snr_db, args.seed * _TRIALS + n) for n in range(_TRIALS))
            right = [[abs(tone.hz - hz) < 25 for tone in engine.find(window)] for window, hz in trials]
            others += [tones.count(False) for tones in right]
            print(f"  {snr_db} dB: {np.mean([any(tones) for tones in right]):4.0%}", end="")
        print(f"   false tones in a window: {np.mean(others):.2f}")
