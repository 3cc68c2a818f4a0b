"""Runs of True in a row of flags."""

from __future__ import annotations

import numpy as np

from edgecw.units import Array


def edges(flags: Array) -> Array:
    """Where runs of True start and stop, in turn."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    return np.flatnonzero(padded[1:] != padded[:-1])


def runs(flags: Array) -> list[tuple[int, int]]:
    """The start and stop of each run of True."""
    turns = edges(flags).tolist()
    return list(zip(turns[::2], turns[1::2], strict=True))
