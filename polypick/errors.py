"""The errors and the warning that polypick raises on purpose."""

from typing import Any


class PolypickError(Exception):
    """The root of every error that polypick raises on purpose."""


class InputError(PolypickError, ValueError):
    """The input cannot be used. The message names the cause and what would work."""


class LimitError(InputError):
    """The request is past a documented limit, which the message names."""


class NotPickandsError(InputError):
    """A function offered as a Pickands function is not one; `witness` shows where it fails."""

    def __init__(self, message: str, witness: Any = None) -> None:
        super().__init__(message)
        self.witness = witness


class UndecidedError(PolypickError):
    """The question was sound, but could not be settled within its budget."""


class PolypickWarning(UserWarning):
    """A result was computed, but something about the data or the model needs attention."""
