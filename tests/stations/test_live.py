"""Letters that are final as soon as they are sure. Delays are in seconds of audio."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edgecw import Decoder
from tests.helpers import copy_of, joined, texts_of
from tools.simulate.audio import ends_s, morse, on_air

SAID = "CQ CQ DE N0CALL N0CALL PSE K"
AUDIO = on_air(morse(SAID, 20, snr_db=5, start_s=3), after_s=5)


def delays(decoder, audio):
    return [
        (text, end / 8000 - text.t)
        for end in range(200, len(audio), 200)
        for text in decoder.feed(audio[end - 200 : end])
    ]


@pytest.mark.parametrize("pitch_hz", [None, 700])
def test_half_a_second(pitch_hz):
    texts, delays_s = zip(*delays(Decoder(live=True, pitch_hz=pitch_hz), AUDIO), strict=True)
    assert joined(texts) == SAID
    assert np.median(delays_s) < 0.6 and np.percentile(delays_s, 90) < 2


def test_a_doubtful_letter_waits_but_no_more_than_four_seconds():
    delays_s = [s for _, s in delays(Decoder(live=True), on_air(morse(SAID, 20, snr_db=-12), after_s=5))]
    assert 1.5 < max(delays_s) <= 4


@settings(max_examples=3)
@given(st.lists(st.integers(0, 60_000), max_size=12))
def test_chunking_changes_nothing(cuts):
    decoder = Decoder(live=True)
    texts = [text for start, stop in pairwise([0, *sorted(cuts), 60_000]) for text in decoder.feed(AUDIO[start:stop])]
    assert texts + decoder.flush() == texts_of(AUDIO[:60_000], live=True)


@pytest.mark.parametrize("offset_hz", [0, -40, 120])
def test_a_short_answer_between_two_overs_is_not_overtaken(offset_hz):
    call = morse("N0CALL N0CALL", 30, 650, 20)
    answer = morse("K1AB", 30, 650 + offset_hz, 3, ends_s(call) + 0.3)
    report = morse("K1AB 5NN 14", 30, 650, 20, ends_s(answer) + 0.3)
    assert copy_of(on_air(call, answer, report), live=True) == "N0CALL N0CALL K1AB K1AB 5NN 14"


def test_while_skimming_only_the_selected_station_is_live():
    decoder = Decoder(skim=True, live=True)
    decoder.selected = 0
    heard = delays(
        decoder, on_air(morse(SAID, 20, 600), morse("TEST DE W9XYZ W9XYZ TEST", 24, 1500, start_s=4), after_s=5)
    )
    first, second = ([delay_s for text, delay_s in heard if text.channel == channel] for channel in (0, 1))
    assert np.median(first) < 0.6 and np.median(second) > 1.5


def test_a_fast_e_is_not_doubled():
    said = " ".join(["CQ DE N0CALL K"] * 25)
    assert copy_of(on_air(morse(said, 45)), live=True) == said
