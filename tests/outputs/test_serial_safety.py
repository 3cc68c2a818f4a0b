"""No serial output keys a transmitter. A pseudo-terminal has no DTR or RTS, so the requests for them are watched."""

import fcntl
import os
import struct
import termios

import pytest

from edgecw.config.settings import SerialSettings
from edgecw.outputs.serial import owners
from edgecw.outputs.serial.port import SerialPort
from tests.helpers import edgecw, wait_for, wav
from tests.rigs import Port, connect, free_port, start


@pytest.fixture
def port(stack, folder):
    return Port(stack, folder / "tty").plug_in()


@pytest.fixture
def openings(monkeypatch):
    opened, real = [], os.open
    monkeypatch.setattr(os, "open", lambda path, *args, **more: opened.append(str(path)) or real(path, *args, **more))
    return opened


def refusal(path, openings):
    with pytest.raises(OSError) as raised:
        SerialPort(SerialSettings(str(path))).open()
    assert str(path) not in openings
    return str(raised.value)


@pytest.mark.parametrize("asked", [{}, {"dtr": True}, {"rts": True}])
def test_dtr_and_rts_are_lowered_unless_asked_for(port, monkeypatch, asked):
    requests, real = [], fcntl.ioctl

    def ioctl(descriptor, request, *args):
        if request not in (termios.TIOCMBIS, termios.TIOCMBIC):
            return real(descriptor, request, *args)
        requests.append((struct.unpack("I", args[0])[0], request == termios.TIOCMBIS))

    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    output = SerialPort(SerialSettings(str(port.path), **asked))
    output.open()
    output.release()
    assert requests == [(termios.TIOCM_DTR, "dtr" in asked), (termios.TIOCM_RTS, "rts" in asked)]


def test_a_port_that_another_program_has_open_is_left_alone_until_it_is_free(stack, port, openings):
    holder = start(stack, ["sleep", "600"], stdin=port.far)
    assert refusal(port.path, openings) == f"in use by another program (sleep, process {holder.pid})"
    output = SerialPort(SerialSettings(str(port.path)))
    output.start()
    stack.callback(output.join)
    stack.callback(output.finish, 0)
    wait_for(lambda: output.fault)
    holder.kill()
    wait_for(lambda: port.read() and not output.fault)


def test_doctor_leaves_it_alone_too(stack, folder, port):
    start(stack, ["sleep", "600"], stdin=port.far)
    (folder / "none.toml").touch()
    flags = ["--config", folder / "none.toml", "--engine=som", "--input", wav(folder / "a.wav", [0.0] * 800)]
    done = edgecw("doctor", *flags, "--serial", port.path, "--test-outputs")
    assert f"FAIL output: serial {port.path}: in use by another program (sleep" in done.stdout
    assert port.read() == b""


def test_a_port_that_hamlib_was_given_is_refused_even_while_closed(stack, port, openings):
    number = free_port()
    start(stack, ["rigctld", "-m", "1", "-T", "127.0.0.1", "-t", number, f"--ptt-file={port.path}"])
    connect(stack, number)
    assert "rigctld" in refusal(port.path, openings)


def test_a_lock_is_seen_without_seeing_who_has_the_port_open(stack, port, openings):
    fcntl.flock(port.far, fcntl.LOCK_EX)  # this process holds the far end, so its open files do not count
    assert f"process {os.getpid()}" in refusal(port.path, openings)


def test_a_lock_file_counts_only_while_its_program_runs(folder, port, monkeypatch):
    monkeypatch.setattr(owners, "ROOT", folder)
    (folder / "run/lock").mkdir(parents=True)
    (folder / f"run/lock/LCK..{port.path.resolve().name}").write_text("      4321 minicom\n")
    assert owners.refusal(str(port.path)) is None
    (folder / "proc/4321").mkdir(parents=True)
    assert "process 4321" in owners.refusal(str(port.path))


@pytest.mark.parametrize(
    ("name", "is_radio"),
    [
        ("usb-Silicon_Labs_CP2102_USB_to_UART_Bridge_Controller_IC-7300_03000001-if00-port0", True),
        ("usb-Icom_Inc._IC-705_IC-705_12000001-if00", True),
        ("usb-1a86_USB_Serial-if00-port0", False),
        ("usb-Unicom_PIC-1845-if00", False),
    ],
)
def test_a_radios_port_is_known_by_any_of_its_names(folder, port, monkeypatch, name, is_radio):
    monkeypatch.setattr(owners, "ROOT", folder)
    (folder / "dev/serial/by-id").mkdir(parents=True)
    (folder / "dev/serial/by-id" / name).symlink_to(port.path.resolve())
    assert ("radio's" in (owners.refusal(str(port.path)) or "")) == is_radio


@pytest.mark.parametrize(
    ("hub", "card", "warns"),
    [
        ("0424:2512", "1-1.2/1-1.2:1.0", True),
        ("2109:3431", "1-1.2/1-1.2:1.0", False),
        ("2109:3431", "1-1.1/1-1.1:1.2", True),
    ],
)
def test_a_port_beside_a_sound_card_gets_a_warning_unless_the_hub_is_the_boards(
    folder, port, monkeypatch, caplog, hub, card, warns
):
    monkeypatch.setattr(owners, "ROOT", folder)
    usb, tty = folder / "sys/devices/usb1", folder / "sys/class/tty" / port.path.resolve().name
    for path in (interface := usb / "1-1/1-1.1/1-1.1:1.0/ttyUSB0", usb / "1-1" / card / "sound", tty):
        path.mkdir(parents=True)
    (tty / "device").symlink_to(interface)
    for device, number in (("", "1d6b:0002"), ("1-1", hub), ("1-1/1-1.1", "10c4:ea70")):
        for key, value in zip(("idVendor", "idProduct"), number.split(":"), strict=True):
            (usb / device / key).write_text(value + "\n")
    output = SerialPort(SerialSettings(str(port.path)))
    output.open()
    output.release()
    assert ("may be the radio's" in caplog.text) == warns


def test_a_device_that_refuses_the_settings_is_not_opened_over_and_over(openings):
    output = SerialPort(SerialSettings("/dev/full"))
    for _ in range(3):
        with pytest.raises(OSError, match="configure"):
            output.open()
    assert openings.count("/dev/full") == 1
