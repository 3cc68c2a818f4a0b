"""The page in Chromium, against the real daemon."""

import http.server
import random
import re
import threading
from functools import partial

import numpy as np
from playwright.sync_api import expect

from tests.browser.chromium import DESKTOP, PHONE
from tests.helpers import wait_for
from tests.web.rigs import Served
from tools.simulate.audio import morse, on_air
from tools.simulate.keying import KEYER, send

CQ = "CQ DE K1ABC K"
REPLY = "TNX QTH OSLO"
FITS = "document.documentElement.scrollWidth <= innerWidth && document.documentElement.scrollHeight <= innerHeight"


def say(daemon, *signals):
    """And enough noise after it to end the over."""
    daemon.feed(on_air(*signals, after_s=9))


def tap_tone(page, hz):
    width = page.viewport_size["width"]
    page.locator("#marks").tap(position={"x": (hz - 200) / 3400 * width, "y": 60})


def test_copy_locking_sleep_and_a_restart_on_a_phone(visit, stack, folder):
    daemon = Served(stack, folder, guarded=True)
    page = visit(daemon.port, PHONE, daemon.token)
    overs = page.locator(".over .words")
    assert page.evaluate("[navigator.clipboard, navigator.wakeLock, location.hash]") == [None, None, ""]
    expect(page.locator("#waiting")).to_contain_text("Check the cable")

    audio = on_air(morse(CQ, 28), after_s=9)
    daemon.feed(audio[:32000])
    expect(page.locator("#frequency")).to_have_text(re.compile(r"(69\d|70\d) Hz"))
    tap_tone(page, 760)
    expect(page.locator("#lock")).to_have_text("Locked")
    assert abs(wait_for(lambda: daemon.status["lock_hz"]) - 700) < 15
    tap_tone(page, 680)
    expect(page.locator("#lock")).to_have_text("Lock")
    daemon.feed(audio[32000:])
    expect(overs).to_have_text([CQ])
    expect(page.locator(".about")).to_have_text(re.compile(r"\d\d:\d\d:\d\d UTC · (69\d|70\d) Hz · 2[789] WPM"))
    expect(page.locator("#copy .call")).to_have_text(["K1ABC"])
    page.locator(".term", has_text="DE").tap()
    expect(page.locator("#meaning")).to_contain_text("From.")
    page.locator("#meaning").tap()

    page.context.set_offline(True)
    page.evaluate("lastSocket.close()")
    expect(page.locator("#trouble")).to_contain_text("No connection")
    say(daemon, morse(REPLY, 28))
    wait_for(lambda: daemon.copy.endswith("OSLO"))
    page.context.set_offline(False)
    expect(overs).to_have_text([CQ, REPLY])

    daemon.process.kill()
    daemon.process.wait()
    daemon = Served(stack, folder, port=daemon.port, guarded=True)
    say(daemon, morse(CQ, 28))
    expect(overs).to_have_text([CQ, REPLY, CQ])
    expect(page.locator(".note")).to_have_text(["the decoder was restarted"])

    page.get_by_label("Copy to the clipboard").tap()
    page.get_by_role("button", name="Logs").tap()
    expect(page.locator("#outcome")).to_contain_text("No log is kept")
    page.evaluate("document.querySelector('#search').hidden = false")
    page.locator("#wanted").press("Control+V")
    expect(page.locator("#wanted")).to_have_value(f"{CQ} {REPLY} {CQ}")
    assert page.evaluate(FITS)
    page.reload()  # with the token that it has kept
    expect(overs).to_have_text([CQ])


def test_skimming_logs_and_health(visit, stack, folder):
    old = "2026-01-02T03:04:05Z  700 Hz 22 WPM   4 dB  DE W9XYZ <KN> <img src=x>\n"
    (folder / "copy.2026-01-02.log").write_text(old)
    flags = ["--skim", "--dial", "7020", "--log", folder / "copy.log", "--serial", folder / "<b>absent"]
    daemon = Served(stack, folder, *flags)
    page, desk = visit(daemon.port, PHONE), visit(daemon.port, DESKTOP)
    say(daemon, morse("CQ DE K1ABC K1ABC K", 26, 1200, 20), morse("DE W9XYZ W9XYZ 73", 22, 600, 8))
    rows = page.get_by_role("option")
    expect(rows).to_have_text([re.compile(r"7020.6.*W9XYZ.* dB2\d WPM.*73"), re.compile(r"7021.2.*K1ABCCQ.*K1ABC K")])
    tap_tone(page, 600)
    expect(page.locator(".over .words")).to_have_text(["DE W9XYZ W9XYZ 73"])
    expect(desk.get_by_role("option", selected=True)).to_contain_text("W9XYZ")
    assert wait_for(lambda: daemon.status["pinned"])

    for key in ("End", "Enter"):
        desk.get_by_role("listbox").press(key)
    expect(desk.locator(".over .words")).to_have_text(["CQ DE K1ABC K1ABC K"])
    desk.locator("#copy").press("ArrowLeft")
    expect(desk.locator("#meaning")).to_contain_text("go ahead")
    desk.locator("#marks").press("Enter")
    expect(page.locator("#lock")).to_have_text("Lock")

    page.get_by_role("button", name="Spots").tap()
    expect(page.locator(".spot .call")).to_have_count(2)
    page.locator("#trouble").tap()
    expect(page.locator(".check.wrong")).to_contain_text([re.compile("<b>absent.*No such file.*dialout group")])
    assert page.evaluate(FITS)

    wait_for(lambda: "W9XYZ 73" in (folder / "copy.log").read_text())
    page.get_by_role("button", name="Logs").tap()
    with page.expect_download() as download:
        page.get_by_label("Download copy.2026-01-02.log").tap()
    assert (download.value.suggested_filename, download.value.path().read_text()) == ("copy.2026-01-02.log", old)
    page.locator("#wanted").fill("w9xyz")
    page.locator("#wanted").press("Enter")
    expect(page.locator(".entry .words")).to_have_text(["DE W9XYZ W9XYZ 73", "DE W9XYZ <KN> <img src=x>"])
    assert page.evaluate(FITS)


