"""One followed tone: its reader, its squelch, and how far its copy has come."""

from __future__ import annotations

import math
from collections import deque

from edgecw.engines.interface import Engine, Letter
from edgecw.events import Station, Text
from edgecw.signals import meter
from edgecw.signals.finder import Tone
from edgecw.signals.hopping import is_hopping
from edgecw.signals.identify import Kind
from edgecw.signals.spacing import Spacing
from edgecw.signals.squelch import evidence
from edgecw.signals.window import Window

_HOLD_S = 6.5  # a station is read on through a fade or a pause this long, tone or no tone
_KNOWN_S = 20.0  # for this long after its last letter, a station opens the squelch easily
_REST_S = 4.0  # a tone that gave no Morse waits this long; the window still holds what it sent meanwhile
_VERDICT_MEMORY_S = 4.0
_HAND_OVER = {"K", "KN", "<KN>", "BK", "AR", "<AR>", "SK", "<SK>", "TU", "TEST", "UP", "EE", "73"}
_WORTH_READING = (Kind.MORSE, Kind.UNKNOWN)


class Channel:
    def __init__(self, engine: Engine, hz: float) -> None:
        self.hz = hz
        self.tone: Tone | None = None  # in the newest window
        self.kind = Kind.UNKNOWN
        self.seen_s = -math.inf
        self.read_s = -math.inf
        self.heard_s = -math.inf  # the end of its last letter, final or not
        self.done_s = -math.inf  # the end of its last final letter
        self.left_s = -math.inf  # when a single stream of copy went over to another station
        self.letters: list[Letter] = []  # those in the last window read, if they passed the squelch
        self.snr_db = 0.0
        self.number: int | None = None  # given with its first text
        self.spacing = Spacing()
        self._wpm = 0.0
        self._promising = False  # it nearly opened the squelch, and gets no rest
        self._suspicion = 0.0  # the recent share of windows in which it was FSK or a harmonic
        self._word: deque[str] = deque(maxlen=8)
        self._reader = engine.reader()
        self._evidence_to_open, self._modesty = engine.evidence_to_open, engine.modesty

    @property
    def power(self) -> float:
        return self.tone.power if self.tone else 0.0

    def observe(self, tone: Tone, kind: Kind, now_s: float) -> None:
        # One bad verdict does not silence a station, and one good one does not clear a teleprinter.
        weight = 1 - math.exp((self.seen_s - now_s) / _VERDICT_MEMORY_S)
        self._suspicion += weight * ((kind in (Kind.FSK, Kind.HARMONIC)) - self._suspicion)
        self.hz, self.tone, self.kind, self.seen_s = tone.hz, tone, kind, now_s

    def is_active(self, now_s: float) -> bool:
        return now_s - self.heard_s < _HOLD_S

    def is_proven(self, now_s: float) -> bool:
        """It is being copied so plainly that its envelope need not be tested again."""
        plain = sum(letter.confidence > 0.9 for letter in self.letters[-8:]) >= 6
        return plain and self.done_s > now_s - _HOLD_S and now_s - self.heard_s < 3 and self._suspicion < 0.05

    def looks_like_station(self, now_s: float) -> bool:
        return self.is_active(now_s) or self.kind is Kind.MORSE

    def is_due(self, now_s: float) -> bool:
        """Whether it is worth the engine's time."""
        if self._suspicion > 0.45:
            return False
        if self.is_active(now_s):
            return True
        if self.tone is None or self.kind not in _WORTH_READING:
            return False
        likely = self.kind is Kind.MORSE or self._promising or now_s - self.heard_s < _KNOWN_S
        return likely or now_s - self.read_s >= _REST_S

    def has_handed_over(self) -> bool:
        word = "".join(self._word)
        return word in _HAND_OVER or word.endswith("?")

    def read(self, window: Window) -> None:
        if self.read_s == window.end_s:
            return
        self.read_s = window.end_s
        letters = self._reader.read(window, self.hz)
        needed = self._evidence_to_open
        if window.end_s - self.heard_s < _KNOWN_S and self.kind in _WORTH_READING:
            needed /= 5
        elif self.kind is Kind.MORSE:
            needed /= 2.4
        found = evidence(letters)
        enough, self._promising = found >= needed, found > needed / 5
        if enough and self.tone and not self.is_active(window.end_s):
            enough = not is_hopping(window, self.hz, letters)
        self.letters = [letter for letter in letters if letter.morse > 0.5] if enough else []
        if self.letters:
            self.heard_s = self.letters[-1].end_s
            self.snr_db = meter.snr_db(window, self.hz, self.letters)

    def pending(self) -> list[Letter]:
        return [letter for letter in self.letters if letter.middle_s > self.done_s]

    def take(self, number: int, first_word: bool, until_s: float = math.inf) -> list[Text]:
        """Make its settled letters final. The `first_word` of a copy has no space before it."""
        texts: list[Text] = []
        pending = self.pending()
        for n, letter in enumerate(pending):
            if not letter.settled or letter.middle_s > until_s:
                break
            new_word = self.spacing.is_new_word(letter, pending[n + 1 :])
            if new_word:
                self._word.clear()
            self._word.append(letter.sign)
            self.done_s, self._wpm = letter.end_s, letter.wpm
            text = " " * (new_word and (bool(texts) or not first_word)) + letter.sign
            chance = self._modesty * letter.confidence / (1 + (self._modesty - 1) * letter.confidence)
            measured = round(self.hz, 1), round(letter.wpm), round(self.snr_db, 1), round(chance, 2)
            texts.append(Text(number, letter.end_s, text, *measured))
        return texts

    def station(self, number: int, now_s: float) -> Station:
        draft = "".join(" " * (letter.space > 0.5) + letter.sign for letter in self.pending())
        wpm = self.letters[-1].wpm if self.letters else self._wpm
        sending = now_s - self.heard_s < max(2.5, self.spacing.word_gap_s)
        return Station(number, round(self.hz, 1), round(wpm), round(self.snr_db, 1), sending, draft)
