import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw import Text
from edgecw.errors import ConfigError
from edgecw.outputs.server import MOST_CLIENTS
from edgecw.outputs.telnet import Telnet, spot_line
from edgecw.settings import RadioSettings, SpotSettings
from edgecw.spots.radio import tuning_of
from edgecw.spots.spotter import Spotter, read_known_calls
from tests.helpers import wait_for
from tests.rigs import Broker, Daemon, connect, free_port, read_until, start, stop
from tools.simulate.audio import morse, on_air

CQ = on_air(morse("CQ DE K1ABC K1ABC K", 32))


def spots_in(copy, confidence=0.995, known=()):
    texts = [Text(0, n / 3, piece, 700, 22, 5, confidence) for n, piece in enumerate(re.findall(r" ?\S", copy))]
    spotter = Spotter(known)
    return [(spot.call, spot.cq) for spot in spotter.hear(texts, 0) + spotter.flush()]


@pytest.mark.parametrize(
    ("copy", "spots"),
    [
        ("CQ CQ DE K1ABC K1ABC K CQ DE K1ABC K", [("K1ABC", True)]),
        ("TEST 9A1A", [("9A1A", True)]),
        ("W9XYZ W9XYZ DE EA8/G4ABC/P K", [("EA8/G4ABC/P", False)]),
        ("W9XYZ 5NN 14", []),
        ("UR RST 599 RIG FT817 100W 5NN 73", []),
        ("CQ DE K1ABC K1ABD K", []),
        ("CQ DE K1AB K1ABC K1ABC K", [("K1ABC", True)]),
    ],
)
def test_whose_call_is_spotted(copy, spots):
    assert spots_in(copy) == spots


def test_a_doubtful_call_needs_a_repeat_or_the_list():
    assert spots_in("CQ DE K1ABC K", 0.93) == []
    assert spots_in("CQ DE K1ABC K1ABC K", 0.93) == spots_in("CQ DE K1ABC K", 0.93, {"K1ABC"}) == [("K1ABC", True)]


@given(st.text("CQDEK1A/ 5N", max_size=300))
def test_a_spot_is_always_a_word_of_the_copy(copy):
    assert {call for call, _ in spots_in(copy)} <= set(copy.split())


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_master_scp(tmp_path, encoding):
    (tmp_path / "MASTER.SCP").write_bytes("K1ABC\r\n# Müller\r\nVER20230502\r\n\r\n g4abc/p \r\n".encode(encoding))
    assert read_known_calls(str(tmp_path / "MASTER.SCP")) == {"K1ABC", "G4ABC/P"}
    (tmp_path / "other").write_text("no calls here")
    with pytest.raises(ConfigError, match="no call signs"):
        read_known_calls(str(tmp_path / "other"))


def test_the_spot_line():
    spot = {"call": "K1ABC", "snr_db": 14.2, "wpm": 25, "cq": True, "utc": "2026-12-20T12:34:56.000Z"}
    assert (
        spot_line("N0CALL", spot, 14025.12)
        == "DX de N0CALL-#:  14025.1  K1ABC          21 dB  25 WPM  CQ            1234Z"
    )
    assert len(spot_line("VE3ABC/7", spot | {"call": "EA8/G4ABC/QRP"}, 144050.0)) == 75


@pytest.mark.parametrize(
    ("mode", "side", "khz"),
    [
        ("USB", "lower", 7000.7),
        ("PKTLSB", "upper", 6999.3),
        ("CW", "upper", 7000.1),
        ("CW", "lower", 6999.9),
        ("CWR", "lower", 7000.1),
    ],
)
def test_radio_frequency(mode, side, khz):
    assert tuning_of(7e6, mode, RadioSettings(cw_side=side), rig_pitch_hz=600).khz(700) == khz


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


def test_rigctld_gives_the_frequency_and_retuning_ends_the_channels(stack, folder):
    port = free_port()
    daemon = Daemon(stack, folder, "--skim", "--rigctld", f"127.0.0.1:{port}")
    wait_for(lambda: daemon.health("rigctld")["fault"])
    start(stack, ["rigctld", "-m", "1", "-T", "127.0.0.1", "-t", port])
    rig = connect(stack, port)
    for n, (commands, khz) in enumerate(((b"M USB 0\nF 14030000\n", 14030.7), (b"M LSB 0\nF 7020000\n", 7019.3))):
        rig.sendall(commands)
        wait_for(lambda khz=khz: (band := daemon.status["band_khz"]) and band[0] < khz < band[1])
        daemon.say(CQ)
        assert wait_for(lambda n=n: daemon.messages("spot")[n:])[0]["khz"] == pytest.approx(khz, abs=0.003)
    assert daemon.messages("gap")[-1]["reason"] == "retuned"
    assert len({spot["channel"] for spot in daemon.messages("spot")}) == 2


def test_mqtt_through_a_broker_restart(stack, folder):
    broker = Broker(stack, folder)
    received = broker.subscribe()
    daemon = Daemon(stack, folder, config=broker.config())

    def copy():
        return "".join({message["t"]: message["text"] for topic, message in received if topic == "shack/text"}.values())

    daemon.say(CQ)
    wait_for(
        lambda: copy() == "CQ DE K1ABC K1ABC K" and {"shack/spot", "shack/status"} <= {topic for topic, _ in received}
    )
    stop(broker.process)
    wait_for(lambda: daemon.health("mqtt")["fault"])
    daemon.say(on_air(morse("73 ES GL", 35)))
    wait_for(lambda: daemon.copy.endswith("GL"))
    broker.start()
    wait_for(lambda: copy() == daemon.copy)
    daemon.process.kill()
    wait_for(lambda: received[-1] == ("shack/status", {"type": "offline"}))


@pytest.mark.parametrize(
    ("change", "cause"), [({"password": "wrong"}, "Not authorized"), ({"ca_file": ""}, "certificate")]
)
def test_mqtt_refusals_are_named(stack, folder, change, cause):
    daemon = Daemon(stack, folder, config=Broker(stack, folder).config(**change))
    assert cause in wait_for(lambda: daemon.health("mqtt")["fault"])
