"""The process that runs a driver, and the packets that it writes to standard output.

After a device is unplugged its library may hang or abort, and PortAudio never sees a card that arrives later. So each
attempt to record is a process of its own, which can simply be killed.
"""

from __future__ import annotations

import contextlib
import importlib
import json
import os
import signal
import struct
import sys
import threading
import time
from dataclasses import asdict, astuple
from pathlib import Path

from edgecw.audio.drivers import HopelessError, Opened, Overrun, Request
from edgecw.audio.iq.band import IqSetup
from edgecw.errors import cause

PACKET = struct.Struct("<cI")  # kind, and the length of what follows
OPENED, SAMPLES, OVERRUN, FAILED, HOPELESS = b"O", b"S", b"V", b"F", b"H"
RELEASE_S = 0.4  # for a driver to let go of its device
_RUN = "import sys; sys.path.append(sys.argv.pop()); from edgecw.audio.child import main; main()"


def command(driver: str, request: Request) -> list[str]:
    return [sys.executable, "-c", _RUN, driver, json.dumps(asdict(request)), str(Path(__file__).parents[2])]


def _end_with_parent(ending: threading.Event) -> None:
    os.read(0, 1)
    ending.set()
    time.sleep(RELEASE_S)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # systemd signals the whole group; the daemon ends this one
    ending = threading.Event()
    threading.Thread(target=_end_with_parent, args=[ending], daemon=True).start()
    packets = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # some libraries print

    def send(kind: bytes, body: bytes = b"") -> None:
        packets.write(PACKET.pack(kind, len(body)) + body)
        packets.flush()

    driver, asked = importlib.import_module(f"edgecw.audio.drivers.{sys.argv[1]}"), json.loads(sys.argv[2])
    request = Request(**asked | {"iq": asked["iq"] and IqSetup(**asked["iq"])})
    try:
        with contextlib.closing(driver.record(request)) as items:
            for item in items:
                if ending.is_set():
                    break
                if isinstance(item, Opened):
                    send(OPENED, json.dumps(astuple(item)).encode())
                elif isinstance(item, Overrun):
                    send(OVERRUN)
                else:
                    send(SAMPLES, item)
    except Exception as error:
        send(HOPELESS if isinstance(error, HopelessError) else FAILED, cause(error).encode(errors="replace"))
    finally:
        os._exit(1)  # a library's own tidying could hang
