import re

import pytest

from edgecw.config.settings import SpotSettings
from edgecw.outputs.server import MOST_CLIENTS
from edgecw.outputs.telnet import Telnet, spot_line
from tests.helpers import wait_for
from tests.rigs import Daemon, connect, free_port, read_until
from tools.simulate.audio import morse, on_air

CQ = on_air(morse("CQ DE K1ABC K1ABC K", 32))


def test_the_spot_line():
    spot = {"call": "K1ABC", "snr_db": 14.2, "wpm": 25, "cq": True, "utc": "2026-12-20T12:34:56.000Z"}
    assert (
        spot_line("N0CALL", spot, 14025.12)
        == "DX de N0CALL-#:  14025.1  K1ABC          21 dB  25 WPM  CQ            1234Z"
    )
    assert len(spot_line("VE3ABC/7", spot | {"call": "EA8/G4ABC/QRP"}, 144050.0)) == 75


def logged_in(stack, port):
    logger = connect(stack, port)
    assert " is operated by " in read_until(logger, b"Please enter your callsign:")
    logger.sendall(b"\xff\xfd\x01\xff\xfa\x18\x00x\xff\xf0w9xyz\r\x00")
    assert re.search(r"\nW9XYZ de SKIMMER \d{4}-\d\d-\d\d \d\d:\d\dZ CwSkimmer >\r\n", read_until(logger, b">\r\n"))
    return logger


def test_telnet_with_rude_clients_and_a_fixed_dial(stack, folder):
    port = free_port()
    daemon = Daemon(stack, folder, "--skim", "--telnet", str(port), "--call", "n0call", "--dial", "14025")
    logger = logged_in(stack, port)
    for rubbish, refusal in ((b"x" * 300, b"256 bytes"), (b"A\n" * 1000, b"lines a second")):
        rude = connect(stack, port)
        rude.sendall(rubbish)
        read_until(rude, refusal)
    for _ in range(MOST_CLIENTS - 1):
        read_until(connect(stack, port), b"callsign")
    read_until(connect(stack, port), b"16 clients")
    daemon.say(CQ)
    assert re.fullmatch(
        r"DX de N0CALL-#:  14025.7  K1ABC {10}2\d dB  3\d WPM  CQ {12}\d{4}Z\r\n", read_until(logger, b"\n")
    )
    logger.sendall(b"SH/DX\r\nSKIMMER/SETT\r\nBYE\r\n")
    assert "SETT: vlNormal 14025.2-14028.6" in read_until(logger, b"CU AGN!")


@pytest.mark.parametrize(("login", "later_s", "reason"), [(b"", 61, b"no login"), (b"W9XYZ\n", 7 * 3600, b"idle")])
def test_telnet_limits_on_time(stack, monkeypatch, login, later_s, reason):
    import time

    port = free_port()
    server = Telnet(SpotSettings(str(port)), has_radio=False)
    server.open()
    stack.callback(server.release)
    logger = connect(stack, port)
    logger.sendall(login)
    wait_for(lambda: server.tend() or (server.clients and bool(server.clients[0].name) == bool(login)))
    monkeypatch.setattr(
        "edgecw.outputs.telnet.time", type("Clock", (), {"monotonic": lambda: time.monotonic() + later_s})
    )
    server.tend()
    read_until(logger, reason)
    assert not server.clients
