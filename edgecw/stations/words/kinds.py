"""How well each kind of word explains some letters. This much is the same for every station."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from edgecw.stations.words.lexicon import lexicon
from edgecw.stations.words.shapes import CALLS, CUT_NUMBERS, MARKS, NUMBERS, RARE, USUAL

# The last two are a station's own, and `language` adds them.
JARGON, ENGLISH, FOREIGN, CALL, NUMBER, CUT, MARK, SPELT, JUMBLE, GROUP, OWN = range(11)
_UNACCENTED = dict(zip("ÄÖÜÅÉÑ", "AOUAEN", strict=True))
_ACCENTED = 0.03
_JUMBLE_ENDS = 0.27


class Stem(NamedTuple):
    """The first letters of a word, or all of them."""

    first: int  # the range of listed words that begin so
    stop: int
    is_listed: bool  # the first of those is this one
    begun: tuple[float, ...]  # by kind, the chance that a word begins so
    whole: tuple[float, ...]  # and that it is no more than this


@lru_cache(maxsize=2048)
def stem(text: str) -> Stem:
    known = lexicon()
    first, stop = known.span(text)
    is_listed = first < stop and known.words[first] == text
    last = "".join([_UNACCENTED.get(sign, sign) for sign in f"  {text}"[-3:]])
    spelt, jumble = stem(text[:-1]).begun[SPELT:] if len(text) > 1 else (1.0, 1 / (1 - _JUMBLE_ENDS))
    jumble *= (1 - _JUMBLE_ENDS) * USUAL.get(text[-1], RARE)
    if spelt:
        spelt *= known.spelling(last) * (_ACCENTED if text[-1] in _UNACCENTED else 1)
    begun, whole = zip(*[shapes.chances(text) for shapes in (CALLS, NUMBERS, CUT_NUMBERS, MARKS)], strict=True)
    spelt_whole = spelt and spelt * known.spelling(last[1:] + " ")
    return Stem(
        first,
        stop,
        is_listed,
        (*known.chances(first, stop), *begun, spelt, jumble),
        (*known.chances(first, first + is_listed), *whole, spelt_whole, jumble * _JUMBLE_ENDS),
    )
