"""The checks behind `edgecw doctor`."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    subject: str
    fact: str
    remedy: str | None = None  # None if all is well
