"""Every setting, with its default and the values that it may take. One class is one table of the TOML file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from edgecw.engines import ENGINES

FORMATS = ("text", "jsonl")
PROSIGN_STYLES = ("brackets", "punctuation")
SERIAL_KINDS = ("terminal", "ita2", "us-tty", "matrix-orbital", "serlcd")
SERVICE_CONFIG = "/etc/edgecw/edgecw.toml"
SERVICE_SOCKET = "/run/edgecw/edgecw.sock"


def _one_of(*choices: str, default: str | None) -> Any:
    return field(default=default, metadata={"choices": choices})


def _within(low: float, high: float, default: float | None = None, step: int = 0) -> Any:
    return field(default=default, metadata={"range": (low, high), "step": step})


def _like(pattern: str, described: str, default: str | None = None) -> Any:
    return field(default=default, metadata={"pattern": pattern, "described": described})


def _address() -> Any:
    return _like(r"((\[[0-9A-Fa-f:.]+\]|[\w.-]*):)?\d{1,5}", 'HOST:PORT, such as "127.0.0.1:7300"')


def split_address(address: str) -> tuple[str, int]:
    """A bare port means loopback."""
    host, _, port = address.rpartition(":")
    return host.strip("[]") or "127.0.0.1", int(port)


@dataclass(frozen=True)
class AudioSettings:
    device: str | None = None


@dataclass(frozen=True)
class DecoderSettings:
    engine: str | None = _one_of(*ENGINES, default=None)
    model: str | None = None
    pitch_hz: float | None = _within(200, 3600)
    skim: bool = False
    advance_samples: int = _within(2048, 32768, 16384, step=128)
    prosigns: str = _one_of(*PROSIGN_STYLES, default="brackets")


@dataclass(frozen=True)
class StdoutSettings:
    format: str = _one_of(*FORMATS, default="text")


@dataclass(frozen=True)
class LogSettings:
    file: str | None = None
    format: str = _one_of(*FORMATS, default="text")
    keep_days: int = _within(0, 36500, 90)


@dataclass(frozen=True)
class SocketSettings:
    path: str | None = None


@dataclass(frozen=True)
class SerialSettings:
    port: str | None = None
    kind: str = _one_of(*SERIAL_KINDS, default="terminal")
    baud: float | None = _within(45, 1_000_000)
    port_baud: int | None = _within(45, 1_000_000)
    columns: int | None = _within(8, 255)
    rows: int = _within(1, 4, 2)

    @property
    def is_teleprinter(self) -> bool:
        return self.kind in ("ita2", "us-tty")

    @property
    def is_lcd(self) -> bool:
        return self.kind in ("matrix-orbital", "serlcd")


@dataclass(frozen=True)
class GpioSettings:
    signal_led: int | None = _within(1, 40)
    fault_led: int | None = _within(1, 40)
    lock_button: int | None = _within(1, 40)


@dataclass(frozen=True)
class SpotSettings:
    telnet: str | None = _address()
    call: str = _like(r"[A-Za-z0-9][A-Za-z0-9/-]{2,11}", "a call sign", "N0CALL")
    master_scp: str | None = None


@dataclass(frozen=True)
class RadioSettings:
    dial_khz: float | None = _within(0, 300_000_000)
    rigctld: str | None = _address()
    mode: str = _one_of("usb", "lsb", "cw", "cwr", default="usb")
    cw_side: str = _one_of("upper", "lower", default="upper")
    cw_pitch_hz: float | None = _within(0, 3600)


@dataclass(frozen=True)
class MqttSettings:
    broker: str | None = _address()
    topic: str | None = _like(r"[^#+$\0][^#+\0]{0,199}", "a topic without # or +")
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: bool = False
    ca_file: str | None = None


@dataclass(frozen=True)
class Config:
    audio: AudioSettings = AudioSettings()
    decoder: DecoderSettings = DecoderSettings()
    stdout: StdoutSettings = StdoutSettings()
    log: LogSettings = LogSettings()
    socket: SocketSettings = SocketSettings()
    serial: tuple[SerialSettings, ...] = ()
    gpio: GpioSettings = GpioSettings()
    spots: SpotSettings = SpotSettings()
    radio: RadioSettings = RadioSettings()
    mqtt: MqttSettings = MqttSettings()
