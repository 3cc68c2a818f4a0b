"""Cyrillic and Wabun. What is sent is written here in the Latin signs that have the same patterns."""

import json
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw import Decoder, ModelError
from edgecw.alphabets import LETTERS
from edgecw.morse import LATIN, PATTERNS, split_signs
from edgecw.stations.script import Wabun
from tests.helpers import copy_of, edgecw, joined, texts_of, wav
from tests.release_1 import STORED
from tools.simulate.audio import morse, on_air


def written(said, looks_ahead=True):
    script, signs = Wabun(), split_signs(said)
    return "".join(
        script.write(a, 1, b if looks_ahead else None) for a, b in zip(signs, [*signs[1:], None], strict=True)
    )


def test_every_letter_has_a_pattern_of_its_own():
    assert (len(LETTERS["cyrillic"]), len(LETTERS["wabun"])) == (32, 48 + 7)


@pytest.mark.parametrize("engine", ["crnn", "som"])
def test_cyrillic(engine):
    audio = on_air(morse("SPASIBO HOROコO ÉTO ÜG MOÄ DAÖA EQE 73"))
    assert copy_of(audio, alphabet="cyrillic", engine=engine) == "СПАСИБО ХОРОШО ЭТО ЮГ МОЯ ДАЧА ЕЩЕ 73"


@pytest.mark.parametrize("live", [False, True])
def test_wabun_with_voicing_marks_and_a_turn_in_latin(live):
    audio = on_air(morse("コ+BI+B B゜+ <SN> DE JA1ABC <DO> ÑGLIÉU", 24))
    texts = texts_of(audio, alphabet="wabun", live=live)
    assert joined(texts) == "コンバンハ パン <SN> DE JA1ABC <DO> アリガトウ"


def test_every_kana():
    signs = [sign for sign, kana in LETTERS["wabun"].items() if unicodedata.category(kana) == "Lo"]
    words = [signs[n : n + 6] for n in range(0, len(signs), 6)]
    expected = " ".join("".join(map(LETTERS["wabun"].get, word)) for word in words)
    assert copy_of(on_air(morse(words, 26)), alphabet="wabun") == expected


def test_brackets_hold_latin():
    assert written('A)QTH"A') == "イ（QTH）イ"


@given(st.lists(st.sampled_from([sign for sign in PATTERNS if len(sign) == 1]), min_size=1, max_size=20))
def test_a_mark_that_comes_late_still_joins_its_kana(signs):
    assert unicodedata.normalize("NFC", written("".join(signs), looks_ahead=False)) == written("".join(signs))


def test_in_latin_the_other_patterns_do_not_compete():
    assert {text.text.strip() for text in texts_of(on_air(morse("CQ コシヒ DE キユ")))} <= set(LATIN)


def test_calls_are_still_spotted(tmp_path):
    path = wav(tmp_path / "a.wav", on_air(morse("CQ DE UA3QWE UA3QWE K")))
    done = edgecw("decode", "--alphabet=cyrillic", "--spots", "--format=jsonl", path)
    assert [m["call"] for m in map(json.loads, done.stdout.splitlines()) if m["type"] == "spot"] == ["UA3QWE"]


@pytest.mark.parametrize("options", [{"engine": "stream"}, {"engine": "morsenet"}, {"model": STORED / "crnn.tflite"}])
def test_a_model_that_lacks_an_alphabet_says_so(options):
    with pytest.raises(ModelError, match="lacks the wabun alphabet"):
        Decoder(alphabet="wabun", **options)
