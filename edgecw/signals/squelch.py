"""How much a window's letters say that this is Morse, and not noise or another mode read as Morse."""

from __future__ import annotations

from collections.abc import Sequence

from edgecw.engines.interface import Letter
from edgecw.morse import PATTERNS


def evidence(letters: Sequence[Letter]) -> float:
    """About the number of elements in letters that the engine is sure of.

    Any blip is an E or a T, so a letter's first element counts for little.
    """
    return sum(
        (len(PATTERNS.get(letter.sign, ".")) - 0.6) * letter.confidence**0.5 * letter.morse**8 for letter in letters
    )
