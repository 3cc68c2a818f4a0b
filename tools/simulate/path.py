"""From key to loudspeaker, at complex baseband: transmitter, ionosphere, noise and receiver.

Noise has unit power in the 500 Hz of baseband. Every signal is one window long.
"""

from __future__ import annotations

import math
import random

import numpy as np

from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, SNR_BANDWIDTH_HZ, WINDOW_S, Array

TIME_S = np.arange(BASEBAND_SAMPLES, dtype=np.float32) / BASEBAND_HZ
HZ = np.fft.fftfreq(BASEBAND_SAMPLES, 1 / BASEBAND_HZ).astype(np.float32)
_FADING_HZ = np.fft.fftfreq(2048, 4 / BASEBAND_HZ)


class Dice(random.Random):
    """One seed for single draws, which are quicker here, and for arrays."""

    def __init__(self, seed: str | int) -> None:
        super().__init__(seed)
        self.arrays = np.random.default_rng(self.getrandbits(64))

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def either_side(self, low: float, high: float) -> float:
        return self.choice((-1, 1)) * self.uniform(low, high)

    def noise(self, samples: int = BASEBAND_SAMPLES) -> Array:
        return self.arrays.standard_normal(2 * samples, np.float32).view(np.complex64) * np.float32(0.5**0.5)

    def wander(self, rate_hz: float) -> Array:
        """A random line of unit spread that turns `rate_hz` times a second."""
        knots = self.arrays.standard_normal(int(rate_hz * WINDOW_S) + 3)
        return np.interp(TIME_S * rate_hz + self.random(), np.arange(len(knots)), knots).astype(np.float32)


def amplitude(snr_db: float) -> float:
    return math.sqrt(10 ** (snr_db / 10) * SNR_BANDWIDTH_HZ / BASEBAND_HZ)


def oscillator(dice: Dice, hz: Array | float, phase: Array | float = 0.0) -> Array:
    """A unit tone that follows `hz`, and is silent while that lies outside the baseband."""
    track = np.broadcast_to(hz, TIME_S.shape)
    turns = np.cumsum(track, dtype=np.float64) / BASEBAND_HZ + dice.random()
    angle = (2 * np.pi * (turns - np.floor(turns)) + phase).astype(np.float32)
    tone = np.empty(BASEBAND_SAMPLES, np.complex64)
    tone.real, tone.imag = np.cos(angle), np.sin(angle)
    return tone * (np.abs(track) < BASEBAND_HZ / 2)


def fading(dice: Dice) -> Array:
    """Complex gain of unit mean power: slow fading to polar flutter, Rayleigh or with a steady part."""
    corner_hz = dice.log_uniform(0.04, 1.2) if dice.chance(0.8) else dice.log_uniform(1, 14)
    shape = 1 / np.sqrt(1 + ((_FADING_HZ / corner_hz) ** 2) ** dice.choice((2, 2, 4)))
    gain = np.fft.ifft(dice.noise(2048) * shape)[:1025] * (2048 / np.linalg.norm(shape))
    steady = 0 if dice.chance(0.65) else dice.uniform(0, 2.5)
    gain = ((steady + gain) / math.hypot(steady, 1)).astype(np.complex64)
    return np.asarray(gain[:-1, None] + np.diff(gain)[:, None] * (np.arange(4, dtype=np.float32) / 4)).ravel()


def transmitter(dice: Dice, envelope: Array, hz: float) -> Array:
    """A keyed carrier with the faults of real rigs: drift, chirp, and a phase that starts anew on each mark."""
    track: Array | float = hz
    if dice.chance(0.17):
        slope = dice.gauss(0, dice.choice((0.1, 0.5, 2, 2, 4)))
        track = hz + slope * (TIME_S - dice.uniform(3.5, 6.5)) + dice.log_uniform(0.1, 2) * dice.wander(1)
    if dice.chance(0.08):
        settle = np.exp(-np.arange(400) / dice.log_uniform(4, 150))
        onset = np.clip(envelope - np.convolve(envelope, settle / settle.sum())[:BASEBAND_SAMPLES], 0, 1)
        # The finder tunes to where most of the power is, not to where the pitch would come to rest.
        track = track + dice.gauss(0, 35) * (onset - dice.random() * onset.sum() / (envelope.sum() + 1))
    phase: Array | float = 0.0
    if dice.chance(0.13):
        mark = np.cumsum(np.diff((envelope > 0.02).astype(np.int8), prepend=0) > 0)
        phase = dice.arrays.uniform(0, 2 * np.pi, mark[-1] + 1)[mark]
    if dice.chance(0.03):
        envelope = envelope + dice.uniform(0.02, 0.2)  # the oscillator leaks through with the key up
    signal = envelope * oscillator(dice, track, phase)
    if dice.chance(0.05):  # a second path, or the room between loudspeaker and microphone
        for _ in range(dice.randint(1, 4)):
            delay = dice.randint(1, 30)
            signal[delay:] += signal[:-delay] * (dice.noise(1)[0] * 0.4 * math.exp(-delay / 25))
    return signal


def band_noise(dice: Dice) -> Array:
    """Hiss, at times with static crashes or the ticks of a fence."""
    level = np.ones(BASEBAND_SAMPLES, np.float32)
    if dice.chance(0.22):
        size = dice.log_uniform(2, 25)
        for _ in range(dice.randint(1, 40)):
            crash = level[dice.randrange(BASEBAND_SAMPLES) :][:150]
            crash += dice.expovariate(1 / size) * np.exp(-np.arange(len(crash)) / dice.log_uniform(1, 30))
    if dice.chance(0.03):
        level[dice.randrange(50) :: int(dice.log_uniform(5, 600))] += dice.log_uniform(2, 30)
    if dice.chance(0.06):
        level *= np.exp(dice.uniform(0.1, 0.5) * dice.wander(dice.log_uniform(0.3, 10)))
    return dice.noise() * level


def receiver(dice: Dice, signal: Array, agc_chance: float = 0.27) -> Array:
    """At random: a narrow filter that rings, AGC, clipping, and a hand on the volume knob."""
    if dice.chance(0.27):
        half_width_hz = dice.log_uniform(35, 260)
        s = 1j * (HZ - dice.uniform(-0.6, 0.6) * half_width_hz) / half_width_hz
        butterworth = 1 / ((s * s + 0.765 * s + 1) * (s * s + 1.848 * s + 1))
        # Less its delay, so that the labels stay in place.
        signal = np.fft.ifft(np.fft.fft(signal) * (butterworth * np.exp(2.613 * s)).astype(np.complex64))
    if dice.chance(agc_chance):
        peaks = np.abs(signal).reshape(-1, 4).max(axis=1).astype(np.float64)
        decay = np.exp(-np.arange(len(peaks)) * 0.008 / dice.log_uniform(0.06, 1.5))
        held = np.maximum.accumulate(peaks / decay) * decay
        knee = np.sort(held)[dice.randrange(len(held) * 2 // 3)]
        signal = signal / np.repeat(np.maximum(held, knee) + 1e-9, 4).astype(np.float32)
    if dice.chance(0.03):
        size = np.abs(signal)
        signal = signal / np.maximum(size, size.max() * dice.uniform(0.05, 0.7))
    if dice.chance(0.04):
        signal[dice.randrange(BASEBAND_SAMPLES) :] *= 10 ** (dice.either_side(6, 46) / 20)
    return signal
