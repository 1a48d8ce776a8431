"""The law of the log-odds of a Beta(a, b) variable when both shapes are large, in floats.

It is written in u, the distance from the mode log(a/b), in which nothing cancels.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from polypick.arrays import Floats

_NEAR = 0.01  # within this distance, five terms of a Taylor series are enough
_POWERS = np.arange(2, 7)


def log_density(a: float, b: float, u: Floats) -> Floats:
    """Return the log density by Stirling's series, which is enough for shapes from 100 up."""
    if a > b:
        return log_density(b, a, -u)
    inverses = 1 / np.array([a + b, a, b])
    stirling = polyval(inverses, [0, 1 / 12, 0, -1 / 360, 0, 1 / 1260]) @ [1, -1, -1]
    return np.log(a * (b / (a + b)) / (2 * np.pi)) / 2 + stirling - _fall(a, b, u)


def normal_deviate(a: float, b: float, u: Floats) -> Floats:
    """Return Barndorff-Nielsen's r*: Φ(r*) is the cdf, with an error of order min(a, b)^−1.5."""
    if a > b:
        return -normal_deviate(b, a, -u)
    p, spread = a / (a + b), np.sqrt(a * (b / (a + b)))
    u = np.where(abs(u) < 1e-200, 1e-200, u)
    terms, near = _taylor_terms(p), abs(u) < _NEAR
    excess = polyval(u, terms)
    root = np.where(
        near, spread * u * np.sqrt(1 + excess), np.sign(u) * np.sqrt(2 * _fall(a, b, u))
    )
    log_ratio = np.where(
        near,
        np.log1p(polyval(u, terms * _POWERS / 2)) - np.log1p(excess) / 2,
        np.log(spread / (1 / np.expm1(u) + p) / root),
    )
    return np.where(np.isfinite(root), root + log_ratio / root, root)


def _fall(a: float, b: float, u: Floats) -> Floats:
    """Return how far the log density is below its maximum, for a ≤ b."""
    p = a / (a + b)
    near = a * (1 - p) * u * u / 2 * (1 + polyval(u, _taylor_terms(p)))
    log_mean = np.where(u < 700, np.log1p(p * np.expm1(u)), np.logaddexp(0, np.log(p) + u))
    return np.where(abs(u) < _NEAR, near, np.where(np.isinf(u), np.inf, (a + b) * log_mean - a * u))


def _taylor_terms(p: float) -> Floats:
    """Return the series of the fall over its quadratic term, less 1, from Bernoulli cumulants."""
    s, skew = p * (1 - p), 1 - 2 * p
    return np.array(
        [0, skew / 3, (1 - 6 * s) / 12, skew * (1 - 12 * s) / 60, (1 - 30 * s + 120 * s * s) / 360]
    )
