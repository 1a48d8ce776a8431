"""The dependence measures of many polynomials at once, from their coefficients in floats."""

from collections.abc import Callable
from functools import cache

import numpy as np

from polypick.arrays import Floats

Evaluate = Callable[[Floats, Floats], Floats]
"""From rows of Bernstein coefficients, and points, to a row of values for each polynomial."""
_gauss = cache(np.polynomial.legendre.leggauss)


def polynomial_measures(coefficients: Floats, evaluate: Evaluate) -> dict[str, Floats]:
    """Return the measures of each row of Bernstein coefficients, by Gauss–Legendre quadrature."""
    degree = coefficients.shape[1] - 1
    nodes, weights = _gauss(degree + 40)
    t, weights = (nodes + 1) / 2, weights / 2
    A = evaluate(coefficients, t)
    ratio = evaluate(degree * np.diff(coefficients), t) / A
    centre = evaluate(coefficients, np.array([0.5]))[:, 0]
    return {
        "kendall_tau": (ratio * (2 * t - 1 + t * (1 - t) * ratio)) @ weights,
        "spearman_rho": 12 * (1 + A) ** -2 @ weights - 3,
        "tau1": 2 - 2 * centre,
        "tau2": 4 * (1 - coefficients.mean(axis=1)),
        "extremal_coefficient": 2 * centre,
    }
