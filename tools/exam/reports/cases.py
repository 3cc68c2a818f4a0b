"""Every kind of case, and how its copy is judged."""

from __future__ import annotations

import zlib

import numpy as np
from rapidfuzz.distance import Levenshtein

from tools.exam.program import spots_in
from tools.exam.reports import beacons, contests, fists, own_station
from tools.exam.reports.sound import ERROR, Case

KINDS = {kind.__name__: kind for group in (contests, own_station, beacons, fists) for kind in group.KINDS}


def make(name: str, seed: int) -> Case:
    """`seed % 3` picks the variation (mild to hard, or three forms), and the rest calls, pitch, speed and noise."""
    case = KINDS[name](np.random.default_rng([seed, zlib.crc32(name.encode())]), seed % 3)
    return case._replace(audio=(0.7 * case.audio / np.abs(case.audio).max()).astype(np.float32))


def score(name: str, case: Case, lines: list[str]) -> tuple[str, bool, int]:
    """What was printed, whether it passes, and its errors. Text may have one wrong character, spaces included."""
    if "--spots" not in case.flags:
        got = " ".join(" ".join(lines).split())
        errors = Levenshtein.distance(case.sent.replace("<HH>", ERROR), got.replace("<HH>", ERROR))
        return got, errors <= 1, errors
    spots = sorted(spot["call"] + ":CQ" * spot["cq"] for spot in spots_in(lines))
    judged = [spot for spot in spots if spot.endswith(":CQ")] if name == "caller_spot" else spots
    passed = judged == case.sent.split()
    return " ".join(spots), passed, int(not passed)
