import contextlib

import numpy as np

from tests.helpers import ENV, wait_for
from tests.rigs import Daemon
from tools.simulate.audio import morse, on_air

CALL = "CQ DE N0CALL <KN>"
AUDIO = on_air(morse(CALL, 35, start_s=0.3), after_s=0.3)


GPIO = """
import pathlib
BOARD, OUT, IN, PUD_UP, LOW, HIGH = "board", "out", "in", "up", 0, 1
pins = pathlib.Path(__file__).parent.parent
def setmode(mode): assert mode == BOARD
def setup(pin, direction, initial=1, pull_up_down=None): output(pin, initial)
def output(pin, level): (pins / str(pin)).write_text(str(level))
def input(pin): return (pins / str(pin)).read_text() != "0"
def cleanup(): (pins / "clean").touch()
"""
PINS = "[gpio]\nsignal_led = 11\nfault_led = 13\nlock_button = 15"


def with_gpio(stack, folder, library):
    (folder / "RPi").mkdir()
    (folder / "RPi/GPIO.py").write_text(library)
    return Daemon(stack, folder, config=PINS, env=ENV | {"PYTHONPATH": f"{folder}:{ENV['PYTHONPATH']}"})


def test_leds_and_the_button(stack, folder):
    daemon = with_gpio(stack, folder, GPIO)

    def leds():
        with contextlib.suppress(FileNotFoundError):
            return (folder / "11").read_text() + (folder / "13").read_text()

    wait_for(lambda: leds() == "00")
    daemon.feed(np.clip(AUDIO[:33000] * 4, -1, 1))
    wait_for(lambda: leds() == "11")
    for locked in (True, False):
        (folder / "15").write_text("0")
        wait_for(lambda locked=locked: bool(daemon.status["lock_hz"]) == locked)
        (folder / "15").write_text("1")
        seen = len(daemon.messages("status"))
        wait_for(lambda seen=seen: len(daemon.messages("status")) > seen + 1)
    assert daemon.finish() == 0
    assert leds() == "00" and (folder / "clean").exists()


def test_without_gpio_decoding_goes_on(stack, folder):
    daemon = with_gpio(stack, folder, "raise RuntimeError('This module can only be run on a Raspberry Pi!')")
    daemon.say(AUDIO)
    wait_for(lambda: daemon.copy == CALL and "Raspberry Pi" in (daemon.health("gpio")["fault"] or ""))
