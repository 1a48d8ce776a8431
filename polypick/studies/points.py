"""The points at which estimates are compared with the truth, and their weights in an integral."""

from math import factorial
from typing import Any

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.estimation.points import read_points, read_weights
from polypick.limits import require_within

_MOST_POINTS = 100_000


def quadrature(points: Any, dim: int) -> tuple[Floats, Floats]:
    """Return points and weights for Lebesgue's integral, from a count, a list or None."""
    if points is None:
        points = 101 if dim == 2 else 512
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
    """Return evenly spread weights: Sobol's points, centred in their cells, break a stick."""
    from scipy.stats import qmc

    net = qmc.Sobol(dim - 1, scramble=False).random_base2((count - 1).bit_length())
    cube = net[:count] + 0.5 / len(net)
    rest = np.cumprod(cube ** (1 / np.arange(dim - 1, 0, -1)), axis=1)
    return -np.diff(rest, axis=1, prepend=1, append=0)
