"""How simulated operators send: keyer, paddle, straight key and bug."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from edgecw.morse import PATTERNS, dit_seconds, split_signs
from edgecw.units import Array


@dataclass(frozen=True)
class Fist:
    """Median lengths in dits, and the log-normal spread of each."""

    dah: float = 3
    element_gap: float = 1
    letter_gap: float = 3
    word_gap: float = 7
    weight: float = 0  # added to every mark and taken from every gap
    dit_spread: float = 0
    dah_spread: float = 0
    element_gap_spread: float = 0
    gap_spread: float = 0
    speed_wander: float = 0  # log-normal step from one letter to the next
    pause_chance: float = 0  # after a word
    rush: float = 1  # some words go this much faster, as 5NN does in a contest
    long_dash_chance: float = 0  # after a word, as from a beacon
    flourish_chance: float = 0  # that a word's last dah is held, as K's is at the end of an over
    relay_s: float = 0  # lost from the first mark of each word
    counts_errors: bool = True  # or else the error sign is any long row of dits


KEYER = Fist()
_KEYER_WORD_GAPS = (7, 7, 7, 7, 7, 7, 6, 8, 9, 10, 11)


@dataclass
class Keying:
    """A transmission: when the key moved, and what it said. Times are in seconds."""

    wpm: float
    edges_s: list[float] = field(default_factory=list)  # down, up, down, up...
    signs: list[tuple[str, float, float]] = field(default_factory=list)  # sign or " ", start, end
    speeds_wpm: list[float] = field(default_factory=list)  # of each of those
    long_dashes_s: list[tuple[float, float]] = field(default_factory=list)  # start, end; these are no signs

    @property
    def end_s(self) -> float:
        return self.edges_s[-1] if self.edges_s else 0.0

    def envelope(self, samples: int, rate_hz: float, rise_s: float = 0.005) -> Array:
        """The share of each sample for which the key is down, with rounded edges."""
        if not self.edges_s:
            return np.zeros(samples, np.float32)
        edges = np.array(self.edges_s) * rate_hz
        down = np.diff(edges, prepend=edges[0])
        down[::2] = 0
        keyed = np.diff(np.interp(np.arange(samples + 1), edges, np.cumsum(down)))
        edge = np.hanning(2 * round(rise_s * rate_hz / 2) + 3)
        return np.convolve(keyed, edge / edge.sum(), "same").astype(np.float32)


def farnsworth(fist: Fist, stretch: float) -> Fist:
    return replace(fist, letter_gap=fist.letter_gap * stretch, word_gap=fist.word_gap * stretch)


def random_fist(rng: random.Random) -> Fist:
    between = rng.uniform
    kind = rng.choices(("keyer", "paddle", "straight", "bug"), (0.24, 0.34, 0.31, 0.11))[0]
    weight = max(-0.45, min(0.5, rng.gauss(0, rng.choice((0.03, 0.1, 0.1, 0.25)))))
    letter_gap = between(2.7, 3.5) if rng.random() < 0.5 else between(2.4, 5)
    word_gap = max(letter_gap * between(1.6, 2.7), 5.2)
    fist = Fist(letter_gap=letter_gap, word_gap=word_gap, weight=weight, pause_chance=rng.choice((0, 0.03, 0.1)))
    if kind == "keyer":
        fist = Fist(
            weight=weight, dah=3 if rng.random() < 0.85 else between(2.6, 4), word_gap=rng.choice(_KEYER_WORD_GAPS)
        )
    elif kind == "paddle":
        jitter = between(0, 0.07)
        fist = replace(
            fist,
            dah=3 if rng.random() < 0.8 else between(2.7, 3.8),
            dit_spread=jitter,
            dah_spread=jitter / 3,
            element_gap_spread=jitter,
            gap_spread=between(0.06, 0.26),
        )
    elif kind == "straight":
        jitter, dah = between(0.06, 0.22), between(2.4, 5)
        letter_gap = max(letter_gap, dah * between(0.6, 1.1))
        fist = replace(
            fist,
            dah=dah,
            element_gap=between(0.8, 1.3),
            letter_gap=letter_gap,
            word_gap=max(word_gap, 1.6 * letter_gap),
            dit_spread=jitter,
            dah_spread=min(jitter * between(0.6, 2), dah / 13),
            element_gap_spread=jitter * between(0.9, 1.4),
            gap_spread=min(jitter * between(1, 2), 0.33),
            speed_wander=between(0, 0.025),
        )
    else:
        fist = replace(
            fist,
            dah=between(3, 7),
            dit_spread=between(0, 0.06),
            dah_spread=between(0.08, 0.25),
            element_gap_spread=between(0.05, 0.22),
            gap_spread=between(0.1, 0.3),
        )
    fist = replace(
        fist,
        rush=between(1.15, 1.7) if kind in ("keyer", "paddle") and rng.random() < 0.12 else 1,
        long_dash_chance=0.4 * (rng.random() < 0.06),
        flourish_chance=0.35 * (kind != "keyer" and rng.random() < 0.08),
        relay_s=between(0.005, 0.035) * (rng.random() < 0.04),
        counts_errors=rng.random() < 0.5,
    )
    return farnsworth(fist, math.exp(between(0.2, 2.1))) if rng.random() < 0.07 else fist


def send(
    rng: random.Random,
    words: Iterable[list[str]] | str,
    wpm: float,
    fist: Fist = KEYER,
    start_s: float = 0,
    stop_s: float = math.inf,
) -> Keying:
    """Key `words` from `start_s`, starting no letter after `stop_s`."""
    keying, now, dit_s = Keying(wpm), start_s, dit_seconds(wpm)

    def length_s(dits: float, spread: float, weight: float) -> float:
        error = math.exp(spread * max(-3, min(3, rng.gauss(0, 1)))) if spread else 1
        return dit_s * max(0.25, dits * error + weight)

    for word in map(split_signs, words.split()) if isinstance(words, str) else words:
        rush, lost_s = fist.rush if fist.rush > 1 and rng.random() < 0.4 else 1, fist.relay_s
        dit_s /= rush
        for sign in word:
            began = now
            for element in PATTERNS[sign] if sign != "<HH>" or fist.counts_errors else "." * rng.randint(7, 12):
                dits, spread = (1, fist.dit_spread) if element == "." else (fist.dah, fist.dah_spread)
                mark_s = length_s(dits, spread, fist.weight)
                keying.edges_s += [now + min(lost_s, 0.7 * mark_s), now + mark_s]
                lost_s = 0
                now = keying.end_s + length_s(fist.element_gap, fist.element_gap_spread, -fist.weight)
            keying.signs.append((sign, began, keying.end_s))
            now = keying.end_s + length_s(fist.letter_gap, fist.gap_spread, -fist.weight)
            dit_s = length_s(1, fist.speed_wander, 0)
            if now > stop_s:
                break
        cut_short = now > stop_s
        if fist.flourish_chance and PATTERNS[sign][1:].endswith("-") and rng.random() < fist.flourish_chance:
            keying.edges_s[-1] += rng.uniform(2, 20) * dit_s
            keying.signs[-1] = (sign, began, keying.end_s)
        now = keying.end_s + length_s(fist.word_gap, fist.gap_spread * 0.8, -fist.weight)
        keying.signs.append((" ", keying.end_s, min(now, keying.end_s + 4 * dit_s)))
        keying.speeds_wpm += [wpm * rush] * (len(keying.signs) - len(keying.speeds_wpm))
        dit_s *= rush
        if rng.random() < fist.pause_chance:
            now += rng.expovariate(1 / 1.2)
        if fist.long_dash_chance and rng.random() < fist.long_dash_chance:
            dash_s, between_s = (
                max(0.85, 13 * dit_s) * rng.choice((1, 1, 3)) ** (2 * rng.random()),
                rng.uniform(0.05, 0.5),
            )
            for _ in range(rng.randint(1, 5) if dash_s < 1.5 else 1):
                keying.long_dashes_s.append((now, now + dash_s * rng.uniform(1, 1.2)))
                now = keying.long_dashes_s[-1][1] + between_s
            now += rng.uniform(3, 12) * dit_s
        if cut_short or now > stop_s:
            break
    return keying
