"""Adds byte code to wheels. It suits any CPU, and takes twenty times as long to make in the guest."""

import contextlib
import importlib.util
import marshal
import sys
import warnings
import zipfile
from pathlib import Path, PurePosixPath

_HEADER = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # an unchecked hash: see PEP 552


def add_to(wheel):
    if sys.version_info[:2] != (3, 11):  # the guest's; it then compiles for itself
        return
    with zipfile.ZipFile(wheel, "a") as archive, warnings.catch_warnings(action="ignore"):
        present = set(archive.namelist())
        for source in (PurePosixPath(name) for name in present if name.endswith(".py")):
            places = [f"{source.parent / '__pycache__' / source.stem}.cpython-311.pyc"]
            if wheel.name.startswith("pip-"):  # which runs from inside its wheel
                places.append(f"{source}c")
            with contextlib.suppress(SyntaxError):
                if places[0] not in present:
                    code = marshal.dumps(compile(archive.read(str(source)), str(source), "exec"))
                    for place in places:
                        archive.writestr(place, _HEADER + code)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        add_to(Path(name))
