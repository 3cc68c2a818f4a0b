"""Events as the JSON objects that standard output, the socket and MQTT carry."""

from __future__ import annotations

import json
from datetime import datetime, timezone
from typing import Any

from edgecw.events import Text
from edgecw.morse import spell_as_punctuation

Message = dict[str, Any]


def utc(unix_s: float) -> str:
    return (
        datetime.fromtimestamp(max(unix_s, 0), timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    )


def text_message(text: Text, prosigns: str, **origin: str) -> Message:
    """`origin` is the file, or the time in UTC."""
    spelled = spell_as_punctuation(text.text) if prosigns == "punctuation" else text.text
    return {"type": "text", **origin, **vars(text), "text": spelled}


def json_line(message: Message) -> str:
    return json.dumps(message) + "\n"
