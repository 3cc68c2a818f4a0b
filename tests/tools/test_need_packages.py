"""tools/need-packages with the real apt, on a package database and a repository of the test's own."""

import os
import shutil
import subprocess

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("apt-get"), reason="not a Debian system")
ABOUT = "Version: 1\nArchitecture: all\nMaintainer: nobody\nDescription: none\n"
DESKTOP = f"Package: desktop\nStatus: install ok installed\n{ABOUT}Conflicts: server\n"


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.fixture
def need(folder):
    """A desktop that conflicts with a server, whose package would start it. dpkg only notes what it is asked."""
    index = ""
    for name, depends in (("server", "Depends: library\n"), ("library", "")):
        script(folder / name / "DEBIAN/postinst", f"touch {folder}/started")
        script(folder / name / "usr/bin" / name, "true")
        (folder / name / "DEBIAN/control").write_text(control := f"Package: {name}\n{ABOUT}{depends}")
        subprocess.run(["dpkg-deb", "--nocheck", "-b", folder / name], check=True, capture_output=True)
        digest = subprocess.check_output(["sha256sum", folder / f"{name}.deb"], text=True).split()[0]
        index += f"{control}Filename: {name}.deb\nSize: {(folder / f'{name}.deb').stat().st_size}\nSHA256: {digest}\n\n"
    for name in ("etc/apt/apt.conf.d", "var/lib/apt/lists/partial", "var/cache/apt/archives/partial", "var/log/apt"):
        (folder / name).mkdir(parents=True)
    script(folder / "bin/sudo", 'exec "$@"')
    script(folder / "bin/noting-dpkg", f'echo "$@" >>{folder}/asked')
    (folder / "Packages").write_text(index)
    (folder / "status").write_text(DESKTOP)
    (folder / "etc/apt/sources.list").write_text(f"deb [trusted=yes] copy:{folder} ./\n")
    (folder / "apt.conf").write_text(
        f'Dir "{folder}"; Dir::State::status "{folder}/status"; Dir::Bin::dpkg "{folder}/bin/noting-dpkg";\n'
        'APT::Sandbox::User "root"; Debug::NoLocking "true";\n'
    )
    env = {"PATH": f"{folder}/bin:{os.environ['PATH']}", "APT_CONFIG": f"{folder}/apt.conf", "DPKG_ADMINDIR": folder}
    return lambda *args: subprocess.run([ROOT / "tools/need-packages", *args], env=env, capture_output=True, text=True)


def test_it_installs_but_never_removes(need, folder):
    done = need("server")
    assert (done.returncode, done.stderr.splitlines()[-1]) == (
        1,
        "need-packages: cannot install server; no package was removed",
    )
    assert "--unpack" not in (folder / "asked").read_text()
    assert need("desktop", "library").returncode == 0
    assert "--unpack" in (asked := (folder / "asked").read_text()) and "--remove" not in asked


def test_a_server_is_unpacked_with_what_it_lacks_and_not_installed(need, folder):
    done = need("--unpack", folder / "servers", "server", "desktop")
    assert done.returncode == 0, done.stderr
    assert sorted(os.listdir(folder / "servers/usr/bin")) == ["library", "server"]
    assert not (folder / "started").exists() and "--unpack" not in (folder / "asked").read_text()
