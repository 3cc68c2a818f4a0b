"""Why the sound card gives nothing, or nothing that can be copied."""

from __future__ import annotations

import contextlib
import math
import os
import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from edgecw.audio.source import Block, End, Source
from edgecw.config.iq import IqSettings
from edgecw.doctor import Finding, iq
from edgecw.doctor.survey import SILENT_DBFS, Survey
from edgecw.protocol.messages import StationEntry, station_entry
from edgecw.stations.listener import Listener
from edgecw.units import RATE_HZ, Array

_LISTEN_S = 6.0


def explain_card(fault: str, root: Path = Path("/")) -> Finding:
    """PortAudio leaves a busy or forbidden card out of its list without a word, so ask the kernel."""
    if "PortAudio" in fault:
        return Finding("card", fault, "Install or mend PortAudio, then try again.")
    nodes = sorted(root.glob("dev/snd/pcmC*D*c"))
    if nodes and not any(os.access(node, os.R_OK | os.W_OK) for node in nodes):
        return Finding("card", f"no permission for {nodes[0]}", "Run `sudo adduser $USER audio` and log in again.")
    for status in sorted(root.glob("proc/asound/card*/pcm*c/sub*/status")):
        with contextlib.suppress(OSError):
            if owner := re.search(r"owner_pid\s*:\s*(\d+)", status.read_text()):
                name = (root / "proc" / owner[1] / "comm").read_text().strip()
                fact = f"{status.parents[2].name} is busy: {name} (process {owner[1]}) has it"
                return Finding("card", fact, "Stop that program, or share the card through dsnoop.")
    if not nodes:
        return Finding("card", f"no card: {fault}", "Plug the sound card in, and see that `lsusb` shows it.")
    return Finding("card", fault, "Set audio.device or --device to a name that `edgecw devices` prints.")


def judge(name: str, level_dbfs: float, clipping: bool, stations: list[StationEntry]) -> Iterator[Finding]:
    yield Finding("card", f"{name} gives audio")
    if level_dbfs < SILENT_DBFS and not stations:
        remedy = "Check the cable, the rig's audio output and squelch, and the capture level in alsamixer."
        yield Finding("level", f"silence ({level_dbfs:.0f} dBFS)", remedy)
        return
    if clipping:
        yield Finding("level", "clipping", "Turn down the rig's output, or the capture level in alsamixer.")
    else:
        yield Finding("level", f"peaks at {level_dbfs:.0f} dBFS")
    for station in stations:
        yield Finding("signal", "Morse at {hz:.0f} Hz, {wpm} WPM, SNR {snr_db:.0f} dB".format(**station))
    if not stations:
        remedy = "Tune in a CW signal between 200 and 3600 Hz, and release the pitch if it is locked."
        yield Finding("signal", "no tone that is keyed in Morse", remedy)


def explain(fault: str, settings: IqSettings) -> Finding:
    return (iq.explain(fault, settings) if settings.enabled else None) or explain_card(fault)


@dataclass
class _Heard:
    level_dbfs: float = -120.0
    clipping: bool = False
    seconds: float = 0.0
    fault: str | None = None


def _hear(source: Source, take: Callable[[Array], None]) -> _Heard:
    heard = _Heard()
    source.start()
    deadline_s = time.monotonic() + 2 * _LISTEN_S
    with contextlib.closing(source):
        while heard.seconds < _LISTEN_S and not source.fault and time.monotonic() < deadline_s:
            item = source.get(0.1)
            if isinstance(item, End):
                heard.fault = str(item.error) if item.error else None
                break
            if isinstance(item, Block):
                take(item.audio)
                heard.seconds += len(item.audio) / (source.band.rate_hz if source.band else RATE_HZ)
                heard.level_dbfs = max(heard.level_dbfs, 20 * math.log10(max(item.peak, 1e-6)))
                heard.clipping |= item.clipped
        heard.fault = heard.fault or source.fault or (None if heard.seconds else f"{source.name} gives no samples")
    return heard


def listen(source: Source, listener: Listener) -> Iterator[Finding]:
    stations: list[StationEntry] = []

    def take(audio: Array) -> None:
        listener.feed(audio)
        stations[:] = [station_entry(station) for station in listener.stations()] or stations

    heard = _hear(source, take)
    if heard.fault:
        yield explain_card(heard.fault)
    else:
        yield from judge(source.name, heard.level_dbfs, heard.clipping, stations)


def listen_to_band(source: Source, settings: IqSettings) -> Iterator[Finding]:
    assert source.band
    survey = Survey(source.band)
    heard = _hear(source, survey.add)
    if heard.fault:
        yield explain(heard.fault, settings)
    else:
        yield from iq.judge_level(source.name, heard.level_dbfs, heard.clipping, settings)
        yield from iq.judge_band(source.band, survey, source.mirror, settings)
