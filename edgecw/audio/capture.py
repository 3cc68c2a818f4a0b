"""PortAudio, and the child process that records with it.

After a card is unplugged PortAudio may hang or abort, and it never sees a card that arrives later. So each
attempt to record is a process of its own, which writes packets to standard output and can simply be killed.
"""

from __future__ import annotations

import json
import os
import signal
import struct
import sys
import threading
import time
from typing import Any

from edgecw.errors import InputError, cause
from edgecw.quiet import silenced_stderr

PACKET = struct.Struct("<cI")  # kind, and the length of what follows
OPENED, SAMPLES, OVERRUN, FAILED, HOPELESS = b"O", b"S", b"V", b"F", b"H"
# Not 8 kHz first: some codecs offer that only with 8 bits.
_RATES_HZ = (48000, 44100, 96000, 32000, 22050, 16000, 192000, 11025, 8000)
_BLOCKS_A_SECOND = 40
_HICCUP_S = 1.0


def _portaudio() -> Any:
    try:
        with silenced_stderr():
            import sounddevice
    except OSError as error:
        raise InputError("PortAudio is missing: sudo apt install libportaudio2") from error
    except Exception as error:  # its own error class cannot be named before the import succeeds
        raise InputError(f"PortAudio does not start: {cause(error)}") from error
    return sounddevice


def _inputs() -> list[dict[str, Any]]:
    return [device for device in _portaudio().query_devices() if device["max_input_channels"] > 0]


def input_names() -> list[str]:
    return [device["name"] for device in _inputs()]


def choose(names: list[str], wanted: str | None) -> int:
    """By its whole name or by words of it; with no name, a USB card, then the system's default."""
    if not wanted:
        if not names:
            raise InputError("no sound card can record")
        return min(range(len(names)), key=lambda n: ("usb" not in names[n].lower(), names[n] != "default"))
    words = wanted.lower().split()
    found = [n for n, name in enumerate(names) if name.lower() == wanted.lower()]
    found = found or [n for n, name in enumerate(names) if all(word in name.lower() for word in words)]
    if len(found) > 1:
        raise InputError(f"{wanted!r} fits several sound cards: {'; '.join(names[n] for n in found)}")
    if not found:
        raise InputError(f"no sound card named {wanted!r} is free to record; `edgecw devices` lists them")
    return found[0]


def _send(kind: bytes, body: bytes = b"") -> None:
    sys.stdout.buffer.write(PACKET.pack(kind, len(body)) + body)
    sys.stdout.buffer.flush()


def _open(device: dict[str, Any]) -> Any:
    portaudio, faults = _portaudio(), []
    for rate_hz in _RATES_HZ:
        for channels in sorted({min(2, device["max_input_channels"]), 1}, reverse=True):
            try:
                return portaudio.RawInputStream(
                    rate_hz, rate_hz // _BLOCKS_A_SECOND, device["index"], channels, "int16", 0.25
                )
            except portaudio.PortAudioError as error:
                faults.append(cause(error))
    raise InputError(f"{device['name']}: {faults[0]}")


def _record(wanted: str | None) -> None:
    devices = _inputs()
    device = devices[choose([device["name"] for device in devices], wanted)]
    stream = _open(device)
    stream.start()
    _send(OPENED, json.dumps([device["name"], round(stream.samplerate), stream.channels]).encode())
    started = False
    while True:
        asked_s = time.monotonic()
        samples, overran = stream.read(stream.blocksize)
        if started and (overran or time.monotonic() - asked_s > _HICCUP_S):
            _send(OVERRUN)
        _send(SAMPLES, bytes(samples))
        started = True


def _die_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # systemd signals the whole group; the daemon ends this one
    threading.Thread(target=_die_with_parent, daemon=True).start()
    try:
        _record(sys.argv[1] or None)
    except InputError as error:
        _send(HOPELESS if isinstance(error.__cause__, OSError) else FAILED, str(error).encode())
    except _portaudio().PortAudioError as error:
        _send(FAILED, f"the sound card failed: {cause(error)}".encode())
    os._exit(1)  # closing the stream could hang


if __name__ == "__main__":
    main()
