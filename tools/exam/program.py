"""Runs the decoder that is being examined."""

from __future__ import annotations

import json
import shlex
import subprocess
import sys
from collections.abc import Iterable
from typing import Any

PROGRAM = f"{shlex.quote(sys.executable)} -m edgecw"
SPOTS = ("--skim", "--spots", "--format", "jsonl")

Message = dict[str, Any]


def run(command: list[str]) -> list[str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[0]} exited {done.returncode}: {done.stderr.strip()[-300:]}")
    return done.stdout.splitlines()


def spots_in(lines: Iterable[str]) -> list[Message]:
    return [message for message in map(json.loads, lines) if message["type"] == "spot"]
