"""Runs in place of the daemon, under its unit and its Python, and fails if it may do too much or too little."""

import ctypes
import multiprocessing
import os
from multiprocessing.shared_memory import SharedMemory
from pathlib import Path


def mark(name):
    memory = SharedMemory(name)
    memory.buf[0] += 1
    memory.close()


def is_confined():
    status = dict(line.split(":\t", 1) for line in Path("/proc/self/status").read_text().splitlines())
    assert (int(status["CapBnd"], 16), status["NoNewPrivs"], status["Seccomp"]) == (0, "1", "2")
    assert os.getuid() != 0
    assert not os.path.exists("/home/operator1/diary")
    for folder in ("/srv/open", "/etc/edgecw", "/opt/edgecw/current", "/var/log/edgecw", "/var/lib/edgecw"):
        assert not os.access(folder, os.W_OK), folder
    for folder in ("/run", "/var/log", "/var/lib"):
        Path(folder, "edgecw@probe/own").touch()
        Path(folder, "edgecw@probe/own").unlink()


def starts_workers():
    memory = SharedMemory(create=True, size=1)
    for method in ("spawn", "forkserver", "fork"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            pool.apply(mark, [memory.name])
    assert memory.buf[0] == 3
    memory.unlink()


def reads_a_usb_receiver():
    library, receiver = ctypes.CDLL("librtlsdr.so.0"), ctypes.c_void_p()
    samples, count = ctypes.create_string_buffer(4096), ctypes.c_int()
    assert library.rtlsdr_open(ctypes.byref(receiver), 0) == 0
    assert library.rtlsdr_read_sync(receiver, samples, len(samples), ctypes.byref(count)) == 0
    assert len(set(samples.raw)) > 1


if __name__ == "__main__":
    is_confined()
    starts_workers()
    reads_a_usb_receiver()
