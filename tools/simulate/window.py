"""One labelled window of baseband, cut from a running band."""

from __future__ import annotations

import math
import string
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edgecw.morse import ALPHABET, dit_seconds
from edgecw.units import BASEBAND_HZ, BASEBAND_SAMPLES, FRAME_S, WINDOW_FRAMES, WINDOW_S, Array
from tools.simulate import path, text
from tools.simulate.keying import Fist, Keying, random_fist, send
from tools.simulate.notes import NOTES, Note, dipping
from tools.simulate.other_modes import carrier, other_mode, voice
from tools.simulate.path import TIME_S, Dice, amplitude

CLASS_OF = {sign: index for index, sign in enumerate(ALPHABET)}
SAME_STATION_HZ = 22.0  # copied as one
NEIGHBOUR_HZ = 36.0  # ignored from here out
_SHORT_LETTERS = "ETETIANMSURDKGOW"
_FASTEST_ROUGH_WPM = 34.0


@dataclass
class Station:
    keying: Keying
    hz: float
    snr_db: float
    note: Note | None = None


@dataclass
class Window:
    baseband: Array
    wanted: list[Station]  # near 0 Hz, one after the other
    neighbours: list[Station]


@dataclass
class Labels:
    """The truth for each frame, and `text` for CTC."""

    classes: Array
    key_down: Array
    wpm: Array  # 0 where nobody is sending
    text: list[int]


def labels(stations: Sequence[Station]) -> Labels:
    classes, written = np.zeros(WINDOW_FRAMES, np.int64), []
    key_down, wpm = np.zeros((2, WINDOW_FRAMES), np.float32)
    for station in stations:
        key_down += station.keying.envelope(WINDOW_FRAMES, 1 / FRAME_S, 0)
        margin = round(2 * dit_seconds(station.keying.wpm) / FRAME_S)
        free = -math.inf
        for (sign, start_s, end_s), speed_wpm in zip(station.keying.signs, station.keying.speeds_wpm, strict=True):
            first = int(max(round(start_s / FRAME_S), free))
            free = last = max(round(end_s / FRAME_S), first + 1)
            if last > 0 and first < WINDOW_FRAMES:
                classes[max(first, 0) : last] = CLASS_OF[sign]
                wpm[max(first - margin, 0) : last + margin] = speed_wpm
                written.append(CLASS_OF[sign])
    return Labels(classes, key_down.clip(0, 1), wpm, written)


@dataclass(frozen=True)
class Reach:
    """The limits that a network is taught up to."""

    weakest_db: float = -14  # for a steady 20 WPM
    fastest_wpm: float = 90
    latin_only: bool = True
    rough_chance: float = 0  # of a note that is not pure
    ident_chance: float = 0
    exchange_chance: float = 0


PURE_REACH = Reach()


def random_wpm(dice: Dice, reach: Reach = PURE_REACH) -> float:
    anything = dice.log_uniform(4.6, reach.fastest_wpm)
    fast = dice.uniform(40, reach.fastest_wpm)
    return dice.choices((dice.uniform(15, 33), dice.log_uniform(10, 50), anything, fast), (44, 26, 24, 6))[0]


def random_station(
    dice: Dice, hz: float, start_s: float, stop_s: float, snr_db: float | None = None, reach: Reach = PURE_REACH
) -> tuple[Station, Array]:
    note = dice.choices(list(NOTES), list(NOTES.values()))[0] if dice.chance(reach.rough_chance) else None
    wpm, fades = random_wpm(dice, reach), dice.chance(0.25 if note else 0.5)
    if note and wpm > _FASTEST_ROUGH_WPM:
        wpm = dice.uniform(12, _FASTEST_ROUGH_WPM)
    keying = send(dice, text.words(dice, reach.latin_only), wpm, random_fist(dice), start_s, stop_s)
    envelope = keying.envelope(BASEBAND_SAMPLES, BASEBAND_HZ, min(dice.log_uniform(0.001, 0.02), 0.6 / wpm))
    level = 1.0
    for from_s, to_s in keying.long_dashes_s:
        envelope += level * ((from_s < TIME_S) & (to_s > TIME_S))
        level *= dice.choice((1, dice.uniform(0.2, 0.6)))
    lowest_db = reach.weakest_db + 10 * math.log10(max(wpm, 12) / 20) + 4 * fades
    if note and envelope.max() > 0.5:
        signal, handicap_db = note(dice, envelope, hz, dit_seconds(wpm))
        lowest_db += handicap_db
    else:
        signal = path.transmitter(dice, envelope, hz)
    if snr_db is None:
        # Most of what there is to learn lies just above the limit.
        shares = (30, 45, 25) if note or keying.long_dashes_s else (45, 35, 20)
        snr_db = lowest_db + dice.uniform(*dice.choices(((0, 10), (6, 22), (15, 65)), shares)[0])
    snr_db = max(snr_db, lowest_db)
    signal = signal * amplitude(snr_db)
    return Station(keying, hz, snr_db, note), signal * path.fading(dice) if fades else signal


