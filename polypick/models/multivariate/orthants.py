"""Normal and Student distribution functions in several dimensions, by fixed rules.

Separating the variables (Genz and Bretz 2009, section 4.1) turns a probability in m dimensions into
an integral over a cube of m − 1. Up to three, that gets a product of tanh-sinh rules; beyond, one
fixed Sobol sequence. For m = 3, one integral along the correlations is enough. SciPy's own
functions draw random points, and take one limit at a time.
"""

from functools import cache
from math import inf

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.models.multivariate.base import blocks

_NODES = {1: 161, 3: 27}  # on each axis, by the dimension of the cube
_ERRORS = {2: 1e-12, 3: 1e-8, 4: 1e-5}  # to allow for, by the number of limits
_SOBOL_POINTS, _SOBOL_ERROR = 2**14, 1e-4
_LEAST_EIGENVALUE = 1e-9
_FAR = 1e100


def orthant_error(size: int) -> float:
    """Return the typical error of `orthant` with this many limits."""
    return _ERRORS.get(size, _SOBOL_ERROR)


def require_definite(correlation: Floats, refusal: str) -> None:
    """Refuse a correlation matrix unless it is positive definite by far more than rounding."""
    if not np.linalg.eigvalsh(correlation)[0] > _LEAST_EIGENVALUE:
        raise InputError(refusal)


def standardised(covariance: Floats) -> tuple[Floats, Floats]:
    """Return the standard deviations and the correlation matrix."""
    scales = np.sqrt(np.diag(covariance))
    return scales, covariance / np.outer(scales, scales)


def student_cdf(degrees: float, x: Floats) -> Floats:
    """Return Student's distribution function, or the normal one for infinite `degrees`."""
    from scipy import special

    return special.ndtr(x) if degrees == inf else special.stdtr(degrees, x)


def student_quantile(degrees: float, p: Floats) -> Floats:
    """Return the inverse of `student_cdf`, kept finite."""
    from scipy import special

    # Far below this SciPy's quantile can come back with the wrong sign.
    p = np.clip(p, 1e-100, 1 - 2**-53)
    return special.ndtri(p) if degrees == inf else special.stdtrit(degrees, p)


def orthant(limits: Floats, covariance: Floats, degrees: float = inf) -> Floats:
    """Return Pr(X ≤ row) for each row, for a centred Student vector X with this scale matrix."""
    scales, correlation = standardised(covariance)
    size, integrand = (1, _along_path) if len(scales) == 3 else (len(scales) - 1, _integrand)
    nodes, weights = _rule(size)
    parts = blocks(np.clip(limits / scales, -_FAR, _FAR), nodes.size)
    return np.concatenate([integrand(x, correlation, degrees) @ weights for x in parts])


def _along_path(limits: Floats, correlation: Floats, degrees: float) -> Floats:
    """Return the integrand of Plackett's formula, from three equal variables to these three.

    A nearly singular matrix puts its steep part at an end of the path, where the nodes crowd.
    """
    angle = np.pi / 2 * _rule(1)[0][0]
    share, speed = np.sin(angle) ** 2, np.pi / 2 * np.sin(2 * angle)
    total = student_cdf(degrees, limits.min(axis=1, keepdims=True))
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        x, y, z = (limits[:, [n]] for n in (i, j, k))
        a, b, c = (share * (1 - correlation[pair]) for pair in ((i, j), (i, k), (j, k)))
        minor = a * (2 - a)
        determinant = np.maximum(4 * a * b - (a + b - c) ** 2 - 2 * a * b * c, 1e-300)
        distance = np.maximum(((x - y) ** 2 + 2 * a * x * y) / minor, 0)
        room = (a + c - b - a * c) * (z - x) + (a + b - c - a * b) * (z - y) + a * (b + c - a) * z
        fall = distance if degrees == inf else degrees * np.log1p(distance / degrees)
        spread = np.sqrt(determinant) * np.sqrt(minor * (1 + distance / degrees))
        rate = (
            np.exp(-fall / 2) / (2 * np.pi * np.sqrt(minor)) * student_cdf(degrees, room / spread)
        )
        total = total - rate * speed * (1 - correlation[i, j])
    return total


def _integrand(limits: Floats, correlation: Floats, degrees: float) -> Floats:
    count, size = limits.shape
    # Taking the tightest limit first makes the integrand flatter.
    order = np.argsort(limits, axis=1, kind="stable")
    factor = np.linalg.cholesky(correlation[order[:, :, None], order[:, None, :]])
    room = np.take_along_axis(limits, order, axis=1)[:, :, None]
    nodes = _rule(size - 1)[0]
    product, spread = np.ones((count, 1)), np.ones((count, 1))
    for i in range(size):
        chance = student_cdf(degrees + i, room[:, 0] / (factor[:, i, [i]] * spread))
        product = product * chance
        if i == size - 1:
            break
        # A product rule repeats each node of its first axis, and quantiles are slow.
        shares, back = (
            np.unique(nodes[i], return_inverse=True) if i == 0 else (nodes[i], slice(None))
        )
        x = student_quantile(degrees + i, chance * shares)[:, back]
        room = room[:, 1:] - factor[:, i + 1 :, [i]] * (x * spread)[:, None]
        if degrees < inf:
            spread = spread * np.sqrt((degrees + i + x**2) / (degrees + i + 1))
    return product


@cache
def _rule(size: int) -> tuple[Floats, Floats]:
    """Return nodes in the unit cube, one row for each axis, and their weights."""
    if size not in _NODES:
        from scipy.stats import qmc

        points = qmc.Sobol(size, rng=0).random(_SOBOL_POINTS)
        return points.T, np.full(_SOBOL_POINTS, 1 / _SOBOL_POINTS)
    steps = np.linspace(-1, 1, _NODES[size]) * (3.3 - 0.3 * size)
    odds = np.exp(np.pi * np.sinh(steps))
    nodes, weights = odds / (1 + odds), np.cosh(steps) * odds / (1 + odds) ** 2
    grid = np.indices((len(steps),) * size).reshape(size, -1)
    return nodes[grid], (weights / weights.sum())[grid].prod(axis=0)
