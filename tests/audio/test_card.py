"""The daemon on a real PortAudio stream."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

from edgecw.audio.capture import choose
from edgecw.errors import InputError
from tests.helpers import ENV, edgecw, wait_for
from tests.rigs import Card, Daemon, NotifySocket, start
from tools.simulate.audio import morse, on_air

SHORT = on_air(morse("CQ TEST", 35, start_s=0.5), after_s=0.3)
ENDLESS = on_air(morse("PARIS" * 20, 35, start_s=0.2))


def test_choosing_a_card_by_name():
    names = ["HDA Intel (hw:0,0)", "USB Audio CODEC: - (hw:1,0)", "USB PnP Sound Device: Audio (hw:2,0)", "default"]
    assert [choose(names, wanted) for wanted in ("usb codec", "hw:2", "default", None)] == [1, 2, 3, 1]
    with pytest.raises(InputError, match=r"several.*CODEC.*PnP"):
        choose(names, "USB")


@pytest.mark.parametrize("command", ["run", "devices"])
def test_without_portaudio(stack, folder, command):
    (folder / "sitecustomize.py").write_text("import ctypes.util\nctypes.util.find_library = lambda name: None\n")
    done = edgecw(command, env={**ENV, "PYTHONPATH": f"{folder}:{ENV['PYTHONPATH']}"})
    assert (done.returncode, done.stderr) == (1, "edgecw: PortAudio is missing: sudo apt install libportaudio2\n")


def test_a_card_that_is_missing_at_the_start(stack, folder):
    card, notify = Card(stack, folder), NotifySocket(stack, folder)
    daemon = Daemon(stack, folder, "--device", "rig", env=card.env | notify.env)
    wait_for(lambda: daemon.status["input"]["fault"] and notify.states.count("WATCHDOG=1") > 25)
    assert notify.states[0] == "READY=1"
    assert any(state.startswith("STATUS=no sound card named 'rig'") for state in notify.states)
    card.plug_in()
    assert "rig" in edgecw("devices", env=card.env).stdout.splitlines()
    wait_for(lambda: not daemon.status["input"]["fault"])
    card.play(SHORT)
    wait_for(lambda: daemon.stdout == "CQ TEST")
    assert daemon.stderr.count("trying again") == 1
    assert "listening to rig at 48000 Hz" in daemon.stderr


@pytest.mark.parametrize("mishap", ["vanishes", "stalls", "overruns"])
def test_copy_goes_on_and_is_never_joined_across_the_gap(stack, folder, mishap):
    card = Card(stack, folder).plug_in()
    daemon = Daemon(stack, folder, "--device", "rig", "--log", folder / "copy.log", env=card.env)
    player = card.play(ENDLESS)
    wait_for(lambda: len(daemon.copy) > 3)
    if mishap == "vanishes":
        card.unplug()
        wait_for(lambda: daemon.status["input"]["fault"])
        card.plug_in()
    elif mishap == "stalls":
        card.server.send_signal(signal.SIGSTOP)
        wait_for(lambda: daemon.status["input"]["fault"])
        card.server.send_signal(signal.SIGCONT)
    else:
        [capture] = [
            int(pid)
            for task in Path(f"/proc/{daemon.process.pid}/task").iterdir()
            for pid in (task / "children").read_text().split()
        ]
        os.kill(capture, signal.SIGSTOP)
        time.sleep(1.5)
        os.kill(capture, signal.SIGCONT)
    wait_for(lambda: daemon.messages("gap") and not daemon.status["input"]["fault"])
    before = len(daemon.stdout)
    if player.poll() is not None:
        card.play(ENDLESS)
    wait_for(lambda: "PARIS" in daemon.stdout[before:])
    daemon.process.terminate()
    assert daemon.process.wait(30) == 0
    assert daemon.stderr.count("trying again") + daemon.stderr.count("overran") in (1, 2)
    assert len(daemon.stdout.splitlines()) == len((folder / "copy.log").read_text().splitlines()) >= 2


def test_the_capture_process_ends_with_a_killed_daemon(stack, folder):
    card = Card(stack, folder).plug_in()
    daemon = start(stack, [sys.executable, "-m", "edgecw", "run", "--device", "rig"], env=card.env, stderr=-1)
    assert b"listening" in stack.enter_context(daemon.stderr).readline()
    [capture] = [
        pid for task in Path(f"/proc/{daemon.pid}/task").iterdir() for pid in (task / "children").read_text().split()
    ]
    daemon.kill()
    wait_for(lambda: not Path(f"/proc/{capture}/fd/1").exists())
