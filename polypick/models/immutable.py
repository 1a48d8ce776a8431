"""What every model shares: it cannot be changed, and its arguments say what it is."""

from abc import ABC, abstractmethod


class Immutable(ABC):
    """A model that equals another of its class with the same arguments."""

    @abstractmethod
    def _arguments(self) -> tuple[object, ...]:
        """Return the constructor's arguments."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Immutable) or type(other) is not type(self):
            return NotImplemented
        return self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash(self._arguments())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Pickands function is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Pickands function is immutable")
