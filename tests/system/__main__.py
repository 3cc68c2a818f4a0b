"""Boots a guest for each CPU and story, passes on its report, and counts the results."""

import sys
import threading
from collections import Counter

from tests.system import qemu, supplies

_STORIES = ("fresh", "upgrade")
_LONGEST_S = 3 * 3600  # only keeps a dead guest from hanging the run; each check has a limit by the guest's clock


def tell(arch, disk, story):
    results = Counter()
    with qemu.boot(arch, disk, f"cd /mnt && python3 -B -u -m guest {story} || systemctl poweroff") as guest:
        limit = threading.Timer(_LONGEST_S, guest.kill)
        limit.start()
        try:
            for line in guest.stdout:
                print(f"{arch} {story}: {line}", end="", flush=True)
                results[line.split(" ")[0].strip()] += 1
        finally:
            limit.cancel()
            guest.kill()
    if not results["finished"]:
        print(f"{arch} {story}: FAILED to finish; see {disk.with_suffix('.log')}")
        results["FAILED"] += 1
    return results


def with_release_1(arch, base):
    """A disk on which the first release is installed. That never changes, so it is kept."""
    kept = base.with_name("release-1.qcow2")
    if not kept.exists():
        disk = qemu.overlay(base, "installing")
        if tell(arch, disk, "release-1")["FAILED"]:
            sys.exit(f"{arch}: release 1 did not install")
        disk.rename(kept)
    return kept


def main(words):
    if unknown := set(words) - {*qemu.CPUS, *_STORIES}:
        sys.exit(f"{unknown.pop()} is not one of {', '.join([*qemu.CPUS, *_STORIES])}")
    results = Counter()
    for arch in [word for word in words if word in qemu.CPUS] or qemu.CPUS:
        base = qemu.base_disk(arch)
        supplies.gather(arch, base.with_name("shared"))
        for story in [word for word in words if word in _STORIES] or _STORIES:
            below = with_release_1(arch, base) if story == "upgrade" else base
            results += tell(arch, qemu.overlay(below, story), story)
    print(f"{results['ok']} passed, {results['FAILED']} failed")
    return bool(results["FAILED"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
