"""Writes edgecw/stations/words/lexicon.bin: the arrays that `Lexicon` reads, one after the other."""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np

from edgecw.stations.words import lexicon
from edgecw.units import Array
from tools.words import sources
from tools.words.sources import Shares

_SPELLING_POWER = 0.3  # an unknown word is spelt more like the rare words than like the common ones
_SMOOTHING = 20.0  # words' worth of weight on the shorter context


def costs(chances: Array | list[float]) -> Array:
    steps = -lexicon.STEPS_PER_NAT * np.log(np.maximum(chances, 1e-30))
    return steps.round().clip(0, lexicon.NEVER).astype(np.uint8)


def spelling(*languages: Shares) -> Array:
    """The chance of each letter, or of the word's end, after each two."""
    counts = np.zeros((len(lexicon.SPELT),) * 3)
    for language in languages:
        for word, share in sources.shares({word: share**_SPELLING_POWER for word, share in language.items()}).items():
            places = [lexicon.SPELT.index(letter) for letter in f"  {word} ".replace("'", "")]
            np.add.at(counts, (places[:-2], places[1:-1], places[2:]), share * len(language))
    chances = np.full(len(lexicon.SPELT), 1 / len(lexicon.SPELT))
    for seen in (counts.sum(axis=(0, 1)), counts.sum(axis=0), counts):
        chances = (seen + _SMOOTHING * chances) / (seen.sum(axis=-1, keepdims=True) + _SMOOTHING)
    return chances


def pair_arrays(pairs: dict[str, Shares], words: list[str]) -> list[Array]:
    """How many followers each word has, which they are, and their costs."""
    place = {word: n for n, word in enumerate(words)}
    rows = [sorted(pairs.get(word, {}).items()) for word in words]
    return [
        np.array([len(row) for row in rows], np.uint16),
        np.array([place[word] for row in rows for word, _ in row], np.uint16),
        costs([chance for row in rows for _, chance in row]),
    ]


def arrays(jargon: Shares, english: Shares, foreign: Shares, *pairs: dict[str, Shares]) -> list[Array]:
    paired = {word for table in pairs for first, followers in table.items() for word in (first, *followers)}
    words = sorted({*jargon, *english, *foreign, *paired})
    return [
        np.frombuffer(" ".join(words).encode(), np.uint8),
        np.array([costs([part.get(word, 0) for word in words]) for part in (jargon, english, foreign)]),
        costs(spelling(english, foreign)),
        *(array for table in pairs for array in pair_arrays(table, words)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.words", description=__doc__)
    parser.add_argument("--out", type=Path, default=lexicon.PATH)
    out = parser.parse_args().out
    try:
        english, foreign = sources.english(), sources.foreign()
    except ModuleNotFoundError as error:
        raise SystemExit(f"{error}: pip install -e '.[words]'") from None
    made = arrays(sources.jargon(), english, foreign, sources.phrases(), sources.english_pairs(english))
    with out.open("wb") as file:
        for array in made:
            np.save(file, array)
    print(f"{out}: {made[1].shape[1]} words, {out.stat().st_size} bytes")


if __name__ == "__main__":
    main()
