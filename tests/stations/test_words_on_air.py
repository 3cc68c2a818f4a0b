"""Word knowledge with the shipped model, and the data that it rests on."""

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from edgecw import Decoder
from edgecw.engines.network.frames import KEY_DOWN, MORSE, OUTPUTS
from edgecw.engines.network.letters import read_letters
from edgecw.morse import ALPHABET, BLANK
from edgecw.stations.words import lexicon
from tools.simulate.audio import morse, on_air
from tools.simulate.keying import Fist
from tools.words import sources
from tools.words.__main__ import arrays

TALK = "GE OM TNX FER THE CALL I HAVE BEEN WORKING IN THE GARDEN ALL DAY AND NOW IT IS RAINING AGAIN"


def errors(audio, **options):
    decoder = Decoder(**options)
    return Levenshtein.distance("".join(one.text for one in decoder.feed(audio) + decoder.flush()), TALK)


@pytest.mark.parametrize("engine", ["crnn", "stream", "som", "morsenet"])
def test_every_engine_gains_on_a_crowded_fist(engine):
    crowded = Fist(letter_gap=3.3, word_gap=5.2, gap_spread=0.18)
    clips = [on_air(morse(TALK, fist=crowded, seed=n)) for n in range(3)]  # one alone has too few errors to tell
    with_words, literal = (sum(errors(clip, engine=engine, literal=way) for clip in clips) for way in (False, True))
    assert with_words < literal


def test_weak_talk_has_fewer_errors_than_its_literal_copy():
    clips = [
        on_air(morse(TALK, snr_db=-11, fist=Fist(dah_spread=0.1, gap_spread=0.15), seed=n), seed=n) for n in (0, 1)
    ]
    assert sum(map(errors, clips)) < 0.7 * sum(errors(clip, literal=True) for clip in clips)


def test_rivals_divide_doubtful_frames_otherwise_and_plain_letters_have_none():
    frames = np.zeros((200, OUTPUTS), np.float32)
    for sign, start, stop, chance in (("K", 20, 51, 1), ("D", 61, 85, 0.7), ("T", 61, 71, 0.3), ("I", 77, 87, 0.3)):
        frames[start:stop, ALPHABET.index(sign)] = chance
        frames[start:stop, KEY_DOWN] = 1
    frames[:, BLANK] = 1 - frames[:, :KEY_DOWN].sum(axis=1)
    frames[:, MORSE] = 1
    plain, doubtful = read_letters(frames, 0, lambda *_: (True, False))
    assert (plain.sign, plain.rivals, plain.alternatives) == ("K", None, ())
    assert [sign for sign, _ in doubtful.alternatives] == ["T", "I"]
    best = doubtful.rivals()[0]
    assert ([letter.sign for letter in best.letters], best.replaces) == (["T", "I"], 1)
    assert best.odds == pytest.approx(0.3 / 0.7, rel=0.2)


def test_the_shipped_lexicon_is_small_and_has_the_jargon_as_it_is_listed():
    known = lexicon.lexicon()
    assert lexicon.PATH.stat().st_size < 1_000_000
    for word, share in sources.jargon().items():
        first, _ = known.span(word)
        assert (known.words[first], known.chances(first, first + 1)[0]) == (word, pytest.approx(share, rel=0.06))
    for word, followers in sources.phrases().items():
        assert known.phrases.total(known.span(word)[0]) == pytest.approx(sum(followers.values()), rel=0.06)


def test_a_built_lexicon_reads_back(tmp_path):
    made = arrays({"CQ": 1}, {"THE": 0.6, "THEN": 0.3, "CAT": 0.1}, {"DER": 1}, {"CQ": {"CQ": 0.5}}, {})
    with (tmp_path / "small.bin").open("wb") as file:
        for array in made:
            np.save(file, array)
    small = lexicon.Lexicon(tmp_path / "small.bin")
    assert small.chances(*small.span("TH")) == pytest.approx([0, 0.9, 0], rel=0.06)
    assert small.phrases.chance(small.span("CQ")[0], *small.span("C")) == pytest.approx(0.5, rel=0.06)
