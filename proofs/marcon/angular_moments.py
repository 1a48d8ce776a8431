"""The mass and the means of a density on the simplex, by quadrature."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import expit

from polypick.arrays import Floats
from polypick.proofs.claims import require

TOLERANCE = 1e-6
_STEP = 1 / 32

Density = Callable[[Floats], Floats]
"""A function of points of the simplex, given as rows of weights."""


def moments(density: Density, dim: int) -> Floats:
    """Return the integral of each weight times the density. Their sum is its mass."""
    points, weights = _rule(dim)
    return (weights * density(points)) @ points


def require_angular_density(density: Density, dim: int, name: str) -> None:
    """Refute unless the density has mass 1 and each weight has mean 1/d."""
    means = moments(density, dim)
    mass = means.sum()
    require(abs(mass - 1) < TOLERANCE, f"{name}, d = {dim}: the mass is {mass:.6g}", "numerical")
    witness = f"{name}, d = {dim}: the means are {means.round(6).tolist()}"
    require(np.abs(means - 1 / dim).max() < TOLERANCE, witness, "numerical")


@cache
def _rule(dim: int) -> tuple[Floats, Floats]:
    """Return a tanh-sinh product rule, which tolerates a density unbounded at the boundary."""
    if dim == 1:
        return np.ones((1, 1)), np.ones(1)
    t = np.arange(-3, 3 + _STEP, _STEP)
    first, rest = expit(np.pi * np.sinh(t)), expit(-np.pi * np.sinh(t))
    inner, inner_weights = _rule(dim - 1)
    points = np.column_stack([np.repeat(first, len(inner)), np.kron(rest[:, None], inner)])
    return points, np.kron(_STEP * np.pi * np.cosh(t) * first * rest ** (dim - 1), inner_weights)
