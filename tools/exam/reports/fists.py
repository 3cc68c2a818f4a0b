"""Fists and neighbours."""

from __future__ import annotations

import numpy as np

from tools.exam.reports.sound import (
    Case,
    air,
    call,
    chat,
    gap,
    key,
    pitch,
    tone,
)
from tools.exam.scenes import RATE, Rng


def speeding_up(rng: Rng, v: int) -> Case:
    """15 to 28 WPM within one over, with 10, 15 or 20 % jitter and uneven weight."""
    text = chat(rng)
    words = text.split()
    env = np.concatenate(
        [
            key(rng, w, wpm, jitter=0.1 + 0.05 * v, weight=rng.uniform(-0.15, 0.15), letter=3.3)
            for w, wpm in zip(words, np.linspace(15, 28, len(words)), strict=True)
        ]
    )
    return Case(air(rng, tone(rng, env, pitch(rng)), 10), text)


def neighbour(rng: Rng, v: int) -> Case:
    """600 Hz pauses for 2, 3 or 6 s while a station 10 dB louder, which began 3 s later, sends at 750 Hz."""
    first, second = f"DE {call(rng)} UR 579", f"NAME {rng.choice(['ANN', 'TOM', 'PIET'])} K"
    start = key(rng, first, 20)
    x = tone(rng, np.r_[start, gap((2, 3, 6)[v]), key(rng, second, 20)], 600)
    loud = np.r_[gap(3), key(rng, f"CQ TEST {call(rng)} " * 8, 28)][: len(x)]
    loud[-RATE:] = 0  # or it would rightly be copied after the K
    return Case(air(rng, x + 3.16 * tone(rng, loud, 750), 12), f"{first} {second}")


def neighbour_locked(rng: Rng, v: int) -> Case:
    """The same with --pitch."""
    return neighbour(rng, v)._replace(flags=("--pitch", "600"))


def farnsworth(rng: Rng, v: int) -> Case:
    """Characters at 15, 18, 15 WPM; overall 10, 7.5, 5 WPM (ARRL timing)."""
    fast, overall = ((15, 10), (18, 7.5), (15, 5))[v]
    unit = (60 * fast - 37.2 * overall) / (overall * fast) / 19 / (1.2 / fast)
    text = " ".join(rng.choice("THE AND FOR WIRE MAST IS OF TEXT NOW COIL".split(), (7, 5, 3)[v], replace=False))
    return Case(air(rng, tone(rng, key(rng, text, fast, letter=3 * unit, word=7 * unit), 750)), text)


def fast_pauses(rng: Rng, v: int) -> Case:
    """50, 55 or 58 WPM, strong, with hesitations of up to 1.5 s between words."""
    text = f"{chat(rng)} {chat(rng)}"
    env = np.concatenate(
        [np.r_[key(rng, w, (50, 55, 58)[v]), gap(rng.uniform(0, 1.5) * (rng.random() < 0.4))] for w in text.split()]
    )
    return Case(air(rng, tone(rng, env, pitch(rng)), 25), text)


KINDS = (speeding_up, neighbour, neighbour_locked, farnsworth, fast_pauses)
