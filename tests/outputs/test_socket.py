import json
import socket

import numpy as np

from tests.helpers import edgecw, wait_for, wav
from tests.rigs import Daemon
from tools.simulate.audio import morse, on_air

CALL = "CQ DE N0CALL <KN>"
AUDIO = on_air(morse(CALL, 35, start_s=0.3), after_s=0.3)
MORE = on_air(morse("73 ES GL", 35))


def client(stack, daemon):
    connection = stack.enter_context(socket.socket(socket.AF_UNIX))
    connection.settimeout(45)
    connection.connect(str(daemon.socket))
    return connection


def test_clients_that_stall_or_send_rubbish(stack, folder):
    daemon = Daemon(stack, folder)
    assert daemon.socket.stat().st_mode & 0o777 == 0o660
    daemon.say(on_air(morse(f"{CALL} " * 12, 45)))
    wait_for(lambda: daemon.copy.count(CALL) == 12)
    stalled, rude, endless = (client(stack, daemon) for _ in range(3))
    stalled.sendall(b'{"type": "history"}\n' * 150)
    rude.sendall(b'\xff\x00\n[]\n{"type": "lock", "hz": NaN}\n{"type": "select"}\n' + b"[" * 1000 + b"\n")
    endless.sendall(b"x" * 2000)
    assert b"over the limit of 1024 bytes" in endless.makefile("rb").read()
    replies = (json.loads(line) for line in rude.makefile())
    assert len([next(reply for reply in replies if reply["type"] == "error") for _ in range(5)]) == 5
    daemon.say(MORE)
    wait_for(lambda: daemon.copy.endswith("73 ES GL") and daemon.health("socket")["dropped"])
    assert daemon.status["lock_hz"] is None


def test_the_socket_locks_moves_and_releases_the_pitch(stack, folder):
    daemon = Daemon(stack, folder)
    daemon.feed(AUDIO)
    wait_for(lambda: daemon.status["stations"])
    for command, lock_hz in (({"type": "lock"}, 700), ({"type": "lock", "hz": 900}, 900), ({"type": "release"}, 0)):
        daemon.link.send(command)
        wait_for(lambda lock_hz=lock_hz: round(daemon.status["lock_hz"] or 0, -1) == lock_hz)


def test_a_socket_never_replaces_a_file(folder):
    (folder / "notes").write_text("mine")
    done = edgecw("run", "--input", wav(folder / "a.wav", np.zeros(4000)), "--socket", folder / "notes")
    assert "is not a socket" in done.stderr and (folder / "notes").read_text() == "mine"
