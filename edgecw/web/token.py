"""The secret that lets a browser in, and the file that it is kept in."""

from __future__ import annotations

import ipaddress
import os
import re
import secrets
import tempfile
from pathlib import Path

from edgecw.config.rules import split_address
from edgecw.config.web import WebSettings

TOKEN_FILE = "web-token"
_SHAPE = re.compile(rb"[A-Za-z0-9_-]{16,128}")


def needs_token(settings: WebSettings) -> bool:
    """Whether the page can be reached from another computer, directly or through a proxy."""
    host = split_address(settings.listen or "")[0]
    try:
        return bool(settings.name) or not (host == "localhost" or ipaddress.ip_address(host).is_loopback)
    except ValueError:
        return True


def token_path(settings: WebSettings) -> Path:
    if settings.token_file:
        return Path(settings.token_file)
    if given := os.environ.get("STATE_DIRECTORY"):  # by systemd
        return Path(given.split(":")[0], TOKEN_FILE)
    return Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "edgecw", TOKEN_FILE)


def read_token(path: Path) -> str:
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
        if os.fstat(file.fileno()).st_mode & 0o077:
            raise OSError(f"other users can get at {path}; delete it to have a new token made, or chmod 600 it")
        token = (file.read(1024) or b"").strip()
    if not _SHAPE.fullmatch(token):
        raise OSError(f"{path} must hold a token of 16 to 128 letters, digits, - and _")
    return token.decode()


def ensure_token(path: Path) -> str:
    """The token in `path`, which is made if it is not there."""
    if not path.exists():
        try:
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            # It appears whole or not at all, even in a power cut or when two programs make one at once.
            with tempfile.NamedTemporaryFile("w", dir=path.parent) as file:
                print(secrets.token_urlsafe(16), file=file, flush=True)
                os.fsync(file.fileno())
                os.link(file.name, path)
        except OSError as error:
            if not path.exists():
                raise OSError(f"cannot make the token {path}: {error.strerror}; set web.token_file") from error
    return read_token(path)
