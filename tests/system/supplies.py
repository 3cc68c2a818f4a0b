"""All that the guest needs from outside, in the folder that it sees as /mnt."""

import shutil
import subprocess
import sys

import numpy as np
import soundfile
import soxr
from packaging.requirements import Requirement

from edgecw.units import RATE_HZ
from tests.system import byte_code
from tests.system.guest.signals import CALLS, CARD_RATE_HZ, IQ_CALL, IQ_OFFSET_HZ, IQ_RATE_HZ
from tests.system.qemu import CPUS, ROOT
from tools.simulate.audio import morse, on_air

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

RELEASE_1 = "7a31b54"
_PYTHON, _GLIBC_MINOR = "3.11", 36  # Debian 12's
_INSTALLED = ("edgecw", "systemd", "tools", "pyproject.toml", "README.md", "docs")


def _requirements(arch, source):
    """pip would read the markers as the host, whatever --platform says."""
    guest = {"platform_machine": CPUS[arch], "python_version": _PYTHON, "sys_platform": "linux"}
    project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
    for need in map(Requirement, project["dependencies"] + project["optional-dependencies"]["mqtt"]):
        if not need.marker or need.marker.evaluate(guest):
            yield f"{need.name}{need.specifier}"


def _wheels(arch, shared):
    wanted = sorted({"setuptools", *_requirements(arch, shared / "source"), *_requirements(arch, shared / "release-1")})
    listed = shared / "wheels/wanted.txt"
    if not listed.exists() or listed.read_text().split() != wanted:
        shutil.rmtree(listed.parent, ignore_errors=True)
        tags = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, _GLIBC_MINOR + 1))]
        pip = [sys.executable, "-m", "pip", "download", "-q", "--only-binary=:all:", f"--python-version={_PYTHON}"]
        platforms = [f"--platform={tag}_{CPUS[arch]}" for tag in tags]
        subprocess.run([*pip, *platforms, "-d", listed.parent, *wanted], check=True)
        for wheel in listed.parent.glob("*.whl"):
            byte_code.add_to(wheel)
        listed.write_text("\n".join(wanted))


def _signals(folder):
    folder.mkdir()
    for seed, call in enumerate(CALLS):
        audio = soxr.resample(on_air(morse(f"DE {call} K", 28), seed=seed), RATE_HZ, CARD_RATE_HZ)
        soundfile.write(folder / f"{call}.wav", np.column_stack([audio, audio]), CARD_RATE_HZ)

    pitch_hz = 700
    audio = soxr.resample(morse(f"CQ DE {IQ_CALL} {IQ_CALL} K", 28, pitch_hz), RATE_HZ, IQ_RATE_HZ)
    spectrum = np.fft.rfft(audio, size := (len(audio) // IQ_RATE_HZ + 3) * IQ_RATE_HZ)
    iq = np.fft.ifft(spectrum, size) * np.exp(2j * np.pi * (IQ_OFFSET_HZ - pitch_hz) / IQ_RATE_HZ * np.arange(size))
    pairs = (iq / np.abs(iq).max()).view(float) * 10 + np.random.default_rng(0).normal(127.4, 8, 2 * size)
    pairs.round().astype(np.uint8).tofile(folder / "band.cu8")


def gather(arch, shared):
    for name in ("source", "release-1", "guest", "signals"):
        shutil.rmtree(shared / name, ignore_errors=True)
    for name in ("source", "release-1"):
        (shared / name).mkdir(parents=True)
    subprocess.run(["cp", "-r", *_INSTALLED, shared / "source"], cwd=ROOT, check=True)
    archive = subprocess.check_output(["git", "archive", RELEASE_1], cwd=ROOT)
    subprocess.run(["tar", "-x"], cwd=shared / "release-1", input=archive, check=True)
    shutil.copytree(ROOT / "tests/system/guest", shared / "guest")
    _signals(shared / "signals")
    _wheels(arch, shared)
