import numpy as np
import pytest

from edgecw.signals.finder import find_tones
from edgecw.signals.identify import Kind, identify
from edgecw.signals.window import Window
from tools.benchmark import identify as liu
from tools.simulate.audio import morse, on_air, tone

CALL = "CQ CQ DE N0CALL N0CALL K"


def kinds(audio):
    window = Window(audio[:65536], 65536)
    tones = find_tones(window)
    return {
        round(found.hz, -2): kind for found, kind in reversed(list(zip(tones, identify(window, tones), strict=True)))
    }


def test_kinds_of_tone():
    bits = np.repeat(np.random.default_rng(0).integers(0, 2, 400), 176)
    audio = on_air(
        morse(CALL, hz=500),
        morse(CALL, hz=1500, snr_db=5),
        tone(np.ones(70000), 1000, 10),
        tone(bits * 0 + 1, 2200 + 400 * bits, 10),
    )
    assert kinds(audio) == {500: Kind.MORSE, 1000: Kind.CARRIER, 1500: Kind.HARMONIC, 2200: Kind.FSK, 2600: Kind.FSK}


def test_a_weak_tone_is_found_in_the_valley_of_a_sloping_floor():
    rumble = np.convolve(np.random.default_rng(0).normal(size=70000), np.hanning(20), "same") * 10
    assert 2500 in kinds(on_air(rumble, morse(CALL, hz=2500, snr_db=-8)))


@pytest.mark.parametrize("case", liu.CASES)
def test_lius_cases(case):
    found, false = liu.rates(case, liu.by_envelope, 40, seed=7)
    assert found >= 90 * liu.CASES[case][0]
    assert false <= 10
