"""A Morse decoder. The names in `__all__` are the whole public API; every submodule is internal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from edgecw.errors import EdgecwError, ModelError
from edgecw.events import Station, Text

if TYPE_CHECKING:
    from edgecw.decoder import Decoder

__all__ = ["Decoder", "EdgecwError", "ModelError", "Station", "Text", "__version__"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    # Late, so that the command line can set NumPy's thread count before NumPy loads.
    if name == "Decoder":
        from edgecw.decoder import Decoder

        return Decoder
    raise AttributeError(f"module 'edgecw' has no attribute {name!r}")
