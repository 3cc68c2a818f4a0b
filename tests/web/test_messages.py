"""What an open page is sent, and what it can ask for."""

import json
import re

from websockets.frames import Frame, Opcode

from tests.helpers import ROOT, wait_for
from tests.rigs import connect, read_until
from tests.web.rigs import Served, receive
from tools.simulate.audio import morse, on_air

CALL = "CQ DE N0CALL K"
UPGRADE = (
    b"GET /socket HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
    b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
)


def test_the_sockets_messages_and_the_doctors_advice(stack, folder):
    daemon = Served(stack, folder, "--serial", folder / "absent")
    page = daemon.page()
    assert receive(page, "hello") == daemon.messages("hello")[0]
    assert receive(page, "advice", lambda advice: "/dev/serial/by-id" in str(advice["findings"]))
    page.send(['{"type": ', '"watch"}'])  # in two fragments
    page.send("rubbish")
    assert "JSON object" in receive(page, "error")["reason"] and receive(page, "spectrum")["db"]
    daemon.say(on_air(morse(CALL, 35)))
    wait_for(lambda: daemon.copy == CALL)
    assert [receive(page, "text") for _ in daemon.messages("text")] == daemon.messages("text")
    page.send(json.dumps({"type": "history", "after": 2}))
    assert receive(page, "history")["messages"] == daemon.messages("text")[2:]
    page.send(json.dumps({"type": "lock", "hz": 900}))
    assert receive(page, "status", lambda status: status["lock_hz"] == 900)


def test_several_messages_to_a_frame_for_those_who_ask(stack, folder):
    daemon = Served(stack, folder)
    page, texts = daemon.page(query="&lines=1"), []
    daemon.say(on_air(morse(CALL, 35)))
    wait_for(lambda: daemon.copy == CALL)
    while len(texts) < len(daemon.messages("text")):
        texts += [message for message in map(json.loads, page.recv(45).split("\n")) if message["type"] == "text"]
    assert texts == daemon.messages("text")


def test_a_stalled_page_holds_up_nobody(stack, folder):
    daemon = Served(stack, folder)
    daemon.say(on_air(morse(f"{CALL} " * 25, 45)))
    wait_for(lambda: daemon.copy.count(CALL) == 25)
    stalled = connect(stack, daemon.port)
    stalled.sendall(UPGRADE)
    assert " 101 " in read_until(stalled, b"\r\n\r\n")
    stalled.sendall(Frame(Opcode.TEXT, b'{"type": "history"}').serialize(mask=True) * 190)
    page = daemon.page()
    daemon.say(on_air(morse("73", 35)))
    assert receive(page, "text", lambda text: text["text"] == "3")
    assert daemon.health("web") | {"queued": 0} == {"name": "web", "fault": None, "queued": 0, "dropped": 0}
    assert daemon.finish() == 0


def test_the_page_parses_no_text_as_html_and_names_no_other_site():
    for path in (ROOT / "edgecw/web/page").iterdir():
        source = path.read_text().replace("http://www.w3.org/2000/svg", "")
        assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|https?://", source), path
