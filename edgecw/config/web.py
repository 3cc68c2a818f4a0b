"""The settings of the page: the table [web]."""

from __future__ import annotations

from dataclasses import dataclass

from edgecw.config.rules import address, like, path


@dataclass(frozen=True)
class WebSettings:
    listen: str | None = address()
    name: str | None = like(r"[A-Za-z0-9][A-Za-z0-9.-]{0,252}", 'a host name, such as "shack.example.org"')
    token_file: str | None = path()
