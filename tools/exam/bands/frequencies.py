"""What is sent on one frequency: a contest run, a weekday contact, or another mode."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tools.exam import scenes
from tools.exam.scenes import Rng

SECONDS = 90
NARROW = 2000  # complex samples a second around each station; wide enough for its key clicks
PREFIXES = "K W N AA KB WA VE DL DK G M F JA JH PA OK OM SM OH UA R EA I IK VK ON SP HB S5 9A LY YO HA LZ PY 4X".split()

Said = list[tuple[str, float]]  # words, and their speed as a multiple of the sender's
Send = Callable[[Said, float], float]  # takes the time at which it starts, and gives that at which it ends


@dataclass
class Sender:
    call: str
    hz: float  # from the centre, or the pitch
    snr_db: float
    cq: bool


def call(rng: Rng) -> str:
    suffix = "".join(rng.choice(list(scenes.LETTERS), rng.choice((1, 2, 3), p=(0.15, 0.4, 0.45))))
    return f"{rng.choice(PREFIXES)}{rng.integers(10)}{suffix}"


class Frequency:
    """Everything sent around one frequency, as complex baseband."""

    def __init__(self, rng: Rng, hz: float) -> None:
        self.rng, self.hz = rng, hz
        self.senders: list[Sender] = []
        self.samples = np.zeros(SECONDS * NARROW, np.complex64)

    def station(self, name: str, offset: float, snr: float, wpm: float, fist: scenes.Fist, cq: bool) -> Send:
        rng, time = self.rng, np.arange(len(self.samples)) / NARROW
        # scenes.rayleigh counts in samples of RATE, so at NARROW it must be asked to fade faster.
        fading = scenes.rayleigh(rng, len(time), rng.choice((0.1, 0.3, 1)) * scenes.RATE / NARROW)
        carrier = 10 ** (snr / 20) * fading * np.exp(2j * np.pi * offset * time)
        self.senders.append(Sender(name, self.hz + offset, snr, cq))

        def send(said: Said, start: float) -> float:
            keyed = np.concatenate([scenes.key(rng, words, wpm * speed, fist) for words, speed in said])
            keyed = np.trim_zeros(keyed[:: scenes.RATE // NARROW], "b")
            span = slice(round(start * NARROW), round(start * NARROW) + len(keyed))
            self.samples[span] += keyed[: len(carrier[span])] * carrier[span]
            return span.stop / NARROW

        return send


def contest(rng: Rng, hz: float) -> Frequency:
    """A station calls CQ, and works those who answer within 80 Hz."""
    here, me, fast = Frequency(rng, hz), call(rng), rng.choice((1, 1, 1.2, 1.4))
    fist = scenes.Fist((1, 3, 1, 3, rng.choice((7, 7, 6, 5))))
    run = here.station(me, 0, rng.triangular(-8, 2, 40), rng.uniform(24, 38), fist, True)
    test = ("TEST", fast)
    forms: list[Said] = [
        [("CQ", 1), test, (f"{me} {me}", 1)],
        [(f"CQ {me} {me}", 1), test],
        [(f"CQ {me}", 1), test],
        [test, (me, 1)],
    ]
    cq, busy = forms[rng.integers(4)], rng.uniform(0.1, 0.8)
    now = run(cq, rng.uniform(0, 8))
    while now < SECONDS:
        if rng.random() > busy:
            now = run(cq, now + rng.uniform(2, 4))
            continue
        other = call(rng)
        offset = float(np.clip(rng.normal(0, 35), -80, 80))
        answer = here.station(other, offset, rng.triangular(-14, -2, 30), rng.uniform(22, 36), scenes.MACHINE, False)
        now = answer([(other, 1)], now + rng.uniform(0.2, 0.8))
        now = run([(other, 1), ("5NN", fast), (scenes.cut_number(rng, 999), 1)], now + rng.uniform(0.2, 0.6))
        now = answer([("5NN", 1.2), (scenes.cut_number(rng, 999), 1)], now + rng.uniform(0.2, 0.6))
        now = run([(rng.choice(("TU", f"TU {me}", f"TU {me} TEST")), 1)], now + rng.uniform(0.2, 0.6))
    return here


def weekday(rng: Rng, hz: float) -> Frequency:
    """A hand-sent CQ, and perhaps an answer."""
    here, me = Frequency(rng, hz), call(rng) + rng.choice(("", "", "", "/P"))
    fists = (scenes.SKIMMER_PADDLE, scenes.SKIMMER_PADDLE, scenes.STRAIGHT, scenes.BUG)
    fist = fists[rng.integers(4)]
    fist = scenes.Fist((*fist.length[:4], rng.uniform(4.5, 8)), fist.spread, fist.imbalance)
    run = here.station(me, 0, rng.triangular(-8, 2, 30), rng.uniform(14, 26), fist, True)
    cq = rng.choice((f"CQ CQ CQ DE {me} {me} PSE K", f"CQ POTA {me} K", f"CQ DX DE {me} {me} K", f"CQ SOTA DE {me} K"))
    now = rng.uniform(-4, 4)
    for _ in range(rng.integers(2, 5)):
        now = run([(cq, 1)], now + rng.uniform(4, 12))
    other, offset = call(rng), rng.uniform(-60, 60)
    answer = here.station(other, offset, rng.uniform(-8, 15), rng.uniform(14, 24), fists[rng.integers(4)], False)
    now = answer([(f"{me} DE {other} {other} K", 1)], now + 1)
    grid = f"JO{rng.integers(10, 99)}{''.join(rng.choice(list('ABCDEFGHIJKLMNOPQRSTUVWX'), 2))}"
    run([(f"{other} DE {me} GM UR 559 LOC {grid} {grid} RIG FT817 ES G5RV HW? K", 1)], now + 1)
    return here


def other_mode(rng: Rng, hz: float) -> Frequency:
    """RTTY, a carrier, or eight tones as in FT8."""
    here, n, kind = Frequency(rng, hz), SECONDS * NARROW, rng.integers(3)
    shift, samples, tones = ((170, 44, 2), (0, n, 1), (6.25, 320, 8))[kind]
    track = shift * np.repeat(rng.integers(0, tones, n // samples + 1), samples)[:n]
    on = np.arange(n) % (15 * NARROW) < 12.6 * NARROW if kind == 2 else 1
    level = 10 ** (rng.uniform(-10, 30) / 20) * scenes.rayleigh(rng, n, 1)
    here.samples += level * on * np.exp(2j * np.pi * np.cumsum(track) / NARROW)
    return here
