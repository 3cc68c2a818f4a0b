"""The engines that turn a signal into letters."""

from __future__ import annotations

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from edgecw.engines.interface import Engine

ENGINES = ("crnn", "stream", "som", "morsenet")


def load_engine(name: str, model: Path | None, advance_samples: int, alphabet: str = "latin") -> Engine:
    if name not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}")
    engine: Engine = importlib.import_module(f"edgecw.engines.{name}.engine").load(model, advance_samples, alphabet)
    return engine
