"""The exact posterior of Morse on a steady dit clock, by the forward-backward algorithm."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edgecw.alphabets import LETTERS, signs_of
from edgecw.morse import ALPHABET, BLANK, PATTERNS, SPACE
from edgecw.units import Array

_WORD_CHANCE, _IDLE_CHANCE = 0.2, 0.002
_WORD_GAPS = range(5, 12)  # in dits: keyers and programs do not all use seven
USUAL_WORD_GAPS = np.array([0.02, 0.04, 0.8, 0.06, 0.03, 0.03, 0.02])
_STAY_IDLE = 0.9
_SUREST = 14.0  # nats that one dit may count, so that a crash or a slip cannot rule everything out


def keyed(sign: str) -> list[int]:
    """The sign dit by dit, with the gap that follows it."""
    return [down for element in PATTERNS[sign] for down in ([1, 0] if element == "." else [1, 1, 1, 0])] + [0, 0]


def rarity(sign: str, alphabet: str) -> float:
    """How often it is sent, beside a letter or digit of its length."""
    if sign in LETTERS[alphabet] or sign.isdigit():
        return 1.0
    return 0.25 if sign in (".", ",", "?", "/", "<BT>") else 0.02


# A step through the trellis is a sign, the rest of a word gap, or one dit of a pause.
_GAP_STEPS, _SIGN_STEPS = slice(1, 1 + len(_WORD_GAPS)), slice(1 + len(_WORD_GAPS), None)
_LONGEST = max(len(keyed(sign)) for sign in PATTERNS)


@functools.cache
def _steps(alphabet: str) -> tuple[Array, ...]:
    signs = signs_of(alphabet)
    steps = [[0], *([0] * (gap - 3) for gap in _WORD_GAPS), *map(keyed, signs)]
    lengths = np.array([len(step) for step in steps])
    down = np.array([step + [0] * (_LONGEST - len(step)) for step in steps], float).T
    within = (np.arange(_LONGEST)[:, None] < lengths).astype(float)
    by_length = (lengths[:, None] == np.arange(1, _LONGEST + 1)).astype(float)
    # Nearly flat, so that random groups and call signs fare no worse than plain language.
    priors = np.array([rarity(sign, alphabet) * 0.96 ** len(keyed(sign)) for sign in signs])
    columns = np.array([ALPHABET.index(sign) for sign in signs])
    return columns, lengths, down, within, by_length, priors * ((1 - _WORD_CHANCE) / priors.sum())


@dataclass(frozen=True)
class Reading:
    classes: Array  # their probabilities at each dit
    fit: float  # how much better, in nats, Morse explains the dits than coin tosses do
    word_gaps: Array  # how many there seem to be of each length


def _sweep(weights: Array, overrun: float) -> Array:
    """The weight of all paths from each dit to the end; `weights[dit, n]` is for a step of n + 1 dits."""
    totals = np.full(len(weights) + _LONGEST, overrun)
    totals[len(weights)] = 1
    for dit in range(len(weights) - 1, -1, -1):
        totals[dit] = weights[dit] @ totals[dit + 1 : dit + 1 + _LONGEST]
    return totals


def read(key_down: Array, idle: Array, word_gaps: Array, alphabet: str = "latin") -> Reading:
    """From each dit's log odds of key down, its chance that nobody is sending, and the word gaps seen so far."""
    columns, lengths, down, within, by_length, priors = _steps(alphabet)
    odds = np.pad(key_down.clip(-_SUREST, _SUREST), (_LONGEST, 2 * _LONGEST - 1))
    either = np.logaddexp(odds, 0) - np.log(2)
    steps = np.exp(sliding_window_view(odds, _LONGEST) @ down - sliding_window_view(either, _LONGEST) @ within)
    steps[:, 0] *= _IDLE_CHANCE + _STAY_IDLE * np.pad(idle, _LONGEST)
    steps[:, _GAP_STEPS] *= _WORD_CHANCE * word_gaps / word_gaps.sum()
    steps[:, _SIGN_STEPS] *= priors
    count, weights = len(steps), steps @ by_length
    after = _sweep(weights, 1.0)
    # The same sweep in reverse, over the steps that end at each dit.
    ending = np.zeros((count + _LONGEST, _LONGEST))
    ending[np.arange(count)[:, None] + np.arange(_LONGEST), np.arange(_LONGEST)] = weights
    before = np.concatenate([[1], _sweep(ending[count - 2 :: -1], 0.0)[count - 2 :: -1]])

    total = after[0] + 1e-300
    begun = np.cumsum(before[:, None] * steps * after[np.arange(count)[:, None] + lengths] / total, axis=0)
    dits = np.arange(_LONGEST, _LONGEST + len(key_down))
    signs, gaps = begun[:, _SIGN_STEPS], begun[:, _GAP_STEPS]
    classes = np.zeros((len(dits), len(ALPHABET)))
    classes[:, columns] = signs[dits] - signs[dits[:, None] + 3 - lengths[_SIGN_STEPS], np.arange(signs.shape[1])]
    classes[:, SPACE] = (gaps[dits + 3] - gaps[dits - 1]).sum(axis=1)  # marked from the last key-up
    classes[:, BLANK] = 1 - classes[:, SPACE:].sum(axis=1)
    return Reading(classes.clip(0, 1), float(np.log(total)), gaps[dits[-1]] - gaps[dits[0]])
