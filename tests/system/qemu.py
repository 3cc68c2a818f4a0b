"""The guest: its disks, its hardware, and starting it. It has no network card."""

import hashlib
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "build/system"
CPUS = {"amd64": "x86_64", "arm64": "aarch64"}
_BOARDS = {"amd64": "-M q35 -cpu max -vga none", "arm64": "-M virt -cpu cortex-a72"}
_CONSOLES = {"amd64": "ttyS0", "arm64": "ttyAMA0"}
# The guest's clock counts instructions, one to a nanosecond, so no result depends on the host's speed or load.
_CLOCK = "-accel tcg -icount shift=0"
# A USB serial port, cabled to a port on which the guest can read what came out.
_SERIAL = """
    -chardev socket,id=near,path=cable,server=on,wait=off
    -device qemu-xhci -device usb-serial,chardev=near,always-plugged=on
    -chardev socket,id=far,path=cable -device virtserialport,chardev=far,name=printer
"""
_REPORT = (
    "-device virtio-serial-pci -chardev file,id=out,path=/dev/stdout -device virtserialport,chardev=out,name=report"
)
_AT_START = """
[ -e /etc/ld.so.cache ] || ldconfig # no package's scripts have been run
until [ -e /dev/virtio-ports/report ]; do sleep 1; done
exec >/dev/virtio-ports/report 2>&1
"""


def base_disk(arch):
    """Built again, and all that rests on it, when the recipe changes."""
    recipe = Path(__file__).with_name("build-image")
    folder, wanted = BUILD / arch, hashlib.sha256(recipe.read_bytes()).hexdigest()
    if not (folder / wanted).exists():
        print(f"{arch}: building the guest", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        subprocess.run(["fakeroot", recipe, arch, folder], check=True)
        (folder / wanted).touch()
    return folder / "base.img"


def overlay(below, name):
    kind = "qcow2" if below.suffix == ".qcow2" else "raw"
    disk = below.with_name(f"{name}.qcow2")
    subprocess.run(["qemu-img", "create", "-q", "-f", "qcow2", "-F", kind, "-b", below.name, disk], check=True)
    return disk


def boot(arch, disk, script):
    """Runs the shell script at each start of the guest, until it powers off. What it prints is the process's output."""
    (disk.parent / "shared/run").write_text(f"{_AT_START}{script}\n")
    command = f"""
        qemu-system-{CPUS[arch]} {_BOARDS[arch]} {_CLOCK} -m 1536 -nic none -display none -monitor none
        -serial file:{disk.stem}.log -kernel vmlinuz -initrd initrd -device virtio-rng-pci
        -drive file={disk.name},if=virtio,cache=unsafe
        -virtfs local,path=shared,mount_tag=shared,security_model=none,readonly=on {_REPORT} {_SERIAL}
    """.split()
    command += ["-append", f"console={_CONSOLES[arch]} quiet mitigations=off panic=-1 cryptomgr.notests"]
    return subprocess.Popen(
        command, cwd=disk.parent, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace"
    )
