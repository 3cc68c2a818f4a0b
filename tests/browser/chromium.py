"""The system's Chromium. Under the names given here a page has no clipboard or wake lock, as on a real network."""

import contextlib
import shutil

from playwright.sync_api import sync_playwright

PHONE = {"viewport": {"width": 360, "height": 700}, "device_scale_factor": 2, "is_mobile": True, "has_touch": True}
DESKTOP = {"viewport": {"width": 1280, "height": 760}}
_FLAGS = [
    "--host-resolver-rules=MAP edgecw.local 127.0.0.1, MAP other.test 127.0.0.1, MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@contextlib.contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install chromium, or run `make test-browser`"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_FLAGS)
