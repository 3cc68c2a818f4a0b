"""Puts frequencies together into receiver audio or I/Q."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import fft

from tools.exam import scenes
from tools.exam.bands.frequencies import NARROW, SECONDS, Frequency, Sender, contest, other_mode, weekday
from tools.exam.scenes import Rng


@dataclass(frozen=True)
class Scene:
    clips: int
    rate: int  # 8000 is receiver audio; any other is I/Q
    span: tuple[float, float]
    kinds: tuple[tuple[Callable[[Rng, float], Frequency], int], ...]
    apart_hz: float
    image_db: float | None = None  # a sound card's mirror image, with a spike at the centre


SCENES = {
    "contest/audio": Scene(8, 8000, (400, 3200), ((contest, 7),), 200),
    "weekday/audio": Scene(10, 8000, (400, 3200), ((weekday, 4), (other_mode, 1)), 300),
    "wide/contest": Scene(1, 96000, (-44000, 44000), ((contest, 200), (other_mode, 6)), 200),
    "wide/weekday": Scene(1, 192000, (-90000, 90000), ((weekday, 40), (other_mode, 40)), 300),
    "wide/sound-card": Scene(1, 48000, (-21000, 21000), ((contest, 30), (weekday, 10)), 300, -30),
    "wide/empty": Scene(1, 192000, (-90000, 90000), ((other_mode, 20),), 300),
}


def make(name: str, seed: int, clip: int) -> tuple[np.ndarray, list[Sender]]:
    scene, rng = SCENES[name], np.random.default_rng([seed, zlib.crc32(name.encode()), clip])
    n, half = SECONDS * scene.rate, SECONDS * NARROW // 2
    taken: list[float] = []
    senders: list[Sender] = []
    spectrum = np.zeros(n, np.complex64)
    for kind, count in scene.kinds:
        for _ in range(count):
            hz = rng.uniform(*scene.span)
            while any(abs(hz - other) < scene.apart_hz for other in taken):
                hz = rng.uniform(*scene.span)
            taken.append(hz)
            here = kind(rng, hz)
            senders += here.senders
            bins = np.arange(-half, half)
            spectrum[(bins + round(hz * SECONDS)) % n] += fft.fft(here.samples, norm="forward")[bins]
    iq = fft.ifft(spectrum, norm="forward")
    iq += rng.standard_normal(2 * n, np.float32).view(np.complex64) * np.float32((scene.rate / 2500 / 2) ** 0.5)
    if scene.rate == scenes.RATE:  # the noise below 0 Hz is not the receiver's
        samples = fft.ifft(fft.fft(iq) * (fft.fftfreq(n) > 0)).real
    else:
        if scene.image_db:
            iq += 10 ** (scene.image_db / 20) * np.exp(2j * np.pi * rng.random()) * iq.conj() + 50
        samples = np.c_[iq.real, iq.imag]
    return 0.7 * samples / np.abs(samples).max(), senders


def write(name: str, seed: int, folder: Path) -> dict[Path, list[Sender]]:
    truth = {}
    for clip in range(SCENES[name].clips):
        path = folder / f"{name.replace('/', '-')}-{clip}.wav"
        samples, truth[path] = make(name, seed, clip)
        soundfile.write(path, samples, SCENES[name].rate, "PCM_16")
        path.with_suffix(".json").write_text(json.dumps([asdict(sender) for sender in truth[path]]))
    return truth
