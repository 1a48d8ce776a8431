"""A model space in coordinates, for a search that moves more than its dependence."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.models.exceedance import Sketch
from polypick.models.pickands import Pickands
from polypick.numerics.newton import Boundary, Expansion


class Coupling(NamedTuple):
    """The copula's log-likelihood, and how each row's part answers two moves of that row."""

    own: Expansion
    slopes: Floats
    """By move and row."""
    bends: Floats
    """By move, move and row."""
    crosses: Floats
    """By move, coordinate and row."""


class Quantity(NamedTuple):
    """A smooth function of a point, to be profiled. Its scale should be of the order of 1."""

    value: Callable[[Floats], float]
    curved: Sequence[int]
    """The coordinates that it depends on, apart from the `straight` ones."""
    low: float = -inf
    high: float = inf
    """No model has a value beyond these."""
    shown: Callable[[float], float] = float
    """The rising function that gives what the user knows it as."""
    straight: Sequence[int] = ()
    """Coordinates in which it is linear, or so nearly that a search may leave out its curvature."""

    def limit(self, side: int) -> float:
        """Return `low` for the side −1, and `high` for 1."""
        return self.low if side < 0 else self.high


class Chart(ABC):
    """The members of a settled space, as points."""

    size: int
    is_linear = False
    """Whether A is linear in the point."""

    @property
    def box(self) -> tuple[Floats, Floats]:
        """The coordinates beyond which nothing can be evaluated."""
        return np.full(self.size, -inf), np.full(self.size, inf)

    @abstractmethod
    def point_of(self, member: Pickands) -> Floats | None:
        """Return the coordinates of a member of the space, or None if only other charts have it."""

    @abstractmethod
    def sketch(self, point: Floats) -> Sketch:
        """Return the member at a point."""

    @abstractmethod
    def quantity(self, name: str) -> Quantity:
        """Return one of the space's `profile_names`."""

    @abstractmethod
    def expansion(self, point: Floats, rows: Floats) -> Expansion | None:
        """Return the log-likelihood of rows of (−log u, −log v), or None where there is none."""

    @abstractmethod
    def coupling(self, point: Floats, rows: Floats, moves: Floats) -> Coupling | None:
        """Return that and more. The two rows of `moves` are changes in the logs of a row."""

    @abstractmethod
    def boundary(self) -> Boundary:
        """Return the constraints, for one ascent."""

    @abstractmethod
    def starts(self) -> list[Floats]:
        """Return points from which to look for other modes."""

    def inside(self, point: Floats) -> Floats:
        """Return where a step that ends at `point` may be evaluated."""
        return point

    def start_at(self, point: Floats) -> Sequence[float] | None:
        """Return the start that leads the space's own search to this point."""
        return None

    def is_regular(self, point: Floats, rows: Floats) -> bool:
        """Return whether a maximum here is more than a spike of an unbounded likelihood."""
        return True
