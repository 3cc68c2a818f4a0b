"""WAV and RF64 from a stream that may not seek, and whose stated length may be wrong."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

from edgecw.audio.formats import Part, Warn
from edgecw.audio.pcm import SAMPLE_BYTES, Pcm
from edgecw.audio.stream import Stream

_TAGS = {1: ("u8", "s16", "s24", "s32"), 3: ("f32", "f64"), 6: ("alaw",), 7: ("ulaw",)}
_EXTENSIBLE = 0xFFFE
_NO_LENGTH = 0x7FFF0000  # sox, arecord and ffmpeg write this or more into a pipe
_LONGEST_HEADER = 16 << 20
_START = re.compile(rb"(RIFF|RF64|BW64)....WAVE", re.DOTALL)
_CHUNK = re.compile(rb"\0?([A-Za-z_][A-Za-z0-9 ]{3})(.{3}\0)", re.DOTALL)
TRUNCATED = "truncated: it ends before its header says"


@dataclass(frozen=True)
class Header:
    size: int
    pcm: Pcm | None  # None if the samples are compressed
    data_bytes: int | None  # None if the header does not say
    center_khz: float | None


def _center_khz(auxi: bytes) -> float | None:
    """SDR Console writes XML, most often in UTF-16. The others write two times of 16 bytes, and then the frequency."""
    text = auxi.replace(b"\0", b"")
    if text.lstrip(b"\xff\xfe\xef\xbb\xbf").startswith(b"<"):
        found = re.search(rb'RadioCenterFreq="(\d{1,12})', text)
        return int(found[1] if found else 0) / 1000 or None
    return int.from_bytes(auxi[32:36], "little") / 1000 or None


def find_header(stream: Stream) -> Header | None:
    """It only looks. None if this is no WAV."""
    if not _START.match(stream.look(12)):
        return None
    at, pcm, long_size, center_khz = 12, None, None, None
    while at < _LONGEST_HEADER and len(chunk := stream.look(8, at)) == 8:
        name, size = struct.unpack("<4sI", chunk)
        if name == b"data":
            return Header(at + 8, pcm, size if 0 < size < _NO_LENGTH else long_size, center_khz)
        body = stream.look(min(size, 1 << 16), at + 8)
        at += 8 + size + size % 2
        if name == b"ds64":
            long_size = int.from_bytes(body[8:16], "little", signed=True)
            long_size = long_size if long_size > 0 else None
        elif name == b"auxi":
            center_khz = _center_khz(body)
        elif name == b"fmt " and len(body) >= 16:
            tag, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", body)
            if tag == _EXTENSIBLE:
                tag = int.from_bytes(body[24:26], "little")
            fitting = [kind for kind in _TAGS.get(tag, ()) if SAMPLE_BYTES[kind] == (bits + 7) // 8]
            pcm = Pcm(rate_hz, channels, fitting[0]) if fitting else None
    return None


def _sample_bytes(stream: Stream, stated: int | None, warn: Warn) -> Iterator[bytes]:
    while stated is not None:
        for piece in stream.pieces(stated):
            stated -= len(piece)
            yield piece
        if stated:
            warn(TRUNCATED)
        after = stream.look(13)
        if len(after) < 9 or after.lstrip(b"\0").startswith((b"ID3", b"TAG")):
            return
        if not _CHUNK.match(after) and not _START.search(after):
            warn("it is longer than its header says; reading on")
            break
        # A KiwiSDR puts the time between many short data chunks.
        while (chunk := _CHUNK.match(after)) and not _START.search(after):
            stream.skip(chunk.end())
            if chunk[1] == b"data":
                stated = int.from_bytes(chunk[2], "little")
                break
            stream.skip(int.from_bytes(chunk[2], "little"))
            after = stream.look(13)
        else:
            return
    yield from stream.pieces()


def parts(stream: Stream, warn: Warn) -> Iterator[Part]:
    while (header := find_header(stream)) and (pcm := header.pcm):
        stream.skip(header.size)
        frames = pcm.frames(_sample_bytes(stream, header.data_bytes, warn))
        duration_s = pcm.seconds(stream.size and stream.size - header.size)
        yield Part(pcm.rate_hz, pcm.channels, frames, duration_s, header.center_khz)
        stream.skip(stream.look(1) == b"\0")
    if header:
        warn("a compressed WAV is joined to its end, and was not read")
