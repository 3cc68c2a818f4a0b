"""The settings of the page: the table [web]."""

from __future__ import annotations

from dataclasses import dataclass

from edgecw.config.rules import address


@dataclass(frozen=True)
class WebSettings:
    listen: str | None = address()
