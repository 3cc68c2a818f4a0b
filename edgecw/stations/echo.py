"""Knows an echo of a stronger station by its letters."""

from __future__ import annotations

from collections.abc import Sequence

from edgecw.engines.interface import Letter

_SAME_MOMENT_S = 0.04


def is_echo(letters: Sequence[Letter], stronger: Sequence[Letter]) -> bool:
    """A harmonic or a click that is too weak to correlate still starts and stops when its station does."""
    twins = sum(
        any(abs(a.end_s - b.end_s) < _SAME_MOMENT_S and abs(a.start_s - b.start_s) < _SAME_MOMENT_S for b in stronger)
        for a in letters
    )
    return twins >= max(2, 0.6 * len(letters))
