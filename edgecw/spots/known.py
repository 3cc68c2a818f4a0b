"""Lists of known call signs."""

from __future__ import annotations

import functools
import re
from pathlib import Path

from edgecw.config.textfile import read_text
from edgecw.errors import ConfigError


@functools.lru_cache(1)
def read_known_calls(path: str | None) -> frozenset[str]:
    """MASTER.SCP: one call on each line, with # for comments."""
    if path is None:
        return frozenset()
    content = read_text(Path(path), 16 << 20, "replace")  # calls are ASCII, whatever the comments are in
    lines = (line.partition("#")[0].strip(' \t",;').upper() for line in content.splitlines())
    calls = frozenset(line for line in lines if re.fullmatch(r"(?!VER\d{8})(?=.*\d)[A-Z0-9/]{3,16}", line))
    if not calls:
        raise ConfigError(f"{path}: it holds no call signs, one to a line")
    return calls
