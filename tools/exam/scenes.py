"""Seeded receiver audio with known text. For measuring a decoder, never for training one.

SNR is key-down carrier power over the noise power in 2500 Hz.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import signal

RATE = 8000
LETTERS, DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
CODE = dict(
    zip(
        LETTERS + DIGITS + ".,?/=+",
        """
    .- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- -..-
    -.-- --.. ----- .---- ..--- ...-- ....- ..... -.... --... ---.. ----. .-.-.- --..-- ..--.. -..-.
    -...- .-.-.""".split(),
        strict=True,
    )
)
# On-air letter counts and word lengths, as published in VE3NEA/DeepCW (data_generation.ipynb).
AIR_COUNTS = dict(
    zip(
        LETTERS + DIGITS + ".,?/=",
        [
            127,
            62,
            69,
            84,
            321,
            55,
            43,
            68,
            130,
            8,
            117,
            100,
            76,
            168,
            126,
            57,
            68,
            95,
            159,
            236,
            61,
            23,
            95,
            16,
            40,
            12,
            11,
            13,
            14,
            33,
            43,
            41,
            8,
            14,
            10,
            14,
            12,
            9,
            16,
            19,
            15,
        ],
        strict=True,
    )
)
AIR_WORD_LENGTHS = [0.1672, 0.2569, 0.1939, 0.1745, 0.0921, 0.025, 0.008, 0.006, 0.004, 0.003]

# Model-written conversation, a line to an over, each after its language. No word list may draw on it.
TALK = Path(__file__).with_name("talk.txt")

Rng = np.random.Generator


@dataclass(frozen=True)
class Fist:
    """Median length in dits and log-normal spread of dit, dah, element gap, letter gap, word gap."""

    length: tuple[float, ...] = (1, 3, 1, 3, 7)
    spread: tuple[float, ...] = (0, 0, 0, 0, 0)
    imbalance: float = 0.0  # spread of the per-sender mark/space bias, in dits


MACHINE = Fist()
STRAIGHT = Fist((1, 3.2, 1.1, 3.6, 8), (0.15, 0.15, 0.15, 0.18, 0.2), 0.1)
BUG = Fist((0.9, 4.5, 1, 3.8, 9), (0.04, 0.18, 0.12, 0.2, 0.2), 0.1)
CROWDED = Fist((1, 3.1, 1, 3.2, 5.4), (0.06, 0.08, 0.08, 0.2, 0.22), 0.1)  # word gaps that overlap letter gaps
# The two styles under which CW Skimmer's error rates were published.
SKIMMER_PADDLE = Fist((1, 3, 1, 3, 6.96), (0.05, 0.016, 0.05, 0.2, 0.2), 0.1)
SKIMMER_HAND = Fist((1, 4.48, 1, 4.48, 7.39), (0.15, 0.3, 0.2, 0.3, 0.2), 0.1)


@dataclass
class Clip:
    audio: np.ndarray
    text: str = ""  # what one listener should copy
    stations: list[tuple[float, str]] = field(default_factory=list)  # (Hz, text), for --skim
    pitch: float | None = None  # handed to the decoder as --pitch


def groups(rng: Rng, chars: int) -> str:
    words: list[str] = []
    while sum(map(len, words)) < chars:
        words.append("".join(rng.choice(list(LETTERS + DIGITS), rng.integers(2, 9))))
    return " ".join(words)


def air_text(rng: Rng, chars: int) -> str:
    share = np.array(list(AIR_COUNTS.values())) / sum(AIR_COUNTS.values())
    lengths = np.array(AIR_WORD_LENGTHS) / sum(AIR_WORD_LENGTHS)
    words: list[str] = []
    while sum(map(len, words)) < chars:
        words.append("".join(rng.choice(list(AIR_COUNTS), 1 + rng.choice(10, p=lengths), p=share)))
    return " ".join(words)


def call(rng: Rng) -> str:
    prefix = rng.choice("K W N DL G F JA VE PA OK SM UA EA I VK ON SP HB".split())
    return f"{prefix}{rng.integers(10)}" + "".join(rng.choice(list(LETTERS), rng.integers(2, 4)))


def cut_number(rng: Rng, below: int) -> str:
    return f"{rng.integers(1, below):03}".replace("0", "T").replace("9", "N")


def over(rng: Rng) -> str:
    a, b = call(rng), call(rng)
    name = rng.choice("ANN JOE HANS YURI MIA TOM PIET KEN".split())
    town = rng.choice("OSLO LYON KYOTO DENVER GRAZ PERTH LEEDS".split())
    return str(
        rng.choice(
            [
                f"CQ CQ CQ DE {a} {a} PSE K",
                f"{a} DE {b} GM UR RST 5{rng.integers(3, 10)}9 = NAME {name} HW? + K",
                f"R R TNX {name} = QTH {town}, RIG {rng.integers(5, 100)}W ES DIPOLE",
                f"{a} 5NN {rng.integers(1, 999)} TU {b}/P TEST",
                f"WX IN {town} IS COLD WITH SOME RAIN. 73 ES GL",
            ]
        )
    )


def key(rng: Rng, text: str, wpm: float, fist: Fist = MACHINE) -> np.ndarray:
    """The keying envelope of `text`, with 5 ms edges."""
    bias, runs = rng.normal(0, fist.imbalance), []

    def run(kind: int) -> None:
        mark = kind < 2
        dits = fist.length[kind] * np.exp(rng.normal(0, fist.spread[kind])) + (bias if mark else -bias)
        runs.append(np.full(round(max(dits, 0.2) * 1.2 / wpm * RATE), float(mark)))

    for word in text.split():
        for i, letter in enumerate(word):
            for j, element in enumerate(CODE[letter]):
                run(int(element == "-"))
                run(2 if j + 1 < len(CODE[letter]) else 3 if i + 1 < len(word) else 4)
    edge = np.hanning(42)
    return np.convolve(np.concatenate(runs), edge / edge.sum())


def rayleigh(rng: Rng, samples: int, spread_hz: float) -> np.ndarray:
    """Unit-power complex fading: Gaussian noise through a two-pole low-pass at 0.625 x spread."""
    n, slow = samples // 80 + 2, signal.butter(2, 0.625 * spread_hz, fs=100, output="sos")
    gain = signal.sosfilt(slow, rng.normal(size=n + 6000) + 1j * rng.normal(size=n + 6000))[6000:]
    gain /= np.sqrt(2 * np.sum(signal.sosfilt(slow, signal.unit_impulse(20000)) ** 2))
    return np.interp(np.arange(samples) / 80, np.arange(n), gain)


def tone(rng: Rng, envelope: np.ndarray, hz: float | np.ndarray, snr: float, fading: float = 0) -> np.ndarray:
    """A keyed carrier, `snr` dB above unit-variance white noise."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(hz, envelope.shape)) / RATE + rng.uniform(0, 7)
    gain = rayleigh(rng, len(envelope), fading) if fading else 1
    return np.sqrt(2 * 10 ** (snr / 10) * 2500 / 4000) * np.real(envelope * gain * np.exp(1j * phase))


