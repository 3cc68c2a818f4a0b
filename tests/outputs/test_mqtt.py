import pytest

from tests.helpers import wait_for
from tests.rigs import Broker, Daemon, stop
from tools.simulate.audio import morse, on_air

CQ = on_air(morse("CQ DE K1ABC K1ABC K", 32))


def test_mqtt_through_a_broker_restart(stack, folder):
    broker = Broker(stack, folder)
    received = broker.subscribe()
    daemon = Daemon(stack, folder, config=broker.config())

    def copy():
        return "".join({message["t"]: message["text"] for topic, message in received if topic == "shack/text"}.values())

    daemon.say(CQ)
    wait_for(
        lambda: copy() == "CQ DE K1ABC K1ABC K" and {"shack/spot", "shack/status"} <= {topic for topic, _ in received}
    )
    stop(broker.process)
    wait_for(lambda: daemon.health("mqtt")["fault"])
    daemon.say(on_air(morse("73 ES GL", 35)))
    wait_for(lambda: daemon.copy.endswith("GL"))
    broker.start()
    wait_for(lambda: copy() == daemon.copy)
    daemon.process.kill()
    wait_for(lambda: received[-1] == ("shack/status", {"type": "offline"}))


@pytest.mark.parametrize(
    ("change", "cause"), [({"password": "wrong"}, "Not authorized"), ({"ca_file": ""}, "certificate")]
)
def test_mqtt_refusals_are_named(stack, folder, change, cause):
    daemon = Daemon(stack, folder, config=Broker(stack, folder).config(**change))
    assert cause in wait_for(lambda: daemon.health("mqtt")["fault"])
