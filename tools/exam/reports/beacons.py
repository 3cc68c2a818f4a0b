"""Beacons and odd notes."""

from __future__ import annotations

import numpy as np

from tools.exam.reports.sound import (
    Case,
    air,
    call,
    chat,
    gap,
    key,
    letters,
    pitch,
    shape,
    tone,
)
from tools.exam.scenes import CODE, RATE, Rng


def short_ident(rng: Rng, v: int) -> Case:
    """A clean 1020 Hz ident of 4, 5 or 6 elements in all, dits and dahs, at 7 to 10 WPM, every 10 s, at 20 dB."""
    while True:
        ident = letters(rng, 3, "ETIANMSURDKGO")
        code = "".join(CODE[x] for x in ident)
        if len(code) == 4 + v and len(set(code)) == 2:
            break
    one = key(rng, ident, rng.uniform(7, 10))
    return Case(air(rng, tone(rng, np.tile(np.r_[one, gap(10)][: 10 * RATE], 3), 1020), 20), " ".join([ident] * 3))


def beacon_dash(rng: Rng, v: int) -> Case:
    """A beacon with a long carrier: 5 s between idents; four 1 s dashes 10 dB apart; 10 s, and only 0.4 s of gap."""
    me = call(rng) + ("/B", "", "")[v]
    ident = key(rng, me, (15, 22, 14)[v])
    dash = (
        shape([(0, 0.3), (1, 5), (0, 0.8)]),
        np.concatenate([shape([(0, 0.1), (1, 1), (0, 0.01)]) * 10 ** (-n / 2) for n in range(4)] + [gap(5.5)]),
        shape([(0, 0.01), (1, 10), (0, 0.4)]),
    )[v]
    return Case(air(rng, tone(rng, np.r_[ident, dash, ident], pitch(rng)), 20), f"{me} {me}")


def doppler_steps(rng: Rng, v: int) -> Case:
    """A satellite beacon that slides 20, 40 or 60 Hz a second and is corrected once a second."""
    text = f"{call(rng)} " + " ".join(letters(rng, 4, "0123456789ABCDEF") for _ in range(4))
    env = key(rng, text, rng.uniform(18, 22))
    return Case(
        air(rng, tone(rng, env, pitch(rng) - 20 * (v + 1) * ((np.arange(len(env)) / RATE + rng.random()) % 1))), text
    )


def chirp(rng: Rng, v: int) -> Case:
    """An old VFO: each mark starts 60, 120 or 200 Hz high and settles with a 40 ms time constant."""
    text = chat(rng)
    env = key(rng, text, rng.uniform(16, 20), jitter=0.05)
    n = np.arange(len(env))
    since = n - np.maximum.accumulate(np.where(env < 0.01, n, 0))
    return Case(air(rng, tone(rng, env, pitch(rng) + (60, 120, 200)[v] * np.exp(-since / 320))), text)


def aurora(rng: Rng, v: int) -> Case:
    """The note is a band of noise 50, 150 or 300 Hz wide, at 15 dB."""
    text = chat(rng)
    env = key(rng, text, rng.uniform(16, 20))
    f = np.fft.fftfreq(len(env), 1 / RATE)
    gain = np.fft.ifft(
        (rng.normal(size=len(f)) + 1j * rng.normal(size=len(f)))
        * np.exp(-0.25 * (f / ((50, 150, 300)[v] / 2.355)) ** 2)
    )
    return Case(air(rng, tone(rng, env * gain / gain.std(), pitch(rng) + 100)), text)


KINDS = (short_ident, beacon_dash, doppler_steps, chirp, aurora)
