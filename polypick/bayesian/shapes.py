"""The default prior: a mixture of shapes, each a map from standard normals to spectral masses.

The strength of dependence comes first, with a wide law of its own, and the shape varies around it.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from polypick.arrays import Floats
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.polynomials.submodel import elevated
from polypick.limits import FIT_DEGREE

MOST_DEGREE = FIT_DEGREE
# With ranks the pseudo-likelihood is too sure of itself; this power was set by simulation.
RANK_POWER = 0.6
# The density of √α falls in a straight line from the first of these, towards 0 at the second.
_LEAST_ROOT, _VANISHING_ROOT = 0.2, 1.03
_LEAST_MASS, _MOST_TILT = 1e-14, 20.0
_CUBIC_SPREAD = 3.0


class Shape(NamedTuple):
    """One part of the prior. `masses` maps rows of `size` standard normals to rows of masses."""

    name: str
    probability: float
    degree: int
    size: int
    masses: Callable[[Floats], Floats]


def resolution(rows: Floats) -> int:
    """Return a degree at which A(1/2) can come within 2/5 of the data's distance from 1/2.

    The least A(1/2) of degree k is about 1/2 + 0.4/√k. More rows show finer detail, too.
    """
    distance = max(raw_estimate(rows, [0.5], "cfg").item() - 0.5, 0.01)
    return int(min(max(distance**-2, 32 * (len(rows) / 100) ** 0.2), MOST_DEGREE))


def shapes(fixed: int | None, high: int) -> list[Shape]:
    """Return the parts of the prior, each at its own degree or all at a fixed one."""
    high, cubic, flat = fixed or high, fixed or 3, fixed or 2
    return [
        Shape("near logistic", 0.70, high, 5, partial(_bent, high, 0.4, False)),
        Shape("asymmetric", 0.12, high, 7, partial(_bent, high, 0.6, True)),
        Shape("free", 0.07, high, 12, partial(_bent, high, 2.4, False)),
        Shape("cubic", 0.10, cubic, min(cubic, 3) + 1, partial(_low, cubic)),
        Shape("independent", 0.01, flat, 0, partial(_independent, flat)),
    ]


def _bent(degree: int, spread: float, is_asymmetric: bool, z: Floats) -> Floats:
    """Return a logistic's masses, with a random α, times the exponential of a random wave."""
    near, far = (_VANISHING_ROOT - 1) ** 2, (_VANISHING_ROOT - _LEAST_ROOT) ** 2
    alpha = (_VANISHING_ROOT - np.sqrt(near + (far - near) * ndtr(z[:, :1]))) ** 2
    w = np.arange(degree + 1) / degree
    psi = 1 - ndtr(z[:, 1:3]) ** 2 if is_asymmetric else np.ones((1, 2))
    x, y = psi[:, :1] * (1 - w[1:-1]), psi[:, 1:] * w[1:-1]
    larger = np.maximum(x, y)
    power = np.exp(np.log(np.minimum(x, y) / larger) / alpha)
    gap = np.zeros((len(z), degree + 1))
    gap[:, 1:-1] = x + y - larger * np.exp(alpha * np.log1p(power))
    masses = gap @ _kinks(degree)
    masses[:, ::degree] += 1
    np.maximum(masses, _LEAST_MASS, out=masses)
    # The first harmonic is left out, since it would only undo the balance.
    waves = z[:, 1 + 2 * is_asymmetric :]
    k = np.arange(2, 2 + waves.shape[1])[:, None]
    masses *= np.exp(waves @ (spread * np.cos(np.pi * k * w) / k))
    tilt = np.clip((masses @ (0.5 - w)) / (masses @ (0.5 - w) ** 2), -_MOST_TILT, _MOST_TILT)
    masses *= np.exp(np.outer(tilt, w - 0.5))
    return _balanced(masses)


@cache
def _kinks(degree: int) -> Floats:
    """Return the map from 1 − A at the points j/degree to the rises in the slope of its chords."""
    return degree * (2 * np.eye(degree + 1) - np.eye(degree + 1, k=1) - np.eye(degree + 1, k=-1))


def _balanced(masses: Floats) -> Floats:
    """Return rows of masses with the total 2 and the mean 1/2, by scaling each side of 1/2."""
    offsets = np.linspace(-1, 1, masses.shape[1])
    sides = np.sign(np.arange(masses.shape[1]) * 2 + 1 - masses.shape[1]) == np.c_[[-1, 0, 1]]
    left, _, right = (sides * np.abs(offsets)) @ masses.T
    scales = np.sqrt(left / right)[:, None] ** np.array([-1, 0, 1])
    scales *= 2 / (scales * (masses @ sides.T)).sum(axis=1, keepdims=True)
    return masses * (scales @ sides)


def _low(degree: int, z: Floats) -> Floats:
    masses = _balanced(np.exp(_CUBIC_SPREAD * z))
    inner = masses[:, 1:-1]
    while inner.shape[1] < degree - 1:
        inner = elevated(inner)
    return np.c_[masses[:, 0], inner, masses[:, -1]]


def _independent(degree: int, z: Floats) -> Floats:
    masses = np.zeros((len(z), degree + 1))
    masses[:, ::degree] = 1
    return masses
