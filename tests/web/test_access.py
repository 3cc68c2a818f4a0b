"""Who gets in, and the limits."""

import argparse
import contextlib
import socket
import subprocess
import sys

import numpy as np
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from edgecw.commands import web_link
from edgecw.config.web import WebSettings
from edgecw.errors import ConfigError
from edgecw.web.links import links
from edgecw.web.token import ensure_token, needs_token
from tests.helpers import ENV, edgecw, wait_for, wav
from tests.rigs import Daemon, connect, free_port
from tests.web.rigs import Served, env_in, receive


def answer(stack, daemon, request):
    connection = connect(stack, daemon.port)
    connection.sendall(request)
    return connection.makefile("rb").readline().decode()


def test_names_origins_and_paths(stack, folder):
    daemon = Served(stack, folder)
    home = daemon.get("/")
    assert home.status == 200 and b"<title>edgecw" in home.body and not (folder / "state").exists()
    assert "default-src 'none'" in home.headers["Content-Security-Policy"]
    assert daemon.get("/main.js").headers["Content-Type"].startswith("text/javascript")
    own = socket.gethostname().split(".")[0]
    for host in ("localhost", "LOCALHOST.:80", "[::1]:8073", "edgecw.local", f"{own}.local:8073"):
        assert daemon.get("/access", Host=host, Origin=f"http://{host}").status == 200
    for host in ("other.test", f"{own}.other.test", "127.0.0.1.other.test", "localhost@other.test", ""):
        assert daemon.get("/", Host=host).status == 403
    for origin in ("http://other.test", "null", f"http://127.0.0.1:{daemon.port + 1}"):
        assert daemon.get("/logs", Origin=origin).status == 403
        with pytest.raises(InvalidStatus, match="403"):
            daemon.page(origin=origin)
    for path in ("/../output.py", "/%2e%2e/output.py", "/page/main.js", f"/logs/{folder}/edgecw.toml", "/%00", "//"):
        assert daemon.get(path).status == 404
    assert daemon.get("/", "POST").status == daemon.get("/socket").status == 400


def test_the_token(stack, folder):
    daemon = Served(stack, folder, "--log", folder / "copy.log", guarded=True)
    token_file = folder / "state/edgecw/web-token"
    assert (token_file.stat().st_mode & 0o777, token_file.parent.stat().st_mode & 0o777) == (0o600, 0o700)
    for path in ("/access", "/logs", "/logs/copy.log", "/search"):
        for wrong in ("", daemon.token[:-1], daemon.token + "é"):
            assert daemon.get(path, Authorization=f"Bearer {wrong}").status == 401
        assert daemon.get(path, Authorization=f"Bearer {daemon.token}", Host="shack.test").status == 200
    with pytest.raises(InvalidStatus, match="401"):
        daemon.page("wrong")
    assert receive(daemon.page(), "hello")
    shown = edgecw("web-link", "--config", folder / "edgecw.toml", "--web", daemon.port, env=env_in(folder)).stdout
    assert f"http://shack.test:{daemon.port}/#token={daemon.token}\n" in shown and "█▀▀▀▀▀█" in shown
    daemon.finish()
    assert daemon.token not in daemon.stderr + daemon.stdout + str(daemon.messages("status"))
    assert Served(stack, folder, guarded=True).token == daemon.token


@pytest.mark.parametrize(
    ("listen", "needed", "link"),
    [
        ("8073", False, "http://127.0.0.1:8073/"),
        ("localhost:80", False, "http://localhost:80/"),
        ("[::1]:8073", False, "http://[::1]:8073/"),
        ("0.0.0.0:8073", True, ".local:8073/"),
        ("[::]:8073", True, ".local:8073/"),
        ("shack.test:8073", True, "http://shack.test:8073/"),
    ],
)
def test_beyond_loopback_a_token_is_needed(listen, needed, link):
    assert needs_token(WebSettings(listen)) == needed and links(WebSettings(listen))[-1].endswith(link)


