"""The guest's hardware and services, as the checks use them. Every limit is by the guest's own clock."""

import contextlib
import json
import os
import socket
import subprocess
import time
from pathlib import Path

from .signals import CALLS

PLAYED = Path("/var/tmp/played")
_OFFLINE = "PIP_NO_INDEX=1 PIP_FIND_LINKS=/mnt/wheels PIP_DISABLE_PIP_VERSION_CHECK=1"
OPERATOR = "setpriv --reuid operator1 --regid users --init-groups"
STRANGER = "setpriv --reuid nobody --regid nogroup --clear-groups"


def sh(command, status=0, seconds=60):
    """What it printed. With a status of None, any will do."""
    done = subprocess.run(
        command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=seconds
    )
    printed = done.stdout.decode(errors="replace").strip()
    assert status in (None, done.returncode), f"`{command}` ended with {done.returncode}: {printed[-2000:]}"
    return printed


def wait_for(what, condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.5)
    return result


def installer(flags="", source="source", status=0):
    sh("id operator1 || useradd -g users operator1")
    return sh(f"{_OFFLINE} SUDO_USER=operator1 /mnt/{source}/systemd/install.sh {flags}", status, seconds=600)


def read(path):
    try:
        return Path(path).read_text(errors="replace")
    except FileNotFoundError:
        return ""


def serial_port():
    return wait_for("the USB serial port", lambda: next(Path("/dev/serial/by-id").glob("usb-*"), None))


def play(card):
    """Sends a call that has not been sent before into a loopback card."""
    call = CALLS[len(read(PLAYED).split()) % len(CALLS)]
    PLAYED.write_text(f"{read(PLAYED)} {call}")
    sh(f"aplay -q -B 1000000 -D hw:{card},1 /mnt/signals/{call}.wav")
    return call


@contextlib.contextmanager
def printer():
    """The far end of the serial cable. Gives a function for all that has arrived."""
    port, arrived = os.open("/dev/virtio-ports/printer", os.O_RDONLY | os.O_NONBLOCK), bytearray()

    def paper():
        with contextlib.suppress(BlockingIOError):
            while part := os.read(port, 4096):
                arrived.extend(part)
        return arrived.decode(errors="replace")

    try:
        yield paper
    finally:
        os.close(port)


class Service:
    def __init__(self, name, card=0):
        self.name, self.card = name, card
        self.config, self.log = Path(f"/etc/edgecw/{name}.toml"), Path(f"/var/log/{name}/copy.log")
        self.socket = Path(f"/run/{name}/edgecw.sock")

    def show(self, key):
        return sh(f"systemctl show --value -p {key} {self.name}")

    def systemctl(self, verb):
        sh(f"systemctl {verb} {self.name}", seconds=120)

    def set(self, table, *lines):
        """As a user edits the sample."""
        text = self.config.read_text()
        assert f"\n[{table}]\n" in text
        self.config.write_text(text.replace(f"\n[{table}]\n", "\n".join([f"\n[{table}]", *lines, ""])))

    def use_card(self):
        self.set("audio", f'device = "Loopback hw:{self.card},0"')

    def use_serial_port(self):
        self.config.write_text(f'{self.config.read_text()}\n[[serial]]\nport = "{serial_port()}"\n')

    def program(self):
        """The version's folder that the running process has its libraries from."""
        paths = read(f"/proc/{self.show('MainPID')}/maps").split()
        return next(Path(*Path(path).parts[:4]) for path in paths if path.startswith("/opt/edgecw/"))

    @contextlib.contextmanager
    def messages(self):
        with socket.socket(socket.AF_UNIX) as link:
            wait_for(self.socket, lambda: link.connect_ex(str(self.socket)) == 0)
            link.settimeout(30)
            with link.makefile() as lines:
                yield map(json.loads, lines)

    def wait_for_status(self, what, condition, seconds=40):
        deadline = time.monotonic() + seconds
        with self.messages() as messages:
            for message in messages:
                if message["type"] == "status":
                    if condition(message):
                        return message
                    assert time.monotonic() < deadline, f"waited {seconds} s for {what}: {message}"
        raise AssertionError(f"{self.name} stopped before {what}")

    def wait_for_audio(self):
        start_s = self.wait_for_status("a status", bool)["t"]
        return self.wait_for_status("audio", lambda status: status["t"] > start_s and not status["input"]["fault"])

    def copies(self):
        """Checks that a new call reaches the socket and the log, and returns it."""
        self.wait_for_audio()
        with self.messages() as messages:
            call, text, deadline = play(self.card), "", time.monotonic() + 20
            for message in messages:
                text += message["text"] if message["type"] == "text" else ""
                if call in text or time.monotonic() > deadline:
                    break
            assert call in text, f"the socket gave {text!r} for {call}"
        wait_for(f"{call} in {self.log}", lambda: call in read(self.log))
        return call

    def copies_and_prints(self):
        with printer() as paper:
            call = self.copies()
            wait_for(f"{call} on the serial port", lambda: call in paper())
