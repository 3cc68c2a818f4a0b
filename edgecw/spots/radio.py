"""The radio frequency of a tone, from a fixed dial or from Hamlib's rigctld."""

from __future__ import annotations

import logging
import socket
import threading
from dataclasses import dataclass
from typing import BinaryIO

from edgecw.config.rules import split_address
from edgecw.config.settings import RadioSettings
from edgecw.errors import cause
from edgecw.protocol.messages import (
    Health,
)

_POLL_S = 0.5
_USUAL_PITCH_HZ = 600.0
_RETUNED_HZ = 15.0


@dataclass(frozen=True)
class Tuning:
    zero_hz: float  # the frequency that would be heard at 0 Hz
    side: int  # 1 if a higher tone is a higher frequency, or -1

    def khz(self, tone_hz: float) -> float:
        return round((self.zero_hz + self.side * tone_hz) / 1000, 3)

    def differs_from(self, other: Tuning) -> bool:
        return self.side != other.side or abs(self.zero_hz - other.zero_hz) > _RETUNED_HZ


def tuning_of(dial_hz: float, mode: str, settings: RadioSettings, rig_pitch_hz: float = 0) -> Tuning:
    mode = mode.lower()  # Hamlib has variants of each, such as CWN, CWR and PKTLSB
    if not mode.startswith("cw"):
        return Tuning(dial_hz, -1 if "lsb" in mode else 1)
    side = 1 if (settings.cw_side == "upper") != mode.endswith("r") else -1
    pitch_hz = (rig_pitch_hz or _USUAL_PITCH_HZ) if settings.cw_pitch_hz is None else settings.cw_pitch_hz
    return Tuning(dial_hz - side * pitch_hz, side)


def _ask(link: BinaryIO, command: str) -> list[str]:
    """The values in the answer, which are none if the rig cannot say."""
    link.write(f"+{command}\n".encode())
    link.flush()
    lines: list[str] = []
    for _ in range(8):
        line = link.readline(200).decode("ascii", "replace")
        if line.startswith("RPRT"):
            return lines[1:] if line.split()[1:] == ["0"] else []
        if not line:
            raise OSError("it closed the connection")
        lines.append(line.rpartition(":")[2].strip())
    raise OSError("its answer is not rigctld's")


def _wants_vfo(link: BinaryIO) -> bool:
    """Whether it was started with --vfo. The answer is one line, whose wording depends on the version."""
    link.write(b"\\chk_vfo\n")
    link.flush()
    words = link.readline(200).split()
    return words[-1:] == [b"1"] and words[0] != b"RPRT"


class Radio:
    def __init__(self, settings: RadioSettings) -> None:
        self._settings = settings
        self.tuning = (
            None if settings.dial_khz is None else tuning_of(settings.dial_khz * 1000, settings.mode, settings)
        )
        self.fault: str | None = None
        self._closed = threading.Event()

    def start(self) -> None:
        if self._settings.rigctld:
            threading.Thread(target=self._run, name="rigctld", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def health(self) -> list[Health]:
        return [{"name": "rigctld", "fault": self.fault, "queued": 0, "dropped": 0}] if self._settings.rigctld else []

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                address = split_address(self._settings.rigctld or "")
                with socket.create_connection(address, 3) as connection, connection.makefile("rwb") as link:
                    self._poll(link)  # type: ignore[arg-type]
            except (OSError, ValueError) as error:
                if not self.fault:
                    logging.getLogger("edgecw").warning("rigctld: %s; spots have no frequency meanwhile", cause(error))
                self.fault = cause(error)
            self._closed.wait(2)

    def _poll(self, link: BinaryIO) -> None:
        vfo = " currVFO" * _wants_vfo(link)
        while not self._closed.is_set():
            dial, mode, pitch = _ask(link, f"f{vfo}"), _ask(link, f"m{vfo}"), _ask(link, f"l{vfo} CWPITCH")
            if not dial or not 0 < float(dial[0]) < 1e12:
                raise OSError("the rig does not give its frequency")
            pitch_hz = float(pitch[0]) if pitch and pitch[0].isdigit() else 0
            self.tuning = tuning_of(float(dial[0]), mode[0] if mode else self._settings.mode, self._settings, pitch_hz)
            self.fault = None
            self._closed.wait(_POLL_S)
