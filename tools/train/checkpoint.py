"""Resumable weights, with the record of how they were trained."""

from __future__ import annotations

import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import torch

from edgecw.morse import ALPHABET

FORMAT = 1


@dataclass
class Checkpoint:
    engine: str
    weights: dict[str, torch.Tensor]
    steps: int = 0
    stages: list[dict[str, Any]] = field(default_factory=list)  # one for each run of the trainer
    optimizers: list[dict[str, Any]] = field(default_factory=list)  # left out of shipped weights

    def save(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(path.name + ".partial")
        with partial.open("wb") as file:
            torch.save({"format": FORMAT, "alphabet": list(ALPHABET), **vars(self)}, file)
        partial.replace(path)

    @classmethod
    def load(cls, path: Path) -> Checkpoint:
        try:
            stored = torch.load(path, "cpu", weights_only=True)
            version, alphabet = stored.pop("format"), stored.pop("alphabet")
        except (pickle.UnpicklingError, RuntimeError, EOFError, LookupError, AttributeError, TypeError) as error:
            raise ValueError(f"{path}: not an edgecw checkpoint") from error
        if version != FORMAT or tuple(alphabet) != ALPHABET:
            raise ValueError(f"{path}: written by a newer edgecw")
        return cls(**stored)
