"""What a running daemon's status says of its input and its outputs."""

from __future__ import annotations

from collections.abc import Iterator

from edgecw.config.iq import IqSettings
from edgecw.doctor import Finding, audio, iq, outputs
from edgecw.protocol.messages import Status


def findings(status: Status, settings: IqSettings) -> Iterator[Finding]:
    if status["input"]["fault"]:
        yield audio.explain(status["input"]["fault"], settings)
    elif settings.enabled:
        yield from iq.judge_level(status["input"]["name"], status["level_dbfs"], status["clipping"], settings)
        yield iq.judge_signals(len(status["stations"]), "station(s) in Morse", settings)
    else:
        yield from audio.judge(status["input"]["name"], status["level_dbfs"], status["clipping"], status["stations"])
    yield from map(outputs.finding, status["outputs"])
