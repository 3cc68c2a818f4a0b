"""Notes that are not pure, and paths that smear them. An operator still copies these, if they are strong enough."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, Array
from tools.simulate.path import HZ, TIME_S, Dice, oscillator

# From the keying's envelope, the pitch and the length of a dit: the signal, and the dB that it needs over a pure one.
Note = Callable[[Dice, Array, float, float], tuple[Array, float]]


def _convolved(signal: Array, response: Array) -> Array:
    size = 2 * BASEBAND_SAMPLES
    return np.fft.ifft(np.fft.fft(signal, size) * np.fft.fft(response, size))[:BASEBAND_SAMPLES]


def scattered(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """Aurora and rain scatter turn the tone into a band of noise."""
    width_hz = dice.log_uniform(20, 400)
    off_centre = (HZ - hz - dice.gauss(0, 0.15) * width_hz) / width_hz
    shape = np.exp(-1.39 * off_centre**2) if dice.chance(0.7) else 1 / (1 + (2 * off_centre) ** 4) ** 0.5
    gain = np.fft.ifft(dice.noise() * shape)
    # Too narrow a band holds too few independent samples in a dit, and so has holes.
    return envelope * gain / gain.std(), 5 + 5 * np.log10(width_hz / 10)


def chirping(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """An oscillator that is pulled off its pitch by each key-down, and settles again."""
    n = np.arange(BASEBAND_SAMPLES)
    since_s = (n - np.maximum.accumulate(np.where(envelope < 0.02, n, 0))) / BASEBAND_HZ
    pull_hz = dice.either_side(40, 260) * np.exp(-since_s / dice.log_uniform(0.012, 0.15))
    found_hz = np.quantile(pull_hz[envelope > 0.5], dice.uniform(0, 0.5) if pull_hz[0] > 0 else dice.uniform(0.5, 1))
    return envelope * oscillator(dice, hz + pull_hz - found_hz), 9


def unsteady(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """What is left of a slide after tracking, or after a receiver has corrected it in steps."""
    step_s = dice.log_uniform(0.3, 2.5)
    steps_hz = dice.either_side(8, 65) * ((TIME_S / step_s + dice.random()) % 1 - dice.uniform(0.25, 0.75))
    wobble_hz = dice.log_uniform(2, 12) * dice.wander(dice.log_uniform(1, 12))
    # A tracker is a frame or two late for each step.
    blips_hz = (
        dice.either_side(20, 90) * ((TIME_S + dice.random()) % step_s < dice.uniform(0.008, 0.04)) + wobble_hz / 4
    )
    return envelope * oscillator(dice, hz + dice.choice((steps_hz, wobble_hz, blips_hz))), 7


def in_a_room(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    reverberation_s = min(dice.uniform(0.12, 0.8), 12 * dit_s)
    after_s = TIME_S[: round(reverberation_s * BASEBAND_HZ)]
    response = dice.noise(len(after_s)) * 10 ** (-3 * after_s / reverberation_s)
    response *= 10 ** (dice.uniform(-8, 3) / 20) / np.linalg.norm(response)
    response[0] = 1
    return _convolved(envelope * oscillator(dice, hz), response / np.linalg.norm(response)), 12


def echoed(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """The long path arrives late, and beats with the short one."""
    late = max(1, round(dice.uniform(0.4, 2.8) * dit_s * BASEBAND_HZ))
    second = np.pad(envelope, (late, 0))[:BASEBAND_SAMPLES] * 10 ** (-dice.uniform(4, 14) / 20)
    return (envelope + second * oscillator(dice, dice.choice((0, dice.gauss(0, 1))))) * oscillator(dice, hz), 8


def dipping(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """Short, deep fades."""
    depth_db = np.zeros(BASEBAND_SAMPLES)
    for _ in range(dice.randint(1, 5)):
        depth_db += dice.uniform(8, 26) * np.exp(
            -(((TIME_S - dice.uniform(0, 8.2)) / dice.log_uniform(0.08, 0.6)) ** 2)
        )
    return envelope * 10 ** (-depth_db.clip(0, 28) / 20) * oscillator(dice, hz), 15


def shifted(dice: Dice, envelope: Array, hz: float, dit_s: float) -> tuple[Array, float]:
    """Keyed by frequency shift: the carrier waits on another pitch."""
    return oscillator(dice, hz + (1 - envelope) * dice.either_side(50, 280)), 3


NOTES: dict[Note, float] = {scattered: 4, chirping: 2.5, unsteady: 3, in_a_room: 3.5, echoed: 2, dipping: 2, shifted: 1}
