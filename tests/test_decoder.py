"""The default engine with the shipped model, through the public API."""

import random
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

import edgecw
from edgecw import Decoder
from edgecw.morse import LATIN
from tests.helpers import copy_of, joined, texts_of
from tools.simulate.audio import ends_s, keyed, morse, on_air, tone
from tools.simulate.keying import KEYER, farnsworth, send

CALL = "CQ CQ DE N0CALL N0CALL K"
AUDIO = on_air(morse(CALL, 28))


def test_the_public_names():
    assert edgecw.__all__ == ["Decoder", "EdgecwError", "ModelError", "Station", "Text", "__version__"]


@pytest.mark.parametrize(("wpm", "hz"), [(5, 700), (9, 200), (18, 3600), (35, 1234), (55, 450), (80, 800)])
def test_finds_and_reports_pitch_speed_and_snr(wpm, hz):
    texts = texts_of(on_air(morse("DE G4XYZ 590 TEST", wpm, hz, 12)))
    assert joined(texts) == "DE G4XYZ 590 TEST"
    assert texts[-1].hz == pytest.approx(hz, abs=3)
    assert texts[-3].wpm == pytest.approx(wpm, rel=0.12)
    assert texts[-3].snr_db == pytest.approx(12, abs=3.5)
    assert np.mean([text.confidence for text in texts]) > 0.9


def test_every_sign():
    text = " ".join(f"A{sign}N" for sign in LATIN if len(sign) > 1 or not (sign.isascii() and sign.isalnum()))
    text = f"THE QUICK BROWN FOX JUMPS OVER A LAZY DOG 1234567890 {text}"
    assert copy_of(on_air(morse(text.replace("ABKN", "A<BK>N").replace("ASOSN", "A<SOS>N"), 30))) == text


@pytest.mark.parametrize("gain", [1e-9, 30000])
def test_any_level(gain):
    assert copy_of(AUDIO * gain) == CALL


@settings(max_examples=8)
@given(st.lists(st.integers(0, len(AUDIO)), max_size=12))
def test_chunking_and_looking_at_drafts_change_nothing(cuts):
    decoder, texts = Decoder(), []
    for start, stop in pairwise([0, *sorted(cuts), len(AUDIO)]):
        texts += decoder.feed(AUDIO[start:stop])
        decoder.stations(fresh=True)
    assert texts + decoder.flush() == texts_of(AUDIO)


@settings(max_examples=12)
@given(st.floats(0, 2.1), st.sampled_from([4096, 16384, 32768]), st.integers(12, 45))
def test_no_seam_drops_or_repeats_a_character(start_s, advance, wpm):
    text = "SEE 5500 TOOT HISS"
    assert copy_of(on_air(morse(text, wpm, start_s=start_s)), advance_samples=advance) == text


@pytest.mark.parametrize("wpm", [15, 40])
def test_text_is_final_within_four_seconds_and_dated_by_its_end(wpm):
    keying = send(random.Random(0), CALL, wpm, start_s=1.3)
    audio, decoder, heard = on_air(keyed(keying, 700, 5), after_s=5), Decoder(), []
    for end in range(256, len(audio), 256):
        heard += [(text.t, end / 8000) for text in decoder.feed(audio[end - 256 : end])]
    ends = [end_s for sign, _, end_s in keying.signs if sign != " "]
    assert [t for t, _ in heard] == pytest.approx(ends, abs=0.04)
    assert max(final_s - end_s for (_, final_s), end_s in zip(heard, ends, strict=True)) <= 4


def test_a_draft_shows_within_about_a_second():
    decoder = Decoder()
    assert decoder.feed(on_air(morse("CQ TEST", 25, start_s=5))[: int(6.4 * 8000)]) == []
    assert decoder.stations(fresh=True)[0].draft.strip().startswith("CQ")


def test_keying_from_the_first_sample_to_the_last():
    assert copy_of(morse("TEST DE K1ABC E", start_s=0)) == "TEST DE K1ABC E"


def test_a_long_carrier_then_morse():
    assert copy_of(on_air(tone(np.ones(20 * 8000), 700, 15), morse(CALL, 25, start_s=20.6))) == CALL


def test_slow_then_at_once_fast():
    slow = morse("QRS PSE", 7)
    assert copy_of(on_air(slow, morse(CALL, 40, start_s=ends_s(slow) + 1.2))) == f"QRS PSE {CALL}"


