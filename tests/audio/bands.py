"""Simulated I/Q, and what a sound card does to it."""

import math

import numpy as np

from edgecw.audio.iq.band import IqSetup
from edgecw.audio.iq.convert import IqConverter

PARIS = np.array(list("10111011101000101110001011101000101000101010000000"), float)


def station(hz, snr_db, rate=48000, seconds=6, start_s=0.0, wpm=25):
    """Its power is `snr_db` over what `noise` has in 2500 Hz."""
    t = np.arange(round(seconds * rate)) / rate
    ticks = np.arange(round(seconds * 1000)) / 1000
    keyed = PARIS[((ticks - start_s) * wpm / 1.2).astype(int) % len(PARIS)] * (ticks >= start_s + 0.01)
    keyed = np.interp(t, ticks, np.convolve(keyed, np.hanning(9) / 4, "same"))
    return 1e-4 * 10 ** (snr_db / 20) * keyed * np.exp(2j * np.pi * hz * t + 1j * hz)


def noise(rate=48000, seconds=6, seed=0):
    pairs = np.random.default_rng(seed).normal(size=2 * round(seconds * rate))
    return 1e-4 * (rate / 5000) ** 0.5 * pairs.view(complex)


def frames(samples):
    return np.stack([samples.real, samples.imag], 1).astype(np.float32)


def through_card(samples, gain_db=0, degrees=0, skew=0, tilt_db=0, spike=0):
    """Q is louder, turned, late by `skew` samples, and louder still by `tilt_db` at the band's edges."""
    turns = np.fft.rfftfreq(len(samples))
    response = 10 ** ((gain_db + tilt_db * (2 * turns) ** 2) / 20) * np.exp(-2j * np.pi * turns * skew)
    q = (samples * np.exp(1j * np.radians(degrees))).imag
    return samples.real + 1j * np.fft.irfft(np.fft.rfft(q) * response, len(samples)) + spike


def converted(samples, rate=48000, **setup):
    """The samples as the skimmer gets them, and the converter."""
    setup = IqSetup(**setup)
    converter = IqConverter(rate, setup.band("test", rate), setup.swap)
    return np.concatenate([converter.convert(frames(samples)), converter.finish()]), converter


def level_db(samples, hz, rate=48000):
    """Of the loudest second within 40 Hz of `hz`, over what `noise` has there."""
    seconds = samples[: len(samples) // rate * rate].reshape(-1, rate)
    window = np.minimum(1, 10 * np.hanning(rate))
    power = abs(np.fft.fft(seconds * window)[:, np.arange(round(hz) - 40, round(hz) + 40)]) ** 2
    return 10 * math.log10(power.mean(axis=1).max() / (window**2).sum() / (1e-8 * rate / 2500) + 1e-30)


def loudest_hz(samples, rate):
    return round(np.fft.fftfreq(len(samples), 1 / rate)[abs(np.fft.fft(samples)).argmax()])