@pytest.mark.parametrize(
    ("content", "mode", "fault"), [("", 0o600, "must hold a token"), ("a" * 20, 0o644, "other users can")]
)
def test_a_weak_token_keeps_the_page_shut_and_the_decoder_running(stack, folder, content, mode, fault):
    (folder / "token").write_text(content)
    (folder / "token").chmod(mode)
    config = f'[web]\nlisten = "{free_port()}"\nname = "shack.test"\ntoken_file = "token"'
    daemon = Daemon(stack, folder, config=config)
    assert fault in wait_for(lambda: daemon.health("web")["fault"]) and (folder / "token").read_text() == content
    (folder / "token").unlink()
    wait_for(lambda: not daemon.health("web")["fault"])
    assert len(ensure_token(folder / "token")) == 22


def test_the_link_says_when_a_phone_cannot_use_it(folder):
    assert "for this computer only" in edgecw("web-link", "--web", "8073", env=env_in(folder)).stdout
    (folder / "off.toml").touch()
    done = edgecw("web-link", "--config", folder / "off.toml", env=env_in(folder))
    assert (done.returncode, "set web.listen" in done.stderr) == (2, True)


def test_the_link_of_a_service_is_read_and_never_made(folder, monkeypatch, capsys):
    config = folder / "edgecw@40m.toml"
    config.write_text('[web]\nlisten = "0.0.0.0:8074"')
    for name, value in {"SERVICE_CONFIG": f"{folder}/edgecw.toml", "_STATE_FOLDERS": folder, "_STARTING_S": 0}.items():
        monkeypatch.setattr(web_link, name, value)
    args = argparse.Namespace(config=str(config), web=None)
    with pytest.raises(ConfigError, match="made no token yet"):
        web_link.main(args)
    token = ensure_token(folder / "edgecw@40m/web-token")
    assert web_link.main(args) == 0 and f".local:8074/#token={token}\n" in capsys.readouterr().out


def test_limits_on_sizes_and_rates(stack, folder):
    daemon = Served(stack, folder)
    assert " 400 " in answer(stack, daemon, b"\x16\x03\x01 not HTTP\r\n\r\n")
    assert " 431 " in answer(stack, daemon, b"GET / HTTP/1.1\r\n" + b"Cookie: %b\r\n" % (b"x" * 4000) * 5)
    long, hasty = daemon.page(), daemon.page()
    long.send("x" * 1025)
    with pytest.raises(ConnectionClosed, match="1009"):
        receive(long, "nothing")
    with contextlib.suppress(ConnectionClosed):
        for _ in range(2000):
            hasty.send("{}")
    with pytest.raises(ConnectionClosed):
        receive(hasty, "nothing")

    def twenty_at_once():
        connections = [connect(stack, daemon.port) for _ in range(20)]
        for connection in connections:
            connection.sendall(b"GET /access HTTP/1.1\r\nHost: localhost\r\n\r\n")
        return [connection.makefile("rb").read() for connection in connections]

    wait_for(lambda: any(b"over the limit of 10 requests a second" in reply for reply in twenty_at_once()))
    wait_for(lambda: daemon.get("/access").status == 200)


def test_limits_on_clients(stack, folder):
    daemon = Served(stack, folder)
    pages = [daemon.page(max_queue=None) for _ in range(16)]
    assert b"over the limit of 16 open pages" in daemon.get("/access").body
    idle = [connect(stack, daemon.port) for _ in range(17)]
    assert b"over the limit of 32 connections" in idle[-1].makefile("rb").read()
    for connection in (*idle, pages[0]):
        connection.close()
    wait_for(lambda: daemon.get("/access").status == 200)


def test_a_daemon_without_the_page_loads_none_of_it(folder):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "edgecw",
        "run",
        "--input",
        wav(folder / "a.wav", np.zeros(80)),
    ]
    loaded = subprocess.run(command, capture_output=True, text=True, env=ENV, check=True).stderr
    assert "edgecw.daemon" in loaded and not any(name in loaded for name in ("edgecw.web", "websockets", "segno"))
