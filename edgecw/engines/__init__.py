"""The engines that turn a signal into letters."""

from __future__ import annotations

import importlib
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from edgecw.errors import NoInterpreterError

if TYPE_CHECKING:
    from edgecw.engines.interface import Engine

ENGINES = ("crnn", "stream", "som", "morsenet")


def load_engine(name: str | None, model: Path | None, advance_samples: int, alphabet: str = "latin") -> Engine:
    """With no name and no model: crnn, or som where there is no interpreter."""
    if not name:
        try:
            return load_engine("crnn", model, advance_samples, alphabet)
        except NoInterpreterError as error:
            if model:
                raise
            logging.getLogger("edgecw").warning("%s: using the som engine, which needs stronger signals", error)
            name = "som"
    if name not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}")
    engine: Engine = importlib.import_module(f"edgecw.engines.{name}.engine").load(model, advance_samples, alphabet)
    return engine
