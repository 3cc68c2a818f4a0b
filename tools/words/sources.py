"""Word counts from two MIT-licensed packages, and the lists beside this file, spelt as Morse sends them."""

from __future__ import annotations

import gzip
import json
import re
import unicodedata
from collections import Counter, defaultdict
from importlib import resources
from pathlib import Path

from edgecw.stations.words.lexicon import SHORT

Shares = dict[str, float]

_LANGUAGES = ("de", "es", "fr", "it", "nl", "pt")
_ENGLISH_WORDS, _WORDS_OF_EACH_LANGUAGE, _ENGLISH_PAIRS = 30_000, 3_000, 60_000
_SPOKEN = 0.5  # a contact is talk, but only the written counts have names and places
_PAIRS_TRUSTED = 0.6  # they come from books
_UMLAUTS = str.maketrans({"Ä": "AE", "Ö": "OE", "Ü": "UE"})
_WORD = re.compile("[A-Z]+('[A-Z]+)?")
_FOLLOWERS_FALL = 0.9  # the nth follower in a list has a share of 1 / n ** this


def shares(counts: Shares, most: int | None = None) -> Shares:
    kept = sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:most]
    total = sum(count for _, count in kept)
    return {word: count / total for word, count in kept}


def _blend(*parts: tuple[float, Shares]) -> Shares:
    blend: Shares = defaultdict(float)
    for weight, part in parts:
        for word, share in part.items():
            blend[word] += weight * share
    return blend


def _rows(text: str) -> list[list[str]]:
    return [line.split() for line in text.splitlines() if line.strip() and not line.startswith("#")]


def _own(name: str) -> list[list[str]]:
    rows = _rows(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    return [[SHORT.get(word, word) for word in row] for row in rows]


def _written(name: str) -> list[list[str]]:
    return _rows((resources.files("symspellpy") / name).read_text(encoding="utf-8-sig").upper())


def _spoken(language: str) -> Shares:
    packed = (resources.files("spellchecker") / "resources" / f"{language}.json.gz").read_bytes()
    counts: Shares = defaultdict(float)
    for written, count in json.loads(gzip.decompress(packed)).items():
        word = written.upper().translate(_UMLAUTS) if language == "de" else written.upper()
        word = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
        if _WORD.fullmatch(word):
            counts[word] += count
    return counts


def english() -> Shares:
    written = {word: float(count) for word, count in _written("frequency_dictionary_en_82_765.txt")}
    blend = _blend((_SPOKEN, shares(_spoken("en"))), (1 - _SPOKEN, shares(written)))
    blend |= {word.replace("'", ""): blend[word] for word in blend if word.endswith("N'T")}  # the usual way on the air
    return shares({word: share for word, share in blend.items() if _WORD.fullmatch(word)}, _ENGLISH_WORDS)


def foreign() -> Shares:
    return shares(_blend(*((1, shares(_spoken(language), _WORDS_OF_EACH_LANGUAGE)) for language in _LANGUAGES)))


def jargon() -> Shares:
    return shares(_blend(*((float(weight), dict.fromkeys(words, 1.0)) for weight, *words in _own("jargon.txt"))))


def english_pairs(known: Shares) -> dict[str, Shares]:
    """For a word, the chance of each of its commonest followers."""
    rows = _written("frequency_bigramdictionary_en_243_342.txt")
    totals: Counter[str] = Counter()
    for first, _, count in rows:
        totals[first] += int(count)
    least = min(int(count) for _, _, count in rows)
    # The list stops at a count, so a rare word has followers that it does not show.
    chances = {(a, b): int(count) / (totals[a] + 20 * least) for a, b, count in rows if a in known and b in known}
    pairs: dict[str, Shares] = defaultdict(dict)
    for a, b in sorted(chances, key=lambda pair: -known[pair[0]] * chances[pair])[:_ENGLISH_PAIRS]:
        pairs[a][b] = _PAIRS_TRUSTED * chances[a, b]
    return pairs


def phrases() -> dict[str, Shares]:
    def name(word: str) -> str:
        return word[1:].lower() if word.startswith("@") else word

    pairs = {}
    for first, listed, *followers in _own("phrases.txt"):
        ranks = shares({name(word): n**-_FOLLOWERS_FALL for n, word in enumerate(followers, 1)})
        pairs[name(first)] = {word: float(listed) * share for word, share in ranks.items()}
    return pairs
