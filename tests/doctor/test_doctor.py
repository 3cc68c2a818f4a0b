import numpy as np
import pytest

from edgecw.doctor.audio import explain_card
from edgecw.doctor.outputs import TEST_LINE
from tests.helpers import ENV, edgecw, wait_for, wav
from tests.rigs import Card, Daemon, Port
from tools.simulate.audio import morse, on_air

AUDIO = on_air(morse("CQ CQ TEST " * 12, 30, start_s=0.1))


def doctor(folder, *args, env=None):
    (folder / "none.toml").touch()
    return edgecw("doctor", "--config", folder / "none.toml", *args, env=env)


def test_all_is_well_and_each_output_gets_a_test_line(stack, folder):
    card, port = Card(stack, folder).plug_in(), Port(stack, folder / "tty").plug_in()
    card.play(AUDIO)
    done = doctor(
        folder, "--device=rig", "--serial", port.path, "--log", folder / "copy.log", "--test-outputs", env=card.env
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    assert "Morse at 700 Hz" in done.stdout and "stations in real time" in done.stdout
    assert TEST_LINE in port.read().decode() and TEST_LINE in (folder / "copy.log").read_text()


@pytest.mark.parametrize(
    ("audio", "said"),
    [(np.zeros(8000), "silence"), (np.clip(AUDIO[:20000] * 9, -1, 1), "clipping"), (on_air(np.zeros(9000)), "no tone")],
    ids=["silence", "clipping", "no tone"],
)
def test_audio_that_will_not_decode(folder, audio, said):
    done = doctor(folder, "--input", wav(folder / "a.wav", audio))
    assert done.returncode == 1
    assert any(line.startswith("FAIL") and said in line for line in done.stdout.splitlines())


def test_no_card_no_interpreter_and_a_bad_port(stack, folder):
    env = Card(stack, folder).env | {"PYTHONPATH": f"{folder}:{ENV['PYTHONPATH']}"}
    (folder / "sitecustomize.py").write_text(
        "import sys\nsys.modules['ai_edge_litert'] = sys.modules['tflite_runtime'] = None"
    )
    done = doctor(folder, "--device=rig", "--serial", folder / "absent", env=env)
    assert done.returncode == 1
    for said in ("FAIL engine: no TFLite interpreter", "no sound card named 'rig'", "absent: No such file", "dialout"):
        assert said in done.stdout


def test_a_card_that_is_busy_or_forbidden(tmp_path, monkeypatch):
    for name, content in {
        "dev/snd/pcmC1D0c": "",
        "proc/asound/card1/pcm0c/sub0/status": "owner_pid   : 77",
        "proc/77/comm": "fldigi\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(content)
    assert explain_card("none", tmp_path).fact == "card1 is busy: fldigi (process 77) has it"
    monkeypatch.setattr("os.access", lambda *_: False)  # root may open anything
    assert "audio" in explain_card("none", tmp_path).remedy


def test_a_running_daemon_is_asked(stack, folder):
    daemon = Daemon(stack, folder)
    daemon.feed(AUDIO[:60000])
    wait_for(lambda: daemon.status["stations"])
    done = doctor(folder, "--socket", daemon.socket)
    assert done.returncode == 0
    assert "it is running" in done.stdout and "Morse at 700 Hz" in done.stdout
