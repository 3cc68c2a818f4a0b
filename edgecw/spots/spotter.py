"""Picks the sender's call sign out of each channel's copy. It reads the copy and never changes it."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from edgecw.events import Text
from edgecw.stations.copied import Copied

# Q starts no prefix, and one letter alone is the prefix of only a few countries.
_HOME_CALL = r"(?:[BFGIKMNRW]|[A-PR-Z][A-Z]|[2-9][A-Z]{1,2}|[ACDEHJLPSTVXYZ]\d)\d{1,4}[A-Z]{1,4}"
_CALL = re.compile(rf"(?:[A-Z0-9]{{1,4}}/)?({_HOME_CALL})(?:/[A-Z0-9]{{1,4}})?")
_CALLING = {"CQ", "CQCQ", "TEST", "QRZ", "QRZ?"}
_TO_ANOTHER = re.compile(r"DE|UR|RST|GM|GA|GE|[1-5E][1-9N][1-9N]")  # the call before these is the other station's
_SURE, _SURE_IF_KNOWN = 0.9, 0.6
_OVER_S = 9.0  # of audio since the last text, which may itself be 4 s late
_AGAIN_S = 600.0
_MOST_WORDS = 40


@dataclass(frozen=True)
class Spot:
    channel: int
    t: float
    call: str
    cq: bool
    hz: float
    wpm: int
    snr_db: float


@dataclass
class _Word:
    text: str
    confidence: float
    last: Text


def _is_slip_of(a: str, b: str) -> bool:
    """Whether they differ by one sign at most, or one is the other cut short."""
    if len(a) == len(b):
        return sum(x != y for x, y in zip(a, b, strict=True)) <= 1
    short, long = sorted((a, b), key=len)
    return (len(short) > 2 and short in long) or any(long[:n] + long[n + 1 :] == short for n in range(len(long)))


class Spotter:
    def __init__(self, known_calls: Collection[str] = ()) -> None:
        self._known = known_calls
        self._overs: dict[int, list[_Word]] = {}
        self._spotted: dict[str, Spot] = {}

    def hear(self, copied: Iterable[Copied], now_s: float) -> list[Spot]:
        spots = []
        for text in (one.text for one in copied):
            words = self._overs.setdefault(text.channel, [])
            if words and (text.t - words[-1].last.t > _OVER_S or abs(text.hz - words[-1].last.hz) > 40):
                spots += self._judge(words, ended=True)
                words.clear()
            if words and not text.text.startswith(" "):
                word = words[-1]
                words[-1] = _Word((word.text + text.text)[:32], word.confidence * text.confidence, text)
            else:
                spots += self._judge(words, ended=len(words) == _MOST_WORDS)
                if len(words) == _MOST_WORDS:
                    del words[: _MOST_WORDS // 2]
                words.append(_Word(text.text.strip(), text.confidence, text))
        for channel in [channel for channel, words in self._overs.items() if now_s - words[-1].last.t > _OVER_S]:
            spots += self._judge(self._overs.pop(channel), ended=True)
        return spots

    def flush(self) -> list[Spot]:
        """End every over. The receiver may be on another frequency next, so each call may be spotted again."""
        spots = self.hear((), math.inf)
        self._spotted.clear()
        return spots

    def _judge(self, words: list[_Word], ended: bool) -> list[Spot]:
        """A repeated call is spotted at once; one heard only once must wait for the over to contradict it."""
        heard: dict[str, list[tuple[_Word, bool]]] = {}
        for n, word in enumerate(words):
            if not _CALL.fullmatch(word.text):
                continue
            before = next((w.text for w in reversed(words[:n]) if not _is_slip_of(w.text, word.text)), "")
            after = next((w.text for w in words[n + 1 :] if not _is_slip_of(w.text, word.text)), None)
            signed = before == "DE" or before in _CALLING or after == "TEST"
            if signed or (ended if after is None else not _TO_ANOTHER.fullmatch(after) and after[:2] != "DE"):
                heard.setdefault(word.text, []).append((word, signed))
        spots = []
        for call, hearings in heard.items():
            if self._is_believed(call, hearings, words, ended):
                last, cq = hearings[-1][0].last, any(word.text in _CALLING for word in words)
                spots.append(Spot(last.channel, last.t, call, cq, last.hz, last.wpm, last.snr_db))
        return [spot for spot in spots if self._is_news(spot)]

    def _is_believed(self, call: str, hearings: list[tuple[_Word, bool]], words: list[_Word], ended: bool) -> bool:
        parts = _CALL.fullmatch(call)
        known = call in self._known or bool(parts and parts[1] in self._known)
        rivals = [w for w in words if w.text != call and _CALL.fullmatch(w.text) and _is_slip_of(w.text, call)]
        support = sum(word.confidence for word, _ in hearings)
        if len(hearings) > 1:
            return support > (0.3 if known else 0.6) and support > sum(word.confidence for word in rivals)
        if not ended or any(word.confidence > 0.5 and (word.text in self._known or not known) for word in rivals):
            return False
        return support >= _SURE_IF_KNOWN if known else support >= _SURE and (hearings[0][1] or len(words) == 1)

    def _is_news(self, spot: Spot) -> bool:
        self._spotted = {call: old for call, old in self._spotted.items() if spot.t - old.t < _AGAIN_S}
        old = self._spotted.get(spot.call)
        if old and abs(old.hz - spot.hz) < 200 and (old.cq or not spot.cq):
            return False
        self._spotted[spot.call] = spot
        return True