def mix(rng: Rng, *signals: np.ndarray) -> np.ndarray:
    """The signals over white noise, with a second or so of noise before and after."""
    lead = int(rng.uniform(0.7, 1.7) * RATE)
    audio = rng.normal(size=lead + max(map(len, signals)) + RATE)
    for s in signals:
        audio[lead : lead + len(s)] += s
    return audio


def crashes(rng: Rng, samples: int, per_second: float) -> np.ndarray:
    level = np.zeros(samples)
    for start in rng.integers(0, samples, int(samples / RATE * per_second)):
        burst = level[start : start + 1600]
        burst += rng.exponential(12) * np.exp(-np.arange(len(burst)) / rng.uniform(20, 300))
    return level * rng.normal(size=samples)


def receiver(audio: np.ndarray, hz: float, width: float) -> np.ndarray:
    """A narrow CW filter, then an AGC that lifts the noise between words."""
    narrow = signal.sosfilt(signal.butter(4, [hz - width / 2, hz + width / 2], "band", fs=RATE, output="sos"), audio)
    peaks = np.abs(np.pad(narrow, (0, -len(narrow) % 40))).reshape(-1, 40).max(axis=1)
    for i in range(1, len(peaks)):
        peaks[i] = max(peaks[i], peaks[i - 1] * 0.98)
    return narrow / np.repeat(peaks + 1e-9, 40)[: len(narrow)]


