"""Recordings and pipes, read in constant memory."""

from __future__ import annotations

import contextlib
import io
import logging
import os
import stat
from collections.abc import Iterator
from typing import IO, Any

from edgecw.audio.convert import Converter, check_limits
from edgecw.audio.iq.band import IqBand, IqSetup
from edgecw.audio.iq.convert import IqConverter
from edgecw.audio.pcm import Pcm, read_frames, read_wav_header
from edgecw.errors import InputError, cause
from edgecw.quiet import silenced_stderr
from edgecw.units import Array

_LARGEST_PIPED_BYTES = 1 << 30
_CONTAINERS = (b"fLaC", b"OggS", b"ID3", b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b".snd", b"caff")
_MPEG_FRAMES = tuple(bytes([0xFF, second]) for second in (0xFB, 0xFA, 0xF3, 0xF2, 0xE3, 0xE2))
_LONGEST_OGG_PAGE = 65307


def _ogg_is_whole(descriptor: int) -> bool:
    """libsndfile takes the length from the last page there is, so it cannot tell."""
    tail = os.pread(descriptor, _LONGEST_OGG_PAGE, max(0, os.fstat(descriptor).st_size - _LONGEST_OGG_PAGE))
    page = tail[tail.rfind(b"OggS\0") :]
    return len(page) > 27 and bool(page[5] & 4) and len(page) >= 27 + page[26] + sum(page[27 : 27 + page[26]])


class Recording:
    """A file, or "-" for standard input. `raw` describes samples that have no header."""

    def __init__(self, path: str, raw: Pcm | None = None, iq: IqSetup | None = None) -> None:
        self.name = "standard input" if path == "-" else path
        self.duration_s: float | None = None
        self.band: IqBand | None = None
        self._iq = iq
        self._opened = contextlib.ExitStack()
        try:
            stream = self._opened.enter_context(open(0 if path == "-" else path, "rb", closefd=path != "-"))  # noqa: SIM115
            self._frames = self._open(stream, raw)
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise InputError(f"{self.name}: {cause(error)}") from error
            raise

    def close(self) -> None:
        self._opened.close()

    def frames(self) -> Iterator[Array]:
        """Float32 (samples, channels) at `rate_hz`."""
        empty = True
        try:
            for frames in self._frames:
                empty = False
                yield frames
        except OSError as error:
            raise InputError(f"{self.name}: {cause(error)}") from error
        if empty:
            raise InputError(f"{self.name}: it holds no samples")

    def converter(self) -> Converter | IqConverter:
        if self.band and self._iq:
            return IqConverter(self.rate_hz, self.band, self._iq)
        return Converter(self.rate_hz, self.channels)

    def audio(self) -> Iterator[Array]:
        """Mono at 8 kHz, or complex samples of `band`."""
        converter = self.converter()
        for frames in self.frames():
            yield converter.convert(frames)
        yield converter.finish()

    def _warn(self, fault: str) -> None:
        logging.getLogger("edgecw").warning("%s: %s", self.name, fault)

    def _accept(self, rate_hz: int, channels: int) -> None:
        if not self._iq:
            check_limits(self.name, rate_hz, channels)
        elif channels == 2:
            self.band = self._iq.band(self.name, rate_hz)
        else:
            raise InputError(f"{self.name}: I/Q needs two channels, and it has {channels}")
        self.rate_hz, self.channels = rate_hz, channels

    def _open(self, stream: io.BufferedReader, raw: Pcm | None) -> Iterator[Array]:
        try:
            import soundfile  # noqa: F401
        except OSError as error:
            raise InputError("libsndfile is missing: sudo apt install libsndfile1") from error
        if stream.isatty():
            raise InputError(f"{self.name}: it is a terminal; pipe audio in, or name a file")
        start, status = stream.peek(4), os.fstat(stream.fileno())
        if not start:
            raise InputError(f"{self.name}: it is empty")
        is_file, seen = stat.S_ISREG(status.st_mode), bytearray()
        header = None if raw and not start.startswith(_CONTAINERS) else read_wav_header(stream, seen)
        stated = header.data_bytes if header else None
        if pcm := (header.pcm if header else None if seen else raw):
            self._accept(pcm.rate_hz, pcm.channels)
            if is_file:
                self.duration_s = (status.st_size - len(seen)) / pcm.frame_bytes / pcm.rate_hz
            return read_frames(stream, pcm, stated, self._warn)
        if not is_file and not seen.startswith(_CONTAINERS + _MPEG_FRAMES):
            raise InputError(f"{self.name}: not audio with a header; for raw samples give --rate")
        if not is_file or (header and stated is None):
            if header and stated is None:
                seen[-4:] = b"\xff\xff\xff\x7f"  # libsndfile then reads to the end
            return self._open_compressed(self._spool(seen, stream))
        if stated and len(seen) + stated > status.st_size:
            self._warn("truncated: it ends before its header says")
        return self._open_compressed(stream)

    def _spool(self, seen: bytearray, stream: io.BufferedReader) -> IO[bytes]:
        """Compressed formats need to seek."""
        import tempfile

        spool = self._opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        spool.write(seen)
        while part := stream.read(1 << 16):
            spool.write(part)
            if spool.tell() > _LARGEST_PIPED_BYTES:
                raise InputError(f"{self.name}: compressed audio in a pipe is limited to 1 GiB; pipe WAV instead")
        spool.flush()
        return spool

    def _open_compressed(self, stream: IO[bytes]) -> Iterator[Array]:
        import soundfile

        os.lseek(stream.fileno(), 0, os.SEEK_SET)
        try:
            with silenced_stderr():  # it gets its own descriptor, because it closes that when it fails
                sound = self._opened.enter_context(soundfile.SoundFile(os.dup(stream.fileno())))
        except soundfile.LibsndfileError as error:
            raise InputError(f"{self.name}: not audio, or damaged ({error.error_string.rstrip('.')})") from error
        self._accept(sound.samplerate, sound.channels)
        if sound.frames < 1 << 62:
            self.duration_s = sound.frames / sound.samplerate
        if sound.format == "OGG" and not _ogg_is_whole(stream.fileno()):
            self._warn("truncated: its last page is missing")
        return self._decompress(sound)

    def _decompress(self, sound: Any) -> Iterator[Array]:
        import soundfile

        sound.seekable = lambda: False  # or soundfile seeks after every read, which puts clicks into MP3
        count = 0
        while True:
            try:
                with silenced_stderr():
                    frames = sound.read(4096, "float32", always_2d=True)
            except soundfile.LibsndfileError:
                self._warn(f"truncated or damaged at {count / self.rate_hz:.1f} s")
                return
            if not len(frames):
                break
            count += len(frames)
            yield frames
        if self.duration_s and count / self.rate_hz < self.duration_s - 0.5:
            self._warn(f"truncated: it ends at {count / self.rate_hz:.1f} s of {self.duration_s:.1f}")
