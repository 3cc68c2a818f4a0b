"""Scores the spots from a band.

found: per cent of the stations calling CQ that are spotted as CQ, with the exact call, within 100 Hz.
busted: per cent of spots whose call nobody sent within 200 Hz of there.
miscast: per cent of CQ spots that name a station which only answered.
"""

from __future__ import annotations

import resource
import shlex
import tempfile
from pathlib import Path

from tools.exam.bands.frequencies import SECONDS, Sender
from tools.exam.bands.recordings import SCENES, write
from tools.exam.exam import EDGECW
from tools.exam.program import SPOTS, Message, run, spots_in
from tools.exam.scenes import RATE

CENTER_KHZ = 14050.0


def score(heard: list[tuple[list[Sender], list[Message]]], show: bool = False) -> dict[str, float]:
    """Each spot has `call`, `cq` and `hz`. A call that is spotted again counts once."""
    missed, busted, miscast, callers, spots, cq_spots = [], [], [], 0, 0, 0
    for senders, spotted in heard:
        unique = {(spot["call"], round(spot["hz"] / 300)): spot for spot in sorted(spotted, key=lambda s: s["cq"])}
        for sender in (sender for sender in senders if sender.cq):
            callers += 1
            if not any(s["cq"] and s["call"] == sender.call and abs(s["hz"] - sender.hz) <= 100 for s in spotted):
                missed.append(sender)
        for spot in unique.values():
            same = [sender for sender in senders if sender.call == spot["call"] and abs(sender.hz - spot["hz"]) <= 200]
            spots, cq_spots = spots + 1, cq_spots + spot["cq"]
            busted += [spot] * (not same)
            miscast += [spot] * bool(same and spot["cq"] and not any(sender.cq for sender in same))
    for what, items in (("missed", missed), ("busted", busted), ("miscast", miscast)) if show else ():
        for item in items:
            print(what, item)
    return {
        "found": 100 * (1 - len(missed) / max(callers, 1)),
        "busted": 100 * len(busted) / max(spots, 1),
        "miscast": 100 * len(miscast) / max(cq_spots, 1),
        "spots": spots,
    }


def measure(name: str, edgecw: str = EDGECW, seed: int = 0, show: bool = False) -> dict[str, float]:
    wide = SCENES[name].rate != RATE
    options = [*SPOTS, *(["--iq", "--center", str(CENTER_KHZ)] if wide else [])]
    with tempfile.TemporaryDirectory() as scratch:
        truth = write(name, seed, Path(scratch))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        spots = spots_in(run([*shlex.split(edgecw), *options, *map(str, truth)]))
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    spots = [{**spot, "hz": 1000 * (spot["khz"] - CENTER_KHZ)} for spot in spots] if wide else spots
    heard = [(senders, [spot for spot in spots if spot["file"] == str(path)]) for path, senders in truth.items()]
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return {**score(heard, show), "cores": cpu_s / (SECONDS * len(truth))}
