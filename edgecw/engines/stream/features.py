"""The stream engine's front end, which looks no further ahead than its longest filter. Training calls it too."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edgecw.engines.network.filters import CENTRE_GAINS, CENTRES, DYNAMIC_RANGE, STEP, filter_bank, levelled
from edgecw.morse import dit_seconds
from edgecw.units import BASEBAND_HZ, Array

FRONT_END = "causal-136/1"
FEATURES = 136
BLOCK_FRAMES = 4
BLOCK_BASEBAND = 64  # 128 ms
FRAME_S = BLOCK_BASEBAND / BLOCK_FRAMES / BASEBAND_HZ
LOOK_AHEAD_BASEBAND = 32
MEMORY_BLOCKS = 15  # a block's features depend on this many, itself included


def answer_delay_s(wpm: float) -> float:
    """How long after a letter's last element the network names it: by then the gap shows that it has ended."""
    return 2 * dit_seconds(wpm) + 0.08


def _recent(per_block: Array, blocks: int) -> Array:
    return sliding_window_view(np.pad(per_block, (blocks - 1, 0), "edge"), blocks)


def features(baseband: Array) -> Array:
    """(frames, FEATURES) float32 for the whole blocks in `baseband`."""
    blocks, rows = len(baseband) // BLOCK_BASEBAND, BLOCK_BASEBAND // STEP
    magnitudes = filter_bank(levelled(baseband))[: blocks * rows].reshape(blocks, rows, -1)
    centres = magnitudes[..., CENTRES] / CENTRE_GAINS
    crest = _recent(magnitudes[..., 15:18].max(axis=(1, 2)) / CENTRE_GAINS[2], 7).max(axis=1)
    local = np.partition(magnitudes[:, ::4, 21:30].reshape(blocks, -1), 10, axis=1)[:, 10]
    floor = np.partition(_recent(local, MEMORY_BLOCKS), MEMORY_BLOCKS // 2, axis=1)[:, MEMORY_BLOCKS // 2]
    floor = np.maximum(np.clip(floor, local / 20, local * 3), crest * (4 / DYNAMIC_RANGE) + 1e-6)[:, None, None]
    key_down = np.maximum(crest[:, None, None], 0.7 * floor)
    both = np.concatenate([np.log(1 + magnitudes / floor) - 1, 2 * centres / key_down - 0.8], axis=2)
    return np.asarray(both.clip(-4, 6).reshape(-1, FEATURES), np.float32)
