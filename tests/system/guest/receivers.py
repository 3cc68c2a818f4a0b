"""Two stand-ins for an RTL-SDR, which both send the same band for ever, however they are tuned.

`rtl_tcp` is a server on loopback. `usb` is a device on the kernel's dummy USB controller, so that udev's rules,
libusb, librtlsdr and SoapySDR's module are all the real ones.
"""

import contextlib
import os
import socket
import struct
import sys
import threading
import time
from pathlib import Path

from .machine import sh
from .signals import IQ_RATE_HZ

_BLOCK_BYTES = 16384
_GADGET, _ENDPOINTS = "/sys/kernel/config/usb_gadget/rtl", "/run/rtl"
# From linux/usb/functionfs.h.
_DESCRIPTORS_V2, _STRINGS, _FULL_AND_HIGH_SPEED, _ALL_REQUESTS, _SETUP_EVENT = 3, 2, 0x03, 0x40, 4
_BULK, _TO_HOST = 2, 0x80


def send_band(write):
    band, due_s = Path("/mnt/signals/band.cu8").read_bytes(), time.monotonic()
    while True:
        for start in range(0, len(band) - _BLOCK_BYTES, _BLOCK_BYTES):
            write(band[start : start + _BLOCK_BYTES])
            due_s = max(due_s + _BLOCK_BYTES / 2 / IQ_RATE_HZ, time.monotonic() - 1)
            time.sleep(max(0, due_s - time.monotonic()))


def rtl_tcp():
    r820t, gains = 5, 29
    with socket.create_server(("127.0.0.1", 1234)) as server:
        while True:
            with server.accept()[0] as client, contextlib.suppress(OSError):
                client.sendall(struct.pack(">4sII", b"RTL0", r820t, gains))
                send_band(client.sendall)


def _stream():
    endpoint = os.open(f"{_ENDPOINTS}/ep1", os.O_WRONLY)
    while True:
        with contextlib.suppress(OSError):
            send_band(lambda block: os.write(endpoint, block))


def usb():
    """Every register reads as zero, which librtlsdr takes for an RTL2832U with no tuner."""
    sh(f"""set -e; modprobe -a dummy_hcd libcomposite usb_f_fs
        mountpoint -q /sys/kernel/config || mount -t configfs none /sys/kernel/config
        mkdir -p {_GADGET}/functions/ffs.rtl {_GADGET}/configs/c.1 {_GADGET}/strings/0x409 {_ENDPOINTS}; cd {_GADGET}
        echo 0x0bda > idVendor; echo 0x2838 > idProduct
        for name in manufacturer product serialnumber; do echo test > strings/0x409/$name; done
        [ -e configs/c.1/ffs.rtl ] || ln -s functions/ffs.rtl configs/c.1
        mountpoint -q {_ENDPOINTS} || mount -t functionfs rtl {_ENDPOINTS}""")
    interface = bytes([9, 4, 0, 0, 1, 0xFF, 0xFF, 0xFF, 0])
    both = b"".join(interface + struct.pack("<4BHB", 7, 5, _TO_HOST | 1, _BULK, size, 0) for size in (64, 512))
    control = os.open(f"{_ENDPOINTS}/ep0", os.O_RDWR)
    flags = _FULL_AND_HIGH_SPEED | _ALL_REQUESTS
    os.write(control, struct.pack("<5I", _DESCRIPTORS_V2, 20 + len(both), flags, 2, 2) + both)
    os.write(control, struct.pack("<4I", _STRINGS, 16, 0, 0))
    Path(_GADGET, "UDC").write_text("dummy_udc.0")
    threading.Thread(target=_stream, daemon=True).start()
    while True:
        with contextlib.suppress(OSError):
            direction, length, event = struct.unpack("<B5xHB3x", os.read(control, 12))
            if event == _SETUP_EVENT and direction & _TO_HOST:
                os.write(control, bytes(length))
            elif event == _SETUP_EVENT:
                os.read(control, length)


if __name__ == "__main__":
    {"rtl_tcp": rtl_tcp, "usb": usb}[sys.argv[1]]()
