"""The socket, telnet and MQTT messages of release 1, as its clients read them."""

import json
import re
import socket

import pytest
import soundfile

from tests.helpers import wait_for
from tests.release_1 import CQ, SAID
from tests.release_1.test_commands import SPOT, TEXT, has_keys
from tests.rigs import Broker, Daemon, connect, free_port, read_until, start

AUDIO = soundfile.read(CQ)[0]
STATUS = {"utc": str, "t": float, "engine": str, "skim": bool, "level_dbfs": float, "clipping": bool, "pinned": bool}
STATUS |= {"input": dict, "stations": list, "outputs": list, "dropped_stations": int, "selected": int, "band_khz": list}
STATION = {"channel": int, "hz": float, "wpm": int, "snr_db": float, "sending": bool, "draft": str}


@pytest.fixture
def client(stack, folder):
    """Connects when called, and gives a function that sends a command and one that awaits a message."""

    def connected():
        connection = stack.enter_context(socket.socket(socket.AF_UNIX))
        connection.settimeout(60)
        connection.connect(str(folder / "socket"))
        lines = map(json.loads, stack.enter_context(connection.makefile("rb")))
        return (
            lambda **command: connection.sendall(json.dumps(command).encode() + b"\n"),
            lambda kind, **values: next(m for m in lines if m["type"] == kind and values.items() <= m.items()),
        )

    return connected


def test_what_the_socket_sends(stack, folder, client):
    daemon = Daemon(stack, folder, "--skim", "--dial", "14025")
    send, receive = client()
    assert has_keys(receive("hello", protocol=1), version=str)
    send(type="watch")
    daemon.say(AUDIO)
    wait_for(lambda: daemon.messages("spot") and daemon.copy == SAID)
    assert has_keys(receive("text"), utc=str, **TEXT)
    assert has_keys(daemon.messages("spot")[0], utc=str, khz=float, **SPOT)
    assert has_keys(receive("spectrum"), bin_hz=float, db=list)
    send(type="select", channel=0)
    status = receive("status", pinned=True, selected=0, lock_hz=None)
    assert has_keys(status, **STATUS) and has_keys(status["stations"][0], **STATION)
    assert has_keys(status["input"], name=str, gaps=int) and status["input"]["fault"] is None
    assert all(
        has_keys(output, name=str, queued=int, dropped=int) and "fault" in output for output in status["outputs"]
    )
    send(type="history")
    assert "".join(message["text"] for message in receive("history")["messages"]) == SAID
    send(type="nonsense")
    assert has_keys(receive("error"), reason=str)


def test_lock_and_release(stack, folder, client):
    Daemon(stack, folder)
    send, receive = client()
    send(type="lock", hz=700)
    assert receive("status", lock_hz=700)
    send(type="release")
    assert receive("status", lock_hz=None)


def test_a_gap(stack, folder):
    port = free_port()
    start(stack, ["rigctld", "-m", "1", "-T", "127.0.0.1", "-t", port])
    rig, daemon = connect(stack, port), Daemon(stack, folder, "--rigctld", str(port))
    wait_for(lambda: daemon.status["band_khz"])
    rig.sendall(b"F 7020000\n")
    assert has_keys(wait_for(lambda: daemon.messages("gap"))[0], utc=str, reason=str)


def test_telnet(stack, folder):
    port = free_port()
    daemon = Daemon(stack, folder, "--skim", "--telnet", str(port), "--call", "N0CALL", "--dial", "14025")
    logger = connect(stack, port)
    assert re.search(r"edgecw \S+ is operated by ", read_until(logger, b"Please enter your callsign:"))
    logger.sendall(b"W9XYZ\r\n")
    assert re.search(r"\nW9XYZ de SKIMMER \d{4}-\d\d-\d\d \d\d:\d\dZ CwSkimmer >\r\n", read_until(logger, b">\r\n"))
    daemon.say(AUDIO)
    spot = r"DX de N0CALL-#:  14025.7  K1ABC {10}\d\d dB  3\d WPM  CQ {12}\d{4}Z\r\n"
    assert re.fullmatch(spot, read_until(logger, b"\n"))
    logger.sendall(b"SKIMMER/SETT\r\nBYE\r\n")
    assert "SETT: vlNormal 14025.2-14028.6" in read_until(logger, b"CU AGN!")


def test_mqtt(stack, folder):
    broker = Broker(stack, folder)
    received = broker.subscribe()
    daemon = Daemon(stack, folder, config=broker.config())
    daemon.say(AUDIO)
    wait_for(lambda: {"shack/text", "shack/spot", "shack/status"} <= dict(received).keys())
    newest = dict(received)
    assert has_keys(newest["shack/text"], type=str, utc=str, **TEXT)
    assert has_keys(newest["shack/spot"], type=str, utc=str, **SPOT) and newest["shack/spot"]["khz"] is None
    assert STATUS.keys() <= newest["shack/status"].keys()
    daemon.process.kill()
    wait_for(lambda: received[-1] == ("shack/status", {"type": "offline"}))
