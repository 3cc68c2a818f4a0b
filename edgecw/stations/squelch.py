"""How much a window's letters say that this is Morse, and not noise or another mode read as Morse."""

from __future__ import annotations

from collections.abc import Sequence

from edgecw.engines.interface import Letter
from edgecw.morse import PATTERNS

_WITHOUT_BOTH_KINDS = 0.7


def evidence(letters: Sequence[Letter]) -> float:
    """About the number of elements in letters that the engine is sure of.

    Any blip is an E or a T, so a letter's first element counts for little. Any row of equal pulses is a letter
    too, so letters count in full only among both dits and dahs.
    """
    patterns = [PATTERNS.get(letter.sign, ".") for letter in letters]
    trusts = [letter.confidence**0.5 * letter.morse**8 for letter in letters]
    kinds = {element for pattern, trust in zip(patterns, trusts, strict=True) if trust > 0.5 for element in pattern}
    elements = sum((len(pattern) - 0.6) * trust for pattern, trust in zip(patterns, trusts, strict=True))
    return elements * (1 if len(kinds) == 2 else _WITHOUT_BOTH_KINDS)
