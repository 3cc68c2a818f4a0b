"""Runs a story's checks, whatever fails, and goes on after a reboot. Given the names of checks, runs only those."""

import sys
import time
import traceback
from pathlib import Path

from . import checks
from .machine import read, sh

_BEGUN = Path("/var/tmp/begun")


def run(check):
    name, start_s = check.__name__.replace("_", " "), time.time()
    try:
        check()
    except Exception:
        journal = sh(f"journalctl -q -n 25 --since @{start_s:.0f} -u 'edgecw*' -u receiver -u dongle", status=None)
        details = "".join(f"\n    {line}" for line in (traceback.format_exc(-2) + journal).splitlines())
        print(f"FAILED {name}{details}")
    else:
        print(f"ok {name} ({time.time() - start_s:.0f} s)")


def tell(story):
    for check in story:
        if check.__name__ not in read(_BEGUN).split():
            _BEGUN.write_text(f"{read(_BEGUN)} {check.__name__}")
            run(check)
    sh("journalctl -u 'edgecw*' > /dev/console")
    print("finished")
    sh("systemctl poweroff")


if sys.argv[1] in checks.STORIES:
    tell(checks.STORIES[sys.argv[1]])
else:
    for name in sys.argv[1:]:
        run(getattr(checks, name))
