"""Bernstein polynomials in floats."""

from functools import lru_cache
from math import comb

import numpy as np

from polypick.arrays import Floats


def bernstein_basis(t: Floats, degree: int) -> Floats:
    """Return the Bernstein polynomials of a degree, with a row for each t."""
    powers = np.vander(t, degree + 1, increasing=True) * np.vander(1 - t, degree + 1)
    return powers * _binomials(degree)


@lru_cache(maxsize=32)
def _binomials(degree: int) -> Floats:
    return np.array([float(comb(degree, k)) for k in range(degree + 1)])


def bernstein_values(coefficients: Floats, t: Floats) -> Floats:
    """Return the values at t: a row of them for each row of coefficients, of any degree."""
    return coefficients @ bernstein_basis(t, coefficients.shape[-1] - 1).T