def pitch(rng: Rng) -> float:
    return rng.uniform(450, 950)


def single(
    words: Callable[[Rng], str], wpm: tuple[float, float], snr: float, fist: Fist = MACHINE, fading: float = 0
) -> Callable[[Rng], Clip]:
    def make(rng: Rng) -> Clip:
        text = words(rng)
        return Clip(mix(rng, tone(rng, key(rng, text, rng.uniform(*wpm), fist), pitch(rng), snr, fading)), text)

    return make


def farnsworth(rng: Rng) -> Clip:
    stretch = rng.uniform(2, 6)
    return single(over, (15, 20), 10, Fist((1, 3, 1, 3 * stretch, 7 * stretch)))(rng)


def turns(rng: Rng) -> Clip:
    """Two stations take turns, each with its own pitch, speed and strength."""
    hz = pitch(rng)
    sides = [(hz, rng.uniform(14, 22), 20), (hz + rng.choice([-1, 1]) * rng.uniform(0, 120), rng.uniform(22, 34), 0)]
    texts, parts = [over(rng) for _ in range(3)], []
    for i, text in enumerate(texts):
        f, wpm, snr = sides[i % 2]
        parts += [tone(rng, key(rng, text, wpm, SKIMMER_PADDLE), f, snr), np.zeros(int(rng.uniform(0.3, 2) * RATE))]
    return Clip(mix(rng, np.concatenate(parts)), " ".join(texts))


def neighbour(rng: Rng) -> Clip:
    """The wanted station, named by its pitch, 100 Hz from one that is 12 dB stronger."""
    hz, text = pitch(rng), f"{over(rng)} {over(rng)}"
    wanted = tone(rng, key(rng, text, rng.uniform(18, 28)), hz, 3)
    other = tone(rng, key(rng, groups(rng, 250), rng.uniform(18, 32)), hz + rng.choice([-100, 100]), 15)
    return Clip(mix(rng, wanted, other[: len(wanted)]), text, pitch=round(hz))


def drift(rng: Rng) -> Clip:
    """A transmitter that wanders 2 Hz a second and chirps on every key-down."""
    text = f"{over(rng)} {over(rng)}"
    envelope = key(rng, text, rng.uniform(16, 26), STRAIGHT)
    chirp = 30 * np.clip(envelope - signal.lfilter([1 / 160], [1, 1 / 160 - 1], envelope), 0, 1)
    hz = 700 + rng.choice([-2, 2]) * np.arange(len(envelope)) / RATE + chirp
    return Clip(mix(rng, tone(rng, envelope, hz, 3)), text)


def static(rng: Rng) -> Clip:
    clip = single(lambda r: f"{over(r)} {over(r)}", (16, 30), 0)(rng)
    return Clip(clip.audio + crashes(rng, len(clip.audio), 3), clip.text)


def filtered(rng: Rng) -> Clip:
    hz, text = pitch(rng), f"{over(rng)} {over(rng)}"
    audio = mix(rng, tone(rng, key(rng, text, rng.uniform(16, 30), SKIMMER_PADDLE), hz, 3, 0.1))
    return Clip(receiver(audio, hz + rng.uniform(-40, 40), 250), text)


