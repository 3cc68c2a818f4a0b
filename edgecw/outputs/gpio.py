"""LEDs and a button, through the calls that RPi.GPIO, rpi-lgpio and Jetson.GPIO have in common."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any

from edgecw.config.settings import GpioSettings
from edgecw.errors import cause
from edgecw.outputs.base import Output
from edgecw.protocol.messages import (
    Command,
)

_PRESSED_POLLS = 3  # longer than contacts bounce


def _library() -> Any:
    faults = []
    for name in ("Jetson.GPIO", "RPi.GPIO"):
        try:
            return importlib.import_module(name)
        except ImportError:
            pass
        except Exception as error:  # on the wrong board they raise RuntimeError, or plain Exception
            faults.append(f"{name}: {cause(error)}")
    raise OSError("; ".join(faults) or "no GPIO library: install rpi-lgpio or Jetson.GPIO")


class Gpio(Output):
    types = ()
    tend_every_s = 0.02  # edge detection fails on recent kernels, so the button is polled

    def __init__(self, settings: GpioSettings, ask: Callable[[Command], None]) -> None:
        super().__init__("gpio")
        self._pins, self._ask = settings, ask
        self._gpio: Any = None
        self._lit: dict[int, bool] = {}
        self._polls_down = 0

    def open(self) -> None:
        gpio = self._gpio = _library()
        gpio.setmode(gpio.BOARD)
        self._lit = {pin: False for pin in (self._pins.signal_led, self._pins.fault_led) if pin}
        for pin in self._lit:
            gpio.setup(pin, gpio.OUT, initial=gpio.LOW)
        if self._pins.lock_button:
            gpio.setup(self._pins.lock_button, gpio.IN, pull_up_down=gpio.PUD_UP)

    def release(self) -> None:
        gpio, self._gpio = self._gpio, None
        if gpio:
            for pin in self._lit:
                gpio.output(pin, gpio.LOW)
            gpio.cleanup()

    def tend(self) -> None:
        if status := self.status:
            faults = [status["input"]["fault"], status["clipping"], *(output["fault"] for output in status["outputs"])]
            self._light(self._pins.signal_led, any(station["sending"] for station in status["stations"]))
            self._light(self._pins.fault_led, any(faults))
        if self._pins.lock_button:
            self._polls_down = 0 if self._gpio.input(self._pins.lock_button) else self._polls_down + 1
            if self._polls_down == _PRESSED_POLLS:
                self._ask({"type": "toggle"})

    def _light(self, pin: int | None, on: bool) -> None:
        if pin and self._lit[pin] != on:
            self._gpio.output(pin, self._gpio.HIGH if on else self._gpio.LOW)
            self._lit[pin] = on
