import pytest

from edgecw.config.settings import RadioSettings
from edgecw.spots.radio import Radio, tuning_of
from tests.helpers import wait_for
from tests.rigs import Daemon, connect, free_port, read_until, start
from tools.simulate.audio import morse, on_air

CQ = on_air(morse("CQ DE K1ABC K1ABC K", 32))


@pytest.mark.parametrize(
    ("mode", "side", "khz"),
    [
        ("USB", "lower", 7000.7),
        ("PKTLSB", "upper", 6999.3),
        ("CW", "upper", 7000.1),
        ("CW", "lower", 6999.9),
        ("CWN", "lower", 6999.9),
        ("CWN", "upper", 7000.1),
        ("LSB-D", "upper", 6999.3),
        ("CWR", "lower", 7000.1),
    ],
)
def test_radio_frequency(mode, side, khz):
    assert tuning_of(7e6, mode, RadioSettings(cw_side=side), rig_pitch_hz=600).khz(700) == khz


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


@pytest.mark.parametrize(("flags", "vfo"), [([], ""), (["--vfo"], " currVFO")])
def test_rigctld_with_and_without_vfo_arguments(stack, flags, vfo):
    port = free_port()
    start(stack, ["rigctld", "-m", "1", "-T", "127.0.0.1", "-t", port, *flags])
    rig = connect(stack, port)
    for command in (f"F{vfo} 7020000", f"M{vfo} CWN 0", f"L{vfo} CWPITCH 500"):
        rig.sendall(f"{command}\n".encode())
        assert read_until(rig, b"\n") == "RPRT 0\n"
    radio = Radio(RadioSettings(rigctld=str(port), cw_side="lower"))
    radio.start()
    stack.callback(radio.close)
    wait_for(lambda: radio.tuning or radio.fault)
    assert (radio.fault, radio.tuning.khz(700)) == (None, 7019.8)