def iq_band(*stations):
    """I and Q in turn, at 24 kHz, with each (text, offset in Hz) over noise."""
    rng, count = np.random.default_rng(0), 24_000 * 18
    band = rng.normal(size=count) + 1j * rng.normal(size=count)
    for text, hz in stations:
        keyed = send(random.Random(0), text, 30, KEYER, 1).envelope(count, 24_000)
        band += 2 * keyed * np.exp(2j * np.pi * hz * np.arange(count) / 24_000)
    return band.view(float) / 20


def test_panning_zooming_and_picking_in_a_band(visit, stack, folder):
    daemon = Served(stack, folder, "--iq", "--center", "7020", "--rate", "24000", "--sample-format", "cs16")
    page = visit(daemon.port, DESKTOP)
    daemon.feed(iq_band(("CQ DE K1ABC K1ABC K", -5000), ("CQ DE W9XYZ W9XYZ K", 3000)))
    rows = page.get_by_role("option")
    expect(rows).to_have_text([re.compile(r"7015.00K1ABCCQ.*K1ABC K"), re.compile(r"7023.00W9XYZCQ.*W9XYZ K")])
    low_hz, high_hz = daemon.status["span_hz"]
    lower_x, upper_x = ((hz - low_hz) / (high_hz - low_hz) * 1280 for hz in (-5000, 3000))
    page.mouse.move(lower_x, 150)
    page.mouse.wheel(0, -500)  # to a quarter of the band
    expect(page.locator("#count")).to_have_text("1 of 2 stations")
    page.mouse.click(lower_x, 150)
    expect(page.locator("#lock")).to_have_text("Locked")
    expect(page.locator("#frequency")).to_have_text("7015.00 kHz")
    for _ in range(2):
        page.mouse.move(1200, 150)
        page.mouse.down()
        page.mouse.move(1200 - 2 * (upper_x - lower_x), 150, steps=3)
        page.mouse.up()
    expect(rows).to_have_text([re.compile("W9XYZ")])
    page.mouse.click(lower_x, 150)
    expect(page.locator(".over .words")).to_have_text(["CQ DE W9XYZ W9XYZ K"])
    page.keyboard.type("--")
    expect(page.locator("#count")).to_have_text("2 stations")


TRY_SOCKET = """(url) => new Promise((done) => Object.assign(new WebSocket(url), {
    onmessage: () => done("let in"), onerror: () => done("refused") }))"""


def test_a_wrong_token_and_a_foreign_origin(visit, stack, folder):
    daemon = Served(stack, folder, guarded=True)
    say(daemon, morse(CQ, 28))
    page = visit(daemon.port, PHONE, "wrong")
    expect(page.get_by_role("dialog")).to_contain_text("That token is wrong")
    expect(page.locator(".over")).to_have_count(0)
    page.get_by_label("Link or token").fill(f"http://edgecw.local:{daemon.port}/#token={daemon.token}")
    page.get_by_role("button", name="Open").tap()
    expect(page.locator(".over .words")).to_have_text([CQ])
    expect(page.get_by_role("dialog")).to_be_hidden()

    address = f"ws://edgecw.local:{daemon.port}/socket?token={daemon.token}"
    assert page.evaluate(TRY_SOCKET, address) == "let in"
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    other = stack.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
    threading.Thread(target=other.serve_forever, daemon=True).start()
    stack.callback(other.shutdown)
    page.goto(f"http://other.test:{other.server_port}/")
    assert page.evaluate(TRY_SOCKET, address) == "refused"
    assert page.goto(f"http://other.test:{daemon.port}/").status == 403  # its name, pointed at the decoder
