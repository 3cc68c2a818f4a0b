"""The posterior of perfectly formed letters that may start at any time, by the forward-backward algorithm."""

from __future__ import annotations

import numpy as np

from edgecw.engines.crnn.trellis import keyed, rarity
from edgecw.morse import ALPHABET, SPACE
from edgecw.units import Array

CELLS_PER_DIT = 4
_WORD_CHANCE, _IDLE_CHANCE = 0.28, 0.003
_GAP_SPREAD = 0.22
_PRIOR_PER_DIT = 0.84  # short letters are the common ones
_SUREST = 8.0  # nats that one cell may count

# Letters and gaps take turns. The last letter is a silent one, so that a pause can last.
_SIGNS = ALPHABET[SPACE + 1 :]
_LETTERS = [*(keyed(sign)[:-3] for sign in _SIGNS), [0, 0, 0]]
_CELLS = np.array([len(letter) for letter in _LETTERS]) * CELLS_PER_DIT
_LONGEST = int(_CELLS.max())
_DIT_STARTS = np.arange(0, _LONGEST, CELLS_PER_DIT)
_DOWN = np.array([letter + [0] * (len(_DIT_STARTS) - len(letter)) for letter in _LETTERS], float).T
_LENGTHS = np.array(sorted(set(_CELLS)))  # np.unique would import numpy.ma, which slows the start
_BY_LENGTH = (_CELLS[:, None] == _LENGTHS).astype(float)
_PRIORS = np.array([rarity(sign) * _PRIOR_PER_DIT ** len(keyed(sign)) for sign in _SIGNS])
_PRIORS = np.append(_PRIORS / _PRIORS.sum(), 1)
_GAPS = np.arange(7, 11 * CELLS_PER_DIT)


def _log_normal(dits: float) -> Array:
    density = np.exp(-0.5 * (np.log(_GAPS / CELLS_PER_DIT / dits) / _GAP_SPREAD) ** 2) / _GAPS
    return density / density.sum()


_GAP_PRIORS = (1 - _WORD_CHANCE) * _log_normal(3.05) + _WORD_CHANCE * _log_normal(7)


def _sweep(gaps: Array, letters: Array, finish: Array) -> tuple[Array, Array]:
    """The weight of all ways on from a gap, and from a letter, that starts in each cell."""
    count, block = len(gaps), int(_GAPS[0])  # no gap is shorter, so that many cells can be done at once
    cells = np.arange(count)[:, None]
    after_gaps, after_letters = cells + _GAPS, cells + _LENGTHS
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
def read(key_down: Array, roughly_down: Array, idle: Array) -> Array | None:
    """Each sign's probability in each cell, from the log odds of key down and the chance that nobody is sending.

    `roughly_down` only keeps the sums within the range of a float. If it is too far out for that, gives None.
    """
    margin = _LONGEST + 4 * CELLS_PER_DIT
    odds = np.pad(key_down.clip(-_SUREST, _SUREST), (margin, margin + _LONGEST))
    total = np.cumsum(odds) - odds
    usual = odds * np.pad(roughly_down, (margin, margin + _LONGEST))
    usual = np.cumsum(usual) - usual
    per_dit = total[CELLS_PER_DIT:] - total[:-CELLS_PER_DIT]
    cells = np.arange(len(key_down) + 2 * margin)[:, None]
    letters = np.exp(per_dit[cells + _DIT_STARTS] @ _DOWN + usual[cells] - usual[cells + _CELLS]) * _PRIORS
    letters[:, -1] *= _IDLE_CHANCE + np.pad(idle, margin)
    gaps, by_length = np.exp(usual[cells] - usual[cells + _GAPS]) * _GAP_PRIORS, letters @ _BY_LENGTH

    finish = (cells[:, 0] >= len(cells) - margin // 2).astype(float)
    after_letter, from_letter = _sweep(gaps, by_length, finish)
    before_letter = _sweep(_reversed(gaps, _GAPS), _reversed(by_length, _LENGTHS), finish)[0][len(cells) - 1 :: -1]
    everything = finish[::-1] @ from_letter[: len(cells)]
    if not 1e-280 < everything < 1e280:
        return None
    begun = np.cumsum(before_letter[:, None] / everything * letters * after_letter[cells + _CELLS], axis=0)
    heard = cells[margin:-margin]
    return (begun[margin:-margin] - begun[heard - _CELLS, np.arange(len(_CELLS))])[:, :-1].clip(0, 1)
