import numpy as np
import pytest

from edgecw.audio.iq.band import IqBand
from edgecw.doctor.survey import Survey
from tests.audio.bands import noise, station
from tests.helpers import edgecw, wav

HISS = noise(8000).real * 100


def keyed(hz):
    return HISS + 100 * station(hz, 20, 8000).real


def surveyed(samples, band=None):
    survey = Survey(band)
    for piece in np.array_split(samples, 97):
        survey.add(piece)
    return survey


@pytest.mark.parametrize(
    ("audio", "pitch_hz", "said"),
    [
        (HISS[:0], None, "lasts only 0.0 s"),
        (HISS[:4000], None, "lasts only 0.5 s"),
        (0 * HISS, None, "silent"),
        (HISS / 1000, None, "silent"),
        (HISS, None, "no tone stands out"),
        (np.convolve(HISS, np.hanning(12), "same"), None, "no tone stands out"),
        (HISS + np.sin(np.arange(len(HISS)) * np.pi / 4) / 9, None, "1000 Hz is steady"),
        (keyed(3875), None, "3875 Hz is out of range"),
        (keyed(125), None, "125 Hz is out of range"),
        (keyed(750), 1200, "near 750 Hz, not at 1200 Hz"),
        (keyed(750), 750, "750 Hz is not Morse, or is too weak"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_why_audio_gave_no_copy(audio, pitch_hz, said):
    assert said in surveyed(audio).why_no_copy(pitch_hz)


def test_why_a_band_gave_no_copy():
    band, hiss = IqBand(48000, None, -20000, 20000), 100 * noise(seconds=30)
    assert "only noise" in surveyed(hiss, band).why_no_copy()
    late = surveyed(hiss + 100 * station(-9000, 20, seconds=30, start_s=15), band)
    assert late.seconds == 30 and late.tones()[0].hz == -9000


def test_decode_says_why_only_for_the_files_without_copy(tmp_path):
    paths = [wav(tmp_path / f"{n}.wav", audio) for n, audio in enumerate([0 * HISS, keyed(750), HISS])]
    done = edgecw("decode", *paths)
    assert done.returncode == 0 and "PARIS" in done.stdout
    silent, noisy = done.stderr.splitlines()
    assert silent.startswith(f"edgecw: {paths[0]}: no copy: it is silent")
    assert noisy.startswith(f"edgecw: {paths[2]}: no copy: no tone")