@pytest.mark.parametrize("gain", [100, 0.01])
@pytest.mark.parametrize("at_s", [4.9, 5.75])
def test_a_gain_step_in_mid_word(gain, at_s):
    audio = on_air(morse("THE WEATHERMAN SAYS RAIN", 20))
    audio[int(at_s * 8000) :] *= gain
    assert copy_of(audio) == "THE WEATHERMAN SAYS RAIN"


@pytest.mark.parametrize("reply", ["TU", "73", "RR", "GM"])
def test_a_two_letter_reply_alone(reply):
    assert copy_of(on_air(morse(reply, 24, snr_db=5, start_s=11), after_s=10)) == reply


def test_farnsworth_spacing_is_not_a_space_after_every_letter():
    assert copy_of(on_air(morse("HELLO FROM THE CLUB", 18, fist=farnsworth(KEYER, 7.84)))) == "HELLO FROM THE CLUB"


@pytest.mark.parametrize("pause_s", [1.5, 3])
@pytest.mark.parametrize("pitch_hz", [None, 700])
def test_a_louder_neighbour_that_starts_in_a_pause(pause_s, pitch_hz):
    first = morse("MY NAME IS", snr_db=5)
    rest = morse("ANNA AND I LIVE NEAR THE SEA", snr_db=5, start_s=ends_s(first) + pause_s)
    neighbour = morse("CQ CQ TEST DE W9XYZ W9XYZ", 26, 900, 20, ends_s(first) + 0.4)
    assert copy_of(on_air(first, rest, neighbour), pitch_hz=pitch_hz) == "MY NAME IS ANNA AND I LIVE NEAR THE SEA"


@pytest.mark.parametrize("offset_hz", [0, 15, 30, 45, 120, -400])
def test_follows_an_answer(offset_hz):
    call = morse("CQ DE N0CALL K", 16, 800, 22)
    answer = morse("N0CALL DE W9XYZ", 30, 800 + offset_hz, 3, ends_s(call) + 1)
    assert copy_of(on_air(call, answer)) == "CQ DE N0CALL K N0CALL DE W9XYZ"


def test_a_short_answer_between_two_overs():
    call = morse("TEST N0CALL", 30, 650, 20)
    answer = morse("K1AB", 30, 610, 3, ends_s(call) + 0.3)
    report = morse("K1AB 5NN 14", 30, 650, 20, ends_s(answer) + 0.3)
    assert copy_of(on_air(call, answer, report)) == "TEST N0CALL K1AB K1AB 5NN 14"


def test_comes_back_from_a_faint_station_to_the_one_tuned_in():
    first = morse("CQ N0CALL TEST", 30, 700, 25)
    again = morse("CQ N0CALL N0CALL TEST", 30, 700, 25, ends_s(first) + 9)
    assert copy_of(on_air(first, again, morse("VVV DE FAR AWAY " * 2, 20, 2800, 3, 2))).endswith("N0CALL N0CALL TEST")


def test_a_held_pitch_ignores_a_stronger_station_and_can_be_moved():
    audio = on_air(morse(CALL, 22, 600, 0), morse("VVV VVV DE TEST VVV TEST VVV", 25, 720, 18))
    decoder = Decoder(pitch_hz=610)
    assert joined(decoder.feed(audio) + decoder.flush()) == CALL
    decoder.pitch_hz = 720
    assert joined(decoder.feed(audio) + decoder.flush()) == " VVV VVV DE TEST VVV TEST VVV"


def test_weak_machine_sent_code():
    sent = "K7QZ 3XW9 PL0D VB82 MJ5F HY6C R4UG N1OT"
    errors = sum(
        Levenshtein.distance(copy_of(on_air(morse(sent, 20, snr_db=-11), seed=seed)), sent) for seed in range(3)
    )
    assert errors <= 0.06 * 3 * len(sent)


def test_flush_ends_a_word_and_time_goes_on():
    decoder = Decoder()
    texts = [text for _ in range(2) for text in decoder.feed(morse("PARIS", start_s=0)) + decoder.flush()]
    assert joined(texts) == "PARIS PARIS"
    assert texts[-1].t == pytest.approx(2 * ends_s(morse("PARIS", start_s=0)), abs=0.05)
    assert decoder.flush() == []


def test_samples_that_are_no_numbers_are_silence():
    audio = AUDIO.copy()
    audio[[100, 20000, 50000]] = np.nan, np.inf, -np.inf
    assert copy_of(audio) == CALL


def test_stereo_is_refused():
    with pytest.raises(ValueError, match="one row"):
        Decoder().feed(np.zeros((10, 2)))
