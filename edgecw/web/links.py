"""Where a browser finds the page."""

from __future__ import annotations

import contextlib
import socket
import struct
import sys
from collections.abc import Iterator

from edgecw.config.rules import split_address
from edgecw.config.web import WebSettings

_SIOCGIFADDR = 0x8915
_NOT_THE_NETWORK = ("lo", "docker", "br-", "veth", "virbr", "l4tbr")  # the last is a Jetson's USB port


def _own_addresses() -> Iterator[str]:
    if sys.platform == "linux":
        import fcntl

        with socket.socket() as any_socket:
            for _, name in socket.if_nameindex():
                with contextlib.suppress(OSError):  # it has no address
                    if not name.startswith(_NOT_THE_NETWORK):
                        answer = fcntl.ioctl(any_socket, _SIOCGIFADDR, struct.pack("40s", name.encode()))
                        yield socket.inet_ntoa(answer[20:24])


def links(settings: WebSettings) -> list[str]:
    """The surest first: not every phone can look up a name that ends in .local."""
    host, port = split_address(settings.listen or "")
    hosts = [f"[{host}]" if ":" in host else host]
    if host in ("0.0.0.0", "::"):
        hosts = [*_own_addresses(), socket.gethostname().split(".")[0].lower() + ".local"]
    return [f"http://{name}:{port}/" for name in (settings.name, *hosts) if name]
