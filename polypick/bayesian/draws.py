"""The draws of several Markov chains."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.numerics.bernstein import bernstein_values


class Chains(Protocol):
    """Markov chains that keep their places between calls."""

    @property
    def acceptance(self) -> dict[str, float]:
        """The share of each kind of move that was accepted."""

    def advance(self, count: int) -> "Draws":
        """Return the next `count` draws of each chain."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Every array has the chains as its first axis and the draws as its second."""

    degrees: NDArray[np.int64]
    masses: Floats
    """The atom at 0, the pⱼ and the atom at 1, of total 2, and then zeros."""
    loglik: Floats
    """That of the copula; with GEV margins, that of the data in their units."""
    margins: Floats | None
    """The location, scale and shape of each column."""
    acceptance: dict[str, float]
    interrupted: bool = False
    source: Chains | None = None
    """What can make more. It does not pickle, so a result drops it."""

    def values(self, t: ArrayLike, order: int = 0) -> Floats:
        """Return A, A′ or h = A″ of every draw, with the axes of `t` last."""
        if order not in (0, 1, 2):
            raise InputError(f"the order must be 0, 1 or 2, not {order!r:.40}")
        at = np.asarray(t, dtype=float)
        flat = at.ravel()
        values = np.empty((*self.degrees.shape, at.size))
        for degree in np.unique(self.degrees).tolist():
            w = np.arange(degree + 1) / degree
            coefficients = np.maximum(np.outer(w, 1 - w), np.outer(1 - w, w))
            for step in range(order):
                coefficients = (degree - step) * np.diff(coefficients)
            chosen = self.degrees == degree
            values[chosen] = self.masses[chosen, : degree + 1] @ bernstein_values(
                coefficients, flat
            )
        return values.reshape(self.degrees.shape + at.shape)
