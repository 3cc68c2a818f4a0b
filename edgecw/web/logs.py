"""The logs as the page sees them. They are read a part at a time, so that a long one holds nothing up."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

MOST_FOUND = 500
_PART_BYTES = 1 << 18
_TEXT_LINE = re.compile(r"(\S+Z) +(\S+ k?Hz) +(\d+) WPM +(\S+) dB +(.*)")


def log_files(today: Path | None) -> dict[str, Path]:
    """By name, newest first. Nothing else may be served."""
    if not today or not today.parent.is_dir():
        return {}
    dated = re.compile(re.escape(today.stem) + r"\.(\d{4}-\d\d-\d\d)(?:_(\d+))?" + re.escape(today.suffix))
    found = [(day[1], int(day[2] or 1), path) for path in today.parent.iterdir() if (day := dated.fullmatch(path.name))]
    earlier = [path for _, _, path in sorted(found, reverse=True) if not path.is_symlink()]
    return {path.name: path for path in (today, *earlier) if path.is_file()}


def contents(path: Path, size: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        while part := file.read(min(_PART_BYTES, size - file.tell())):
            yield part


def _backwards(file: BinaryIO) -> Iterator[bytes]:
    """Parts that hold whole lines, from the end of the file to its start."""
    end, rest = file.seek(0, os.SEEK_END), b""
    while end:
        start = file.seek(max(0, end - _PART_BYTES))
        part, end = file.read(end - start) + rest, start
        rest, _, part = part.partition(b"\n") if start else (b"", b"", part)
        rest = rest[:_PART_BYTES]  # no line of ours is so long
        yield part


def _entry(line: str) -> dict[str, str]:
    """A line in either of the log's forms; any other, such as the user's own note, is all text."""
    if parts := _TEXT_LINE.fullmatch(line):
        return {"utc": parts[1], "heard": f"{parts[2]} · {parts[3]} WPM · {parts[4]} dB", "text": parts[5]}
    try:
        sent = json.loads(line)
        where = f"{sent['khz']:.2f} kHz" if sent.get("khz") else f"{sent['hz']:.0f} Hz"
        heard = f"{where} · {sent['wpm']} WPM · {sent['snr_db']:.0f} dB"
        return {"utc": str(sent["utc"]), "heard": heard, "text": str(sent["text"])}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {"utc": "", "heard": "", "text": line}


def search(paths: list[Path], wanted: str) -> Iterator[bytes]:
    """A JSON line for each transmission that holds `wanted`, newest first, and one that says whether there are more."""
    wanted, found = wanted.upper(), 0
    in_json = (json.dumps(wanted, ensure_ascii=escaped)[1:-1] for escaped in (False, True))
    spellings = {spelled.encode().upper() for spelled in (wanted, *in_json)}
    for path in paths:
        with path.open("rb") as file:
            for part in _backwards(file):
                lines = part.splitlines() if any(spelled in part.upper() for spelled in spellings) else []
                entries = []
                for line in reversed(lines):
                    if not line.strip() or not any(spelled in line.upper() for spelled in spellings):
                        continue
                    if wanted in (entry := _entry(line.decode(errors="replace")))["text"].upper():
                        entries.append(json.dumps(entry).encode() + b"\n")
                        if (found := found + 1) > MOST_FOUND:
                            yield b"".join(entries[:-1]) + b'{"more": true}\n'
                            return
                yield b"".join(entries)
    yield b'{"more": false}\n'
