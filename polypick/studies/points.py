"""The points at which estimates are compared with the truth, and their weights in an integral."""

from math import factorial
from typing import Any

import numpy as np

from polypick.errors import InputError
from polypick.exact.numbers import whole_number
from polypick.inference.likelihood import Floats
from polypick.inference.points import read_points, read_weights
from polypick.limits import require_within

_MOST_POINTS = 100_000


def quadrature(points: Any, dim: int) -> tuple[Floats, Floats]:
    """Return points and weights for Lebesgue's integral, from a count, a list or None."""
    if points is None:
        points = 101 if dim == 2 else 500
    if isinstance(points, str) or np.iterable(points):
        at = np.unique(read_points(points)) if dim == 2 else read_weights(points, dim)
        if not len(at):
            raise InputError("give at least one point")
    else:
        count = whole_number(points, "the number of points", 2)
        require_within("the number of points", count, _MOST_POINTS)
        at = np.arange(count) / (count - 1) if dim == 2 else _spread(count, dim)
    if dim == 2:
        # Each point stands for the values of t nearest to it: the trapezoid rule.
        return at, np.diff(np.r_[0, (at[1:] + at[:-1]) / 2, 1])
    return at, np.full(len(at), 1 / (len(at) * factorial(dim - 1)))


def _spread(count: int, dim: int) -> Floats:
    """Return evenly spread weights: the spacings of a Kronecker sequence in the cube."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / dim)
    cube = (0.5 + np.outer(np.arange(1, count + 1), root ** -np.arange(1.0, dim))) % 1
    return np.diff(np.sort(cube, axis=1), axis=1, prepend=0, append=1)
