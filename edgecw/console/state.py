"""What the console knows, built from the daemon's messages."""

from __future__ import annotations

from collections import defaultdict, deque

from edgecw.protocol.messages import Message, Spectrum, StationEntry, Status, TextMessage
from edgecw.protocol.transmissions import Transmission

_SCROLLBACK = 2000  # transmissions
_GONE_CHANNELS = 200  # kept, since a channel's text can come before the status that lists it


class State:
    def __init__(self) -> None:
        self.status: Status | None = None
        self.stations: list[StationEntry] = []  # by frequency
        self.spectra: deque[Spectrum] = deque(maxlen=40)
        self.notice = ""
        self.wanted: str | None = None  # the call or frequency that is being typed
        self._run: str | None = None
        self._earlier: list[str] = []  # one station's copy, from before a restart
        self._copy: dict[int, deque[Transmission]] = defaultdict(lambda: deque(maxlen=_SCROLLBACK))
        self._open: dict[int, Transmission] = {}
        self._drafts: dict[int, str] = {}

    def take(self, message: Message) -> None:
        if message["type"] == "hello":
            self.notice = ""
            if message.get("run") != self._run:
                self._begin_run(message.get("run"))
        elif message["type"] == "text":
            self._add(message)
        elif message["type"] == "gap":
            self._open.clear()
        elif message["type"] == "status":
            self._update(message)
        elif message["type"] == "spectrum":
            self.spectra.appendleft(message)
        elif message["type"] == "error":
            self.notice = message["reason"]

    def lose_link(self) -> None:
        """What was true only for the moment is no longer known."""
        self.stations, self._drafts = [], {}
        self.spectra.clear()
        if self.status:
            self.status = {**self.status, "stations": [], "outputs": [], "lock_hz": None}

    @property
    def skim(self) -> bool:
        return bool(self.status and self.status["skim"])

    @property
    def channel(self) -> int | None:
        return self.status["selected"] if self.status else 0

    @property
    def selected(self) -> StationEntry | None:
        return next((station for station in self.stations if station["channel"] == self.channel), None)

    @property
    def draft(self) -> str:
        return "" if self.channel is None else self._drafts.get(self.channel, "")

    def copy(self) -> list[str]:
        """A paragraph for each transmission of the selected station."""
        own = [] if self.channel is None else [sent.text for sent in self._copy.get(self.channel, ())]
        return own if self.skim else self._earlier + own

    def latest(self, channel: int) -> str:
        own = self._copy.get(channel, deque())
        return " ".join(own[n].text for n in range(-min(len(own), 8), 0))

    def _begin_run(self, run: str | None) -> None:
        """A new daemon numbers its channels afresh, so what is known of the old ones must not pass to them."""
        self._earlier = self.copy()[-_SCROLLBACK:] if self.status and not self.skim else []
        self._run, self._open = run, {}
        self._copy.clear()
        self.lose_link()

    def _add(self, text: TextMessage) -> None:
        channel = text["channel"]
        if (going := self._open.get(channel)) and going.is_continued_by(text):
            going.text, going.last = going.text + text["text"], text
        else:
            self._open[channel] = Transmission(text, text, text["text"].lstrip())
            self._copy[channel].append(self._open[channel])
        # The draft is older than this letter, and began with it.
        sign, draft = text["text"].lstrip(), self._drafts.get(channel, "").lstrip()
        self._drafts[channel] = draft[len(sign) :] if draft.startswith(sign) else ""

    def _update(self, status: Status) -> None:
        self.status = status
        self.stations = sorted(status["stations"], key=lambda station: station["hz"])
        self._drafts = {station["channel"]: station["draft"] for station in self.stations}
        gone = [channel for channel in self._copy if channel not in self._drafts and channel != self.channel]
        for channel in gone[:-_GONE_CHANNELS]:
            del self._copy[channel]
            self._open.pop(channel, None)