def _conversation(dice: Dice, first_s: float, last_s: float, reach: Reach) -> tuple[list[Station], Array]:
    """The wanted station; at times it starts or stops, tunes up first, or is answered."""
    start_s = dice.uniform(0, 7) if dice.chance(0.17) else -dice.uniform(0, 4)
    if first_s:
        start_s = first_s + dice.choice((0, dice.uniform(0, 2)))
    stop_s = last_s
    if dice.chance(0.22):
        stop_s = min(last_s, max(start_s, 0) + dice.log_uniform(0.4, 7))
    hz = dice.gauss(0, 2) if dice.chance(0.88) else dice.uniform(-SAME_STATION_HZ, SAME_STATION_HZ)
    station, signal = random_station(dice, hz, start_s, stop_s, reach=reach)
    stations = [station]
    if start_s > 1.5 and dice.chance(0.15):
        tuning = (start_s - dice.uniform(0.2, 1.2) > TIME_S) * amplitude(station.snr_db)
        signal = signal + tuning * path.oscillator(dice, hz)
    if station.keying.end_s < last_s - 1 and not station.keying.long_dashes_s and dice.chance(0.55):
        reply_hz = hz if dice.chance(0.25) else dice.uniform(-SAME_STATION_HZ, SAME_STATION_HZ)
        if abs(hz) > 6:
            reply_hz = dice.gauss(0, 2)
        reply_s = station.keying.signs[-1][2] + dice.log_uniform(0.1, 2)
        reply_db = max(station.snr_db + dice.uniform(-28, 28), dice.uniform(-8, 4))
        reply, more = random_station(dice, reply_hz, reply_s, last_s, reply_db, reach)
        stations.append(reply)
        signal = signal + more
    return stations, signal


def _exchange(dice: Dice, first_s: float, last_s: float, reach: Reach) -> tuple[list[Station], Array]:
    """Short overs in a contest: a strong station, and far weaker answers that must not pass for its echo."""
    stations, total = [], np.zeros(BASEBAND_SAMPLES, np.complex64)
    own_db, own_hz, is_answer = dice.uniform(8, 35), dice.gauss(0, 2), dice.chance(0.4)
    answer_db, answer_hz = dice.uniform(-7, own_db - 8), dice.uniform(-1.5, 1.5) * SAME_STATION_HZ
    speeds_wpm, start_s = (dice.uniform(20, 38), dice.uniform(18, 36)), first_s or -dice.uniform(0, 1.5)
    while start_s < last_s:
        hz, snr_db = (answer_hz, answer_db) if is_answer else (own_hz, own_db)
        fist = Fist(word_gap=dice.uniform(5.5, 9), gap_spread=dice.choice((0, 0.15)))
        stop_s = min(start_s + dice.uniform(0.7, 3.5), last_s)
        keying = send(dice, text.words(dice, reach.latin_only), speeds_wpm[is_answer], fist, start_s, stop_s)
        signal = path.transmitter(dice, keying.envelope(BASEBAND_SAMPLES, BASEBAND_HZ), hz) * amplitude(snr_db)
        total += signal * path.fading(dice) if snr_db > 0 and dice.chance(0.4) else signal
        stations.append(Station(keying, hz, snr_db))
        start_s, is_answer = keying.signs[-1][2] + dice.log_uniform(0.05, 1), not is_answer
    return stations, total


def _ident(dice: Dice, first_s: float, last_s: float) -> tuple[list[Station], Array]:
    """A few letters from a machine, often short and slow ones, with silence around them."""
    ident = dice.choices(dice.choice((_SHORT_LETTERS, string.ascii_uppercase)), k=dice.choice((2, 3, 3, 3, 4)))
    wpm, fist = dice.log_uniform(5.5, dice.choice((12, 28))), Fist(letter_gap=dice.choice((3, 3, 4)))
    keying = send(dice, [ident], wpm, fist, dice.uniform(first_s or -1.5, max(first_s, last_s - 1.2)), last_s)
    station = Station(keying, dice.gauss(0, 2), dice.uniform(-8, dice.choice((10, 35))))
    envelope = keying.envelope(BASEBAND_SAMPLES, BASEBAND_HZ, dice.log_uniform(0.002, 0.02))
    return [station], path.transmitter(dice, envelope, station.hz) * amplitude(station.snr_db)


