"""Uncompressed samples from a stream that may not seek: raw, or a WAV whose stated length may be wrong."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from edgecw.units import Array

# Each name's soundfile subtype and bytes for a sample.
SAMPLE_FORMATS = {
    "u8": ("PCM_U8", 1),
    "s16": ("PCM_16", 2),
    "s24": ("PCM_24", 3),
    "s32": ("PCM_32", 4),
    "f32": ("FLOAT", 4),
    "f64": ("DOUBLE", 8),
    "alaw": ("ALAW", 1),
    "ulaw": ("ULAW", 1),
}
_WAV_TAGS = {1: ("u8", "s16", "s24", "s32"), 3: ("f32", "f64"), 6: ("alaw",), 7: ("ulaw",)}
_EXTENSIBLE = 0xFFFE
_NO_LENGTH = 0x7FFF0000  # sox, arecord and ffmpeg write this or more into a pipe
_LONGEST_HEADER = 16 << 20
_TRAILER = re.compile(rb"\0?([A-Za-z_][A-Za-z0-9 ]{3}.{3}\0|ID3|TAG)", re.DOTALL)
_READ_BYTES = 1 << 16


@dataclass(frozen=True)
class Pcm:
    """Little-endian, interleaved."""

    rate_hz: int
    channels: int = 1
    sample_format: str = "s16"

    @property
    def frame_bytes(self) -> int:
        return self.channels * SAMPLE_FORMATS[self.sample_format][1]


@dataclass(frozen=True)
class WavHeader:
    pcm: Pcm | None  # None if the samples are compressed
    data_bytes: int | None  # None if the header does not say


def read_wav_header(stream: io.BufferedReader, seen: bytearray) -> WavHeader | None:
    """Reads up to the first sample, keeping what it read in `seen`. None if this is no plain WAV."""

    def take(count: int) -> bytes:
        part = stream.read(count) if len(seen) + count < _LONGEST_HEADER else b""
        seen.extend(part)
        return part

    start, pcm = take(12), None
    if start[:4] != b"RIFF" or start[8:] != b"WAVE":
        return None
    while len(chunk := take(8)) == 8:
        name, size = struct.unpack("<4sI", chunk)
        if name == b"data":
            return WavHeader(pcm, size if 0 < size < _NO_LENGTH else None)
        body = take(size + size % 2)
        if name == b"fmt " and len(body) >= 16:
            tag, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", body)
            if tag == _EXTENSIBLE:
                tag = int.from_bytes(body[24:26], "little")
            fitting = [kind for kind in _WAV_TAGS.get(tag, ()) if SAMPLE_FORMATS[kind][1] == (bits + 7) // 8]
            pcm = Pcm(rate_hz, channels, fitting[0]) if fitting else None
    return None


def _sample_bytes(stream: io.BufferedReader, stated: int | None, warn: Callable[[str], None]) -> Iterator[bytes]:
    if stated is not None:
        while stated and (part := stream.read1(min(stated, _READ_BYTES))):
            stated -= len(part)
            yield part
        if stated:
            warn("truncated: it ends before its header says")
        after = stream.read(9)
        if len(after) < 9 or _TRAILER.match(after):
            return
        warn("it is longer than its header says; reading on")
        yield after
    while part := stream.read1(_READ_BYTES):
        yield part


def read_frames(
    stream: io.BufferedReader, pcm: Pcm, stated: int | None, warn: Callable[[str], None]
) -> Iterator[Array]:
    """Float32 (samples, channels), as soon as they arrive."""
    import soundfile

    layout = {"subtype": SAMPLE_FORMATS[pcm.sample_format][0], "samplerate": pcm.rate_hz, "channels": pcm.channels}
    waiting = b""
    for part in _sample_bytes(stream, stated, warn):
        waiting += part
        whole = len(waiting) // pcm.frame_bytes * pcm.frame_bytes
        if whole:
            raw, waiting = io.BytesIO(waiting[:whole]), waiting[whole:]
            yield soundfile.read(raw, dtype="float32", always_2d=True, format="RAW", endian="LITTLE", **layout)[0]
