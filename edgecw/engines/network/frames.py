"""What a model says about each frame of one signal."""

from __future__ import annotations

import math

import numpy as np

from edgecw.morse import ALPHABET
from edgecw.units import Array

# Columns of a model's output: a logit for each class of the alphabet, then three more.
CLASSES = len(ALPHABET)
KEY_DOWN = CLASSES  # logit: the key is down
MORSE = CLASSES + 1  # logit: someone is sending Morse
LOG_SPEED = CLASSES + 2  # log of WPM over TYPICAL_WPM
OUTPUTS = CLASSES + 3
TYPICAL_WPM = 22.0


def sigmoid(logits: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def wpm_of(log_speed: float) -> float:
    return TYPICAL_WPM * math.exp(min(max(log_speed, -1.7), 1.5))


def probabilities(output: Array) -> Array:
    """A model's output with its logits turned into probabilities."""
    frames = output.reshape(-1, OUTPUTS).copy()
    classes = np.exp(np.maximum(frames[:, :CLASSES] - frames[:, :CLASSES].max(axis=1, keepdims=True), -30))
    frames[:, :CLASSES] = classes / classes.sum(axis=1, keepdims=True)
    frames[:, KEY_DOWN:LOG_SPEED] = sigmoid(frames[:, KEY_DOWN:LOG_SPEED])
    return frames
