"""Normal and Student distribution functions in several dimensions, by fixed rules.

Separating the variables (Genz and Bretz 2009, section 4.1) turns a probability in m dimensions into
an integral over a cube of m − 1. Up to three, that gets a product of tanh-sinh rules; beyond, one
fixed Sobol sequence. SciPy's own functions draw random points, and take one limit at a time.
"""

from functools import cache
from math import inf

import numpy as np

from polypick.errors import InputError
from polypick.models.arithmetic import Array
from polypick.models.multivariate.base import blocks

# By the dimension of the cube: nodes on each axis, and the error to allow for.
_RULES = {1: (161, 1e-12), 2: (41, 1e-8), 3: (27, 1e-5)}
_SOBOL_POINTS, _SOBOL_ERROR = 2**14, 1e-4
_LEAST_EIGENVALUE = 1e-9
_FAR = 1e100


def orthant_error(size: int) -> float:
    """Return the typical error of `orthant` with this many limits."""
    return _RULES[size - 1][1] if size - 1 in _RULES else _SOBOL_ERROR


def require_definite(correlation: Array, refusal: str) -> None:
    """Refuse a correlation matrix unless it is positive definite by far more than rounding."""
    if not np.linalg.eigvalsh(correlation)[0] > _LEAST_EIGENVALUE:
        raise InputError(refusal)


def standardised(covariance: Array) -> tuple[Array, Array]:
    """Return the standard deviations and the correlation matrix."""
    scales = np.sqrt(np.diag(covariance))
    return scales, covariance / np.outer(scales, scales)


def student_cdf(degrees: float, x: Array) -> Array:
    """Return Student's distribution function, or the normal one for infinite `degrees`."""
    from scipy import special

    return special.ndtr(x) if degrees == inf else special.stdtr(degrees, x)


def student_quantile(degrees: float, p: Array) -> Array:
    """Return the inverse of `student_cdf`, kept finite."""
    from scipy import special

    # Far below this SciPy's quantile can come back with the wrong sign.
    p = np.clip(p, 1e-100, 1 - 2**-53)
    return special.ndtri(p) if degrees == inf else special.stdtrit(degrees, p)


def orthant(limits: Array, covariance: Array, degrees: float = inf) -> Array:
    """Return Pr(X ≤ row) for each row, for a centred Student vector X with this scale matrix."""
    scales, correlation = standardised(covariance)
    nodes, weights = _rule(len(scales) - 1)
    parts = blocks(np.clip(limits / scales, -_FAR, _FAR), nodes.size)
    return np.concatenate([_integrand(x, correlation, degrees) @ weights for x in parts])


def _integrand(limits: Array, correlation: Array, degrees: float) -> Array:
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
def _rule(size: int) -> tuple[Array, Array]:
    """Return nodes in the unit cube, one row for each axis, and their weights."""
    if size not in _RULES:
        from scipy.stats import qmc

        points = qmc.Sobol(size, rng=0).random(_SOBOL_POINTS)
        return points.T, np.full(_SOBOL_POINTS, 1 / _SOBOL_POINTS)
    steps = np.linspace(-1, 1, _RULES[size][0]) * (3.3 - 0.3 * size)
    odds = np.exp(np.pi * np.sinh(steps))
    nodes, weights = odds / (1 + odds), np.cosh(steps) * odds / (1 + odds) ** 2
    grid = np.indices((len(steps),) * size).reshape(size, -1)
    return nodes[grid], (weights / weights.sum())[grid].prod(axis=0)
