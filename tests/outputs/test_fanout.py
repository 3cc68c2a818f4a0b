"""All outputs together: a whole band's worth of copy, and who did not get it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgecw.config.load import load_config
from edgecw.outputs.fanout import Outputs
from edgecw.protocol.transmissions import Transmissions
from tests.helpers import edgecw, wait_for, wav
from tests.outputs.test_log import text
from tests.rigs import Broker, Port
from tools.simulate.audio import morse, on_air


def outputs_of(folder, config):
    (folder / "edgecw.toml").write_text(config)
    return Outputs(load_config(str(folder / "edgecw.toml"), {}), lambda _: None, lambda: None)


def test_a_burst_from_700_stations_reaches_every_output_whole(stack, folder, capfd):
    broker, said = Broker(stack, folder), "CQ ЖУК ガ"
    received = broker.subscribe()
    outputs = outputs_of(folder, f'decoder.skim = true\nlog.file = "copy.log"\n{broker.config()}')
    for n, sign in enumerate(said):
        for channel in range(700):
            hz = 100.0 * channel - 35_004
            outputs.send(text(sign, n / 10, channel, hz) | {"khz": 14_050 + hz / 1000})
    outputs.start()
    wait_for(lambda: not any(output["queued"] for output in outputs.health() if output["name"] == "mqtt"), 120)
    assert outputs.close(60) == []
    lines = [f"{14_015 + channel / 10:.2f} kHz 22 WPM  {said}" for channel in range(700)]
    assert capfd.readouterr().out.splitlines() == lines
    assert [line[21:].replace("   4 dB", "") for line in (folder / "copy.log").read_text("utf-8").splitlines()] == lines
    wait_for(lambda: received and received[-1][0] == "shack/status")  # the will
    assert len(received) == 700 * len(said) + 1
    assert "".join(message["text"] for _, message in received if message.get("channel") == 699) == said


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9), st.integers(0, 6)), max_size=60))
def test_a_transmission_ends_as_soon_as_its_silence_is_certain(heard):
    transmissions, now_s = Transmissions(), 0
    for channel, step_s, late_s in heard:
        now_s += step_s
        transmissions.add(text("E", now_s - late_s, channel))
        ended = transmissions.end_silent(now_s)
        assert all(now_s - sent.last["t"] > 14 for sent in ended)
        assert all(now_s - sent.last["t"] <= 14 for sent in transmissions.open.values())


@pytest.mark.parametrize(
    ("config", "failed"),
    [
        ('log.file = "copy.log"\ngpio.signal_led = 11\nserial = [{port = "FOLDER/tty"}]', []),
        ('serial = [{port = "FOLDER/absent"}, {port = "FOLDER/tty"}]', ["serial FOLDER/absent"]),
        ('log.file = "/dev/full"', ["log"]),
        ('log.file = "edgecw.toml/copy.log"', ["log"]),
    ],
)
def test_closing_names_the_outputs_that_did_not_get_the_copy(stack, folder, config, failed):
    Port(stack, folder / "tty").plug_in()
    outputs = outputs_of(folder, config.replace("FOLDER", str(folder)))
    outputs.start()
    outputs.send(text("CQ"))
    assert [name.replace(str(folder), "FOLDER") for name in outputs.close(20)] == failed


def test_a_recording_whose_copy_reached_neither_port_nor_log_ends_in_status_1(folder):
    recording = wav(folder / "a.wav", on_air(morse("CQ TEST", 35, start_s=0.3), after_s=0.3))
    done = edgecw("run", "--input", recording, "--serial", folder / "absent", "--log", "/dev/full")
    assert (done.returncode, done.stdout) == (1, "CQ TEST\n")
    assert done.stderr.endswith(f"not all of the copy reached: serial {folder}/absent, log\n")
