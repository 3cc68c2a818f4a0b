import numpy as np
import pytest

from edgecw.commands.common import make_listener
from edgecw.config.settings import DecoderSettings
from tests.helpers import texts_of
from tools.simulate.audio import morse, on_air


@pytest.mark.parametrize("floor", [0, 1e-3], ids=["digital", "a sound card's"])
@pytest.mark.parametrize("wpm", [12, 40])
def test_silence_before_and_after_a_station_is_not_its_noise(floor, wpm):
    audio = on_air(morse("CQ DE PA3QRS", wpm, 700, 15))
    silence = np.random.default_rng(0).normal(0, floor * audio[:2000].std(), 80000).astype(np.float32)
    texts = texts_of(np.concatenate([silence, audio, silence]))
    assert len(texts) == 10 and all(abs(text.snr_db - 15) < 2.5 for text in texts)


def test_each_letter_has_its_own_pitch_and_strength():
    audio = on_air(morse("K1ABC", 25, 700, 22, 0.5), morse("W9XYZ", 25, 712, 12, 4))
    listener = make_listener(DecoderSettings())
    copied = listener.feed(audio) + listener.flush()
    assert [one.text.hz + one.note.offset_hz for one in copied] == pytest.approx([700] * 5 + [712] * 5, abs=1.5)
    assert [one.note.snr_db for one in copied] == pytest.approx([22] * 5 + [12] * 5, abs=2)
