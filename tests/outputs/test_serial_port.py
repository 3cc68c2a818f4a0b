import termios

from edgecw.config.settings import SerialSettings
from edgecw.outputs.base import QUEUED_MESSAGES
from edgecw.outputs.serial.port import SerialPort
from tests.helpers import wait_for
from tests.rigs import Daemon, Port
from tools.simulate.audio import morse, on_air

CALL = "CQ DE N0CALL <KN>"
AUDIO = on_air(morse(CALL, 35, start_s=0.3), after_s=0.3)
MORE = on_air(morse("73 ES GL", 35))


def test_a_teleprinter_is_paced_by_the_clock(stack, folder, monkeypatch):
    port, now = Port(stack, folder / "tty").plug_in(), [1000.0]
    monkeypatch.setattr("edgecw.outputs.serial.port.time", type("Clock", (), {"monotonic": lambda: now[0]}))
    output = SerialPort(SerialSettings(str(port.path), "ita2"))
    output.open()
    stack.callback(output.release)
    output.write({"type": "text", "t": 0, "text": "RY" * 30})
    for _ in range(250):
        output.tend()
        now[0] += 0.02
    wait_for(lambda: len(port.read()) >= 28)
    assert len(port.read()) <= 29  # 5 s at eight bits of 22 ms


def test_a_port_that_is_unplugged_gets_what_it_missed(stack, folder):
    port = Port(stack, folder / "tty").plug_in()
    daemon = Daemon(stack, folder, "--serial", port.path)
    daemon.say(AUDIO)
    wait_for(lambda: CALL.encode() in port.read())
    port.unplug()
    daemon.say(MORE)
    wait_for(lambda: daemon.copy.endswith("73 ES GL") and daemon.health("serial")["fault"])
    port.plug_in()
    wait_for(lambda: port.read().endswith(b"73 ES GL") and not daemon.health("serial")["fault"])
    assert daemon.stderr.count("edgecw: serial") == 2  # once when it went, once when it came back


def test_a_port_that_never_drains_holds_up_nothing(stack, folder):
    port = Port(stack, folder / "tty").plug_in()
    daemon = Daemon(stack, folder, "--serial", port.path)
    wait_for(port.read)
    termios.tcflow(port.far, termios.TCOOFF)
    daemon.say(AUDIO)
    wait_for(lambda: daemon.stdout == CALL and daemon.health("serial")["fault"] == "the port does not drain")
    termios.tcflow(port.far, termios.TCOON)
    wait_for(lambda: port.read() == b"\r\n" + CALL.encode() and not daemon.health("serial")["fault"])


def test_a_queue_is_bounded_and_its_losses_are_counted(folder):
    output = SerialPort(SerialSettings(str(folder / "absent")))
    for _ in range(QUEUED_MESSAGES + 7):
        output.offer({"type": "text", "t": 0, "text": "E"})
    assert (output.health()["queued"], output.health()["dropped"]) == (QUEUED_MESSAGES, 7)
