"""The installer, the unit and the wheel. These fetch packages."""

import os
import re
import shutil
import socket
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from edgecw.config.load import load_config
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


def settings(root, service="edgecw"):
    return load_config(str(root / f"etc/edgecw/{service}.toml"))


def announced_ports(root):
    files = (root / "etc/avahi/services").iterdir()
    return {file.stem: int(ElementTree.parse(file).findtext("service/port")) for file in files}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("built")
    install(root, "--python", sys.executable)
    return root


@pytest.fixture
def root(built, tmp_path):
    """Installed, with Avahi. It borrows its program, since building one is slow."""
    for folder in ("opt/edgecw", "etc/avahi/services"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "opt/edgecw/current").symlink_to((built / "opt/edgecw/current").resolve())
    shutil.copytree(built / "etc/edgecw", tmp_path / "etc/edgecw")
    return tmp_path


def test_each_instance_has_its_own_files_topic_and_page(root):
    install(root, "--web")
    install(root, "--instance", "40m", "--web")
    install(root, "--instance", "40m", "--web")
    forty = settings(root, "edgecw@40m")
    assert (forty.log.file, forty.socket.path) == ("/var/log/edgecw@40m/copy.log", "/run/edgecw@40m/edgecw.sock")
    assert forty.mqtt.topic == f"edgecw/{os.uname().nodename}-40m"
    assert (settings(root).web.listen, forty.web.listen) == ("0.0.0.0:8073", "0.0.0.0:8074")
    assert announced_ports(root) == {"edgecw": 8073, "edgecw@40m": 8074}
    assert not list(root.glob("opt/edgecw/version.*")), "it built the same version again"
    verified = run("systemd-analyze", "verify", root / "etc/systemd/system/edgecw@40m.service")
    assert (verified.returncode, [line for line in verified.stderr.splitlines() if "edgecw" in line]) == (0, [])

    install(root, "--uninstall", "--instance", "40m")
    assert (announced_ports(root), settings(root, "edgecw@40m").web.listen) == ({"edgecw": 8073}, None)
    (root / "var/lib/edgecw").mkdir(parents=True)
    (root / "var/lib/edgecw/web-token").touch()
    install(root, "--uninstall")
    assert {path.name for path in root.rglob("*") if not path.is_dir()} == {"edgecw.toml", "edgecw@40m.toml"}
    assert (root / "etc/edgecw/edgecw.toml").read_text() == (ROOT / "systemd/edgecw.toml").read_text()


@pytest.mark.parametrize(
    ("before", "port", "left_on"),
    [
        (b"[decoder]\r\nskim = true", 8073, None),
        (b'web.listen = "0.0.0.0:9000"\n', 9000, "0.0.0.0:9000"),
    ],
)
def test_the_page_is_added_to_settings_of_the_users_own(root, before, port, left_on):
    config = root / "etc/edgecw/edgecw.toml"
    config.write_bytes(before)
    install(root, "--web")
    assert (settings(root).web.listen, announced_ports(root)) == (f"0.0.0.0:{port}", {"edgecw": port})
    assert (config.read_bytes().startswith(before), config.stat().st_mode & 0o777) == (True, 0o640)
    install(root, "--uninstall")
    assert settings(root).web.listen == left_on


@pytest.mark.parametrize(
    ("before", "said"),
    [
        ("[decoder]\nskim = true\n".encode("utf-16"), "cannot edit"),
        (b'[web]\nlisten = "127.0.0.1:8073"\n', "keeps the page to this computer"),
        (b"[decoder]\nskimm = true\n", "skimm"),
    ],
)
def test_settings_that_cannot_take_the_page_are_left_as_they_are(root, before, said):
    config = root / "etc/edgecw/edgecw.toml"
    config.write_bytes(before)
    done = run(ROOT / "systemd/install.sh", "--root", root, "--web")
    assert (done.returncode, said in done.stderr, config.read_bytes(), announced_ports(root)) == (1, True, before, {})


@pytest.mark.parametrize(
    "flags",
    [["--instance"], ["--instance", "../x"], ["--instance", "a b"], ["--extras", "train"], ["--extras", "plot,"]],
)
def test_wrong_options_change_nothing(tmp_path, flags):
    done = run(ROOT / "systemd/install.sh", "--root", tmp_path, *flags)
    assert (done.returncode, flags[0] in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_every_extra_that_the_installer_names_is_declared():
    declared = re.findall(r"(?m)^([\w-]+) = \[", (ROOT / "pyproject.toml").read_text())
    script = "".join(path.read_text() for path in ROOT.glob("systemd/*.sh"))
    named = re.findall(r"(?:edgecw\[|gpio_extra=|wanted=)([a-z-]+)", script)
    named += re.search(r"\(\(([a-z|]+)\),\)", script)[1].split("|")
    assert {"pi", "jetson", "mqtt", "plot"} <= set(named) <= set(declared)


def test_install_upgrade_and_uninstall(root):
    config, unit = root / "etc/edgecw/edgecw.toml", root / "etc/systemd/system/edgecw.service"
    config.write_text('decoder.prosigns = "punctuation"\n')
    (root / "opt/edgecw/version.old").mkdir()
    install(root, "--extras", "sigmf")
    assert list(root.glob("opt/edgecw/version.*")) == [(root / "opt/edgecw/current").resolve()]
    assert f"python: {sys.executable}\ngpio: none\nextras: sigmf" in install(root, "--plan")

    command, audio = root / "usr/local/bin/edgecw", wav(root / "a.wav", on_air(morse("CQ = TEST", 35)))
    assert run(command, "run", "--config", config, "--input", audio).stdout == "CQ = TEST\n"
    for engine in ("stream", "morsenet"):
        assert run(command, "decode", "--engine", engine, audio).stdout == "CQ <BT> TEST\n"
    verified = run("systemd-analyze", "verify", unit)
    assert (verified.returncode, [line for line in verified.stderr.splitlines() if "edgecw" in line]) == (0, [])

    python = root / "opt/edgecw/current/bin/python"
    packages = run(python, "-m", "pip", "list").stdout.lower()
    assert ("sigmf" in packages, re.search(r"torch|tensorflow|scipy", packages)) == (True, None)
    run(python, "-m", "pip", "uninstall", "-y", "ai-edge-litert", "tflite-runtime")
    done = run(command, "decode", audio)
    assert (done.stdout, "using the som engine" in done.stderr, done.stderr.count("\n")) == (
        "CQ <BT> TEST\n",
        True,
        1,
    )
    assert run(command, "decode", "--engine=crnn", audio).returncode == 1

    install(root, "--uninstall")
    assert {path for path in root.rglob("*") if not path.is_dir()} == {config, audio}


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
