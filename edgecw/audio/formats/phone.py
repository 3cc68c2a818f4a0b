"""What phones, messengers and video cameras record, through PyAV or else the ffmpeg program."""

from __future__ import annotations

import importlib
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from edgecw.audio.formats import Part, Warn, wav
from edgecw.audio.formats.kinds import Kind
from edgecw.audio.stream import Stream
from edgecw.errors import InputError, cause
from edgecw.units import Array

_DAMAGED = "truncated or damaged: some of it could not be read"
_NO_SOUND = "it has no sound track"


def _silence(av: Any, like: Any) -> Any:
    frame = av.AudioFrame(like.format.name, like.layout.name, like.samples)
    frame.rate = like.rate
    for plane in frame.planes:
        plane.update(bytes(plane.buffer_size))
    return frame


def _decoded(av: Any, container: Any, warn: Warn) -> Iterator[Any]:
    track, seconds, damaged = container.streams.audio[0], 0.0, False
    frames: list[Any] = []
    try:
        for packet in container.demux(track):
            try:
                frames = packet.decode()
            except av.FFmpegError:  # its time is kept, or the keying would be cut short
                frames = [_silence(av, frame) for frame in frames[-1:]]
                damaged |= not track.codec_context.name.startswith("amr")  # which sends pauses as empty frames
            seconds += sum(frame.samples / frame.rate for frame in frames)
            yield from frames
    except av.FFmpegError:
        damaged = True
    stated_s = track.duration * track.time_base if track.duration else (container.duration or 0) / av.time_base
    is_stated = container.format.name not in ("aac", "amr") and (track.duration or len(container.streams) == 1)
    if damaged or (is_stated and seconds < stated_s - 1):
        warn(_DAMAGED)


def _as_arrays(av: Any, frames: Iterable[Any], channels: int) -> Iterator[Array]:
    to_float = av.AudioResampler("flt")
    for frame in frames:
        for converted in to_float.resample(frame):
            yield converted.to_ndarray().reshape(-1, channels)


def _through_pyav(av: Any, file: IO[bytes], kind: Kind, warn: Warn) -> Iterator[Part]:
    try:
        container = av.open(file, "r", kind.demuxer, metadata_errors="ignore")
    except (av.FFmpegError, OSError) as error:
        raise InputError(f"it is {kind.name}, but truncated or damaged ({cause(error)})") from error
    with container:
        if not container.streams.audio:
            raise InputError(_NO_SOUND)
        duration_s = container.duration / av.time_base if container.duration else None
        alike = itertools.groupby(
            _decoded(av, container, warn), lambda f: (f.rate, len(f.layout.channels), f.layout.name, f.format.name)
        )
        for (rate_hz, channels, *_), frames in alike:
            yield Part(rate_hz, channels, _as_arrays(av, frames, channels), duration_s)


def _through_ffmpeg(program: str, file: IO[bytes], path: str | None, kind: Kind, warn: Warn) -> Iterator[Part]:
    source = f"file:{path}" if path else "pipe:0" if sys.platform == "win32" else "file:/dev/stdin"
    command = [program, "-nostdin", "-v", "error", "-f", str(kind.demuxer), "-i", source]
    command += [
        "-map",
        "0:a:0",
        "-af",
        "aresample=async=1:min_hard_comp=0.015",
        "-c:a",
        "pcm_f32le",
        "-f",
        "wav",
        "pipe:1",
    ]
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    with tempfile.TemporaryFile() as said, subprocess.Popen(command, 0, None, file, subprocess.PIPE, said) as ffmpeg:
        try:
            assert ffmpeg.stdout
            stream = Stream(ffmpeg.stdout)
            opened = bool(stream.look(1))
            yield from wav.parts(stream, warn)
            failed = ffmpeg.wait()
        finally:
            ffmpeg.kill()
        said.seek(0)
        complaint = said.read(4096).decode(errors="replace")
    if not opened:
        raise InputError(_NO_SOUND if "matches no" in complaint else f"it is {kind.name}, but truncated or damaged")
    if failed or (complaint and "amr" not in complaint):
        warn(_DAMAGED)


def parts(stream: Stream, kind: Kind, warn: Warn) -> Iterator[Part]:
    """The demuxer is always named, so that a playlist in disguise cannot send either to other files or hosts."""
    try:
        av = importlib.import_module("av")
    except ImportError:
        av = None
    program = shutil.which("ffmpeg")
    if not av and not program:
        raise InputError(f"it is {kind.name}; to read that, install ffmpeg, or PyAV with `pip install av`")
    with stream.whole() as file:
        file.seek(0)
        if av:
            yield from _through_pyav(av, file, kind, warn)
        else:
            yield from _through_ffmpeg(str(program), file, stream.path, kind, warn)
