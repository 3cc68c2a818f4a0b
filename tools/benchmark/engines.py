"""Each engine's delay, CPU, memory and model size, and the som engine's reject rate."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import soundfile
import soxr
from rapidfuzz.distance import Levenshtein

from edgecw import Decoder
from edgecw.engines import ENGINES
from edgecw.engines.network.model import shipped
from edgecw.morse import REJECT
from edgecw.units import RATE_HZ
from tools.benchmark.common import EDGECW, busy_band, cost_of, ragchew
from tools.exam import exam, scenes
from tools.simulate.audio import keyed, on_air

_LIVE_S = 45
_CARD_HZ, _CARD_BLOCK = 48000, 1200


def _delays_s(engine: str, seed: int) -> list[float]:
    """From each last key-up to its line on the daemon's output, with audio that arrives as a sound card's does."""
    keying = ragchew(_LIVE_S, 20, seed)
    audio = soxr.resample(on_air(keyed(keying, 700, 10), after_s=5, seed=seed), RATE_HZ, _CARD_HZ)
    samples = (np.repeat(audio, 2) * 32767).astype("<i2").reshape(-1, 2)
    command = [
        *EDGECW[:-1],
        "run",
        "--input=-",
        f"--rate={_CARD_HZ}",
        "--channels=2",
        "--format=jsonl",
        f"--engine={engine}",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as daemon:
        began_s = time.monotonic() + 1.5

        def play() -> None:
            assert daemon.stdin
            with daemon.stdin:
                for end in range(_CARD_BLOCK, len(samples), _CARD_BLOCK):
                    time.sleep(max(0, began_s + end / _CARD_HZ - time.monotonic()))
                    daemon.stdin.write(samples[end - _CARD_BLOCK : end].tobytes())
                    daemon.stdin.flush()

        threading.Thread(target=play).start()
        heard = [(json.loads(line)["text"].strip(), time.monotonic() - began_s) for line in daemon.stdout or ()]
    sent = [(sign, end_s) for sign, _, end_s in keying.signs if sign != " "]
    same = Levenshtein.editops([sign for sign, _ in sent], [sign for sign, _ in heard]).as_matching_blocks()
    return [heard[block.b + n][1] - sent[block.a + n][1] for block in same for n in range(block.size)]


def _som_errors_and_rejects(seed: int) -> tuple[float, float]:
    pairs = []
    for clip in [
        clip for name in ("fist/straight", "fist/bug", "fading/hand-slow/10") for clip in scenes.clips(name, seed)
    ]:
        decoder = Decoder(engine="som")
        pairs.append((clip.text, "".join(text.text for text in decoder.feed(clip.audio) + decoder.flush())))
    rejects = 100 * sum(got.count(REJECT) for _, got in pairs) / sum(len(sent.replace(" ", "")) for sent, _ in pairs)
    return exam.error_rates(pairs)["letters"] - rejects, rejects


def main(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        one, sparse = Path(scratch) / "one.wav", Path(scratch) / "sparse.wav"
        soundfile.write(one, busy_band(300, 1, args.seed), RATE_HZ)
        band = np.concatenate([clip.audio for clip in scenes.clips("band/sparse", args.seed)])
        soundfile.write(sparse, band / np.abs(band).max(), RATE_HZ)
        for engine in ENGINES:
            cost, skim = (
                cost_of([*EDGECW, "--engine", engine, one]),
                cost_of([*EDGECW, "--engine", engine, "--skim", sparse]),
            )
            model, delays_s = shipped(f"{engine}.tflite"), _delays_s(engine, args.seed)
            print(
                f"{engine:9} delay 95% {np.percentile(delays_s, 95):.2f} s, most {max(delays_s):.2f} s"
                f"   one station {300 / cost.cpu_s:4.0f} x real time, {cost.peak_mb:3.0f} MB"
                f"   band/sparse {len(band) / RATE_HZ / skim.cpu_s:4.0f} x"
                f"   model {model.stat().st_size // 1024 if model.exists() else 0} KiB"
            )
            sys.stdout.flush()
    print("som on hand-sent code: {:.1f} % errors, {:.1f} % rejects".format(*_som_errors_and_rejects(args.seed)))
