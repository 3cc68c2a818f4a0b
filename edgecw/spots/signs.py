"""What spotting keeps of each letter."""

from __future__ import annotations

from typing import NamedTuple

from edgecw.engines.interface import Letter
from edgecw.morse import REJECT, dit_seconds
from edgecw.stations.copied import Copied
from edgecw.stations.words.confidence import calibrated

# One character each, so that a word is as long as its letters are many.
_PROSIGNS = {"<BT>": "=", "<AR>": "+", "<KN>": "(", "<SK>": "*", "BK": ">"}
_MOST_MODESTY = 3.0  # no engine has more


class Sign(NamedTuple):
    letter: Letter
    character: str
    spaced: bool
    confidence: float
    start_s: float  # on the clock of the texts
    end_s: float
    hz: float
    wpm: float
    snr_db: float

    @classmethod
    def of(cls, copied: Copied) -> Sign:
        text, letter, note = copied.text, copied.letter, copied.note
        character = letter.sign if len(letter.sign) == 1 else _PROSIGNS.get(letter.sign, REJECT)
        # The copy is surer of a word that it has met before, but a hearing must not vouch for itself twice.
        confidence = min(text.confidence, calibrated(letter.confidence, _MOST_MODESTY))
        times_s = text.t - (letter.end_s - letter.start_s), text.t
        sound = text.hz + note.offset_hz, letter.wpm, note.snr_db
        return cls(letter, character, text.text.startswith(" "), confidence, *times_s, *sound)


def gap_dits(before: Sign, after: Sign) -> float:
    return (after.start_s - before.end_s) / dit_seconds((before.wpm + after.wpm) / 2)