def quiet(kind: str) -> Callable[[Rng], Clip]:
    def make(rng: Rng) -> Clip:
        n, hz = 60 * RATE, pitch(rng)
        audio, snr = rng.normal(size=n), rng.uniform(0, 25)
        if kind == "filtered":
            audio = receiver(audio, hz, rng.uniform(100, 400))
        elif kind == "static":
            audio += crashes(rng, n, 2)
        elif kind == "carrier":
            audio += tone(rng, np.ones(n), hz, snr, 0.3)
        elif kind == "rtty":
            bits = rng.integers(0, 2, (n // 1320 + 1, 5))
            frames = np.hstack([np.zeros((len(bits), 2)), np.repeat(bits, 2, axis=1), np.ones((len(bits), 3))])
            audio += tone(rng, np.ones(n), hz + 170 * np.repeat(frames.ravel(), 88)[:n], snr)
        return Clip(audio)

    return make


def band(
    count: tuple[int, int], span: tuple[float, float], gap: float, snr: tuple[float, float]
) -> Callable[[Rng], Clip]:
    def make(rng: Rng) -> Clip:
        stations: list[tuple[float, str]] = []
        signals, wanted = [np.zeros(15 * RATE)], rng.integers(count[0], count[1] + 1)
        while len(stations) < wanted:
            hz = rng.uniform(*span)
            if any(abs(hz - other) < gap for other, _ in stations):
                continue
            text, fist = over(rng), [MACHINE, SKIMMER_PADDLE, STRAIGHT][rng.integers(3)]
            keyed = tone(rng, key(rng, text, rng.uniform(16, 36), fist), hz, rng.uniform(*snr))
            stations.append((hz, text))
            signals.append(np.pad(keyed, (int(rng.integers(4 * RATE)), 0)))
        return Clip(mix(rng, *signals), stations=stations)

    return make


def talk(language: str) -> Callable[[Rng], str]:
    def words(rng: Rng) -> str:
        lines = [line.split(" ", 1) for line in TALK.read_text(encoding="utf-8").splitlines()]
        return f"{rng.choice([text for tag, text in lines if tag == language])} {call(rng)} DE {call(rng)} K"

    return words


def skimmer(fist: Fist, fading: float, snr_3khz: float) -> Callable[[Rng], Clip]:
    return single(lambda r: air_text(r, 100), (24, 24), snr_3khz + 0.79, fist, fading)


def two_overs(rng: Rng) -> str:
    return f"{over(rng)} {over(rng)}"


# name -> (clips, maker)
SCENES: dict[str, tuple[int, Callable[[Rng], Clip]]] = {
    **{f"speed/{w}": (4, single(over if w < 15 else two_overs, (w, w), 15)) for w in (5, 8, 12, 20, 30, 40, 50, 60)},
    **{f"weak/{s}": (12, single(lambda r: groups(r, 60), (20, 20), s)) for s in (-6, -8, -10, -12, -14)},
    "fist/straight": (8, single(two_overs, (10, 24), 5, STRAIGHT)),
    "fist/bug": (8, single(two_overs, (18, 32), 5, BUG)),
    "fist/farnsworth": (6, farnsworth),
    "air/turns": (8, turns),
    "air/neighbour": (8, neighbour),
    "air/drift": (8, drift),
    "air/static": (8, static),
    "air/filtered": (8, filtered),
    **{f"fading/paddle-slow/{s}": (12, skimmer(SKIMMER_PADDLE, 0.1, s)) for s in (-6, 0, 10)},
    **{f"fading/paddle-fast/{s}": (12, skimmer(SKIMMER_PADDLE, 1, s)) for s in (0, 10)},
    **{f"fading/hand-slow/{s}": (12, skimmer(SKIMMER_HAND, 0.1, s)) for s in (0, 10)},
    **{f"quiet/{kind}": (6, quiet(kind)) for kind in ("white", "filtered", "static", "carrier", "rtty")},
    "talk/crowded": (16, single(talk("en"), (16, 28), 10, CROWDED)),
    "talk/fading": (16, single(talk("en"), (18, 28), -5, SKIMMER_PADDLE, 0.2)),
    "talk/other": (10, single(talk("other"), (16, 26), 0, SKIMMER_PADDLE, 0.1)),
    "band/sparse": (24, band((0, 4), (300, 3600), 150, (-10, 10))),
    "band/pileup": (4, band((16, 16), (300, 2800), 80, (-3, 15))),
}


def clips(name: str, seed: int) -> list[Clip]:
    count, make = SCENES[name]
    return [make(np.random.default_rng([seed, zlib.crc32(name.encode()), i])) for i in range(count)]
