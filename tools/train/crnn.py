"""The crnn engine's network and its training examples."""

from __future__ import annotations

import math
from collections.abc import Sequence

from torch import Tensor, nn

from edgecw.engines.crnn.features import FEATURES, features
from edgecw.units import Array
from tools.simulate.path import Dice
from tools.simulate.window import labels, random_window, random_wpm
from tools.train.layers import Conv, Recognizer
from tools.train.losses import Batch, frame_loss, targets

BATCH = 32


class Network(Recognizer):
    def __init__(self) -> None:
        super().__init__(nn.Sequential(Conv(FEATURES, 64, (1, 4), (1, 2)), Conv(64, 96, (1, 4), (1, 2))), 96, 128)


def example(dice: Dice, background: Sequence[Array]) -> dict[str, Array]:
    window = random_window(dice, background)
    # The hint is at times missing or wrong, so that the network never trusts it over what it hears.
    hint = random_wpm(dice) if dice.chance(0.15 if window.wanted else 0.35) else None
    if window.wanted and dice.chance(0.55):
        hint = window.wanted[0].keying.wpm * math.exp(dice.gauss(0, 0.06))
    return {"input": features(window.baseband, hint), **targets(labels(window.wanted))}


def loss(network: nn.Module, batch: Batch, ctc_weight: float) -> dict[str, Tensor]:
    return frame_loss(network(batch["input"]), batch, ctc_weight)
