"""Sound cards and receivers. A driver is a module with these names:

NOUN, what to call the thing in a message;
rate_hz(setup), the rate at which it will give I/Q, or None if only the device can say; it refuses wrong settings;
record(request), which yields `Opened`, then bytes of samples and `Overrun`s, and raises InputError when it fails.

`record` runs in a process of its own, which does without NumPy so as to start quickly.
"""

from __future__ import annotations

from dataclasses import dataclass

from edgecw.audio.iq.band import IqSetup
from edgecw.errors import ConfigError, InputError

RECEIVERS = {"rtl_tcp://": "rtl_tcp", "soapy:": "soapy"}  # how an address starts, and its driver


@dataclass(frozen=True)
class Request:
    address: str  # what follows the receiver's prefix, or words of a card's name
    iq: IqSetup | None = None
    last_name: str | None = None  # of the device that was opened before


@dataclass(frozen=True)
class Opened:
    name: str
    rate_hz: float
    channels: int
    sample_format: str


class Overrun:
    """Some samples are lost."""


class HopelessError(InputError):
    """Trying again cannot help."""


def center_hz(setup: IqSetup | None) -> float:
    if not setup or setup.center_khz is None:
        raise ConfigError("a receiver needs a frequency: give --center, or set iq.center_khz")
    return 1000 * setup.center_khz
