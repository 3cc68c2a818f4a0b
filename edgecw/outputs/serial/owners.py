"""Whose a serial port is, found without opening it: Linux raises DTR and RTS for a moment at every opening."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path("/")
_RADIO = re.compile(
    r"(?i)(?<![a-z])(icom|ic-r?\d{3}|yaesu|kenwood|elecraft|xiegu|qrp_labs|digirig|microham|rigblaster)"
)
_BOARD_HUBS = ("0424:9512", "0424:9514", "0424:2514", "2109:3431", "0bda:5411", "0bda:5489")  # on Pis and Jetsons


def refusal(port: str) -> str | None:
    """Why it must not be opened."""
    device = Path(os.path.realpath(port))
    links = [link for link in ROOT.glob("dev/serial/by-id/*") if link.resolve() == device]
    for link in (Path(port), *links):
        if found := _RADIO.search(link.name):
            return f"not opened, since its name ({found[0]}) says that it is a radio's, which it could key"
    for pid in _holders(device):
        name = _read(ROOT / "proc" / pid / "comm").strip() or "unknown"
        return f"in use by another program ({name}, process {pid})"
    return None


def caution(port: str) -> str | None:
    """Many rigs give their port no name, but put it on one hub with their sound card."""
    interface = (ROOT / "sys/class/tty" / Path(os.path.realpath(port)).name / "device").resolve()
    usb = [folder for folder in interface.parents if (folder / "idVendor").exists()]  # the adapter, its hub, and so on
    if len(usb) > 2 and ":".join(_read(usb[1] / key).strip() for key in ("idVendor", "idProduct")) not in _BOARD_HUBS:
        usb = usb[1:]
    if usb and any([*usb[0].glob("*:*/sound"), *usb[0].glob("*-*/*:*/sound")]):
        return "it shares its USB cable with a sound card, so it may be the radio's, which it could key"
    return None


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


def _holders(device: Path) -> Iterator[str]:
    """Only root sees what other users have open. Their locks and their command lines are there for all to see."""
    status = device.stat()
    inode = f"{os.major(status.st_dev):02x}:{os.minor(status.st_dev):02x}:{status.st_ino}"
    yield from re.findall(rf" (\d+) {inode} ", _read(ROOT / "proc/locks"))
    for pid in _read(ROOT / f"run/lock/LCK..{device.name}").split()[:1]:
        if pid.isdigit() and (ROOT / "proc" / pid).exists():
            yield pid
    for process in ROOT.glob("proc/[0-9]*"):
        if _is_hamlib_on(process, device) or _has_open(process, device):
            yield process.name


def _is_hamlib_on(process: Path, device: Path) -> bool:
    """Hamlib takes no lock, and closes a PTT port between transmissions."""
    program, _, arguments = _read(process / "cmdline").partition("\0")
    paths = re.findall("/[^\0,]+", arguments) if Path(program).name.startswith(("rigctl", "rotctl", "ampctl")) else []
    return str(device) in map(os.path.realpath, paths)


def _has_open(process: Path, device: Path) -> bool:
    found = False
    with contextlib.suppress(OSError):
        for link in (process / "fd").iterdir():
            with contextlib.suppress(OSError):
                target = os.readlink(link)
                found |= target == str(device) and link.samefile(device)
                # The far end of a pseudo-terminal, such as socat, is the device itself and not a rival.
                if target.endswith("/ptmx") and f"tty-index:\t{device.name}\n" in _read(process / "fdinfo" / link.name):
                    return False
    return found
