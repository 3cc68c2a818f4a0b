"""What one of the engine's letters may really have been: a rival that it heard, or two letters run together."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from edgecw.engines.interface import Letter
from edgecw.morse import length_dits

_SHARPNESS = 1.15  # engines are right more often than they say
_LEAST_TRUST = 0.05  # below this, the engine's letters stand
_TRUSTED, _TRUST_POWER = 1.5, 1.5  # a rival's odds are multiplied by the first, and by trust to the second
# Prosigns, as the two letters that have the same elements.
_RUNS = {"<AR>": "AR", "<AS>": "AS", "<BT>": "BT", "<KN>": "KN", "<SK>": "SK", "<KA>": "CT", "<SN>": "VE"}
_RUN_ODDS = 0.02


class Option(NamedTuple):
    letters: tuple[Letter, ...]
    replaces: int  # of the engine's letters
    odds: float  # against those


def _split(letter: Letter) -> tuple[Letter, Letter]:
    first, second = list(_RUNS[letter.sign])
    dit_s = (letter.end_s - letter.start_s) / length_dits(letter.sign)
    end_s = letter.start_s + length_dits(first) * dit_s
    return (
        replace(letter, sign=first, end_s=end_s, alternatives=()),
        replace(letter, sign=second, start_s=end_s + dit_s, space=0.0, alternatives=()),
    )


def options(letter: Letter, trust: float) -> list[Option]:
    """Its own reading comes first. `trust` is how far known words have explained this station, from 0 to 1."""
    found = [Option((letter,), 1, 1.0)]
    if trust < _LEAST_TRUST:
        return found
    if letter.sign in _RUNS:
        found.append(Option(_split(letter), 1, _RUN_ODDS * trust))
    if letter.rivals:
        handicap = _TRUSTED * trust**_TRUST_POWER
        found += [Option(one.letters, one.replaces, handicap * one.odds**_SHARPNESS) for one in letter.rivals()]
    return found
