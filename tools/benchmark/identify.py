"""Liu's six kinds of case, simulated: 2.2 s of signal, with the Morse at 9 dB."""

from __future__ import annotations

import argparse
from collections.abc import Callable

import numpy as np

from edgecw.signals.finder import find_tones
from edgecw.signals.identify import Kind, identify
from edgecw.signals.window import Window
from edgecw.units import RATE_HZ, Array
from tools.benchmark.common import copy_of
from tools.simulate import other_modes, text
from tools.simulate.audio import from_baseband, keyed, on_air, tone
from tools.simulate.keying import Fist, send
from tools.simulate.path import Dice

_SAMPLES = round(2.2 * RATE_HZ)
_TRIALS = 200
_SNR_DB = 9.0
_HAND = Fist(dah=3.2, letter_gap=3.4, dit_spread=0.12, dah_spread=0.12, element_gap_spread=0.12, gap_spread=0.15)


def _fsk(dice: Dice, hz: float) -> Array:
    bit = dice.arrays.integers(0, 2, 300)[
        (np.arange(_SAMPLES) * dice.choice((45.45, 50, 75, 100)) / RATE_HZ).astype(int)
    ]
    return tone(np.ones(_SAMPLES), hz + dice.choice((170, 425, 850)) * bit, _SNR_DB)


def _steady_tones(dice: Dice, hz: float) -> Array:
    return np.asarray(sum(tone(np.ones(_SAMPLES), hz + 110 * n, _SNR_DB) for n in range(dice.randint(3, 8))))


def _speech(dice: Dice, hz: float) -> Array:
    return np.asarray(
        sum(from_baseband(other_modes.voice(dice), formant, _SNR_DB) for formant in (hz - 1200, hz - 600, hz))
    )


def _sweep(dice: Dice, hz: float) -> Array:
    ramp = (np.arange(_SAMPLES) / RATE_HZ / dice.uniform(0.5, 3) + dice.random()) % 1
    return tone(np.ones(_SAMPLES), 300 + 3000 * ramp, _SNR_DB)


# Whether there is Morse, and what else.
CASES: dict[str, tuple[bool, Callable[[Dice, float], Array] | None]] = {
    "FSK": (False, _fsk),
    "hand-sent Morse": (True, None),
    "Morse and steady tones": (True, _steady_tones),
    "speech": (False, _speech),
    "FSK and Morse": (True, _fsk),
    "sweep and Morse": (True, _sweep),
}


def trial(case: str, dice: Dice) -> tuple[Array, float | None]:
    """The audio, and the pitch of its Morse."""
    (has_morse, other), hz = CASES[case], dice.uniform(400, 1400)
    signals = [np.zeros(_SAMPLES)]
    if has_morse:
        signals.append(keyed(send(dice, text.words(dice), dice.uniform(16, 30), _HAND, -2, 3), hz, _SNR_DB))
    if other:
        signals.append(other(dice, dice.uniform(1700, 2500)))
    return on_air(*signals, seed=dice.getrandbits(32))[:_SAMPLES], hz if has_morse else None


def by_envelope(audio: Array) -> list[float]:
    window = Window(audio, len(audio))
    tones = find_tones(window)
    return [tone.hz for tone, kind in zip(tones, identify(window, tones), strict=True) if kind is Kind.MORSE]


def by_decoder(audio: Array) -> list[float]:
    return [text.hz for text in copy_of(audio, skim=True)]


def rates(case: str, method: Callable[[Array], list[float]], trials: int, seed: int) -> tuple[float, float]:
    """Per cent of trials in which the Morse was found, and in which anything else was taken for Morse."""
    found = alarms = 0
    for n in range(trials):
        audio, hz = trial(case, Dice(f"{seed}/{case}/{n}"))
        right = [hz is not None and abs(heard - hz) < 25 for heard in method(audio)]
        found, alarms = found + any(right), alarms + (not all(right))
    return 100 * found / trials, 100 * alarms / trials


def main(args: argparse.Namespace) -> None:
    for case in CASES:
        alone, whole = (rates(case, method, _TRIALS, args.seed) for method in (by_envelope, by_decoder))
        print(
            f"{case:24} envelope alone: found {alone[0]:5.1f} false {alone[1]:4.1f}"
            f"   with the model: {whole[0]:5.1f} {whole[1]:4.1f}"
        )
