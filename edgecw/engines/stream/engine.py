"""The engine for answering in a live contact, after nn-morse: a causal LSTM that is fed 128 ms at a time."""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from pathlib import Path

import numpy as np

from edgecw.engines.interface import Letter, Reader
from edgecw.engines.network.frames import CLASSES, LOG_SPEED, MORSE, TYPICAL_WPM, wpm_of
from edgecw.engines.network.model import Model
from edgecw.engines.stream import features as front
from edgecw.engines.stream.opening import Opening
from edgecw.morse import ALPHABET, BLANK, SPACE, dit_seconds, length_dits
from edgecw.signals.finder import Tone, find_tones
from edgecw.signals.window import Window
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, RATE_HZ, Array

STATE_SHAPE = (1, 1, 4, 128)  # hidden and cell values of two layers
_BLOCK_SAMPLES = front.BLOCK_BASEBAND * RATE_HZ // BASEBAND_HZ
_WINDOW_BLOCKS = (BASEBAND_SAMPLES - front.LOOK_AHEAD_BASEBAND) // front.BLOCK_BASEBAND
_LARGEST_CELL = 50.0  # a cell that only ever adds up would grow without end
_ANSWER_FRAMES = 3
# An answer is a peak in the chance of a letter; or, where its moment is in doubt, that much spread over several frames.
_STIRRING, _NAMING, _SPREAD_ANSWER = 0.12, 0.4, 0.7
_BLOCK_S = front.BLOCK_FRAMES * front.FRAME_S
_KEPT_BLOCKS = 36
_GAP_DITS, _GAP_S = 2, 0.13  # between the two readings of an opening: time for the last answer of the first


def run_blocks(model: Model, rows: Array, state: Array) -> tuple[Array, Array]:
    """The model's output for whole blocks of `rows`, and its state after them."""
    outputs = []
    for block in rows.reshape(-1, 1, 1, front.BLOCK_FRAMES, front.FEATURES):
        result = model.run("read", rows=block, state=state)
        state = result["next_state"].clip(-_LARGEST_CELL, _LARGEST_CELL)
        outputs.append(result["frames"].reshape(front.BLOCK_FRAMES, -1))
    return np.concatenate(outputs), state


def _naming(frame: Array) -> float:
    return 1 - float(frame[BLANK] + frame[SPACE])


class StreamReader(Reader):
    def __init__(self, model: Model) -> None:
        self._model = model
        self._state = np.zeros(STATE_SHAPE, np.float32)
        self._end = 0
        self._letters: list[Letter] = []
        self._answer: list[Array] = []  # the frames of a letter that is being named
        self._answered = False
        self._opening, self._wpm = Opening(), 0.0
        self._blocks: deque[tuple[Array, float]] = deque(maxlen=_KEPT_BLOCKS)
        self._space = self._chance = 0.0

    def read(self, window: Window, hz: float) -> list[Letter]:
        # A new reader catches up from the start of the window, so the first letters are not lost.
        blocks = min((window.end - self._end) // _BLOCK_SAMPLES, _WINDOW_BLOCKS)
        self._end = window.end
        if blocks:
            needed = min(blocks + front.MEMORY_BLOCKS, _WINDOW_BLOCKS) * front.BLOCK_BASEBAND
            rows = front.features(window.baseband(hz)[-needed - front.LOOK_AHEAD_BASEBAND :])
            first_s = window.end_s - front.LOOK_AHEAD_BASEBAND / BASEBAND_HZ - blocks * _BLOCK_S
            for n, block in enumerate(np.split(rows[-blocks * front.BLOCK_FRAMES :], blocks)):
                self._take(block, first_s + n * _BLOCK_S)
            if window.is_last:
                self._read_opening_again()
        self._letters = [letter for letter in self._letters if letter.end_s > window.start_s]
        return list(self._letters)

    def _frames(self, block: Array, first_s: float) -> list[tuple[Array, float]]:
        output, self._state = run_blocks(self._model, block, self._state)
        return [(frame, first_s + n * front.FRAME_S) for n, frame in enumerate(self._model.probabilities(output))]

    def _take(self, block: Array, first_s: float) -> None:
        self._blocks.append((block, first_s))
        for frame, now_s in self._frames(block, first_s):
            self._opening.hear(frame, now_s)
            if self._opening.began_s is None:
                self._listen(frame, now_s)
            elif frame[MORSE] > 0.5:
                self._wpm = wpm_of(frame[LOG_SPEED])
        if self._opening.is_over(first_s + _BLOCK_S):
            self._read_opening_again()

    def _read_opening_again(self) -> None:
        if (began_s := self._opening.began_s) is None:
            return
        self._opening.end()
        rows, first_s = np.concatenate([block for block, _ in self._blocks]), self._blocks[0][1]
        gap_s = _GAP_DITS * dit_seconds(self._wpm or TYPICAL_WPM) + _GAP_S
        began, ended, gap = (
            round(s / front.FRAME_S) for s in (began_s - first_s, self._opening.ended_s - first_s, gap_s)
        )
        # The opening twice over, with only a short gap between, in whole blocks.
        order = [*range(began - gap, ended + 1), *range(began - gap, len(rows))]
        order = [began - gap] * (-len(order) % front.BLOCK_FRAMES) + order
        output, self._state = run_blocks(self._model, rows[np.clip(order, 0, len(rows) - 1)], self._state)
        frames, self._space = self._model.probabilities(output), 1.0
        for n in range(began + _ANSWER_FRAMES, len(rows)):  # no answer to the second reading can come sooner
            self._listen(frames[n - len(rows)], first_s + n * front.FRAME_S)

    def _listen(self, frame: Array, now_s: float) -> None:
        chance = _naming(frame)
        if chance > _STIRRING and not self._answered:
            self._answer.append(frame)
        chances = np.array([_naming(one) for one in self._answer])
        has_ended = chance <= (_NAMING if np.any(chances > _NAMING) else _STIRRING)
        if self._answer and (has_ended or np.count_nonzero(chances > _NAMING) == _ANSWER_FRAMES):
            if chances.max() > _NAMING or chances.sum() > _SPREAD_ANSWER:
                first = int((chances > min(_NAMING, chances.max() / 2)).argmax())
                named_s = now_s - (len(chances) - first - (chance > _STIRRING)) * front.FRAME_S
                self._add_letter(np.average(self._answer, 0, chances), named_s)
                self._answered, self._space = True, 0.0
            self._answer = []
        self._answered &= chance > (_STIRRING if chance < self._chance else 1) or chance > _NAMING
        self._chance = chance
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
