"""Finds the runs of frames in an MP3.

libsndfile stops at the length that the first frame states or, failing that, suggests. That is too soon in files that
were joined, and in those of variable bitrate whose encoder could not go back to write the length.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from edgecw.audio.formats.spans import Span, read_at

_LOW_KBPS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
# By whether it is MPEG-1, and by layer.
_KBPS = {
    (True, 3): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (False, 3): _LOW_KBPS,
    (False, 2): _LOW_KBPS,
}
_RATES_HZ = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
_LONGEST_FRAME = 1730
RUN_BYTES = 2 * _LONGEST_FRAME + 4
_MAYBE = re.compile(rb"\xff[\xe2-\xfd]|ID3")


class _Frame(NamedTuple):
    size: int
    kind: tuple[int, int, bool]  # layer, rate, and whether it is mono
    xing_at: int


@functools.lru_cache(1024)
def _frame(head: bytes) -> _Frame | None:
    if len(head) < 4 or head[0] != 0xFF or head[1] < 0xE0:
        return None
    version, layer, bitrate, rate = head[1] >> 3 & 3, 4 - (head[1] >> 1 & 3), head[2] >> 4, head[2] >> 2 & 3
    if version == 1 or layer not in (2, 3) or bitrate in (0, 15) or rate == 3:
        return None
    first, mono, rate_hz = version == 3, head[3] >> 6 == 3, _RATES_HZ[version][rate]
    samples = 1152 if first or layer == 2 else 576
    size = samples * 125 * _KBPS[first, layer][bitrate - 1] // rate_hz + (head[2] >> 1 & 1)
    return _Frame(size, (layer, rate_hz, mono), ((21, 13), (36, 21))[first][mono])


def starts_run(content: bytes) -> bool:
    """Three frames that follow one another. One header alone is often chance."""
    at, kinds = 0, set()
    for _ in range(3):
        if not (frame := _frame(content[at : at + 4])):
            return False
        at += frame.size
        kinds.add(frame.kind)
    return len(kinds) == 1


def tag_size(head: bytes) -> int:
    """Of the ID3v2 tag that starts with these ten bytes, or 0."""
    if len(head) < 10 or head[:3] != b"ID3" or head[3] > 4 or max(head[6:10]) > 127:
        return 0
    return 10 + (head[6] << 21 | head[7] << 14 | head[8] << 7 | head[9]) + (10 if head[5] & 0x10 else 0)


def _next_run(file: IO[bytes], at: int) -> int | None:
    while len(content := read_at(file, at, 4096 + RUN_BYTES)) > 4:
        step = 4096
        for found in _MAYBE.finditer(content, 0, step + 2):
            here = content[found.start() :]
            if starts_run(here):
                return at + found.start()
            if size := tag_size(here):
                step = found.start() + size
                break
        at += step
    return None


def _stated_frames(content: bytes, frame: _Frame) -> int | None:
    """From a Xing frame; 0 if it is one and does not say."""
    xing = content[frame.xing_at : frame.xing_at + 12]
    if len(xing) < 12 or xing[:4] not in (b"Xing", b"Info"):
        return None
    return int.from_bytes(xing[8:], "big") if xing[7] & 1 else 0


def _xing_frame(head: bytes, frames: int) -> bytes:
    head = bytes([0xFF, head[1] | 1, 0x90 | head[2] & 0x0C, head[3]])  # no checksum, and a bitrate that leaves room
    frame = _frame(head)
    assert frame
    return (head.ljust(frame.xing_at, b"\0") + b"Xing\0\0\0\1" + frames.to_bytes(4, "big")).ljust(frame.size, b"\0")


def spans(file: IO[bytes]) -> Iterator[Span]:
    at, tagged = 0, tag_size(read_at(file, 0, 10))
    while (start := _next_run(file, at)) is not None:
        head = read_at(file, start, 48)
        first, count = _frame(head[:4]), 0
        assert first
        stated = _stated_frames(head, first)
        at = music_at = start + (0 if stated is None else first.size)
        while (frame := _frame((content := read_at(file, at, 48))[:4])) and frame.kind == first.kind:
            if _stated_frames(content, frame) is not None:
                break
            at, count = at + frame.size, count + 1
        if count and (first.kind[0] == 2 or (stated and count <= stated)):
            yield Span(0 if start == tagged else start, at)
        elif count:
            yield Span(music_at, at, _xing_frame(head, count))
