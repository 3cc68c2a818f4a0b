"""What a model says about each frame of one signal."""

from __future__ import annotations

import math

import numpy as np

from edgecw.morse import ALPHABET
from edgecw.units import Array

# A frame's columns: the probability of each class of the alphabet, then three more.
CLASSES = len(ALPHABET)
KEY_DOWN = CLASSES  # the key is down
MORSE = CLASSES + 1  # someone is sending Morse
LOG_SPEED = CLASSES + 2  # log of WPM over TYPICAL_WPM
SIDE_OUTPUTS = 3
OUTPUTS = CLASSES + SIDE_OUTPUTS
TYPICAL_WPM = 22.0


def no_frames(count: int) -> Array:
    """Zeros, stored by column, since nearly all work on frames runs along time."""
    return np.zeros((count, OUTPUTS), np.float32, order="F")


def sigmoid(logits: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def wpm_of(log_speed: float) -> float:
    return TYPICAL_WPM * math.exp(min(max(log_speed, -1.7), 1.5))