def _interference(dice: Dice, wanted_db: float | None) -> tuple[list[Station], Array]:
    """Neighbours, their key clicks, and other modes beside the wanted station."""
    stations, total = [], np.zeros(BASEBAND_SAMPLES, np.complex64)
    level_db = dice.uniform(-5, 30) if wanted_db is None else wanted_db
    for _ in range(dice.choices((0, 1, 2, 4), (62, 24, 10, 4))[0]):
        hz = dice.choice((-1, 1)) * dice.log_uniform(NEIGHBOUR_HZ, 245)
        start_s = dice.uniform(0, 7) if dice.chance(0.25) else -2
        stop_s = dice.uniform(1, 8) if dice.chance(0.25) else WINDOW_S
        snr_db = level_db + dice.uniform(-12, min(28, (abs(hz) - 25) / 2.5))
        station, signal = random_station(dice, hz, start_s, stop_s, snr_db)
        stations.append(station)
        total += signal
    if dice.chance(0.04):
        far = send(dice, text.words(dice), random_wpm(dice), random_fist(dice), -1, WINDOW_S)
        clicks = np.diff(far.envelope(BASEBAND_SAMPLES + 1, BASEBAND_HZ, dice.uniform(0, 0.005)))
        total += clicks * dice.noise() * amplitude(level_db + dice.uniform(-10, 10))
    if wanted_db is not None and dice.chance(0.08):
        hz = dice.either_side(10, 240)
        mode = carrier(dice) if dice.chance(0.5) else other_mode(dice)
        total += mode * path.oscillator(dice, hz) * amplitude(wanted_db + dice.uniform(-18, abs(hz) / 12 - 6))
    if wanted_db is not None and wanted_db > -2 and dice.chance(0.04):  # an ident under speech, or beside its carrier
        beside = carrier(dice) * path.oscillator(dice, dice.either_side(30, 240)) * dice.log_uniform(1, 10)
        over = voice(dice) * path.oscillator(dice, dice.uniform(-100, 100)) * dice.log_uniform(0.2, 1.2)
        total += (over if dice.chance(0.7) else beside) * amplitude(wanted_db)
    if wanted_db is not None and wanted_db > 3 and dice.chance(0.04):  # a weaker caller underneath
        total += random_station(dice, dice.uniform(-35, 35), -2, WINDOW_S, wanted_db - dice.uniform(9, 20))[1]
    return stations, total


def random_window(dice: Dice, background: Sequence[Array] = (), reach: Reach = PURE_REACH) -> Window:
    """`background` holds real baseband without Morse, from `background_windows`."""
    # The decoder pads the start and the end of a recording with silence.
    first_s = dice.uniform(0.1, 6.5) if dice.chance(0.06) else 0
    ends = not first_s and dice.chance(0.04)
    last_s = dice.uniform(3, 7) if ends else WINDOW_S
    wanted: list[Station] = []
    signal: Array = np.zeros(BASEBAND_SAMPLES, np.complex64)
    kind = dice.choices(("morse", "other mode", "recording", "nothing"), (78, 15, 2, 5))[0]
    if kind == "morse":
        if dice.chance(reach.ident_chance):
            wanted, signal = _ident(dice, first_s, last_s)
        else:
            make = _exchange if dice.chance(reach.exchange_chance) else _conversation
            wanted, signal = make(dice, first_s, last_s, reach)
        if background and dice.chance(0.03):
            signal = signal + dice.choice(background) * amplitude(wanted[0].snr_db - dice.uniform(5, 20))
    elif kind == "recording" and background:
        signal = dice.choice(background) * amplitude(dice.uniform(-5, 30))
    elif kind == "nothing":
        # The finder picks the likeliest spot in the noise, and that looks like a faint carrier.
        signal = carrier(dice) * path.fading(dice) * amplitude(dice.uniform(-32, -14))
    else:
        level_db = dice.uniform(-10, dice.choice((20, 30, 65)))
        for n in range(dice.choice((1, 1, 1, 2, 3))):
            mode = other_mode(dice) * (path.oscillator(dice, dice.uniform(-200, 200)) if n else 1)
            signal = signal + mode * amplitude(level_db + dice.uniform(-10, 0)) * (
                path.fading(dice) if dice.chance(0.5) else 1
            )
    neighbours, interference = _interference(dice, min(s.snr_db for s in wanted) if wanted else None)
    noise = 0 if wanted and wanted[0].snr_db > 25 and dice.chance(0.25) else path.band_noise(dice)
    agc_chance = 0.8 if wanted and wanted[0].note is dipping else 0.27
    baseband = path.receiver(dice, (signal + interference + noise).astype(np.complex64), agc_chance)
    if ends:
        last_s = max([last_s] + [s.keying.end_s + dice.choice((0, dice.random())) for s in wanted])
    return Window(baseband * ((first_s <= TIME_S) & (last_s > TIME_S)), wanted, neighbours)
