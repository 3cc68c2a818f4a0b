"""Stitching and the trellis, on frames whose truth is known."""

import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from edgecw.engines.crnn import free_trellis, trellis
from edgecw.engines.network.frames import KEY_DOWN, LOG_SPEED, MORSE, OUTPUTS, TYPICAL_WPM
from edgecw.engines.network.stitch import Stitcher
from edgecw.morse import ALPHABET, LATIN, SPACE
from edgecw.signals.window import Window
from tools.simulate.keying import send
from tools.simulate.window import Station, labels

words = st.lists(st.lists(st.sampled_from(list(LATIN)), min_size=1, max_size=4), min_size=1, max_size=5)


def true_frames(message, wpm, start_s):
    truth = labels([Station(send(random.Random(0), message, wpm, start_s=start_s), 0, 0)])
    frames = np.eye(OUTPUTS, dtype=np.float32)[truth.classes]
    frames[:, KEY_DOWN], frames[:, MORSE], frames[:, LOG_SPEED] = truth.key_down, 1, np.log(wpm / TYPICAL_WPM)
    return frames


@given(words, st.integers(8, 60), st.floats(0, 3), st.integers(32, 256))
def test_each_letter_is_settled_exactly_once(message, wpm, start_s, advance_frames):
    advance, last_s = advance_frames * 128, send(random.Random(0), message, wpm, start_s=start_s).end_s
    stitcher, done_s, got = Stitcher(advance), -1, []
    for end in range(advance, int((last_s + 8) * 8000), advance):
        window = Window(np.zeros(1, np.float32), end)
        frames = stitcher.add(window, true_frames(message, wpm, start_s - window.start_s))
        for letter in stitcher.letters(window, frames):
            if letter.settled and letter.middle_s > done_s:
                got.append(letter.sign)
                done_s = letter.end_s
    assert got == [sign for word in message for sign in word]


@given(words)
def test_the_trellis_reads_clean_dits(message):
    keying = send(random.Random(0), message, 1.2, start_s=7)  # a dit lasts one second
    odds = 20 * (keying.envelope(round(keying.end_s) + 7, 1, 0) - 0.5)
    reading = trellis.read(odds, np.zeros(len(odds)), trellis.USUAL_WORD_GAPS)
    for sign, start_s, end_s in keying.signs[:-1]:
        assert {ALPHABET[n] for n in reading.classes[round(start_s) : round(end_s)].argmax(axis=1)} == {sign}
    assert np.allclose(reading.classes.sum(axis=1), 1, atol=1e-3)


@given(words, st.integers(0, 3))
def test_the_free_trellis_reads_letters_wherever_they_start(message, cells_late):
    cells = free_trellis.CELLS_PER_DIT
    keying = send(random.Random(0), message, 1.2, start_s=7 + cells_late / cells)
    down = keying.envelope(cells * (round(keying.end_s) + 7), cells, 0)
    signs = free_trellis.read(5 * (down - 0.5), down, np.zeros(len(down)))
    for sign, start_s, end_s in keying.signs:
        if sign != " ":
            assert ALPHABET[SPACE + 1 + signs[round(cells * (start_s + end_s) / 2)].argmax()] == sign
