"""The bootstrap's summaries of many polynomials at once, from their coefficients in floats."""

import numpy as np

from polypick.arrays import Floats
from polypick.estimation.least_squares import bernstein_basis
from polypick.resampling.bands import GRID, MEASURES


def summarise_polynomials(coefficients: Floats) -> Floats:
    """Return `summarise` of each row of Bernstein coefficients, by Gauss–Legendre quadrature."""
    degree = coefficients.shape[1] - 1
    nodes, weights = np.polynomial.legendre.leggauss(degree + 40)
    t, weights = (nodes + 1) / 2, weights / 2
    A = coefficients @ bernstein_basis(t, degree).T
    ratio = degree * np.diff(coefficients) @ bernstein_basis(t, degree - 1).T / A
    centre = coefficients @ bernstein_basis(np.array([0.5]), degree)[0]
    measures = {
        "kendall_tau": (ratio * (2 * t - 1 + t * (1 - t) * ratio)) @ weights,
        "spearman_rho": 12 * (1 + A) ** -2 @ weights - 3,
        "tau1": 2 - 2 * centre,
        "tau2": 4 * (1 - coefficients.mean(axis=1)),
        "extremal_coefficient": 2 * centre,
    }
    curves = coefficients @ bernstein_basis(GRID, degree).T
    return np.column_stack([curves, *(measures[name] for name in MEASURES)])
