"""A day's log on disk: finished lines that never change, then a tail of lines that still grow."""

from __future__ import annotations

import contextlib
import fcntl
import os
import re
import stat
from datetime import datetime, timezone
from pathlib import Path

_DATE = re.compile(rb"\d{4}-\d\d-\d\d")


class LogFile:
    """Today is always `path`. Earlier days become copy.2026-12-20.log, and so on, beside it."""

    def __init__(self, path: Path, keep_days: int) -> None:
        self._path, self._keep_days = path, keep_days
        self._descriptor = -1
        self._day: str | None = None
        self._tail_at, self._tail = 0, b""
        self._is_regular = True

    def open(self) -> None:
        if self._descriptor >= 0:
            return
        self._path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NONBLOCK, 0o644)
        try:
            status = os.fstat(descriptor)
            self._is_regular = stat.S_ISREG(status.st_mode)
            self._day, self._tail_at, self._tail = None, status.st_size, b""
            if self._is_regular:
                self._adopt(descriptor, status)
        except OSError:
            os.close(descriptor)
            raise
        self._descriptor = descriptor

    def close(self) -> None:
        if self._descriptor >= 0:
            descriptor, self._descriptor = self._descriptor, -1
            os.close(descriptor)

    def write(self, day: str, finished: bytes, tail: bytes) -> None:
        """Add `finished`, and put `tail` in place of the last one. If this fails, the file is as it was."""
        if self._is_regular and (self._was_moved() or (self._day not in (None, day) and not self._tail)):
            self._turn_over()
        if not self._is_regular:
            os.write(self._descriptor, finished)
            return
        content = finished + tail
        same = len(self._tail) if content.startswith(self._tail) else 0
        try:
            while same < len(content):
                same += os.pwrite(self._descriptor, content[same:], self._tail_at + same)
            if len(content) < len(self._tail):
                os.ftruncate(self._descriptor, self._tail_at + len(content))
            os.fsync(self._descriptor)
        except OSError:
            with contextlib.suppress(OSError):
                os.ftruncate(self._descriptor, self._tail_at + len(self._tail))
                os.pwrite(self._descriptor, self._tail, self._tail_at)
            raise
        self._day, self._tail_at, self._tail = self._day or day, self._tail_at + len(finished), tail

    def _adopt(self, descriptor: int, status: os.stat_result) -> None:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OSError("another edgecw is writing this log") from None
        if status.st_size:
            dated = _DATE.search(os.pread(descriptor, 40, 0))
            self._day = dated[0].decode() if dated else f"{datetime.fromtimestamp(status.st_mtime, timezone.utc):%F}"
            if os.pread(descriptor, 1, status.st_size - 1) != b"\n":  # a line that was cut short
                self._tail_at += os.pwrite(descriptor, b"\n", status.st_size)
        folder = os.open(self._path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)  # or a power cut could lose a new file whole
        finally:
            os.close(folder)

    def _was_moved(self) -> bool:
        """By the user, or by logrotate."""
        status = os.fstat(self._descriptor)
        return (
            not self._path.exists() or not os.path.samestat(status, self._path.stat()) or status.st_size < self._tail_at
        )

    def _turn_over(self) -> None:
        stem, suffix = self._path.stem, self._path.suffix
        if self._descriptor >= 0 and not self._was_moved():
            # A clock that jumps back can bring a day round again.
            names = (self._path.with_name(f"{stem}.{self._day}{f'_{n}' * (n > 1)}{suffix}") for n in range(1, 10**6))
            self._path.rename(next(name for name in names if not name.exists()))
        self.close()
        self.open()
        # Days are counted, not dated, so that a clock that jumps ahead cannot wipe them all.
        pattern = re.compile(re.escape(stem) + r"\.(\d{4}-\d\d-\d\d)(_\d+)?" + re.escape(suffix))
        days = {path: found[1] for path in self._path.parent.iterdir() if (found := pattern.fullmatch(path.name))}
        kept = sorted(set(days.values()))[-self._keep_days :]
        for path, day in days.items():
            if day not in kept and day != self._day:
                path.unlink()
