"""The posterior of perfectly formed letters that may start at any time, by the forward-backward algorithm."""

from __future__ import annotations

import functools

import numpy as np

from edgecw.alphabets import signs_of
from edgecw.engines.crnn.trellis import keyed, rarity
from edgecw.morse import ALPHABET, PATTERNS, SPACE, length_dits
from edgecw.units import Array

CELLS_PER_DIT = 4
_WORD_CHANCE, _IDLE_CHANCE = 0.28, 0.003
_GAP_SPREAD = 0.22
_PRIOR_PER_DIT = 0.84  # short letters are the common ones
_SUREST = 8.0  # nats that one cell may count

_LONGEST = max(map(length_dits, PATTERNS)) * CELLS_PER_DIT
_DIT_STARTS = np.arange(0, _LONGEST, CELLS_PER_DIT)
_GAPS = np.arange(7, 11 * CELLS_PER_DIT)


def _log_normal(dits: float) -> Array:
    density = np.exp(-0.5 * (np.log(_GAPS / CELLS_PER_DIT / dits) / _GAP_SPREAD) ** 2) / _GAPS
    return density / density.sum()


_GAP_PRIORS = (1 - _WORD_CHANCE) * _log_normal(3.05) + _WORD_CHANCE * _log_normal(7)


@functools.cache
def _letters(alphabet: str) -> tuple[Array, ...]:
    """Letters and gaps take turns. The last letter is a silent one, so that a pause can last."""
    signs = signs_of(alphabet)
    letters = [*(keyed(sign)[:-3] for sign in signs), [0, 0, 0]]
    spans = np.array([len(letter) for letter in letters]) * CELLS_PER_DIT
    down = np.array([letter + [0] * (len(_DIT_STARTS) - len(letter)) for letter in letters], float).T
    lengths = np.array(sorted(set(spans)))  # np.unique would import numpy.ma, which slows the start
    priors = np.array([rarity(sign, alphabet) * _PRIOR_PER_DIT ** len(keyed(sign)) for sign in signs])
    columns = np.array([ALPHABET.index(sign) - SPACE - 1 for sign in signs])
    return columns, spans, down, lengths, (spans[:, None] == lengths).astype(float), np.append(priors / priors.sum(), 1)


def _sweep(gaps: Array, letters: Array, lengths: Array, finish: Array) -> tuple[Array, Array]:
    """The weight of all ways on from a gap, and from a letter, that starts in each cell."""
    count, block = len(gaps), int(_GAPS[0])  # no gap is shorter, so that many cells can be done at once
    cells = np.arange(count)[:, None]
    after_gaps, after_letters = cells + _GAPS, cells + lengths
    from_gap, from_letter = np.zeros((2, count + _LONGEST))
    for stop in range(count, 0, -block):
        now = slice(max(stop - block, 0), stop)
        from_gap[now] = finish[now] + (gaps[now] * from_letter[after_gaps[now]]).sum(axis=1)
        from_letter[now] = (letters[now] * from_gap[after_letters[now]]).sum(axis=1)
    return from_gap, from_letter


def _reversed(weights: Array, lengths: Array) -> Array:
    """The same steps with time running backwards."""
    starts = np.arange(len(weights))[::-1, None] - lengths
    return weights[starts, np.arange(len(lengths))] * (starts >= 0)


@np.errstate(over="ignore", invalid="ignore")
def read(key_down: Array, roughly_down: Array, idle: Array, alphabet: str = "latin") -> Array | None:
    """Each sign's probability in each cell, from the log odds of key down and the chance that nobody is sending.

    `roughly_down` only keeps the sums within the range of a float. If it is too far out for that, gives None.
    """
    columns, spans, down, lengths, has_length, priors = _letters(alphabet)
    margin = _LONGEST + 4 * CELLS_PER_DIT
    odds = np.pad(key_down.clip(-_SUREST, _SUREST), (margin, margin + _LONGEST))
    total = np.cumsum(odds) - odds
    usual = odds * np.pad(roughly_down, (margin, margin + _LONGEST))
    usual = np.cumsum(usual) - usual
    per_dit = total[CELLS_PER_DIT:] - total[:-CELLS_PER_DIT]
    cells = np.arange(len(key_down) + 2 * margin)[:, None]
    letters = np.exp(per_dit[cells + _DIT_STARTS] @ down + usual[cells] - usual[cells + spans]) * priors
    letters[:, -1] *= _IDLE_CHANCE + np.pad(idle, margin)
    gaps, by_length = np.exp(usual[cells] - usual[cells + _GAPS]) * _GAP_PRIORS, letters @ has_length

    finish = (cells[:, 0] >= len(cells) - margin // 2).astype(float)
    after_letter, from_letter = _sweep(gaps, by_length, lengths, finish)
    before_letter = _sweep(_reversed(gaps, _GAPS), _reversed(by_length, lengths), lengths, finish)[0][
        len(cells) - 1 :: -1
    ]
    everything = finish[::-1] @ from_letter[: len(cells)]
    if not 1e-280 < everything < 1e280:
        return None
    begun = np.cumsum(before_letter[:, None] / everything * letters * after_letter[cells + spans], axis=0)
    heard = cells[margin:-margin]
    signs = np.zeros((len(heard), len(PATTERNS)))
    signs[:, columns] = (begun[margin:-margin] - begun[heard - spans, np.arange(len(spans))])[:, :-1].clip(0, 1)
    return signs
