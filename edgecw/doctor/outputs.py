"""Whether each output can be opened, and a test line for them."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

from edgecw.config.settings import Config
from edgecw.doctor import Finding
from edgecw.events import Text
from edgecw.outputs.fanout import devices
from edgecw.outputs.serial.owners import caution
from edgecw.protocol.messages import (
    Health,
    text_message,
    utc,
)

TEST_LINE = "EDGECW TEST RYRY 1234567890 <AR>"
_REMEDIES = {
    "serial": "Check its name under /dev/serial/by-id/, the dialout group, and that it is not the radio's or in use.",
    "log": "Check that the folder can be written, and that the disk has room.",
    "gpio": "Check the pin numbers, the GPIO library and the gpio group. Decoding goes on without it.",
    "mqtt": "Check the broker's address, the credentials and the certificate.",
    "rigctld": "Check that rigctld is running and that the rig is on.",
}
_LIT: Any = {  # just enough of a status to light both LEDs
    "type": "status",
    "t": 0,
    "input": {"fault": None},
    "clipping": True,
    "outputs": [],
    "stations": [{"sending": True}],
}


def finding(health: Health) -> Finding:
    kind = health["name"].split()[0]
    if health["fault"]:
        return Finding(
            "output", f"{health['name']}: {health['fault']}", _REMEDIES.get(kind, "Check its address or path.")
        )
    return Finding(
        "output", f"{health['name']} works" + (f"; {health['dropped']} dropped so far" if health["dropped"] else "")
    )


def try_outputs(config: Config, test_line: bool) -> Iterator[Finding]:
    outputs = devices(config, lambda _: None)
    for port in (settings.port or "" for settings in config.serial):
        if reason := caution(port):
            yield Finding("output", f"serial {port} will be opened, but take care: {reason}")
    for output in outputs:
        output.start()
        if test_line and output.name == "gpio":
            output.offer(_LIT)
        elif test_line:
            output.offer(
                text_message(Text(0, 0, TEST_LINE, 700, 20, 0, 1), config.decoder.prosigns, utc=utc(time.time()))
            )
    time.sleep(1 if outputs else 0)
    for output in outputs:
        output.finish(time.monotonic() + 15)  # a teleprinter takes its time
    for output in outputs:
        output.join()
        yield finding(output.health())
