"""`decode` and `demo` on laptops. Windows and the Macs are only simulated: see foreign.py."""

import signal
import subprocess
import sys

import pytest
import soundfile
from packaging.requirements import Requirement

from tests.commands.test_plot import band_file
from tests.helpers import EDGECW, ENV, ROOT, edgecw, wait_for, wav
from tests.rigs import Port, pcm, start
from tools.simulate.audio import morse, on_air

SAID = "CQ DE DL1ABC GRÜN"
AUDIO = on_air(morse(SAID, 30))


@pytest.fixture(params=["windows", "intel-mac", "arm-mac"])
def system(request):
    return request.param


@pytest.fixture
def env(folder, system):
    """Through sitecustomize, so that it reaches worker processes too."""
    (folder / "sitecustomize.py").write_text(f"from tests.commands.foreign import pretend\npretend({system!r})\n")
    return ENV | {"PYTHONPATH": f"{folder}:{ROOT}", "PYTHONWARNDEFAULTENCODING": "1"}


def is_quiet(done, system):
    """An Intel Mac may have no interpreter, which is said once."""
    notes = ["using the som engine" in line for line in done.stderr.splitlines()]
    return done.returncode == 0 and notes == [True] * (system == "intel-mac")


def test_decode(folder, env, system):
    paths = [folder / f"a.{kind}" for kind in ("wav", "flac", "ogg", "mp3")]
    for path in paths:
        soundfile.write(path, AUDIO, 8000)
    done = edgecw("decode", *paths, "-", env=env, stdin=paths[0].read_bytes())
    assert is_quiet(done, system) and done.stdout == f"{SAID}\n" * 5, done.stderr


def test_raw_samples_with_spots_and_a_plot(folder, env, system):
    flags = ["--rate=8000", "--skim", "--spots", "--format=jsonl", "--plot", folder / "a.png"]
    done = edgecw("decode", *flags, "-", env=env, stdin=pcm(AUDIO))
    assert is_quiet(done, system) and '"call": "DL1ABC"' in done.stdout, done.stderr
    assert (folder / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("system", ["windows", "arm-mac"])
def test_a_band(folder, env, system):
    done = edgecw("decode", "--iq", "--center=14020", band_file(folder / "a.wav"), env=env)
    assert is_quiet(done, system) and done.stdout.endswith("CQ TEST\n"), done.stderr


@pytest.mark.parametrize("system", ["windows"])
def test_wildcards_and_jobs(folder, env):
    for name in "ab":
        wav(folder / f"{name}.wav", AUDIO)
    done = edgecw("decode", "--jobs=2", folder / "*.wav", env=env)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", f"{SAID}\n" * 2)


@pytest.mark.parametrize("system", ["windows"])
def test_an_output_that_needs_unix_is_refused_by_name(folder, env):
    done = edgecw("run", "--input", wav(folder / "a.wav", AUDIO), "--log", folder / "copy.log", env=env)
    assert done.returncode == 2 and "do not work on Windows" in done.stderr


def test_the_demo_on_a_terminal(stack, folder, env):
    terminal = Port(stack, folder / "tty").plug_in()
    demo = start(stack, [*EDGECW, "demo"], env=env, stdout=terminal.far, stderr=subprocess.PIPE)
    wait_for(lambda: b"CQ CQ" in terminal.read() or demo.poll() is not None)
    demo.send_signal(signal.SIGINT)
    errors = demo.communicate(timeout=60)[1].decode()
    assert demo.returncode == 0 and terminal.read().startswith(b"CQ CQ") and errors.count("\n") <= 1, errors


@pytest.mark.parametrize(
    ("platform", "machine", "python", "oldest"),
    [
        ("win32", "AMD64", "3.13", "2.1"),
        ("darwin", "arm64", "3.10", "2.1"),
        ("darwin", "x86_64", "3.11", "1.0.1"),  # the last wheel for it
        ("darwin", "x86_64", "3.12", None),
    ],
)
def test_only_an_interpreter_that_has_a_wheel_is_asked_for(platform, machine, python, oldest):
    toml = __import__("tomllib" if sys.version_info >= (3, 11) else "tomli")
    needs = map(Requirement, toml.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    there = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    asked = [need for need in needs if "lite" in need.name and need.marker.evaluate(there)]
    assert [(need.name, oldest in need.specifier) for need in asked] == [("ai-edge-litert", True)] * bool(oldest)
