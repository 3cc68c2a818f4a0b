"""Where one recording ends and the next begins, in Ogg and FLAC files. libsndfile reads only the first."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from edgecw.audio.stream import READ_BYTES

_OGG_PAGE = re.compile(rb"OggS\0")
_OGG_FIRST, _OGG_LAST = 2, 4
_FLAC_START = re.compile(rb"fLaC[\0\x80]\0\0\x22")


@dataclass(frozen=True)
class Span:
    start: int
    end: int
    prefix: bytes = b""  # what must stand before it
    fault: str | None = None


def read_at(file: IO[bytes], at: int, count: int) -> bytes:
    file.seek(at)
    return file.read(count)


def _find(file: IO[bytes], pattern: re.Pattern[bytes], at: int) -> int | None:
    while content := read_at(file, at, READ_BYTES + 8):
        if found := pattern.search(content):
            return at + found.start()
        at += READ_BYTES
    return None


def ogg_spans(file: IO[bytes]) -> Iterator[Span]:
    size, start, at, flags, end = file.seek(0, io.SEEK_END), 0, 0, _OGG_FIRST, 0

    def span(stop: int) -> Span:
        whole = flags & _OGG_LAST and end <= stop
        return Span(start, stop, fault=None if whole else "truncated: its last page is missing")

    # A page may be cut short, so the next is searched for and not stepped to.
    while (page := _find(file, _OGG_PAGE, at)) is not None and len(head := read_at(file, page, 282)) > 27:
        if head[5] & _OGG_FIRST and not flags & _OGG_FIRST:
            yield span(page)
            start = page
        flags, at, end = head[5], page + 27, page + 27 + head[26] + sum(head[27 : 27 + head[26]])
    yield span(size)


def flac_spans(file: IO[bytes]) -> Iterator[Span]:
    start, at = 0, _find(file, _FLAC_START, 0)
    while at is not None and (at := _find(file, _FLAC_START, at + 8)) is not None:
        yield Span(start, at)
        start = at
    yield Span(start, file.seek(0, io.SEEK_END))
