"""CPU and memory, beside other decoders on the same audio, and where edgecw's time goes."""

from __future__ import annotations

import argparse
import compileall
import cProfile
import pstats
import shutil
import sys
import tempfile
from pathlib import Path

import soundfile
import soxr

import edgecw
from edgecw.audio.files import Recording
from edgecw.units import RATE_HZ
from tools.benchmark.common import EDGECW, Cost, busy_band, cost_of

_ROUNDS = 5
_MULTIMON_HZ = 22050
_STAGES = {
    "resampling": [("convert.py", "convert")],
    "finding": [("band.py", "update")],
    "features": [("window.py", "baseband"), ("features.py", "features")],
    "model": [("model.py", "run")],
    "stitching": [
        ("stitch.py", "add"),
        ("stitch.py", "letters"),
        ("model.py", "probabilities"),
        ("sharpen.py", "sharpen"),
    ],
}


def _commands(folder: Path, seed: int) -> dict[str, list[str | Path]]:
    one = busy_band(600, 1, seed)
    recordings = {
        "one": one,
        "weak": busy_band(600, 1, seed, snr_db=-10),
        "minute": one[: 60 * RATE_HZ],
        "short": one[: 10 * RATE_HZ],
        "empty": busy_band(600, 0, seed),
        "few": one[: 120 * RATE_HZ],
        "many": busy_band(120, 16, seed),
    }
    for name, audio in recordings.items():
        soundfile.write(folder / f"{name}.wav", audio, RATE_HZ)
    soundfile.write(folder / "card.wav", soxr.resample(recordings["few"], RATE_HZ, 48000), 48000)
    soundfile.write(folder / "one.raw", soxr.resample(one, RATE_HZ, _MULTIMON_HZ), _MULTIMON_HZ, "PCM_16")
    with soundfile.SoundFile(folder / "hour.wav", "w", RATE_HZ, 1) as hour:
        for _ in range(6):
            hour.write(one)
    pycw = [sys.executable, "-m", "pycw", "-d"]
    return {
        "crnn, 10 min": [*EDGECW, folder / "one.wav"],
        "pycw, 10 min": [*pycw, folder / "one.wav"],
        "som, 10 min": [*EDGECW, "--engine", "som", folder / "one.wav"],
        "multimon-ng, 10 min": ["multimon-ng", "-q", "-a", "MORSE_CW", "-t", "raw", folder / "one.raw"],
        "crnn, 10 min at -10 dB": [*EDGECW, folder / "weak.wav"],
        "crnn, 10 min of noise": [*EDGECW, folder / "empty.wav"],
        "crnn, 1 min": [*EDGECW, folder / "minute.wav"],
        "crnn, 10 s": [*EDGECW, folder / "short.wav"],
        "pycw, 10 s": [*pycw, folder / "short.wav"],
        "skim 1 station, 2 min": [*EDGECW, "--skim", folder / "few.wav"],
        "skim 16 stations, 2 min": [*EDGECW, "--skim", folder / "many.wav"],
    }


def _stage_shares(path: Path) -> dict[str, float]:
    decoder = edgecw.Decoder()
    with cProfile.Profile() as profile:
        for audio in Recording(str(path)).audio():
            decoder.feed(audio)
    report = pstats.Stats(profile)
    spent = {
        (Path(file).name, name): row[3] for (file, _, name), row in vars(report)["stats"].items() if "edgecw" in file
    }
    shares = {
        stage: sum(spent.get(part, 0) for part in parts) / vars(report)["total_tt"] for stage, parts in _STAGES.items()
    }
    return {**shares, "the rest": 1 - sum(shares.values())}


def main(args: argparse.Namespace) -> None:
    if not shutil.which("multimon-ng"):
        sys.exit("multimon-ng and pycw are needed; `make benchmark` installs them")
    compileall.compile_dir(Path(edgecw.__file__).parent, quiet=1)  # as pip has done for pycw
    with tempfile.TemporaryDirectory() as scratch:
        commands = _commands(Path(scratch), args.seed)
        # In turns, and the best of each, so that a busy moment does not count against one of them.
        rounds = [{name: cost_of(command) for name, command in commands.items()} for _ in range(_ROUNDS)]
        best: dict[str, Cost] = {
            name: min((costs[name] for costs in rounds), key=lambda c: c.cpu_s) for name in commands
        }
        best["crnn, 1 h"] = cost_of([*EDGECW, Path(scratch) / "hour.wav"])
        shares = _stage_shares(Path(scratch) / "card.wav")
    for name, cost in best.items():
        print(f"{name:26} CPU {cost.cpu_s:6.2f} s   wall {cost.wall_s:6.2f} s   peak {cost.peak_mb:4.0f} MB")
    print()
    for name, other in (
        ("crnn, 10 min", "pycw, 10 min"),
        ("crnn, 10 min at -10 dB", "pycw, 10 min"),
        ("som, 10 min", "pycw, 10 min"),
        ("crnn, 10 min", "multimon-ng, 10 min"),
        ("som, 10 min", "multimon-ng, 10 min"),
        ("crnn, 10 min of noise", "crnn, 10 min"),
        ("crnn, 10 min", "crnn, 1 min"),
        ("crnn, 1 h", "crnn, 10 min"),
        ("crnn, 10 s", "pycw, 10 s"),
        ("skim 16 stations, 2 min", "skim 1 station, 2 min"),
    ):
        print(f"{name} / {other}: {best[name].cpu_s / best[other].cpu_s:.2f}")
    print("\none station at 48 kHz:", ", ".join(f"{stage} {share:.0%}" for stage, share in shares.items()))
