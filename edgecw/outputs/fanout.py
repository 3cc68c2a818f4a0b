"""Builds the configured outputs, and hands every message to each."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Sequence

from edgecw.config.settings import Config
from edgecw.errors import ConfigError
from edgecw.outputs.base import Output
from edgecw.outputs.gpio import Gpio
from edgecw.outputs.mqtt import Mqtt
from edgecw.outputs.serial.port import SerialPort
from edgecw.outputs.stdout import Stdout
from edgecw.outputs.telnet import Telnet
from edgecw.outputs.unix_socket import UnixSocket
from edgecw.protocol.messages import (
    Command,
    Health,
    Message,
)

_STUCK_S = 5.0

Maker = Callable[[Callable[[Command], None]], Output]  # builds an output, given where its commands go


def devices(config: Config, ask: Callable[[Command], None]) -> list[Output]:
    """The outputs that do not wait for a client."""
    if sys.platform == "win32" and (config.serial or config.log.file or config.socket.path):
        raise ConfigError("serial ports, the log and the socket do not work on Windows")
    outputs: list[Output] = [SerialPort(settings) for settings in config.serial]
    if config.log.file:
        from edgecw.outputs.log.output import Log  # it needs fcntl

        outputs.append(Log(config.log))
    if any(vars(config.gpio).values()):
        outputs.append(Gpio(config.gpio, ask))
    if config.mqtt.broker:
        outputs.append(Mqtt(config.mqtt))
    return outputs


class Outputs:
    def __init__(
        self, config: Config, ask: Callable[[Command], None], stop: Callable[[], None], more: Sequence[Maker] = ()
    ) -> None:
        others = devices(config, ask) + [make(ask) for make in more]
        if config.socket.path:
            others.append(UnixSocket(config.socket.path, ask))
        if config.spots.telnet:
            others.append(Telnet(config.spots, has_radio=bool(config.radio.rigctld), is_iq=config.iq.enabled))
        # A closed pipe ends a run that only printed, but never one that has other outputs.
        self._all = [Stdout(config.stdout.format, config.decoder.skim, None if others else stop), *others]
        self._selected_channel: int | None = None

    @property
    def is_watched(self) -> bool:
        return any(output.is_watched for output in self._all)

    def start(self) -> None:
        for output in self._all:
            output.start()

    def send(self, message: Message, selected: bool = True) -> None:
        alone = message
        if selected and message["type"] == "text" and message["channel"] != self._selected_channel:
            self._selected_channel = message["channel"]
            alone = {**message, "text": " " + message["text"].lstrip()}
        for output in self._all:
            if not output.selected_only:
                output.offer(message)
            elif selected:
                output.offer(alone)

    def health(self) -> list[Health]:
        return [output.health() for output in self._all]

    def is_draining(self) -> bool:
        now_s = time.monotonic()
        return any(o.is_behind() and not o.fault and now_s - o.progress_s < _STUCK_S for o in self._all)

    def close(self, within_s: float) -> list[str]:
        """Returns the names of those that did not get all the copy."""
        for output in self._all:
            output.finish(time.monotonic() + within_s)
        for output in self._all:
            output.join()
        return [o.name for o in self._all if o.owes_copy and (o.fault or o.dropped or o.backlog())]
