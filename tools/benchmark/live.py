"""Live copy beside `decode`: how soon letters are final, how many more are wrong, and what it costs."""

from __future__ import annotations

import argparse
import time

import numpy as np

from edgecw import Decoder
from edgecw.units import RATE_HZ, Array
from tools.exam import scenes
from tools.exam.exam import error_rates

_BLOCK_SAMPLES = 200  # as from a sound card
_SCENES = ("speed/8", "speed/40", "weak/-10", "fist/", "air/turns", "air/static", "fading/paddle-slow/0", "talk/")
_TIMED_OVERS = 12


def _copy(audio: Array, live: bool) -> tuple[str, list[float], float]:
    """The text, each letter's delay, and the CPU seconds."""
    decoder, text, delays_s = Decoder(live=live), "", []
    began_s = time.process_time()
    for end in range(_BLOCK_SAMPLES, len(audio) + _BLOCK_SAMPLES, _BLOCK_SAMPLES):
        for final in decoder.feed(audio[end - _BLOCK_SAMPLES : end]):
            text += final.text
            delays_s.append(end / RATE_HZ - final.t)
    return text + "".join(final.text for final in decoder.flush()), delays_s, time.process_time() - began_s


def main(args: argparse.Namespace) -> None:
    make, rng = scenes.single(scenes.two_overs, (20, 20), 5), np.random.default_rng(args.seed)
    overs = [np.append(make(rng).audio, rng.normal(size=3 * RATE_HZ)) for _ in range(_TIMED_OVERS)]
    runs = [{live: _copy(audio, live) for live in (False, True)} for audio in overs]
    for live in (False, True):
        median_s, late_s, latest_s = np.percentile([s for run in runs for s in run[live][1]], (50, 90, 100))
        cores = sum(run[live][2] for run in runs) / sum(map(len, overs)) * RATE_HZ
        delay = f"median {median_s:.2f} s, 90 % {late_s:.2f} s, most {latest_s:.2f} s"
        print(f"live {live!s:5}  delay: {delay}; {cores:.2%} of a core")
    for name in (name for name in scenes.SCENES if name.startswith(_SCENES)):
        clips = scenes.clips(name, args.seed)
        waiting, at_once = (
            error_rates([(c.text, _copy(c.audio, live)[0]) for c in clips])["cer"] for live in (False, True)
        )
        print(f"{name:24} cer {waiting:5.2f}, live {at_once:5.2f}")
