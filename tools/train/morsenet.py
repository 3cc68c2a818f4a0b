"""The morsenet engine's network and its training examples.

Nothing in it depends on the height of the picture, so it trains on 500 Hz and runs on the whole band.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from torch import Tensor, nn
from torch.nn import functional

from edgecw.engines.morsenet.spectrogram import BIN_HZ, COLUMNS, REGION_ROWS, ROW_HZ, magnitudes, picture
from edgecw.units import BASEBAND_HZ, WINDOW_S, Array
from tools.simulate.path import Dice, oscillator
from tools.simulate.window import Reach, labels, random_window
from tools.train.layers import Conv, Recognizer
from tools.train.losses import Batch, frame_loss, targets

BATCH = 24
SHARED = 16
ROWS = round(BASEBAND_HZ / ROW_HZ)
_MIDDLE = ROWS // 2
_REACH = Reach(weakest_db=-12.5, fastest_wpm=60)


class Network(nn.Module):
    def __init__(self, classes: int) -> None:
        super().__init__()
        self.shared = nn.Sequential(Conv(2, SHARED, (4, 4), (2, 2)), Conv(SHARED, SHARED, (1, 3)))
        self.detector = nn.Sequential(
            Conv(SHARED, 32, (1, 4), (1, 4)), Conv(32, 32, (3, 4), (1, 4)), Conv(32, 32, (3, 5)), Conv(32, 32, (1, 7))
        )
        self.centerline_head = nn.Linear(32, 2)
        nn.init.constant_(self.centerline_head.bias[:1], -3)
        self.recognizer = Recognizer(nn.Sequential(Conv(REGION_ROWS * SHARED, 64, (1, 3))), 64, 64, classes)

    def forward(self, pictures: Tensor) -> tuple[Tensor, Tensor]:
        """The centerline map (logit and offset), and the reading of the region in the middle."""
        shared = self.shared(pictures.permute(0, 3, 1, 2))
        centerlines = self.centerline_head(self.detector(shared).permute(0, 2, 3, 1))
        top = shared.shape[2] // 2 - REGION_ROWS // 2
        region = shared[:, :, top : top + REGION_ROWS].permute(0, 3, 2, 1).flatten(2)
        return centerlines, self.recognizer(region)


def example(dice: Dice, background: Sequence[Array], latin_only: bool) -> dict[str, Array]:
    window = random_window(dice, background, replace(_REACH, latin_only=latin_only))
    shift_hz = BIN_HZ / 2 + dice.uniform(-0.6, 0.6) * ROW_HZ
    heat, offset = np.zeros((2, ROWS, COLUMNS), np.float32)
    for station in window.wanted + window.neighbours:
        row = _MIDDLE + (station.hz + shift_hz - BIN_HZ / 2) / ROW_HZ
        if not 0 <= round(row) < ROWS:
            continue
        sending = station.keying.envelope(COLUMNS, COLUMNS / WINDOW_S, 0) > 0
        sending[1:-1] |= sending[:-2] & sending[2:]
        # A row that is nearly as close as the nearest is hardly punished for firing.
        near = np.exp(-(np.maximum(abs(np.arange(ROWS) - row) - 0.5, 0) ** 2) / 0.5).clip(max=0.99)
        near[round(row)] = 1
        heat = np.maximum(heat, near[:, None] * sending, dtype=np.float32)
        offset[round(row), sending] = row - round(row)
    spectra = magnitudes(window.baseband * oscillator(dice, shift_hz), BASEBAND_HZ)
    return {"input": picture(spectra), "heat": heat, "offset": offset, **targets(labels(window.wanted))}


def loss(network: nn.Module, batch: Batch, ctc_weight: float) -> dict[str, Tensor]:
    centerlines, reading = network(batch["input"])
    logit, offset = centerlines.float().unbind(3)
    on_line, p = batch["heat"] == 1, logit.sigmoid()
    hits = (1 - p) ** 2 * functional.logsigmoid(logit)
    misses = (1 - batch["heat"]) ** 4 * p**2 * functional.logsigmoid(-logit)
    points = on_line.sum().clamp(min=1)
    return {
        "centerline": -0.5 * hits.where(on_line, misses).sum() / points,
        "offset": 0.25 * ((offset - batch["offset"]).abs() * on_line).sum() / points,
        **frame_loss(reading, batch, ctc_weight),
    }
