"""The log: one line for each transmission."""

from __future__ import annotations

import json
import time
from pathlib import Path

from edgecw.config.settings import LogSettings
from edgecw.outputs.base import Output
from edgecw.outputs.log.file import LogFile, TakenError
from edgecw.protocol.messages import Message
from edgecw.protocol.printing import frequency
from edgecw.protocol.transmissions import Transmission, Transmissions

_SYNC_EVERY_S = 4.0  # seldom, for the SD card's sake, but within the five seconds that a power cut may cost
_MOST_UNSAVED = 4096


class Log(Output):
    owes_copy = True

    def __init__(self, settings: LogSettings) -> None:
        super().__init__("log")
        self._file, self._json = LogFile(Path(settings.file or ""), settings.keep_days), settings.format == "jsonl"
        self._transmissions = Transmissions()
        self._finished: list[Transmission] = []
        self._day = ""
        self._unsaved = 0
        self._sync_at_s = 0.0
        self._is_taken = False

    def open(self) -> None:
        try:
            self._file.open()
        except TakenError:
            self._is_taken = True
            self._discard()
            raise
        if self._is_taken:
            self._is_taken = False
            self._discard()

    def _discard(self) -> None:
        """Another daemon was logging meanwhile. Written later, this would be there twice."""
        self.discard_queue()
        self.dropped += self._unsaved
        self._transmissions, self._finished, self._unsaved = Transmissions(), [], 0

    def release(self) -> None:
        if self.is_finishing:  # after a mere failure the file must keep its place
            self._file.close()

    def is_ready(self) -> bool:
        return self._unsaved < _MOST_UNSAVED

    def unsent(self) -> int:
        return self._unsaved

    def write(self, message: Message) -> None:
        if message["type"] == "text":
            self._unsaved += 1
            if message["utc"][:10] > self._day or not self._transmissions.open:
                self._finished += self._transmissions.end_all()
                self._day = message["utc"][:10]
        self._finished += self._transmissions.add(message)

    def tend(self) -> None:
        if self.backlog() == self._unsaved:
            if self.is_finishing:
                self._finished += self._transmissions.end_all()
            elif self.status:
                self._finished += self._transmissions.end_silent(self.status["t"])
        due = time.monotonic() >= self._sync_at_s or self.is_finishing or self.fault or not self.is_ready()
        if not due or not (self._unsaved or self._finished):
            return
        while self._finished and (day := self._finished[0].first["utc"][:10]) != self._day:
            earlier = [sent for sent in self._finished if sent.first["utc"].startswith(day)]
            self._file.write(day, self._lines(earlier), b"")
            self._finished = [sent for sent in self._finished if not sent.first["utc"].startswith(day)]
        # An open text line has no line end yet, so that `tail -f` sees it grow.
        tail = self._lines(list(self._transmissions.open.values()))
        self._file.write(self._day, self._lines(self._finished), tail if self._json else tail[:-1])
        self._finished, self._unsaved, self._sync_at_s = [], 0, time.monotonic() + _SYNC_EVERY_S

    def _lines(self, transmissions: list[Transmission]) -> bytes:
        return "".join(map(self._line, transmissions)).encode()

    def _line(self, sent: Transmission) -> str:
        first = sent.first
        if self._json:
            keys = ("utc", "channel", "hz", "khz", "wpm", "snr_db")
            line = {key: first.get(key) for key in keys if first.get(key) is not None} | {"text": sent.text}
            return json.dumps(line, ensure_ascii=False) + "\n"  # so that grep finds any letter
        return f"{first['utc'][:19]}Z {frequency(first)} {first['wpm']:2} WPM {first['snr_db']:3.0f} dB  {sent.text}\n"
