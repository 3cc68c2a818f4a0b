"""Errors in random groups of each alphabet's own letters, from a keyer at 20 WPM and -8 dB."""

from __future__ import annotations

import argparse
import random
import unicodedata

from rapidfuzz.distance import Levenshtein

from edgecw import Decoder
from edgecw.alphabets import LETTERS
from tools.simulate.audio import keyed, on_air
from tools.simulate.keying import send

_CLIPS, _GROUPS = 16, 12
_SNR_DB = -8


def main(args: argparse.Namespace) -> None:
    for alphabet, letters in LETTERS.items():
        rng, errors, sent = random.Random(f"{alphabet}/{args.seed}"), 0, 0
        signs = [sign for sign, letter in letters.items() if unicodedata.category(letter) in ("Lu", "Lo")]
        for _ in range(_CLIPS):
            groups = [rng.choices(signs, k=rng.randint(2, 8)) for _ in range(_GROUPS)]
            audio = on_air(
                keyed(send(rng, groups, 20, start_s=1), rng.uniform(450, 950), _SNR_DB), seed=rng.getrandbits(32)
            )
            decoder = Decoder(alphabet=alphabet)
            copy = "".join(text.text for text in decoder.feed(audio) + decoder.flush())
            said = " ".join("".join(letters[sign] for sign in group) for group in groups)
            errors, sent = errors + Levenshtein.distance(said, copy), sent + len(said)
        print(f"{alphabet:9} {errors / sent:.2%} of {sent} characters wrong")
