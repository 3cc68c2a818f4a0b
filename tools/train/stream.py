"""The stream engine's causal network and its training examples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor, nn

from edgecw.engines.network.frames import SIDE_OUTPUTS
from edgecw.engines.stream.features import FEATURES, FRAME_S, answer_delay_s, features
from edgecw.morse import SPACE, dit_seconds
from edgecw.units import WINDOW_S, Array
from tools.simulate.path import Dice
from tools.simulate.window import CLASS_OF, Labels, Reach, Station, random_window
from tools.train.layers import Conv, as_image, as_rows
from tools.train.losses import Batch, frame_loss, targets

BATCH = 32
MEMORY = 128
_REACH = Reach(weakest_db=-11.5, fastest_wpm=55)
_FRAMES = round(WINDOW_S / FRAME_S)


class Network(nn.Module):
    def __init__(self, classes: int) -> None:
        super().__init__()
        self.dense = nn.Sequential(Conv(FEATURES, MEMORY, (1, 1)), Conv(MEMORY, 96, (1, 1)))
        self.letters = nn.LSTM(96, MEMORY, 2, batch_first=True)
        self.merge = Conv(MEMORY, MEMORY, (1, 1))
        self.head = nn.Linear(MEMORY, classes + SIDE_OUTPUTS)
        self._carried: tuple[Tensor, ...] | None = None

    def forward(self, rows: Tensor) -> Tensor:
        x, state = self.letters(as_rows(self.dense(as_image(rows))), self._carried if self.training else None)
        if self.training:
            # Most examples start in the state that an unrelated one ended in, so no history can upset the network.
            keep = torch.arange(len(rows), device=rows.device)[:, None] % 4 > 0
            self._carried = tuple(part.detach().float() * keep for part in state)
        return self.head(as_rows(self.merge(as_image(x))))


def _answers(stations: Sequence[Station]) -> Labels:
    """Each letter just after it has ended, and a space just after the last letter of the word before it."""
    classes, written = np.zeros(_FRAMES, np.int64), []
    key_down, wpm = np.zeros((2, _FRAMES), np.float32)
    for station in stations:
        keying, free = station.keying, -_FRAMES
        key_down += keying.envelope(_FRAMES, 1 / FRAME_S, 0)
        for n, (sign, start_s, end_s) in enumerate(keying.signs):
            due_s = end_s + answer_delay_s(keying.speeds_wpm[n])
            if sign == " ":
                # Known only once the next letter has begun, or the gap has grown very long.
                next_s = keying.signs[n + 1][1] if n + 1 < len(keying.signs) else np.inf
                due_s = min(next_s + 0.03, start_s + 12 * dit_seconds(keying.wpm))
            first = max(round(due_s / FRAME_S), free)
            free = first + (2 if keying.wpm > 30 else 3)
            if free > 0 and first < _FRAMES:
                classes[max(first, 0) : free] = CLASS_OF[sign]
                written.append(CLASS_OF[sign])
            if CLASS_OF[sign] != SPACE:
                wpm[max(round(start_s / FRAME_S) + 2, 0) : max(free + 4, 0)] = keying.speeds_wpm[n]
    return Labels(classes, key_down.clip(0, 1), wpm, written)


def example(dice: Dice, background: Sequence[Array], latin_only: bool) -> dict[str, Array]:
    window = random_window(dice, background, replace(_REACH, latin_only=latin_only))
    return {"input": features(window.baseband), **targets(_answers(window.wanted))}


def loss(network: nn.Module, batch: Batch, ctc_weight: float) -> dict[str, Tensor]:
    parts = frame_loss(network(batch["input"]), batch, ctc_weight)
    # Letters are rare among these frames; without more weight the side tasks would outweigh them.
    return {name: value * (2 if name == "signs" else 8 if name == "ctc" else 1) for name, value in parts.items()}
