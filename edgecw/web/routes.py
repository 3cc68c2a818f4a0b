"""What each path gives, apart from the WebSocket."""

from __future__ import annotations

import json
from collections.abc import Iterator
from http import HTTPStatus
from pathlib import Path

from edgecw.web import logs
from edgecw.web.http import TEXT, RefusedError, Request, reply, whole

_KINDS = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_LONGEST_SEARCH = 100


def page_files() -> dict[str, bytes]:
    """The reply for each of the page's own paths. They are read once, so that an upgrade cannot mix two versions."""
    files = {
        f"/{path.name}": whole(f"{_KINDS[path.suffix]}; charset=utf-8", path.read_bytes())
        for path in Path(__file__).with_name("page").iterdir()
        if path.suffix in _KINDS
    }
    return {**files, "/": files["/index.html"]}


def log_reply(request: Request, today: Path | None) -> Iterator[bytes]:
    files = logs.log_files(today)
    if request.path == "/logs":
        listed = [
            {"name": name, "bytes": path.stat().st_size, "current": path == today} for name, path in files.items()
        ]
        return iter([whole("application/json", json.dumps({"kept": bool(today), "files": listed}).encode())])
    if request.path == "/search":
        wanted, only = request.query.get("text", ""), request.query.get("file")
        if len(wanted) > _LONGEST_SEARCH:
            raise RefusedError(HTTPStatus.BAD_REQUEST, f"a search is over the limit of {_LONGEST_SEARCH} characters")
        return reply(TEXT, logs.search([path for name, path in files.items() if only in (None, name)], wanted), None)
    if path := files.get(request.path.removeprefix("/logs/")):
        size = path.stat().st_size
        return reply(TEXT, logs.contents(path, size), size)
    raise RefusedError(HTTPStatus.NOT_FOUND, "there is no such page or log")
