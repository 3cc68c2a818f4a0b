"""Spots for loggers, with CW Skimmer's login and spot line."""

from __future__ import annotations

import re
import socket
import time

from edgecw import __version__
from edgecw.config.rules import split_address
from edgecw.config.settings import SpotSettings
from edgecw.outputs.server import Client, LineServer
from edgecw.protocol.messages import (
    Message,
    SpotMessage,
)

_LOGIN_S = 60.0
_IDLE_S = 6 * 3600.0
_IN_500_HZ_DB = 7  # Skimmer's SNR refers to 500 Hz, ours to 2500
_OPTIONS = re.compile(rb"\xff(?:\xfa.*?\xff\xf0|[\xfb-\xfe].|[\xf0-\xf9\xff])", re.DOTALL)


def spot_line(spotter: str, spot: SpotMessage, khz: float) -> str:
    """75 characters: the frequency ends at column 23, the call starts at 26, the remark at 41, the time at 70."""
    origin = f"DX de {spotter}-#:"
    head = origin + f" {khz:.1f}".rjust(24 - len(origin))
    remark = f"{round(spot['snr_db']) + _IN_500_HZ_DB:2} dB  {spot['wpm']:2} WPM  {'CQ' if spot['cq'] else ''}"
    body = f"{head} ".ljust(26) + f"{spot['call']} "
    return f"{body.ljust(41) + remark:70}{spot['utc'][11:13]}{spot['utc'][14:16]}Z"


class Telnet(LineServer):
    types = ("spot",)
    longest_line = 256
    most_unsent = 1 << 16

    def __init__(self, settings: SpotSettings, has_radio: bool) -> None:
        super().__init__("telnet")
        self._address, self._call = split_address(settings.telnet or ""), settings.call.upper()
        self._has_radio = has_radio

    def listen(self) -> socket.socket:
        return socket.create_server(
            self._address, family=socket.AF_INET6 if ":" in self._address[0] else socket.AF_INET
        )

    def greet(self, client: Client) -> None:
        client.connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        self._say(client, "Welcome to the edgecw telnet cluster port!")
        self._say(client, f"edgecw {__version__} is operated by {self._call}, {self._call} in unknown ()")
        self.send(client, b"Please enter your callsign: ")

    def refusal(self, reason: str) -> bytes:
        return f"\r\nSorry: {reason}\r\n".encode()

    def split(self, received: bytes) -> list[bytes]:
        return re.split(rb"\r\n|\r|\n", _OPTIONS.sub(b"", received))

    def answer(self, client: Client, line: bytes) -> None:
        command = line.replace(b"\0", b"").decode("ascii", "replace").strip().upper()
        if not command:
            return
        if command in ("BYE", "B", "QUIT", "EXIT"):
            self._say(client, "CU AGN!")
            client.leaving = True
        elif client.name is None and not re.fullmatch(r"[A-Z0-9/#-]{1,16}", command):
            self.send(client, b"That is not a callsign.\r\nPlease enter your callsign: ")
        else:
            if client.name is None:
                client.name = command
                self._say(client, "")
            elif command == "SKIMMER/SETT":
                low, high = (self.status and self.status["band_khz"]) or (0.2, 3.6)
                self._say(client, f"SETT: vlNormal {low:.1f}-{high:.1f}")
            self._say(client, f"{client.name} de SKIMMER {time.strftime('%Y-%m-%d %H:%M', time.gmtime())}Z CwSkimmer >")

    def write(self, message: Message) -> None:
        assert message["type"] == "spot"
        if message["khz"] is None and self._has_radio:
            self.drop(1)
            return
        line = spot_line(self._call, message, message["hz"] / 1000 if message["khz"] is None else message["khz"])
        for client in self.clients:
            if client.name:
                self._say(client, line)

    def tend(self) -> None:
        now_s = time.monotonic()
        for client in self.clients:
            if client.half_closed:
                client.leaving = True
            elif client.name is None and now_s - client.joined_s > _LOGIN_S:
                self.dismiss(client, f"no login within {_LOGIN_S:.0f} s")
            elif now_s - client.active_s > _IDLE_S:
                self.dismiss(client, f"idle for {_IDLE_S / 3600:.0f} hours")
        super().tend()

    def _say(self, client: Client, line: str) -> None:
        self.send(client, line.encode() + b"\r\n")
