"""Numbers the copy and keeps the latest, so that a client can come back and miss nothing."""

from __future__ import annotations

import itertools
import json
import os
from collections import deque

from edgecw.protocol.messages import Message

RUN = os.urandom(8).hex()  # channels and `seq` mean nothing from one run to the next
KEPT, IN_A_REPLY = 30_000, 3000
_KEPT_SPOTS = 200


class History:
    def __init__(self) -> None:
        self._seq = 0
        self._copy: deque[bytes] = deque(maxlen=KEPT)
        self._spots: deque[bytes] = deque(maxlen=_KEPT_SPOTS)

    def record(self, message: Message) -> bytes:
        """Take any message, and return it as it is to be sent."""
        if message["type"] in ("text", "gap"):
            self._seq += 1
            self._copy.append(json.dumps({**message, "seq": self._seq}).encode())
            return self._copy[-1]
        line = json.dumps(message).encode()
        if message["type"] == "spot":
            self._spots.append(line)
        return line

    def reply(self, after: int | None) -> bytes:
        """The messages that follow number `after`, or else the latest."""
        after = max(0, self._seq - IN_A_REPLY) if after is None else min(after, self._seq)
        forgotten = self._seq - len(self._copy)
        first = max(after, forgotten)
        last = min(first + IN_A_REPLY, self._seq)
        head = {"type": "history", "seq": last, "missed": first - after, "more": last < self._seq}
        copy = b", ".join(itertools.islice(self._copy, first - forgotten, last - forgotten))
        return b'%b, "messages": [%b], "spots": [%b]}' % (json.dumps(head).encode()[:-1], copy, b", ".join(self._spots))
