"""The installer, the unit and the wheel. These fetch packages."""

import os
import re
import shutil
import socket
import subprocess
import sys

import pytest

from tests.helpers import ENV, ROOT, wav
from tools.simulate.audio import morse, on_air

OUTSIDE = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, **{"env": OUTSIDE, "cwd": "/", **options}
    )


def install(root, *flags):
    done = run(ROOT / "systemd/install.sh", "--root", root, *flags)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_install_upgrade_and_uninstall(tmp_path):
    config, unit = tmp_path / "etc/edgecw/edgecw.toml", tmp_path / "etc/systemd/system/edgecw.service"
    install(tmp_path, "--python", sys.executable)
    config.write_text('decoder.prosigns = "punctuation"\n')
    install(tmp_path, "--python", sys.executable)
    assert len(list(tmp_path.glob("opt/edgecw/version.*"))) == 1

    command, audio = tmp_path / "usr/local/bin/edgecw", wav(tmp_path / "a.wav", on_air(morse("CQ = TEST", 35)))
    assert run(command, "run", "--config", config, "--input", audio).stdout == "CQ = TEST\n"
    for engine in ("stream", "morsenet"):
        assert run(command, "decode", "--engine", engine, audio).stdout == "CQ <BT> TEST\n"
    verified = run("systemd-analyze", "verify", unit)
    assert (verified.returncode, [line for line in verified.stderr.splitlines() if "edgecw" in line]) == (0, [])

    python = tmp_path / "opt/edgecw/current/bin/python"
    assert not re.search(r"torch|tensorflow|scipy", run(python, "-m", "pip", "list").stdout)
    run(python, "-m", "pip", "uninstall", "-y", "ai-edge-litert", "tflite-runtime")
    done = run(command, "decode", audio)
    assert (done.stdout, "using the som engine" in done.stderr, done.stderr.count("\n")) == (
        "CQ <BT> TEST\n",
        True,
        1,
    )
    assert run(command, "decode", "--engine=crnn", audio).returncode == 1

    install(tmp_path, "--uninstall")
    assert {path for path in tmp_path.rglob("*") if not path.is_dir()} == {config, audio}


@pytest.mark.parametrize(
    ("board", "recent", "plan"),
    [
        ("Raspberry Pi 5 Model B", True, "usr/bin/python3\ngpio: rpi-lgpio"),
        ("NVIDIA Jetson Orin Nano Developer Kit", True, "usr/bin/python3\ngpio: Jetson.GPIO"),
        ("NVIDIA Jetson Nano Developer Kit", False, "a standalone 3.10\ngpio: Jetson.GPIO"),
    ],
)
def test_what_the_installer_chooses_for_each_board(tmp_path, board, recent, plan):
    for name in ("proc/device-tree", "usr/bin"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "proc/device-tree/model").write_text(board + "\0")
    (tmp_path / "usr/bin/python3").symlink_to(sys.executable if recent else shutil.which("false"))
    assert plan in install(tmp_path, "--plan")


def test_the_unit_is_confined():
    done = run("systemd-analyze", "security", "--offline=true", "--threshold=35", ROOT / "systemd/edgecw.service")
    assert done.returncode == 0, done.stdout


def test_under_the_journal_logging_goes_through_systemd_python():
    near, far = socket.socketpair()
    with near, far:
        stream = f"{os.fstat(far.fileno()).st_dev}:{os.fstat(far.fileno()).st_ino}"
        code = "import logging, edgecw.daemon.systemd as s; s.log_to_journal(); print(type(logging.root.handlers[0]))"
        printed = subprocess.check_output(
            [sys.executable, "-c", code], stderr=far, env=ENV | {"JOURNAL_STREAM": stream}
        )
    assert b"systemd.journal.JournalHandler" in printed


def test_the_runtime_imports_nothing_from_the_host_side():
    for source in (ROOT / "edgecw").rglob("*.py"):
        assert not re.search(r"(?m)^\s*(from|import) (tools|torch|tensorflow|scipy)\b", source.read_text()), source
