import numpy as np

from tests.helpers import edgecw, tool
from tools.simulate.path import Dice
from tools.simulate.window import labels, random_window


def test_the_simulator_is_seeded_and_its_labels_fit_ctc():
    for seed in range(60):
        window = random_window(Dice(seed))
        assert np.array_equal(window.baseband, random_window(Dice(seed)).baseband)
        assert np.isfinite(window.baseband).all()
        truth = labels(window.wanted)
        assert truth.classes[(np.diff(truth.classes, prepend=0) != 0) & (truth.classes != 0)].tolist() == truth.text


def test_simulated_audio_decodes(tmp_path):
    tool("tools.simulate", "--text", "CQ DE N0CALL", "--snr", "0", tmp_path / "a.wav")
    assert edgecw("decode", tmp_path / "a.wav").stdout == "CQ DE N0CALL\n"


def test_the_exam_runs_without_recordings():
    assert tool("tools.exam", "speed/40").split() == ["speed/40", "cer", "0.00", "letters", "0.00"]
