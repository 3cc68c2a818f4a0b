"""Talks to systemd: readiness, the watchdog, status text and the journal. Outside a service it does nothing."""

from __future__ import annotations

import contextlib
import logging
import os
import socket
import time


def _as_utf8(record: logging.LogRecord) -> bool:
    """The journal's library fails on a file name that is not UTF-8."""
    record.msg, record.args = record.getMessage().encode(errors="backslashreplace").decode(), ()
    return True


def log_to_journal() -> None:
    """With priorities, if standard error is the journal and systemd-python is installed."""
    with contextlib.suppress(ImportError, OSError):
        stderr = os.fstat(2)
        if os.environ.get("JOURNAL_STREAM") == f"{stderr.st_dev}:{stderr.st_ino}":
            from systemd.journal import JournalHandler

            handler = JournalHandler(SYSLOG_IDENTIFIER="edgecw")
            handler.addFilter(_as_utf8)
            logging.getLogger().handlers = [handler]


class Notifier:
    """Sends the datagrams itself: the watchdog must not depend on a package that needs a compiler."""

    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        period_us = os.environ.get("WATCHDOG_USEC", "")
        self._feed_every_s = min(int(period_us) / 4e6, 5) if period_us.isdigit() else 5
        self._feed_at_s = 0.0
        self._status = ""

    def send(self, state: str) -> None:
        if self._address:
            with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                sender.settimeout(0.02)
                sender.sendto(state.encode(errors="replace"), self._address)

    def feed_watchdog(self) -> None:
        if time.monotonic() >= self._feed_at_s:
            self._feed_at_s = time.monotonic() + self._feed_every_s
            self.send("WATCHDOG=1")

    def show(self, status: str) -> None:
        if status != self._status:
            self._status = status
            self.send(f"STATUS={' '.join(status.split())}")
