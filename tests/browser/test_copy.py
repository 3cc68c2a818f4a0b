"""The page's own server, fed with letters that no signal can be relied on to give."""

from playwright.sync_api import expect

from tests.browser.chromium import PHONE
from tests.console.messages import station, status
from tests.helpers import wait_for
from tests.web.rigs import page_alone

PLACE = "document.querySelector('#copy').scrollTop"
AT_END = "(({scrollTop: a, clientHeight: b, scrollHeight: c}) => c - a - b < 6)(document.querySelector('#copy'))"


class Sender:
    def __init__(self, stack):
        self._output, self.port = page_alone(stack)
        self._t = 0
        self.draft("")

    def draft(self, text):
        self._output.offer(status([station(draft=text)], skim=False, t=self._t, engine="crnn"))

    def send(self, *letters, pause_s=0, confidence=1):
        self._t += pause_s
        heard = {"type": "text", "utc": "2026-01-02T03:04:05.000Z", "channel": 0, "t": self._t, "hz": 700, "wpm": 20}
        for letter in letters:
            self._output.offer({**heard, "text": letter, "confidence": confidence})
        wait_for(lambda: not self._output.backlog())


def test_drafts_doubts_other_alphabets_and_an_undisturbed_reader(visit, stack):
    sender = Sender(stack)
    sender.send("Ж", "Д", "Ю", " ガ", "ホ", " <KN>", " <b>")
    sender.send("E", confidence=0.4)
    sender.draft(" TU")
    page = visit(sender.port, PHONE)
    overs = page.locator(".over .words")
    expect(overs).to_contain_text(["ЖДЮ ガホ <KN> <b>E"])
    expect(page.locator(".doubt")).to_have_text(["E"])
    sender.draft(" TU")
    expect(page.locator("#copy .draft")).to_have_text("TU")
    sender.send(" T")
    expect(page.locator("#copy .draft")).to_have_text("U")

    for n in range(30):
        sender.send(" N", "R", f" {n}", pause_s=20)
    expect(overs.last).to_have_text("NR 29")
    wait_for(lambda: page.evaluate(AT_END))
    overs.last.get_by_text("29").select_text()
    place = page.evaluate(PLACE)
    sender.send(*[" PARIS"] * 12)
    expect(page.locator("#latest")).to_be_visible()
    assert page.evaluate(f"[{PLACE}, getSelection().toString()]") == [place, "29"]
    page.locator("#latest").tap()
    wait_for(lambda: page.evaluate(AT_END))
    page.evaluate(f"{PLACE} = 100")
    sender.send(" E", "N", "D", pause_s=20)
    expect(overs.last).to_have_text("END")
    expect(page.locator("#latest")).to_be_visible()
    assert page.evaluate(PLACE) == 100

    # More than one reply of the history holds.
    page.context.set_offline(True)
    page.evaluate("lastSocket.close()")
    for n in range(35):
        sender.send(f" {n}", *"E" * 99, pause_s=20)
    page.context.set_offline(False)
    expect(overs.last).to_have_text("34" + "E" * 99)
    assert overs.all_text_contents()[31:] == ["END", *(f"{n}" + "E" * 99 for n in range(35))]
