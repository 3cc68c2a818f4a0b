"""Failures that a user can mend. Each message is one line that names the cause."""

from __future__ import annotations


class EdgecwError(Exception):
    """The base of them all."""


class ModelError(EdgecwError):
    """A model is missing, damaged, or made for another engine."""


class NoInterpreterError(ModelError):
    """No working TFLite interpreter is installed."""


class InputError(EdgecwError):
    """A file or a sound card gives no audio."""


class ConfigError(EdgecwError):
    """A setting is wrong."""


def cause(error: BaseException) -> str:
    """Another library's error as part of one line."""
    return " ".join((getattr(error, "strerror", None) or str(error) or type(error).__name__).split())
