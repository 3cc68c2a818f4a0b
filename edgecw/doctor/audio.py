"""Why the sound card gives nothing, or nothing that can be copied."""

from __future__ import annotations

import contextlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from edgecw.audio.source import Block, End, Source
from edgecw.daemon.meters import Meters
from edgecw.doctor import Finding
from edgecw.protocol.messages import (
    StationEntry,
    station_entry,
)
from edgecw.stations.listener import Listener
from edgecw.units import RATE_HZ

_LISTEN_S = 6.0
_SILENT_DBFS = -70.0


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
    if level_dbfs < _SILENT_DBFS and not stations:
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


def listen(source: Source, listener: Listener) -> Iterator[Finding]:
    meters, heard_s, level_dbfs, clipping = Meters(), 0.0, -120.0, False
    stations: list[StationEntry] = []
    source.start()
    deadline_s = time.monotonic() + 2 * _LISTEN_S
    with contextlib.closing(source):
        while heard_s < _LISTEN_S and not source.fault and time.monotonic() < deadline_s:
            item = source.get(0.1)
            if isinstance(item, End):
                source.fault = str(item.error) if item.error else None
                break
            if isinstance(item, Block):
                meters.add(item)
                listener.feed(item.audio)
                heard_s += len(item.audio) / RATE_HZ
                level_dbfs, clipping = max(level_dbfs, meters.level_dbfs), clipping or item.clipped
                stations = [station_entry(station) for station in listener.stations()] or stations
    if source.fault or not heard_s:
        yield explain_card(source.fault or "the sound card gives no samples")
    else:
        yield from judge(source.name, level_dbfs, clipping, stations)
