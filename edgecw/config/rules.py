"""Fields of a settings table, each with the values that it may take. `load` enforces them."""

from __future__ import annotations

from dataclasses import field
from typing import Any


def one_of(*choices: str, default: str | None) -> Any:
    return field(default=default, metadata={"choices": choices})


def within(low: float, high: float, default: float | None = None, step: int = 0) -> Any:
    return field(default=default, metadata={"range": (low, high), "step": step})


def like(pattern: str, described: str, default: str | None = None) -> Any:
    return field(default=default, metadata={"pattern": pattern, "described": described})


def address() -> Any:
    pattern, described = r"((\[[0-9A-Fa-f:.]+\]|[\w.-]*):)?\d{1,5}", 'HOST:PORT, such as "127.0.0.1:7300"'
    return field(default=None, metadata={"pattern": pattern, "described": described, "address": True})


def path() -> Any:
    """In a file it starts from that file's folder. It may start with ~."""
    return field(default=None, metadata={"path": True})


def split_address(address: str) -> tuple[str, int]:
    """A bare port means loopback."""
    host, _, port = address.rpartition(":")
    return host.strip("[]") or "127.0.0.1", int(port)
