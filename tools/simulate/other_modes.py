"""What a receiver hears that is not Morse, at baseband, with its strongest part near 0 Hz."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import soundfile
import soxr

from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, RATE_HZ, WINDOW_S, WINDOW_SAMPLES, Array
from tools.simulate import text
from tools.simulate.keying import KEYER, send
from tools.simulate.path import HZ, TIME_S, Dice, oscillator


def _held(dice: Dice, symbols: Array, baud: float) -> Array:
    return symbols[(TIME_S * baud + dice.random()).astype(int) % len(symbols)]


def _smooth(values: Array, samples: int) -> Array:
    window = np.hanning(samples + 2)
    return np.convolve(values, window / window.sum(), "same")


def carrier(dice: Dice) -> Array:
    hum = 1 + dice.choice((0, 0, 0.5)) * np.cos(2 * np.pi * dice.log_uniform(1, 120) * TIME_S)
    return hum * oscillator(dice, dice.log_uniform(0.02, 6) * dice.wander(dice.log_uniform(0.2, 3)))


def teleprinter(dice: Dice) -> Array:
    """Two-tone FSK: RTTY with start and stop bits, or a synchronous code such as NAVTEX and packet."""
    baud = dice.choice((45.45, 45.45, 45.45, 50, 50, 75, 100, 100, 200, 300))
    bits = dice.arrays.integers(0, 2, (400, 7))
    if baud < 100:
        halves = np.hstack([np.zeros((400, 2)), np.repeat(bits[:, :5], 2, axis=1), np.ones((400, 3))])
        halves[dice.arrays.random(400) < dice.choice((0, 0, 0.3, 0.7))] = 1  # a typist hunts for the next key
        line = _held(dice, halves.ravel(), 2 * baud)
    else:
        line = _held(dice, bits.ravel(), baud)
    shift_hz = dice.choice((-1, 1)) * dice.choice((170, 170, 170, 170, 200, 85, 425, 450, 850))
    hz = (line - dice.randint(0, 1)) * shift_hz
    if dice.chance(0.15):
        hz = hz - dice.random() * hz.mean() * 2  # tuned to a sideband between the tones
    other_tone = np.where(np.abs(hz) > 60, dice.log_uniform(0.2, 1.5), 1)  # selective fading
    return oscillator(dice, hz) * other_tone


def many_tones(dice: Dice) -> Array:
    """One tone of several at a time, as in FT8, WSPR, JT65, Olivia and ALE."""
    baud = 6.25 if dice.chance(0.25) else dice.log_uniform(0.7, 130)
    tones = 8 if baud == 6.25 else dice.choice((2, 4, 4, 8, 9, 16, 32, 65))
    spacing_hz = baud * (1 if baud == 6.25 else dice.choice((1, 1, 1, 2, 2, 4, 8, 16)))
    symbols = dice.arrays.integers(0, tones, 1100)
    tuned = dice.randrange(tones)
    if tones > 8 and dice.chance(0.6):
        tuned = 0
        symbols[dice.arrays.random(len(symbols)) < dice.choice((0.2, 0.26, 0.5))] = 0  # a synchronizing tone
    hz = _held(dice, (symbols - tuned) * spacing_hz, baud)
    return oscillator(dice, _smooth(hz, 21) if spacing_hz < 10 and dice.chance(0.5) else hz)


def wide_tones(dice: Dice) -> Array:
    """Fast tones so far apart that one alone is heard, as in ALE, whose calls repeat the same words."""
    baud = dice.choice((125, 125, dice.log_uniform(25, 150)))
    tones = dice.choice((4, 8, 8, 8, 12))
    symbols = dice.arrays.integers(0, tones, dice.choice((49, 98, 147, 1300)))
    if dice.chance(0.3):
        symbols = np.repeat(symbols, dice.arrays.integers(1, 4, len(symbols)))
    return oscillator(dice, _held(dice, (symbols - dice.choice(symbols)) * dice.choice((250, 250, 2 * baud)), baud))


def phase_shift(dice: Dice) -> Array:
    baud = dice.choice((31.25, 31.25, 31.25, 62.5, 125, dice.log_uniform(8, 200)))
    reversals = dice.arrays.random(1700) < dice.choice((0.4, 0.5, 0.6, 0.95))
    symbols = _held(dice, np.cumprod(1 - 2 * reversals), baud)
    return _smooth(symbols, int(500 / baud)) * oscillator(dice, dice.choice((0, 0, baud / 2)))


def voice(dice: Dice) -> Array:
    """The harmonics of a gliding pitch, in syllables; also whistles and held notes."""
    pitch_hz, harmonic = dice.uniform(85, 260), dice.randint(1, 9)
    glide = dice.log_uniform(0.015, 0.2) * (dice.wander(dice.uniform(1.5, 6)) + 0.2 * dice.wander(30))
    rate_hz = dice.uniform(4, 12)
    syllables = np.clip(dice.wander(rate_hz) + dice.uniform(-0.3, 0.8), 0, None) * (dice.wander(0.8) > -0.7)
    signal = dice.noise() * dice.uniform(0, 0.5) * np.clip(dice.wander(rate_hz), 0, None)
    for n in range(max(1, harmonic - 2), harmonic + 3):
        formant = np.exp(0.6 * dice.wander(rate_hz))
        signal = signal + syllables * formant * oscillator(dice, pitch_hz * (n * np.exp(glide) - harmonic))
    return signal


def sweep(dice: Dice) -> Array:
    """Ionosondes, radar, and a station swishing across the band."""
    if dice.chance(0.3):
        return oscillator(dice, dice.log_uniform(20, 400) * dice.wander(dice.log_uniform(0.3, 6)))
    ramp = (TIME_S / dice.log_uniform(0.04, 10) + dice.random()) % 1 - dice.uniform(0.2, 0.8)
    return oscillator(dice, ramp * dice.choice((-1, 1)) * dice.log_uniform(60, 3000))


def picture(dice: Dice) -> Array:
    """SSTV and fax: each line like the last, after a synchronizing pulse."""
    line_s = dice.log_uniform(0.12, 1.1)
    along = (TIME_S / line_s + dice.random()) % 1
    shades = dice.arrays.uniform(0, 800, dice.randint(2, 20)).round(dice.choice((0, -2)))
    hz = shades[(along * len(shades)).astype(int)] + dice.uniform(0, 60) * (dice.wander(0.5) + dice.wander(80))
    if dice.chance(0.5):
        # Flat black and white, between stretches of detail that sweep the tone away.
        flat = dice.arrays.random(len(shades)) < dice.uniform(0.2, 0.7)
        shades = np.where(flat, dice.arrays.choice((0, 800), len(shades)), shades)
        part = ((along + dice.uniform(0, 0.05) * dice.wander(0.7)) % 1 * len(shades)).astype(int) % len(shades)
        hz = shades[part] + ~flat[part] * dice.log_uniform(30, 250) * dice.wander(dice.log_uniform(15, 150))
    hz[along * line_s < dice.uniform(0.005, 0.03)] = -300
    return oscillator(dice, hz - dice.choice((-300, dice.choice(shades))))


def beeps(dice: Dice) -> Array:
    """Time pips, selective calls, a tuning carrier and data bursts: keyed, but not in Morse."""
    if dice.chance(0.4):
        period_s = dice.choice((1, 1, dice.uniform(0.9, 4)))
        on = (TIME_S + dice.uniform(0, period_s)) % period_s < dice.log_uniform(0.01, 0.85 * period_s)
    else:
        on, now = np.zeros(BASEBAND_SAMPLES, bool), dice.uniform(-1, 6)
        for _ in range(dice.randint(1, 3)):
            end = now + dice.uniform(0.85, 3)
            on |= (now < TIME_S) & (end > TIME_S)
            now = end + dice.log_uniform(0.15, 3)
    if dice.chance(0.3):
        on = (TIME_S + dice.random()) % dice.uniform(0.4, 1.5) < dice.uniform(0.07, 0.35)
        return on * oscillator(dice, _held(dice, dice.arrays.integers(0, 2, 900) * 170, 100))
    return _smooth(on, 3) * oscillator(dice, 0)


def hiss(dice: Dice) -> Array:
    """Bands of noise that come and go, as a wide note does: consonants, splatter, wide modems and arcing."""
    band = np.fft.ifft(dice.noise() * np.exp(-1.39 * ((HZ - dice.gauss(0, 20)) / dice.log_uniform(25, 600)) ** 2))
    rate_hz = dice.log_uniform(1, 16)
    level: Array = np.clip(dice.wander(rate_hz) + dice.uniform(-0.7, 1), 0, dice.choice((1, 9)))
    if dice.chance(0.25):
        level = (TIME_S * rate_hz / 3 + dice.random()) % 1 < dice.uniform(0.1, 0.9)
    return band / band.std() * level


def resting_tone(dice: Dice) -> Array:
    """The wrong one of the two tones of Morse that is keyed by frequency shift."""
    keying = send(dice, text.words(dice), dice.log_uniform(7, 30), KEYER, dice.uniform(-4, 4), dice.uniform(4, 12))
    return oscillator(dice, keying.envelope(BASEBAND_SAMPLES, BASEBAND_HZ) * dice.either_side(50, 900))


MODES = {
    carrier: 2,
    teleprinter: 4,
    many_tones: 6,
    wide_tones: 1.5,
    phase_shift: 1.5,
    voice: 5,
    sweep: 1,
    picture: 4,
    beeps: 2,
    hiss: 3,
    resting_tone: 2,
}


def other_mode(dice: Dice) -> Array:
    signal = dice.choices(list(MODES), list(MODES.values()))[0](dice) * oscillator(dice, dice.gauss(0, 3))
    if dice.chance(0.3):
        edge_s = dice.uniform(0, WINDOW_S)
        signal = signal * ((edge_s > TIME_S) == dice.chance(0.5))
    return np.asarray(signal, np.complex64)


def background_windows(folder: Path, count: int = 1500) -> list[Array]:
    """Baseband of unit power around the tones of recordings that hold no Morse, played at various speeds."""
    dice = Dice("background")
    windows: list[Array] = []
    recordings = [soundfile.read(path, dtype="float32", always_2d=True) for path in sorted(folder.iterdir())]
    if not recordings:
        raise ValueError(f"{folder} holds no recordings")
    around = np.fft.fftfreq(BASEBAND_SAMPLES, 1 / BASEBAND_SAMPLES).astype(int)
    while len(windows) < count:
        audio, rate_hz = dice.choice(recordings)
        played_hz = rate_hz * dice.log_uniform(0.6, 1.6)
        needed = int(WINDOW_S * played_hz)
        start = dice.randrange(max(1, len(audio) - needed))
        spectrum = np.fft.rfft(soxr.resample(audio[start : start + needed, 0], played_hz, RATE_HZ), WINDOW_SAMPLES)
        power = np.abs(spectrum[BASEBAND_SAMPLES // 2 : -BASEBAND_SAMPLES // 2]).astype(float) ** 2 + 1e-20
        for centre in dice.arrays.choice(len(power), 10, p=power / power.sum()):
            baseband = np.fft.ifft(spectrum[centre + BASEBAND_SAMPLES // 2 + around])
            windows.append((baseband / (baseband.std() + 1e-20)).astype(np.complex64))
    return windows
