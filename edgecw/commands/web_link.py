"""edgecw web-link: the link that opens the page, and its QR code."""

from __future__ import annotations

import argparse
import os
import sys
import time
from pathlib import Path

import segno

from edgecw.config.load import load_config
from edgecw.config.settings import SERVICE_CONFIG
from edgecw.errors import ConfigError, cause
from edgecw.web.links import links
from edgecw.web.token import TOKEN_FILE, ensure_token, needs_token, read_token, token_path

_STATE_FOLDERS = Path("/var/lib")
_STARTING_S = 3.0
_BLACK_ON_WHITE, _PLAIN = "\x1b[30;107m", "\x1b[0m"


def _service_token(path: Path) -> str:
    """Only the service may make it: one made by root would be unreadable to it."""
    deadline_s = time.monotonic() + _STARTING_S
    while True:
        try:
            return read_token(path)
        except PermissionError:
            raise ConfigError("the service's token is for root to see: run `sudo edgecw web-link`") from None
        except FileNotFoundError:
            if time.monotonic() > deadline_s:
                raise ConfigError("the service has made no token yet: restart it, and see its journal") from None
            time.sleep(0.1)


def _qr_code(link: str) -> str:
    """Two rows to a line. On a terminal it sets its own colours, since many cameras cannot read a negative."""
    rows = [list(row) for row in segno.make_qr(link, error="l").matrix_iter(border=4)]
    rows.append([0] * len(rows[0]))
    before, after = (_BLACK_ON_WHITE, _PLAIN) if sys.stdout.isatty() else ("", "")
    lines = (zip(upper, lower, strict=True) for upper, lower in zip(rows[::2], rows[1::2], strict=False))
    return "\n".join(before + "".join(" ▀▄█"[top + 2 * bottom] for top, bottom in line) + after for line in lines)


def main(args: argparse.Namespace) -> int:
    installed = not args.web and os.path.isdir(os.path.dirname(SERVICE_CONFIG))
    path = args.config or (SERVICE_CONFIG if installed else None)
    settings = load_config(path, vars(args)).web
    if not settings.listen:
        raise ConfigError(
            f"the page is off: set web.listen in {path}" if path else "give the --web or --config of your `edgecw run`"
        )
    if not needs_token(settings):
        print(links(settings)[0])
        print(f"This is for this computer only. For a phone, listen on 0.0.0.0:{settings.listen.split(':')[-1]}.")
        return 0
    try:
        if path and os.path.dirname(os.path.abspath(path)) == os.path.dirname(SERVICE_CONFIG):
            # Each service's state folder is named as its configuration is.
            token = _service_token(Path(settings.token_file or _STATE_FOLDERS / Path(path).stem / TOKEN_FILE))
        else:
            token = ensure_token(token_path(settings))
    except OSError as error:
        raise ConfigError(cause(error)) from error
    found = [f"{link}#token={token}" for link in links(settings)]
    if "utf" in sys.stdout.encoding.lower():
        print(_qr_code(found[0]))
    print(*found, sep="\n")
    print("Whoever has the link can read the copy and the logs, and choose the station.")
    return 0
