"""What open pages cost the daemon, and what a busy band costs the browser. Both are in processor time."""

import contextlib
import json
import random
import tempfile
import time
from pathlib import Path

import numpy as np

from edgecw.protocol.messages import utc
from tests.browser.chromium import PHONE, chromium
from tests.console.messages import band
from tests.web.rigs import Served, page_alone
from tools.simulate.audio import morse, on_air

WARMING_S, DAEMON_S, BROWSER_S = 5, 60, 20


def paced(steps, step_s):
    began_s = time.monotonic()
    for n in range(steps):
        time.sleep(max(0, began_s + n * step_s - time.monotonic()))
        yield n


def spent_s(pid):
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def daemon_cost(stack):
    """One station is the worst case: the less the decoder takes, the larger the pages' share.

    The daemons run side by side on the same audio, so that whatever else the machine does touches them alike.
    """
    daemons = {count: Served(stack, Path(stack.enter_context(tempfile.TemporaryDirectory()))) for count in (0, 1, 3)}
    audio = on_air(morse("CQ CQ DE N0CALL N0CALL PSE K " * 9))
    for count, daemon in daemons.items():
        daemon.link.close()
        for _ in range(count):
            daemon.page(query="&lines=1", max_queue=None).send('{"type": "watch"}')
    for n in paced((WARMING_S + DAEMON_S) * 40, 1 / 40):
        if n == WARMING_S * 40:
            before_s = {count: spent_s(daemon.process.pid) for count, daemon in daemons.items()}
        for daemon in random.sample(list(daemons.values()), len(daemons)):
            daemon.feed(audio[n * 200 : (n + 1) * 200])
    for count, daemon in daemons.items():
        print(f"daemon with {count} pages: {(spent_s(daemon.process.pid) - before_s[count]) / DAEMON_S:.2%} of a core")


def play_band(output, stations, seconds):
    """All of them send at once, two letters a second, which come in a burst every two seconds."""
    rng, now = np.random.default_rng(0), band(stations) | {"engine": "crnn"}
    for n in paced(seconds * 4, 0.25):
        levels = rng.integers(-90, -60, 4096).tolist()
        output.offer({"type": "spectrum", "first_hz": -48000, "bin_hz": 96000 / 4096, "db": levels})
        if n % 2 == 0:
            entries = [one | {"snr_db": int(rng.integers(30)), "draft": " T" * (n % 3)} for one in now["stations"]]
            output.offer(now | {"t": n / 4, "stations": entries})
        for one in now["stations"] * (n % 8 == 0):
            heard = {key: one[key] for key in ("channel", "hz", "khz", "wpm", "snr_db")} | {"utc": utc(time.time())}
            for letter in (" T", "E", "S", "T"):
                output.offer({"type": "text", **heard, "t": n / 4, "text": letter, "confidence": 1})


def browser_cost(stack, browser, stations):
    output, port = page_alone(stack)
    page = stack.enter_context(browser.new_context(**PHONE)).new_page()
    page.goto(f"http://edgecw.local:{port}/")
    play_band(output, stations, WARMING_S)
    page.wait_for_function(f"() => document.querySelectorAll('.station').length === {stations}")
    browser.start_tracing(page=page, categories=["disabled-by-default-devtools.timeline"])
    play_band(output, stations, BROWSER_S)
    output.offer({"type": "gap", "utc": "", "reason": "the end"})
    page.wait_for_function("() => document.querySelector('.note')")  # so it has seen it all
    events = json.loads(browser.stop_tracing())["traceEvents"]
    main = {(one["pid"], one["tid"]) for one in events if one.get("args", {}).get("name") == "CrRendererMain"}
    tasks = [one for one in events if one["name"] == "RunTask" and (one["pid"], one["tid"]) in main]
    tasks_ms = [one.get("tdur", 0) / 1000 for one in tasks]
    share = sum(tasks_ms) / 1000 / BROWSER_S
    print(f"browser with {stations} stations: main thread {share:.1%} busy, longest task {max(tasks_ms):.0f} ms")


def main():
    with contextlib.ExitStack() as stack:
        daemon_cost(stack)
    with chromium() as browser:
        for stations in (200, 700):
            with contextlib.ExitStack() as stack:
                browser_cost(stack, browser, stations)


if __name__ == "__main__":
    main()
