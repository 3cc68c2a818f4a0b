"""The engine for answering in a live contact, after nn-morse: a causal LSTM that is fed 128 ms at a time."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from edgecw.engines.interface import Letter
from edgecw.engines.network.frames import CLASSES, LOG_SPEED, MORSE, wpm_of
from edgecw.engines.network.model import Model
from edgecw.engines.stream import features as front
from edgecw.morse import ALPHABET, BLANK, SPACE, dit_seconds, length_dits
from edgecw.signals.finder import Tone, find_tones
from edgecw.signals.window import Window
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, RATE_HZ, Array

STATE_SHAPE = (1, 1, 4, 128)  # hidden and cell values of two layers
_BLOCK_SAMPLES = front.BLOCK_BASEBAND * RATE_HZ // BASEBAND_HZ
_WINDOW_BLOCKS = (BASEBAND_SAMPLES - front.LOOK_AHEAD_BASEBAND) // front.BLOCK_BASEBAND
_LARGEST_CELL = 50.0  # a cell that only ever adds up would grow without end
_ANSWER_FRAMES = 3
_OPENING_AFTER_S = 5.0


def run_blocks(model: Model, rows: Array, state: Array) -> tuple[Array, Array]:
    """The model's output for whole blocks of `rows`, and its state after them."""
    outputs = []
    for block in rows.reshape(-1, 1, 1, front.BLOCK_FRAMES, front.FEATURES):
        result = model.run("read", rows=block, state=state)
        state = result["next_state"].clip(-_LARGEST_CELL, _LARGEST_CELL)
        outputs.append(result["frames"].reshape(front.BLOCK_FRAMES, -1))
    return np.concatenate(outputs), state


class StreamReader:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._state = np.zeros(STATE_SHAPE, np.float32)
        self._end = 0
        self._letters: list[Letter] = []
        self._answer: list[Array] = []  # the frames of a letter that is being named
        self._answered = False
        self._space = 0.0

    def read(self, window: Window, hz: float) -> list[Letter]:
        # A new reader catches up from the start of the window, so the first letters are not lost.
        blocks = min((window.end - self._end) // _BLOCK_SAMPLES, _WINDOW_BLOCKS)
        self._end = window.end
        if blocks:
            needed = min(blocks + front.MEMORY_BLOCKS, _WINDOW_BLOCKS) * front.BLOCK_BASEBAND
            rows = front.features(window.baseband(hz)[-needed - front.LOOK_AHEAD_BASEBAND :])
            output, self._state = run_blocks(self._model, rows[-blocks * front.BLOCK_FRAMES :], self._state)
            first_s = window.end_s - front.LOOK_AHEAD_BASEBAND / BASEBAND_HZ - len(output) * front.FRAME_S
            for n, frame in enumerate(self._model.probabilities(output)):
                self._listen(frame, first_s + n * front.FRAME_S)
        self._letters = [letter for letter in self._letters if letter.end_s > window.start_s]
        return list(self._letters)

    def _listen(self, frame: Array, now_s: float) -> None:
        # The speed of an opening letter is unknown, so its answer is spread thinly over the moments it may be due.
        opening = frame[MORSE] > 0.85 and (not self._letters or now_s - self._letters[-1].end_s > _OPENING_AFTER_S)
        naming = bool(frame[BLANK] + frame[SPACE] < (0.85 if opening else 0.6))
        if naming and not self._answered:
            self._answer.append(frame)
        if self._answer and (not naming or len(self._answer) == _ANSWER_FRAMES):
            self._add_letter(np.mean(self._answer, axis=0), now_s - (len(self._answer) - naming) * front.FRAME_S)
            self._answer, self._answered, self._space = [], True, 0.0
        self._answered &= naming
        self._space = max(self._space, float(frame[SPACE]))

    def _add_letter(self, mean: Array, named_s: float) -> None:
        signs = mean[SPACE + 1 : CLASSES]
        sign, wpm = ALPHABET[SPACE + 1 + int(signs.argmax())], wpm_of(mean[LOG_SPEED])
        end_s = named_s - front.answer_delay_s(wpm)
        start_s = end_s - length_dits(sign) * dit_seconds(wpm)
        letter = Letter(
            sign, start_s, end_s, wpm, float(signs.max() / signs.sum()), float(mean[MORSE]), self._space, True
        )
        if self._letters:  # times are worked back from the speed, and must stay in order
            after_s = self._letters[-1].end_s + 0.01
            letter = replace(letter, start_s=max(start_s, after_s), end_s=max(end_s, after_s + 0.01))
        self._letters.append(letter)


class StreamEngine:
    advance_samples = _BLOCK_SAMPLES
    name = "stream"
    glances = False
    evidence_to_open = 3.0
    modesty = 1.0

    def __init__(self, model: Model) -> None:
        self._model = model

    def find(self, window: Window) -> list[Tone]:
        return find_tones(window)

    def reader(self) -> StreamReader:
        return StreamReader(self._model)


def load(model: Path | None, advance_samples: int, alphabet: str) -> StreamEngine:
    return StreamEngine(Model.load(model, "stream", front.FRONT_END, alphabet))
