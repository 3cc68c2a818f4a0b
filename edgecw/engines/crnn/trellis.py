"""The exact posterior of Morse on a steady dit clock, by the forward-backward algorithm."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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


def rarity(sign: str) -> float:
    """How often it is sent, beside a letter or digit of its length."""
    if len(sign) == 1 and sign.isascii() and sign.isalnum():
        return 1.0
    return 0.25 if sign in (".", ",", "?", "/", "<BT>") else 0.02


# A step through the trellis is a sign, the rest of a word gap, or one dit of a pause.
_STEPS = [[0], *([0] * (gap - 3) for gap in _WORD_GAPS), *map(keyed, ALPHABET[SPACE + 1 :])]
_GAP_STEPS, _SIGN_STEPS = slice(1, 1 + len(_WORD_GAPS)), slice(1 + len(_WORD_GAPS), None)
_LENGTHS = np.array([len(step) for step in _STEPS])
_LONGEST = int(_LENGTHS.max())
_DOWN = np.array([step + [0] * (_LONGEST - len(step)) for step in _STEPS], float).T
_WITHIN = (np.arange(_LONGEST)[:, None] < _LENGTHS).astype(float)
_BY_LENGTH = (_LENGTHS[:, None] == np.arange(1, _LONGEST + 1)).astype(float)
# Nearly flat, so that random groups and call signs fare no worse than plain language.
_SIGN_PRIORS = np.array([rarity(sign) * 0.96 ** len(keyed(sign)) for sign in ALPHABET[SPACE + 1 :]])
_SIGN_PRIORS *= (1 - _WORD_CHANCE) / _SIGN_PRIORS.sum()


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


def read(key_down: Array, idle: Array, word_gaps: Array) -> Reading:
    """From each dit's log odds of key down, its chance that nobody is sending, and the word gaps seen so far."""
    odds = np.pad(key_down.clip(-_SUREST, _SUREST), (_LONGEST, 2 * _LONGEST - 1))
    either = np.logaddexp(odds, 0) - np.log(2)
    steps = np.exp(sliding_window_view(odds, _LONGEST) @ _DOWN - sliding_window_view(either, _LONGEST) @ _WITHIN)
    steps[:, 0] *= _IDLE_CHANCE + _STAY_IDLE * np.pad(idle, _LONGEST)
    steps[:, _GAP_STEPS] *= _WORD_CHANCE * word_gaps / word_gaps.sum()
    steps[:, _SIGN_STEPS] *= _SIGN_PRIORS
    count, weights = len(steps), steps @ _BY_LENGTH
    after = _sweep(weights, 1.0)
    # The same sweep in reverse, over the steps that end at each dit.
    ending = np.zeros((count + _LONGEST, _LONGEST))
    ending[np.arange(count)[:, None] + np.arange(_LONGEST), np.arange(_LONGEST)] = weights
    before = np.concatenate([[1], _sweep(ending[count - 2 :: -1], 0.0)[count - 2 :: -1]])

    total = after[0] + 1e-300
    begun = np.cumsum(before[:, None] * steps * after[np.arange(count)[:, None] + _LENGTHS] / total, axis=0)
    dits = np.arange(_LONGEST, _LONGEST + len(key_down))
    signs, gaps = begun[:, _SIGN_STEPS], begun[:, _GAP_STEPS]
    classes = np.empty((len(dits), len(ALPHABET)))
    classes[:, SPACE + 1 :] = signs[dits] - signs[dits[:, None] + 3 - _LENGTHS[_SIGN_STEPS], np.arange(signs.shape[1])]
    classes[:, SPACE] = (gaps[dits + 3] - gaps[dits - 1]).sum(axis=1)  # marked from the last key-up
    classes[:, BLANK] = 1 - classes[:, SPACE:].sum(axis=1)
    return Reading(classes.clip(0, 1), float(np.log(total)), gaps[dits[-1]] - gaps[dits[0]])
